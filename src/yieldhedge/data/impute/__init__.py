"""Filling gaps in daily weather."""
