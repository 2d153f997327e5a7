"""Non-Gaussian shocks as an increasing function of a standard normal (a Gaussian copula)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

REACH, KNOTS = 6.0, 481
GRID = np.linspace(-REACH, REACH, KNOTS)
_SPACING = 2 * REACH / (KNOTS - 1)
_HERMITE_TERMS = 12

_NODES = np.linspace(-REACH - 1, REACH + 1, 5601)
_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()


@dataclass(frozen=True, eq=False)
class QuantileTransform:
    """Maps a normal to a shock of mean 0 and variance 1: `values` on GRID, linear between."""

    values: np.ndarray

    @classmethod
    def standardised(cls, quantiles: np.ndarray) -> Self:
        """The transform for a law's quantiles at the normal probabilities of GRID."""
        shocks = np.interp(_NODES, GRID, quantiles)
        mean = _WEIGHTS @ shocks
        return cls((quantiles - mean) / np.sqrt(_WEIGHTS @ (shocks - mean) ** 2))

    def __call__(self, normals: np.ndarray) -> np.ndarray:
        # The grid is even, so the cell follows from arithmetic, where np.interp would search.
        place = np.clip(normals, -REACH, REACH)
        place += REACH
        place /= _SPACING
        cell = place.astype(np.intp)
        place -= cell
        place *= self._rises.take(cell)
        place += self.values.take(cell)
        return place

    @cached_property
    def _rises(self) -> np.ndarray:
        return np.diff(self.values, append=self.values[-1])

    @cached_property
    def skew(self) -> float:
        """The shock's skewness."""
        shocks = self(_NODES)
        return float(_WEIGHTS @ (shocks * shocks * shocks))

    @cached_property
    def hermite(self) -> np.ndarray:
        """Coefficients on the orthonormal Hermite polynomials, from degree 1: E[Z shape(Z)]."""
        weighted = _WEIGHTS * self(_NODES)
        before, polynomial = np.ones_like(_NODES), _NODES
        coefficients = []
        for degree in range(1, _HERMITE_TERMS + 1):
            coefficients.append(weighted @ polynomial)
            following = (_NODES * polynomial - np.sqrt(degree) * before) / np.sqrt(degree + 1)
            before, polynomial = polynomial, following
        return np.array(coefficients)


def transformed_correlation(
    first: QuantileTransform | None, second: QuantileTransform | None, correlation: float
) -> float:
    """The correlation of two shocks whose normals have `correlation` (Mehler's formula)."""
    if first is None or second is None:
        shape = first or second
        return correlation if shape is None else correlation * shape.hermite[0]
    powers = correlation ** np.arange(1, _HERMITE_TERMS + 1)
    return float(first.hermite * second.hermite @ powers)
