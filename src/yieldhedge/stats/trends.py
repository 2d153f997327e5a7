"""Least-squares linear trends over years, for many series at once."""

import numpy as np


def trend_slope(years: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The least-squares slope along the last axis, in units a year; 0 if all years are one."""
    centred = years - years.mean(axis=-1, keepdims=True)
    return (centred * values).sum(axis=-1) / np.maximum((centred**2).sum(axis=-1), 1e-9)


class Trend:
    """A straight line through values in these years, which run along the values' last axis."""

    def __init__(self, years: np.ndarray) -> None:
        self.count = len(years)
        self.middle = years.mean()
        self.time = years - self.middle

    def at(self, values: np.ndarray, year: float) -> np.ndarray:
        """The line's level in `year`."""
        return values.mean(axis=-1) + trend_slope(self.time, values) * (year - self.middle)

    def anomalies(self, values: np.ndarray) -> np.ndarray:
        """The residuals: the values less their line."""
        centred = values - values.mean(axis=-1, keepdims=True)
        return centred - trend_slope(self.time, centred)[..., None] * self.time

    def detrended(self, values: np.ndarray, year: float) -> np.ndarray:
        """The values, each moved along the line to its level in `year`."""
        return self.anomalies(values) + self.at(values, year)[..., None]

    def leverage(self, year: float) -> float:
        """The variance of the line's level in `year`, over that of one value."""
        return 1 / self.count + (year - self.middle) ** 2 / (self.time @ self.time)

    def prediction_errors(self, anomalies: np.ndarray, year: float) -> np.ndarray:
        """Anomalies widened to the size of the line's error in a year that it has not seen.

        A line lies closer to its own years than to a new one, so options priced on the plain
        anomalies come out too cheap.
        """
        return anomalies * np.sqrt((1 + self.leverage(year)) * self.count / (self.count - 2))


def masked_mean(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The mean of the `known` values along the last axis, which is kept; 0 if none is known."""
    total = np.where(known, values, 0).sum(axis=-1, keepdims=True)
    return total / np.maximum(known.sum(axis=-1, keepdims=True), 1)


def masked_trend(years: np.ndarray, values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """In every year, the level of the straight line through the `known` values."""
    time = years - masked_mean(years, known)
    slope = masked_mean(time * values, known) / np.maximum(masked_mean(time**2, known), 1e-9)
    return masked_mean(values, known) + slope * time
