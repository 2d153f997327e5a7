"""Control variates: quantities that follow a payout closely and whose means are known exactly.

`terms` are rows with a column for each path. The first row has the payout's mean, and
the others have mean zero. `unseen_size` is how far a path not yet seen might move the first row.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import (
    PROBABILITIES,
    ConditionalMeanGrid,
)
from yieldhedge.pricing.engines.monte_carlo.simulated_underlying import SimulatedUnderlying
from yieldhedge.pricing.engines.quadrature import index_law
from yieldhedge.pricing.gaussian import expected_payout, payout_per_point
from yieldhedge.pricing.terms import largest_payout, money_per_point, priced_value

_WAVES = 64
_ANGLES = (np.arange(4 * _WAVES) + 0.5) * np.pi / (4 * _WAVES)
_COSINE_TRANSFORM = np.cos(np.outer(np.arange(1, _WAVES + 1), _ANGLES)) * 2 / len(_ANGLES)


class Controls(Protocol):
    unseen_size: float

    def terms(self, draw: SimulatedUnderlying) -> np.ndarray: ...


class ConditionalMeanControls:
    """Expands the payout to first order about the level's mean on the path's cell."""

    def __init__(self, contract: Contract, grid: ConditionalMeanGrid) -> None:
        self._contract, self._grid = contract, grid
        self._accrued = grid.underlying.accrued(contract)
        self._corrections = np.zeros(2)  # their sum and their number
        self._expansion: tuple[np.ndarray, np.ndarray] | None = None
        self._unit = money_per_point(contract, grid.spread)
        self.unseen_size = 0.0  # judged from the first batch

    def terms(self, draw: SimulatedUnderlying) -> np.ndarray:
        contract, grid, cell = self._contract, self._grid, draw.cell
        level, missed = self._accrued + draw.level, 0.0
        if draw.correction is not None:
            self._corrections += draw.correction.sum(), draw.correction.size
            usual = self._corrections[0] / self._corrections[1]
            level = level + usual
            missed = (
                1
                if contract.type == "future"
                else payout_per_point(contract.payoff, level, grid.spread / 50)
            ) * (draw.correction - usual)
        if self._expansion is None:
            self._expansion = self._expand(level, cell)
        values, slopes = self._expansion

        proxy = draw.proxy - grid.proxy[cell]
        departure = draw.departure - grid.departure[cell]
        slope = slopes[cell]
        expansion = [values[cell] - PROBABILITIES @ values, slope * proxy, slope * departure]
        rest = priced_value(contract, level) + missed - sum(expansion)
        return np.stack([rest, *expansion, self._unit * proxy, self._unit * departure])

    def _expand(self, level: np.ndarray, cell: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The payout and its slope in each cell, smoothed by the level's scatter there."""
        means = self._grid.proxy + self._grid.departure
        scatter = level - means[cell]
        means, deviation = means + scatter.mean(), float(scatter.std())
        # Every path shows a linear index's scatter, but degree days can hide theirs past the base.
        usual = 3 * deviation if self._grid.underlying.linear else self._grid.spread / 2
        wildest = float(np.ptp(scatter)) / 3  # larger where shocks have heavy tails
        self.unseen_size = min(self._unit * max(usual, wildest), largest_payout(self._contract))
        if self._contract.type == "future":
            return means, np.ones_like(means)
        return (
            expected_payout(self._contract.payoff, means, deviation),
            payout_per_point(self._contract.payoff, means, deviation),
        )


@dataclass
class CosineMoments:
    """Cosines of the index over a span that holds it, with their means from quadrature."""

    low: float
    span: float
    mean: float
    cosines: np.ndarray

    @classmethod
    def of(cls, grid: ConditionalMeanGrid) -> Self | None:
        # More room above, where degree days and the paper's model have their long tail.
        low, span = grid.underlying.formula_mean - 6 * grid.spread, 14 * grid.spread
        frequencies = np.arange(1, _WAVES + 1) * np.pi / span
        law = index_law(grid.underlying, frequencies)
        if law is None:
            return None
        return cls(low, span, law.mean, (law.characteristic * np.exp(-1j * frequencies * low)).real)

    @cached_property
    def levels(self) -> np.ndarray:
        return self.low + self.span * _ANGLES / np.pi


class CosineControls:
    """Takes a cosine series of the payout from quadrature, and simulates what it leaves over."""

    def __init__(
        self, contract: Contract, grid: ConditionalMeanGrid, spectrum: CosineMoments
    ) -> None:
        self._contract, self._spectrum = contract, spectrum
        self._accrued = grid.underlying.accrued(contract)
        # A series reflects at the end of its span, so the part that grows for ever is kept apart.
        self._growth = (
            sum(tick for _, tick in contract.payoff.options) if contract.side > 0 else 0.0
        )
        bounded = (
            priced_value(contract, self._accrued + spectrum.levels) - self._growth * spectrum.levels
        )
        self._coefficients = _COSINE_TRANSFORM @ bounded
        self.unseen_size = min(
            money_per_point(contract, spectrum.span / _WAVES) * spectrum.span / _WAVES / 4,
            largest_payout(contract),
        )

    def terms(self, draw: SimulatedUnderlying) -> np.ndarray:
        spectrum, level = self._spectrum, draw.level
        cosine = np.cos((level - spectrum.low) * (np.pi / spectrum.span))
        series = np.polynomial.chebyshev.chebval(cosine, np.append(0.0, self._coefficients))
        control = series - self._coefficients @ spectrum.cosines
        control += self._growth * (level - spectrum.mean)
        return np.stack([priced_value(self._contract, self._accrued + level) - control, control])
