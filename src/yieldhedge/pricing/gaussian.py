"""Closed forms for a normal variable: Bachelier's formula and what is built from it."""

import numpy as np
from scipy.special import ndtr

from yieldhedge.contracts.contract import Contract

Values = np.ndarray | float

# Stands in for a standard deviation of zero, where each formula has its limit.
_TINY = 1e-12
# The normal tail over its density, in powers of 1 / (1 + scale x): Abramowitz and Stegun 26.2.17.
_TAIL_SCALE = 0.2316419
_TAIL_SERIES = (1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530)


def density(score: Values) -> np.ndarray:
    return np.exp(-np.square(score) / 2) / np.sqrt(2 * np.pi)


def chance_positive(mean: Values, deviation: Values) -> np.ndarray:
    return ndtr(mean / np.maximum(deviation, _TINY))


def positive_part(mean: Values, deviation: Values) -> np.ndarray:
    """E max(X, 0), in the precision of `mean`."""
    deviation = np.maximum(deviation, _TINY)
    if isinstance(mean, np.ndarray) and mean.dtype == np.float32:
        return _quick_positive_part(mean, deviation.astype(np.float32))
    score = mean / deviation
    return mean * ndtr(score) + deviation * density(score)


def _quick_positive_part(mean: np.ndarray, deviation: np.ndarray) -> np.ndarray:
    """Several times faster than `ndtr`, whose loop is not vectorised, and as exact as a float32."""
    score = np.abs(mean)
    score /= deviation
    np.minimum(score, 9, out=score)  # further out is zero, by way of slow subnormal numbers
    step = score * _TAIL_SCALE
    step += 1
    np.reciprocal(step, out=step)
    part = step * _TAIL_SERIES[0]
    for coefficient in _TAIL_SERIES[1:]:
        part += coefficient
        part *= step
    part *= score
    np.subtract(1, part, out=part)
    score *= score
    score *= -0.5
    part *= np.exp(score, out=score)
    part *= deviation * np.float32(density(0.0))
    part += np.maximum(mean, 0, out=score)
    return part


def expected_points(contract: Contract, mean: np.ndarray, deviation: Values) -> np.ndarray:
    """The mean of `daily_points` for a normal temperature."""
    if contract.base is None:
        return mean / contract.days if contract.index == "PRIM" else mean
    if contract.index == "HDD":
        return positive_part(contract.base - mean, deviation)
    points = positive_part(mean - contract.base, deviation)
    if contract.upper is not None:
        points -= positive_part(mean - contract.upper, deviation)
    return points


def points_per_degree(contract: Contract, mean: np.ndarray, deviation: Values) -> np.ndarray:
    """The derivative of `expected_points` in the mean."""
    if contract.base is None:
        return np.full_like(mean, 1 / contract.days if contract.index == "PRIM" else 1)
    if contract.index == "HDD":
        return -chance_positive(contract.base - mean, deviation)
    slope = chance_positive(mean - contract.base, deviation)
    if contract.upper is not None:
        slope -= chance_positive(mean - contract.upper, deviation)
    return slope


def expected_payout(contract: Contract, mean: Values, deviation: Values) -> np.ndarray:
    """The mean payout, undiscounted, for a normal level. That of a future is the level."""
    if contract.type == "future":
        return np.asarray(mean)
    gain = _gain(contract, mean)
    points = positive_part(gain, deviation)
    if contract.cap is not None:
        points = points - positive_part(gain - contract.cap / contract.tick, deviation)
    return contract.tick * points


def payout_per_point(contract: Contract, mean: Values, deviation: Values) -> np.ndarray:
    """The derivative of `expected_payout` in the mean."""
    if contract.type == "future":
        return np.ones_like(mean)
    gain = _gain(contract, mean)
    chance = chance_positive(gain, deviation)
    if contract.cap is not None:
        chance = chance - chance_positive(gain - contract.cap / contract.tick, deviation)
    return contract.side * contract.tick * chance


def _gain(contract: Contract, level: Values) -> Values:
    assert contract.strike is not None
    return contract.side * (level - contract.strike)
