"""Closed forms for a normal variable: Bachelier's formula and what is built from it."""

from functools import cache

import numpy as np
from scipy.special import ndtr

from yieldhedge.contracts.indices import PiecewiseLinear, exact
from yieldhedge.contracts.payoffs import Payoff

Values = np.ndarray | float

# Stands in for a standard deviation of zero, where each formula has its limit.
_TINY = 1e-12
# E max(Z + x, 0) - max(x, 0) is tabulated for |x| up to the reach, beyond which it is 0.
_REACH, _CELLS_A_UNIT = 6, 1024
_ROWS = 16  # at a time, so that temporaries stay in the processor's cache


def density(score: Values) -> np.ndarray:
    """The standard normal density."""
    return np.exp(-np.square(score) / 2) / np.sqrt(2 * np.pi)


def chance_positive(mean: Values, deviation: Values) -> np.ndarray:
    """P(X > 0) for a normal X."""
    return ndtr(mean / np.maximum(deviation, _TINY))


def positive_part(mean: Values, deviation: Values) -> np.ndarray:
    """E max(X, 0) for a normal X (Bachelier's formula)."""
    deviation = np.maximum(deviation, _TINY)
    score = mean / deviation
    return mean * ndtr(score) + deviation * density(score)


@cache
def _time_values() -> np.ndarray:
    middles = (np.arange(_REACH * _CELLS_A_UNIT) + 0.5) / _CELLS_A_UNIT
    return np.append(positive_part(-middles, 1.0), 0).astype(np.float32)


def sum_of_positive_parts(
    mean: np.ndarray, loading: np.ndarray, factors: np.ndarray, deviation: np.ndarray
) -> np.ndarray:
    """(paths,): the sum over rows of `positive_part(mean + loading @ factors, deviation)`.

    A table in single precision makes it ten times faster. Its errors average out over paths.
    """
    deviation = np.maximum(deviation, 1e-6)
    per_cell = deviation / _CELLS_A_UNIT
    matrix = (np.column_stack([loading, mean]) / per_cell[:, None]).astype(np.float32)
    factors = np.vstack([factors, np.ones_like(factors[0])])
    halves, deviation = (per_cell / 2).astype(np.float32), deviation.astype(np.float32)
    # max(x, 0) = (x + |x|) / 2
    total = np.append(loading.sum(axis=0, dtype=float), mean.sum()) / 2 @ factors
    for row in range(0, len(matrix), _ROWS):
        rows = slice(row, row + _ROWS)
        cells = np.dot(matrix[rows], factors)
        total += halves[rows] @ np.abs(cells, out=cells)
        total += deviation[rows] @ _time_values().take(cells.astype(np.intp), mode="clip")
    return total


def expected_points(rule: PiecewiseLinear, mean: np.ndarray, deviation: Values) -> np.ndarray:
    """A day's expected index points for a normal temperature (eqs. 3.25 and 3.47)."""
    points = rule.intercept + rule.slope * mean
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
