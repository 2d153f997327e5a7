"""Readers of daily weather."""
