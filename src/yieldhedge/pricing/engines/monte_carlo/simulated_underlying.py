"""An underlying on one batch of paths. Each array has a value for each path."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from yieldhedge.pricing.engines.monte_carlo.conditional_mean import ConditionalMeanGrid, cell_of
from yieldhedge.pricing.engines.monte_carlo.paths import Batch, mirrored
from yieldhedge.pricing.gaussian import expected_points
from yieldhedge.pricing.joint_forecast import NEGLIGIBLE
from yieldhedge.temperature.state_space import StateSpace

BySite = Callable[[int], np.ndarray]


class SimulatedUnderlying:
    def __init__(self, grid: ConditionalMeanGrid, batch: Batch) -> None:
        self.grid, self.underlying, self.batch = grid, grid.underlying, batch

    @cached_property
    def level(self) -> np.ndarray:
        """The level. A futures price on degree days still lacks the mean of `correction`."""
        if self.underlying.linear:
            return self.underlying.formula_mean + self._first_order
        if self.underlying.gaussian:
            return self.proxy
        sites = self.batch.forecast.sites
        return self._points(self._forecast(sites, self.batch.departures, self.batch.noise))

    @cached_property
    def proxy(self) -> np.ndarray:
        if self.underlying.linear:
            return self.underlying.formula_mean + self._proxy_first_order
        batch = self.batch
        half = self._forecast(
            batch.forecast.proxies, batch.proxy_departures, batch.normals.__getitem__
        )
        return np.concatenate([self._points(half), self._points(-half)])

    @cached_property
    def departure(self) -> np.ndarray:
        """The model's first-order level less the proxy's. Its mean is zero."""
        if self.underlying.gaussian:
            return np.zeros_like(self._proxy_first_order)
        return self._first_order - self._proxy_first_order

    @cached_property
    def score(self) -> np.ndarray:
        return self._proxy_first_order / (self.grid.deviation or 1)

    @cached_property
    def cell(self) -> np.ndarray:
        return cell_of(self.score)

    @cached_property
    def correction(self) -> np.ndarray | None:
        """Given the weather up to exercise, its mean is the true futures price less `level`.

        `level` values the days after exercise as if they were Gaussian. This is what they then
        bring beyond that, less terms of mean zero that cancel most of the noise.
        """
        underlying = self.underlying
        if underlying.linear or underlying.gaussian or not underlying.early:
            return None
        whole = SimulatedUnderlying(self.grid.whole, self.batch)
        return (whole.level - whole.proxy - whole.departure) - (
            self.level - self.proxy - self.departure
        )

    @cached_property
    def _first_order(self) -> np.ndarray:
        return self._weighted_sum(self.underlying.responses, self.batch.noise)

    @cached_property
    def _proxy_first_order(self) -> np.ndarray:
        return mirrored(self._weighted_sum(self.grid.gradient, self.batch.normals.__getitem__))

    def _weighted_sum(self, weights: np.ndarray, noise: BySite) -> np.ndarray:
        first = self.batch.first
        start = max(self.underlying.first_step, first)
        total = sum(
            _single(own[start:]) @ noise(member)[start - first : len(own) - first]
            for member, own in zip(self.underlying.members, weights, strict=True)
        )
        return np.asarray(total, dtype=float)

    def _forecast(
        self, sites: Sequence[StateSpace], departures: BySite, noise: BySite
    ) -> np.ndarray:
        """(days, paths): the basket's departure in the period, as expected on day `expiry`.

        Days at the end that no longer remember day `expiry` are left off.
        """
        underlying, first = self.underlying, self.batch.first
        period, expiry = underlying.period, underlying.expiry
        total = None
        for member, weight in zip(underlying.members, underlying.weights.tolist(), strict=True):
            parts = []
            if expiry >= period.start:
                parts.append(departures(member)[period.start - first : expiry + 1 - first])
            if underlying.early:
                parts.append(self._ahead(sites[member], noise(member)))
            own = parts[0] if len(parts) == 1 else np.concatenate(parts)
            if len(underlying.members) == 1:
                return own
            total = weight * own if total is None else np.add(total, weight * own, out=total)
        assert total is not None
        return total

    def _ahead(self, site: StateSpace, noise: np.ndarray) -> np.ndarray:
        """The days of the period after `expiry`, forecast from the factors on that day."""
        underlying, first = self.underlying, self.batch.first
        expiry, stop = underlying.expiry, self._remembered
        lasting = np.ones_like(site.decay[first:expiry])
        lasting[:-1] = np.cumprod(site.decay[first + 1 : expiry][::-1], axis=0)[::-1]
        factors = _single(lasting * site.scale[first:expiry]).T @ noise[: expiry - first]
        reach = site.loading[expiry + 1 : stop] * np.cumprod(site.decay[expiry : stop - 1], axis=0)
        return np.dot(_single(reach[max(underlying.period.start - expiry - 1, 0) :]), factors)

    @cached_property
    def _remembered(self) -> int:
        """The first day, up to the period's end, that has forgotten day `expiry`."""
        expiry, period = self.underlying.expiry, self.underlying.period
        lasting = [np.cumprod(np.abs(s.decay[expiry:]), axis=0) for s in self.underlying.sites]
        days = int((np.hstack(lasting) > NEGLIGIBLE).any(axis=1).sum())
        return min(expiry + 1 + days, period.stop)

    def _points(self, forecast: np.ndarray) -> np.ndarray:
        underlying, terms = self.underlying, self.underlying.terms
        mean = underlying.daily_mean[:, None]
        seen = max(underlying.expiry + 1 - underlying.period.start, 0)
        temperature = forecast[:seen] + mean[:seen].astype(np.float32)
        points = terms.daily_points(temperature).sum(axis=0).astype(float)
        if underlying.early:
            deviation, last = underlying.unknown_deviation[:, None], len(forecast)
            # A few days at a time, so that the temporaries stay in the processor's cache.
            for first in range(seen, last, 16):
                days = slice(first, min(first + 16, last))
                expected = forecast[days] + mean[days].astype(np.float32)
                points += expected_points(underlying.rule, expected, deviation[days]).sum(axis=0)
            points += expected_points(underlying.rule, mean[last:], deviation[last:]).sum()
        return points


def _single(weights: np.ndarray) -> np.ndarray:
    """In single precision, without the subnormal numbers that slow arithmetic a hundredfold."""
    return np.where(np.abs(weights) < 1e-20, 0, weights).astype(np.float32)
