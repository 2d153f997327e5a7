"""A level's conditional mean given its score, the combination of normals that moves it most.

The score is standard normal. Its range is cut into cells, and in each the means below are known
without simulation. They give the formula for options on degree days, and control variates.
"""

from functools import cached_property
from math import factorial

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import ndtr

from yieldhedge.pricing import gaussian
from yieldhedge.pricing.underlying import Underlying

_REACH, _CUTS, _DEGREES = 5.0, 129, 12
_EDGES = np.linspace(-_REACH, _REACH, _CUTS)
PROBABILITIES = np.diff(ndtr(_EDGES), prepend=0, append=1)
# Column k - 1 is the mean of the Hermite polynomial He_k in each cell.
_HERMITE = (
    -np.diff(
        gaussian.density(_EDGES)[:, None] * hermevander(_EDGES, _DEGREES - 1),
        axis=0,
        prepend=0,
        append=0,
    )
    / PROBABILITIES[:, None]
)
_CENTRES = _HERMITE[:, 0]
_WIDTHS = np.sqrt(_HERMITE[:, 1] + 1 - _CENTRES**2)
_GRADIENT = np.gradient(np.eye(len(_CENTRES)), _CENTRES, axis=0)
_NORMS = np.sqrt([factorial(degree) for degree in range(1, _DEGREES + 1)])


def cell_of(score: np.ndarray) -> np.ndarray:
    """The cell of the grid in which each score lies."""
    place = (score + _REACH) * ((_CUTS - 1) / (2 * _REACH)) + 1
    return place.clip(0, _CUTS).astype(np.intp)


class ConditionalMeanGrid:
    """An underlying's conditional means in each cell of the score, in index points."""

    def __init__(self, underlying: Underlying) -> None:
        self.underlying = underlying

    @cached_property
    def proxy(self) -> np.ndarray:
        """The proxy's mean level in each cell."""
        underlying = self.underlying
        if underlying.linear:
            return underlying.formula_mean + underlying.score_deviation * _CENTRES
        sizes = underlying.forecast.noise_sizes[underlying.members, : underlying.expiry]
        moves = underlying.weights @ underlying.moved_by(sizes * underlying.score_correlations)
        moves = moves[underlying.period]
        variance = underlying.proxy_variance + np.outer(_WIDTHS**2 - 1, moves**2)
        mean = underlying.daily_mean + np.outer(_CENTRES, moves)
        points = gaussian.expected_points(underlying.rule, mean, np.sqrt(variance.clip(0)))
        return points.sum(axis=1)

    @cached_property
    def within(self) -> np.ndarray:
        """The standard deviation that the score's own spread gives `proxy` inside each cell."""
        return np.abs(_GRADIENT @ self.proxy) * _WIDTHS

    @cached_property
    def spread(self) -> float:
        """Roughly the level's standard deviation, and never less than one day's."""
        variance = PROBABILITIES @ (self.proxy - PROBABILITIES @ self.proxy) ** 2
        return float(np.sqrt(variance)) + self.underlying.day_size

    @cached_property
    def departure(self) -> np.ndarray:
        """In each cell, the mean of the model's first-order level less the proxy's."""
        underlying = self.underlying
        series = _hermite_series(underlying, underlying.score_correlations)
        series[0] -= underlying.score_deviation
        return _HERMITE @ series


def _hermite_series(underlying: Underlying, correlations: np.ndarray) -> np.ndarray:
    """E[sum of responses * noise | score], as coefficients of He_1, He_2, ... of the score.

    The sites are all of one model.
    """
    sites, responses, series = underlying.sites, underlying.responses, np.zeros(_DEGREES)
    if not sites[0].proportional:
        # Mehler's formula.
        for site, own, correlation in zip(sites, responses, correlations, strict=True):
            shape = np.eye(_DEGREES)[0] if site.shape is None else site.shape.hermite[:_DEGREES]
            powers = np.vander(correlation, _DEGREES + 1, increasing=True)[:, 1:]
            series += own @ powers * shape / _NORMS
        return series
    # T e is a sum of products of distinct normals, and a product of k of them has the
    # conditional mean He_k(score) times the product of their correlations with the score.
    temperature = np.stack([underlying.forecast.means[member] for member in underlying.members])
    for degree in range(_DEGREES):
        noise = temperature[:, : underlying.expiry] * correlations
        series[degree] = np.vdot(responses, noise)
        if abs(series[degree]) * _NORMS[degree] <= 1e-5 * abs(series[0]):
            break
        temperature = underlying.moved_by(noise)
    return series
