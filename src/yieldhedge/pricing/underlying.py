"""The level that a contract pays on: its index, or its futures price at exercise."""

from functools import cached_property

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing import gaussian
from yieldhedge.pricing.joint_forecast import JointForecast, first_remembered
from yieldhedge.temperature.moments import response


class Underlying:
    """The part of the level that lies after the valuation day.

    Contracts that differ only in type, strike, tick, cap or `accrued` share one.
    """

    def __init__(self, outlook: JointForecast, terms: Contract) -> None:
        self.outlook, self.terms = outlook, terms
        day = outlook.market.day
        self.period = slice(max(day(terms.start), 1), day(terms.end) + 1)
        # The day on which the level becomes known.
        self.known = day(terms.exercise or terms.end)
        self.early = self.known < day(terms.end)
        self.members = [outlook.names.index(name) for name in sorted(terms.basket)]
        self.weights = np.array([weight for _, weight in sorted(terms.basket.items())])
        self.sites = [outlook.sites[member] for member in self.members]

        self.moments = outlook.exact.basket(self.members, self.weights)
        self.daily_mean = self.moments.mean[self.period]
        self.daily_deviation = np.sqrt(self.moments.variance[self.period])
        self.linear = terms.base is None
        self.gaussian = not any(site.proportional or site.shape for site in self.sites)
        self.last_simulated = self.known if self.linear or self.gaussian else day(terms.end)

    @cached_property
    def formula_mean(self) -> float:
        """The futures price if each day is normal, with its exact mean and variance."""
        points = gaussian.expected_points(self.terms, self.daily_mean, self.daily_deviation)
        return float(points.sum())

    @cached_property
    def slopes(self) -> np.ndarray:
        """(D,): the index points that a degree on each day is expected to add."""
        slopes = np.zeros(self.outlook.days)
        slopes[self.period] = gaussian.points_per_degree(
            self.terms, self.daily_mean, self.daily_deviation
        )
        return slopes

    @cached_property
    def responses(self) -> np.ndarray:
        """(members, known): how far each step's noise moves the level, to first order."""
        each = np.stack([response(site, self.slopes)[: self.known] for site in self.sites])
        return self.weights[:, None] * each

    @cached_property
    def volatility(self) -> np.ndarray:
        """(known,): the standard deviation of the futures price's move over each step."""
        return np.sqrt(self.moments.revealed(self.slopes)[: self.known].clip(0))

    @cached_property
    def day_size(self) -> float:
        """How far one unusual day moves the index."""
        per_degree = 1 / self.terms.days if self.terms.index == "PRIM" else 1
        return per_degree * float(self.daily_deviation.max(initial=0))

    @property
    def random(self) -> bool:
        """Whether anything that happens by day `known` can still move the level."""
        return self.known > 0 and self.day_size > 0

    @cached_property
    def twin_variance(self) -> np.ndarray:
        """Of the twin's temperature on each day of the period."""
        return self._twin_forecast_variance(self.outlook.days)

    @cached_property
    def unknown_deviation(self) -> np.ndarray:
        """Of the twin's temperature on each day of the period, given all up to day `known`."""
        return np.sqrt((self.twin_variance - self._twin_forecast_variance(self.known)).clip(0))

    @cached_property
    def first_step(self) -> int:
        """The first step that the level remembers."""
        return min(first_remembered(s, min(self.period.start, self.known)) for s in self.sites)

    def accrued(self, contract: Contract) -> float:
        return contract.accrued_points(self.outlook.market.valuation)

    def _twin_forecast_variance(self, known: int) -> np.ndarray:
        covariances = self.outlook.twin_covariances(known)
        return covariances.basket(self.members, self.weights).variance[self.period]


def share_underlyings(outlook: JointForecast) -> dict[Underlying, list[Contract]]:
    alike: dict[tuple, list[Contract]] = {}
    for c in outlook.contracts:
        key = (*sorted(c.basket.items()), c.index, c.base, c.upper, c.start, c.end, c.exercise)
        alike.setdefault(key, []).append(c)
    return {Underlying(outlook, group[0]): group for group in alike.values()}
