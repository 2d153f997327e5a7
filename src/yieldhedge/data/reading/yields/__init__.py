"""Readers of yearly yields."""
