"""Least-squares trends fitted to some of the years only, for series whose years differ."""

import numpy as np


def masked_mean(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The mean of the `known` values along the last axis, which is kept; 0 if none is known."""
    total = np.where(known, values, 0).sum(axis=-1, keepdims=True)
    return total / np.maximum(known.sum(axis=-1, keepdims=True), 1)


def masked_trend(years: np.ndarray, values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """In every year, the level of the straight line through the `known` values."""
    time = years - masked_mean(years, known)
    slope = masked_mean(time * values, known) / np.maximum(masked_mean(time**2, known), 1e-9)
    return masked_mean(values, known) + slope * time
