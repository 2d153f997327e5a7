"""Trends, intervals, resampling and scoring rules."""
