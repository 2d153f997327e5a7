"""The joint forecast of a few sites, and of their Gaussian proxies.

A site's Gaussian proxy has its mean and variance and is moved by the same normals, but linearly.
The proxy has closed forms, so it gives the paper's formulas and the control variates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.errors import CannotTell
from yieldhedge.pricing.market import Market, group_by_sites, sites_of
from yieldhedge.pricing.terms import refusal
from yieldhedge.temperature.moments import Moments, moments
from yieldhedge.temperature.state_space import StateSpace, square_root

# A shock that has decayed to this share holds 1e-8 of the variance, and is not simulated.
NEGLIGIBLE = 1e-4
_HOTTEST, _WIDEST = 80.0, 30.0  # °C: the largest mean and standard deviation of any day


class Covariances:
    """Moments of any basket of these sites. Each pair is worked out once for all baskets."""

    def __init__(self, sites: Sequence[StateSpace], correlation: np.ndarray) -> None:
        self.sites, self._correlation = sites, correlation
        self.own = [moments([site]) for site in sites]
        self._pairs: dict[tuple[int, int], tuple[np.ndarray, np.ndarray]] = {}

    def basket(self, members: Sequence[int], weights: np.ndarray) -> Moments:
        own = [self.own[member] for member in members]
        variance = weights**2 @ np.stack([site.variance for site in own])
        noise = {(a, a): weights[a] ** 2 * site.noise[0, 0] for a, site in enumerate(own)}
        for a, b in combinations(range(len(members)), 2):
            of_days, of_noise = self._twice_covariances(members[a], members[b])
            variance += weights[a] * weights[b] * of_days
            noise[a, b] = weights[a] * weights[b] * of_noise
        mean = weights @ np.stack([site.mean for site in own])
        return Moments(mean, variance.clip(0), [self.sites[member] for member in members], noise)

    def _twice_covariances(self, a: int, b: int) -> tuple[np.ndarray, np.ndarray]:
        if (a, b) not in self._pairs:
            correlation = self._correlation[np.ix_([a, b], [a, b])]
            both = moments([self.sites[a], self.sites[b]], (1.0, 1.0), correlation)
            of_days = both.variance - self.own[a].variance - self.own[b].variance
            self._pairs[a, b] = of_days, both.noise[0, 1]
        return self._pairs[a, b]


class JointForecast:
    """The sites of some contracts, from the valuation day (day 0) to the last contract's end."""

    def __init__(
        self, market: Market, contracts: Sequence[Contract], first_step: int | None = None
    ) -> None:
        """Two forecasts with the same `first_step` are moved by the same normals."""
        self.market, self.contracts, self.names = market, contracts, sites_of(contracts)
        end = max(contract.end for contract in contracts)
        self.sites = [market.state_space(name, end) for name in self.names]
        self.days = self.sites[0].days
        self.correlation = np.eye(1)
        if len(self.names) > 1:
            assert market.correlation is not None
            self.correlation = market.correlation.loc[self.names, self.names].to_numpy()
        with np.errstate(over="ignore", invalid="ignore"):
            self.exact = Covariances(self.sites, self.correlation)
        for name, site, own in zip(self.names, self.sites, self.exact.own, strict=True):
            _check_plausible(name, site, own)
        self.means = [own.mean for own in self.exact.own]
        if first_step is None:
            needed = min(market.day(min(c.start, c.exercise or c.end)) for c in contracts)
            first_step = min(first_relevant_step(site, needed) for site in self.sites)
        self.first_step = first_step
        self._proxy_covariances: dict[int, Covariances] = {}

    @cached_property
    def noise_sizes(self) -> np.ndarray:
        """(sites, D - 1): the standard deviation of each step's noise, e or else T e."""
        return np.sqrt([site.noise[0, 0] for site in self.exact.own])

    @cached_property
    def proxies(self) -> list[StateSpace]:
        return [
            replace(site, scale=site.scale * size[:, None], proportional=False, shape=None)
            for site, size in zip(self.sites, self.noise_sizes, strict=True)
        ]

    def proxy_covariances(self, expiry: int) -> Covariances:
        """Of the proxies' forecasts as they will stand on day `expiry`."""
        if expiry not in self._proxy_covariances:
            seen = np.arange(self.days - 1)[:, None] < expiry
            forecasts = [replace(proxy, scale=proxy.scale * seen) for proxy in self.proxies]
            self._proxy_covariances[expiry] = Covariances(forecasts, self.correlation)
        return self._proxy_covariances[expiry]

    @cached_property
    def mixing(self) -> np.ndarray:
        return square_root(self.correlation)


def joint_forecasts(market: Market, contracts: Sequence[Contract]) -> Iterator[JointForecast]:
    """A forecast for each group of contracts that share paths. May raise CannotTell."""
    for contract in contracts:
        if why := refusal(contract):
            raise CannotTell(why)
    return (JointForecast(market, group) for group in group_by_sites(contracts))


def _check_plausible(name: str, site: StateSpace, own: Moments) -> None:
    if not np.abs(own.mean).max() < _HOTTEST:
        raise CannotTell(
            f"the expected temperature at {name} goes beyond ±{_HOTTEST:g} °C; "
            "check lambda and the seasonal trend"
        )
    if site.proportional and own.mean.min() <= 0:
        raise CannotTell(
            f"the expected temperature at {name} falls to {own.mean.min():.1f} °C, where a "
            "volatility of sigma T has no meaning; check lambda, or use another model"
        )
    if not own.variance.max() < _WIDEST**2:
        raise CannotTell(
            f"the temperature at {name} comes to vary by more than {_WIDEST:g} °C; "
            "check the volatility, beta and lambda"
        )


def first_relevant_step(site: StateSpace, day: int) -> int:
    """The first step whose shock still matters on `day`."""
    lasting = np.cumprod(np.abs(site.decay[: max(day, 0)][::-1]), axis=0).max(axis=1)
    return max(day - 1 - int((lasting > NEGLIGIBLE).sum()), 0)
