"""Pricing engines, each named for its method."""
