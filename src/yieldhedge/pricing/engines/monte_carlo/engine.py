"""Price contracts by formula and numerically, simulating each until it is accurate enough."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from yieldhedge import limits
from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing.engines.analytic import formula_is_exact, formula_value
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import ConditionalMeanGrid
from yieldhedge.pricing.engines.monte_carlo.control_variates import (
    CosineRule,
    LadderRule,
    Rule,
    Spectrum,
)
from yieldhedge.pricing.engines.monte_carlo.estimator import ControlVariateEstimator
from yieldhedge.pricing.engines.monte_carlo.paths import PAIRS, Batch, batch_size
from yieldhedge.pricing.engines.monte_carlo.simulated_underlying import SimulatedUnderlying
from yieldhedge.pricing.engines.quadrature import index_law
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.market import Market, group_by_sites
from yieldhedge.pricing.underlying import share_underlyings

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-3, 0.01
_FAIR_TRY = 2**17  # paths, after which a tolerance that is out of reach is given up
_ROUNDING = 3e-8  # of the level: what single precision and the grid may be off by


@dataclass(frozen=True)
class MonteCarloSettings:
    seed: int = 0
    tolerance: float | None = None
    pairs: int = PAIRS  # the fewest that a simulated price rests on
    grid: bool = True

    def target(self, price: float) -> float:
        return self.tolerance or max(RELATIVE_TOLERANCE * abs(price), ABSOLUTE_TOLERANCE)


@dataclass(frozen=True)
class Price:
    formula: float
    numerical: float
    std_error: float = 0.0
    paths: int = 0
    converged: bool = True


def price_contracts(
    market: Market, contracts: Sequence[Contract], effort: MonteCarloSettings
) -> dict[str, Price]:
    """By name. Each contract stops by its own error, so no other's strike can change its price."""
    prices: dict[str, Price] = {}
    for group in group_by_sites(contracts):
        prices |= price_outlook(JointForecast(market, group), effort)
    return {contract.name: prices[contract.name] for contract in contracts}


def price_outlook(outlook: JointForecast, effort: MonteCarloSettings) -> dict[str, Price]:
    prices: dict[str, Price] = {}
    waiting: dict[ConditionalMeanGrid, list[_Job]] = {}
    for underlying, sharing in share_underlyings(outlook).items():
        ladder = ConditionalMeanGrid(underlying)
        for contract, plan in _plan(ladder, sharing, effort):
            if isinstance(plan, Price):
                prices[contract.name] = plan
            else:
                waiting.setdefault(ladder, []).append(plan)
    return prices | _simulate(outlook, waiting, effort)


def shortfall(price: Price, effort: MonteCarloSettings) -> str:
    return (
        f"its standard error stopped at {price.std_error:.3g} after {price.paths:,} paths, short "
        f"of {effort.target(price.numerical):.3g}; raise `tolerance`"
    )


class _Job:
    """A contract that is being simulated."""

    def __init__(
        self, contract: Contract, ladder: ConditionalMeanGrid, formula: float, rule: Rule
    ) -> None:
        self.contract, self._formula, self._rule = contract, formula, rule
        self._discount = ladder.underlying.outlook.market.discount(contract)
        self._tally = ControlVariateEstimator()
        unit = 1.0 if contract.type == "future" else contract.tick
        self._rounding = _ROUNDING * unit * (abs(ladder.underlying.formula_mean) + ladder.spread)

    def advance(self, draw: SimulatedUnderlying, effort: MonteCarloSettings) -> Price | None:
        """The price, once it is final."""
        self._tally.add(self._rule.terms(draw))
        if self._tally.pairs < effort.pairs:
            return None
        value, sampling = self._tally.estimate(self._rule.surprise)
        if self.contract.type != "future":
            value = min(max(value, 0.0), self.contract.cap or np.inf)
        price, error = self._discount * value, self._discount * np.hypot(sampling, self._rounding)
        paths, target = 2 * self._tally.pairs, effort.target(price)
        converged = bool(error <= target)
        at_limit = error * np.sqrt(paths / limits.MAX_PATHS)
        hopeless = sampling < self._rounding / 4 or (paths >= _FAIR_TRY and at_limit > 2 * target)
        if converged or hopeless or paths >= limits.MAX_PATHS:
            return Price(self._formula, price, float(error), paths, converged)
        return None


def _plan(
    ladder: ConditionalMeanGrid, contracts: list[Contract], effort: MonteCarloSettings
) -> Iterator[tuple[Contract, Price | _Job]]:
    """For each contract, its price where that needs no simulation, or else the job to run."""
    underlying = ladder.underlying
    inexact = [c for c in contracts if not formula_is_exact(c, underlying)]
    types = {c.type for c in inexact} if effort.grid else set()
    law = index_law(underlying, np.empty(0)) if "future" in types else None
    spectrum = Spectrum.of(ladder) if types - {"future"} else None
    for contract in contracts:
        formula = underlying.outlook.market.discount(contract) * formula_value(contract, ladder)
        if formula_is_exact(contract, underlying):
            yield contract, Price(formula, formula)
        elif contract.type == "future" and law is not None:
            yield contract, Price(formula, underlying.accrued(contract) + law.mean)
        elif contract.type != "future" and spectrum is not None:
            yield contract, _Job(contract, ladder, formula, CosineRule(contract, ladder, spectrum))
        else:
            yield contract, _Job(contract, ladder, formula, LadderRule(contract, ladder))


def _simulate(
    outlook: JointForecast,
    waiting: dict[ConditionalMeanGrid, list[_Job]],
    effort: MonteCarloSettings,
) -> dict[str, Price]:
    prices: dict[str, Price] = {}
    number = 0
    while waiting:
        last_day = max(ladder.underlying.last_simulated for ladder in waiting)
        batch = Batch(outlook, last_day, batch_size(outlook, effort.pairs), (effort.seed, number))
        for ladder, jobs in waiting.items():
            draw = SimulatedUnderlying(ladder, batch)
            for job in jobs:
                if price := job.advance(draw, effort):
                    prices[job.contract.name] = price
            jobs[:] = [job for job in jobs if job.contract.name not in prices]
        waiting = {ladder: jobs for ladder, jobs in waiting.items() if jobs}
        number += 1
        del batch, draw  # before the next one is made
    return prices
