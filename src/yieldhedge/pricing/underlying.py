"""The level that a contract pays on: its index, or its futures price at exercise."""

from functools import cached_property

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing import gaussian
from yieldhedge.pricing.joint_forecast import JointForecast, first_relevant_step
from yieldhedge.temperature.moments import response


class Underlying:
    """The part of the level that lies after the valuation day.

    Contracts that differ only in type, strike, tick, cap or `accrued` share one.
    """

    def __init__(self, forecast: JointForecast, terms: Contract) -> None:
        self.forecast, self.terms = forecast, terms
        day = forecast.market.day
        self.period = slice(max(day(terms.start), 1), day(terms.end) + 1)
        # The day on which the level becomes known.
        self.expiry = day(terms.exercise or terms.end)
        self.early = self.expiry < day(terms.end)
        self.members = [forecast.names.index(name) for name in sorted(terms.basket)]
        self.weights = np.array([weight for _, weight in sorted(terms.basket.items())])
        self.sites = [forecast.sites[member] for member in self.members]

        self.moments = forecast.exact.basket(self.members, self.weights)
        self.daily_mean = self.moments.mean[self.period]
        self.daily_deviation = np.sqrt(self.moments.variance[self.period])
        self.rule = terms.daily_rule
        self.linear = not self.rule.kinks
        self.gaussian = not any(site.proportional or site.shape for site in self.sites)
        self.last_simulated = self.expiry if self.linear or self.gaussian else day(terms.end)

    @cached_property
    def formula_mean(self) -> float:
        """The futures price if each day is normal (Propositions 3.1, 3.4, 3.6 and 3.7)."""
        points = gaussian.expected_points(self.rule, self.daily_mean, self.daily_deviation)
        return float(points.sum())

    @cached_property
    def slopes(self) -> np.ndarray:
        """(D,): the index points that a degree on each day is expected to add."""
        slopes = np.zeros(self.forecast.days)
        slopes[self.period] = gaussian.points_per_degree(
            self.rule, self.daily_mean, self.daily_deviation
        )
        return slopes

    @cached_property
    def responses(self) -> np.ndarray:
        """(members, expiry): how far each step's noise moves the level, to first order."""
        each = np.stack([response(site, self.slopes)[: self.expiry] for site in self.sites])
        return self.weights[:, None] * each

    @cached_property
    def volatility(self) -> np.ndarray:
        """(expiry,): the futures price's volatility over each step (Lemmas 3.3 and 3.4)."""
        return np.sqrt(self.moments.variance_by_step(self.slopes)[: self.expiry].clip(0))

    @cached_property
    def steepest(self) -> float:
        """The most index points that one degree on one day can add or take."""
        return float(
            np.abs(np.cumsum([self.rule.slope, *(one for _, one in self.rule.kinks)])).max()
        )

    @cached_property
    def day_size(self) -> float:
        """How far one unusual day moves the index."""
        return self.steepest * float(self.daily_deviation.max(initial=0))

    @property
    def random(self) -> bool:
        """Whether anything that happens by day `expiry` can still move the level."""
        return self.expiry > 0 and self.day_size > 0

    @cached_property
    def proxy_variance(self) -> np.ndarray:
        """Of the proxy's temperature on each day of the period."""
        return self._proxy_forecast_variance(self.forecast.days)

    @cached_property
    def unknown_deviation(self) -> np.ndarray:
        """Of the proxy's temperature on each day of the period, given all up to day `expiry`."""
        return np.sqrt((self.proxy_variance - self._proxy_forecast_variance(self.expiry)).clip(0))

    @cached_property
    def first_step(self) -> int:
        """The first step that the level remembers."""
        return min(first_relevant_step(s, min(self.period.start, self.expiry)) for s in self.sites)

    def accrued(self, contract: Contract) -> float:
        """The index points up to and including the valuation day (Proposition 3.2)."""
        return contract.accrued_points(self.forecast.market.valuation)

    def _proxy_forecast_variance(self, expiry: int) -> np.ndarray:
        covariances = self.forecast.proxy_covariances(expiry)
        return covariances.basket(self.members, self.weights).variance[self.period]


def share_underlyings(forecast: JointForecast) -> dict[Underlying, list[Contract]]:
    """The contracts of a forecast, grouped by the level on which they pay."""
    alike: dict[tuple, list[Contract]] = {}
    for c in forecast.contracts:
        key = (*sorted(c.basket.items()), c.daily_rule, c.start, c.end, c.exercise)
        alike.setdefault(key, []).append(c)
    return {Underlying(forecast, group[0]): group for group in alike.values()}
