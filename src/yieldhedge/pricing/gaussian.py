"""Closed forms for a normal variable: Bachelier's formula and what is built from it."""

import numpy as np
from scipy.special import ndtr

from yieldhedge.contracts.indices import PiecewiseLinear, exact
from yieldhedge.contracts.payoffs import Payoff

Values = np.ndarray | float

# Stands in for a standard deviation of zero, where each formula has its limit.
_TINY = 1e-12
# The normal tail over its density, in powers of 1 / (1 + scale x): Abramowitz and Stegun 26.2.17.
_TAIL_SCALE = 0.2316419
_TAIL_SERIES = (1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530)


def density(score: Values) -> np.ndarray:
    """The standard normal density."""
    return np.exp(-np.square(score) / 2) / np.sqrt(2 * np.pi)


def chance_positive(mean: Values, deviation: Values) -> np.ndarray:
    """P(X > 0) for a normal X."""
    return ndtr(mean / np.maximum(deviation, _TINY))


def positive_part(mean: Values, deviation: Values) -> np.ndarray:
    """E max(X, 0) for a normal X (Bachelier's formula), in the precision of `mean`."""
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


def expected_points(rule: PiecewiseLinear, mean: np.ndarray, deviation: Values) -> np.ndarray:
    """A day's expected index points for a normal temperature (eqs. 3.25 and 3.47)."""
    points = rule.intercept + rule.slope * mean if rule.slope or not rule.kinks else 0.0
    for kink, change in rule.kinks:
        points = points + change * positive_part(mean - kink, deviation)
    return np.asarray(points)


def points_per_degree(rule: PiecewiseLinear, mean: np.ndarray, deviation: Values) -> np.ndarray:
    """The derivative of `expected_points` in the mean."""
    slope = np.full_like(mean, rule.slope)
    for kink, change in rule.kinks:
        slope += change * chance_positive(mean - kink, deviation)
    return slope


def expected_payout(payoff: Payoff, mean: Values, deviation: Values) -> np.ndarray:
    """The mean payout for a normal level, undiscounted: Bachelier calls and digitals."""
    paid = np.zeros_like(mean, dtype=float)
    if not np.any(deviation):
        return payoff(exact(paid + mean))
    for strike, tick in payoff.options:
        paid += tick * positive_part(payoff.side * (mean - strike), deviation)
    for mark, money in payoff.digitals:
        paid += money * chance_positive(payoff.side * (mean - mark), deviation)
    return paid


def payout_per_point(payoff: Payoff, mean: Values, deviation: Values) -> np.ndarray:
    """The derivative of `expected_payout` in the mean."""
    slope, deviation = np.zeros_like(mean, dtype=float), np.maximum(deviation, _TINY)
    for strike, tick in payoff.options:
        slope += tick * chance_positive(payoff.side * (mean - strike), deviation)
    for mark, money in payoff.digitals:
        slope += money * density((mean - mark) / deviation) / deviation
    return payoff.side * slope
