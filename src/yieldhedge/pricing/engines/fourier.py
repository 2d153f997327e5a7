"""Fourier inversion, for degree days at one site whose shocks are additive but not Gaussian.

A day's temperature is then a weighted sum of independent shocks, so its characteristic function is
the product of theirs. Inverting it gives what each day adds beyond the Gaussian formula.
"""

from typing import Self

import numpy as np

from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.underlying import Underlying

# The midpoint rule, for a standardised temperature. It mistakes values that lie 2 pi / step apart.
_STEP = 0.125
_FREQUENCIES = _STEP * (np.arange(112) + 0.5)
_REACH = np.pi / _STEP
_WEIGHTS = 256  # the points between which a shock's weight is interpolated
_MOST_DAYS = 1000  # past this, simulation alone is quicker
_LEFT_OUT = 1e-5  # degree days: the most that the frequencies beyond the last may hold


class DailyCharacteristics:
    """The characteristic function of each day's standardised temperature, less the normal one."""

    def __init__(self, forecast: JointForecast) -> None:
        self._first, site = forecast.first_step + 1, forecast.sites[0]
        assert site.shape is not None
        # Row d has the weight of each step's shock in the temperature of day `_first` + d.
        steps = slice(forecast.first_step, None)
        weights = np.zeros((site.days - self._first,) * 2)
        elapsed = np.cumsum(np.log(site.decay[steps]), axis=0)
        for logs, loading, scale in zip(
            elapsed.T, site.loading[1:][steps].T, site.scale[steps].T, strict=True
        ):
            weights += loading[:, None] * np.exp((logs[:, None] - logs).clip(-50, 0)) * scale
        weights = np.tril(weights)
        self._deviation = np.sqrt((weights**2).sum(axis=1))
        weights /= self._deviation[:, None]

        # Each shock's share of the variance is split between the two points nearest its weight.
        points, spacing = np.linspace(min(weights.min(), 0), 1.001, _WEIGHTS, retstep=True)
        place = (weights - points[0]) / spacing
        below = place.astype(int)
        upper = weights**2 * (place - below)
        below += _WEIGHTS * np.arange(len(weights))[:, None]
        shares = np.bincount(below.ravel(), (weights**2 - upper).ravel(), len(weights) * _WEIGHTS)
        shares[1:] += np.bincount(below.ravel(), upper.ravel(), len(shares))[:-1]
        excess = site.shape.excess_cumulant(np.outer(points, _FREQUENCIES)) * _FREQUENCIES**2
        logs = (shares.reshape(-1, _WEIGHTS) @ excess.view(float)).view(complex)
        normal = -(_FREQUENCIES**2) / 2
        self._differences = np.exp(normal + logs) - np.exp(normal)
        self._mean = forecast.means[0][self._first :]
        self._by_kink: dict[float, np.ndarray] = {}

    @classmethod
    def of(cls, forecast: JointForecast) -> Self | None:
        """None where the method does not apply, or would be slow."""
        site, *others = forecast.sites
        if others or site.shape is None or not 1 < site.days - forecast.first_step <= _MOST_DAYS:
            return None
        # The Gaussian copula's table ends at 6, and 5 is passed once in 3 million days.
        return cls(forecast) if np.abs(site.shape(np.array([-5.0, 5.0]))).max() < _REACH else None

    def excess(self, underlying: Underlying) -> float | None:
        """The index's mean less its Gaussian formula; None if that cannot be had exactly."""
        days = slice(underlying.period.start - self._first, underlying.period.stop - self._first)
        left_out = (
            np.abs(self._differences[days, -1]) @ self._deviation[days] / _FREQUENCIES[-1] ** 2
        )
        if not left_out < _LEFT_OUT:
            return None
        return float(
            sum(change * self._at(kink)[days].sum() for kink, change in underlying.rule.kinks)
        )

    def _at(self, kink: float) -> np.ndarray:
        """For each day, E max(T - kink, 0) less its value for a normal T."""
        if kink not in self._by_kink:
            distance = (kink - self._mean) / self._deviation
            turned = self._differences * np.exp(-1j * np.outer(distance, _FREQUENCIES))
            integral = turned.real @ (-_STEP / np.pi / _FREQUENCIES**2)
            self._by_kink[kink] = self._deviation * integral * (np.abs(distance) < _REACH)
        return self._by_kink[kink]
