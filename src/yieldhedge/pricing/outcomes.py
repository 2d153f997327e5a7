"""What a contract would pay in the real world, where lambda plays no part."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from scipy.special import ndtr

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.indices import exact
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import ConditionalMeanGrid
from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, Price, price_forecast
from yieldhedge.pricing.engines.monte_carlo.paths import PAIRS, Batch, batch_size
from yieldhedge.pricing.engines.monte_carlo.simulated_underlying import SimulatedUnderlying
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.market import Market, sites_of
from yieldhedge.pricing.premium import loaded_premium
from yieldhedge.pricing.tables import QUANTILES
from yieldhedge.pricing.terms import largest_payout, priced_value
from yieldhedge.pricing.underlying import share_underlyings

Figures = dict[str, float]


def describe_outcomes(
    forecast: JointForecast,
    prices: Mapping[str, Price],
    settings: MonteCarloSettings,
    loading: float,
) -> dict[str, tuple[Figures, np.ndarray, np.ndarray, np.ndarray]]:
    """By contract: summary figures, and a sample of levels, payouts and probabilities."""
    market, described = forecast.market, {}
    for real in _real_worlds(forecast):
        expected = prices if real is forecast else price_forecast(real, settings)
        grids = {
            ConditionalMeanGrid(one): sharing for one, sharing in share_underlyings(real).items()
        }
        for grid, (levels, probabilities) in _sample(real, list(grids), settings.seed).items():
            for contract in grids[grid]:
                name, discount = contract.name, market.discount(contract)
                level = grid.underlying.accrued(contract) + levels
                paid = priced_value(contract, exact(level))
                mean = expected[name].numerical / discount
                quantiles = np.quantile(
                    paid, list(QUANTILES.values()), weights=probabilities, method="inverted_cdf"
                )
                figures = dict(zip(QUANTILES, quantiles, strict=True)) | summarise_payouts(
                    contract, paid, probabilities, mean, prices[name].numerical, discount, loading
                )
                described[name] = figures, level, paid, probabilities
    return described


def summarise_payouts(
    contract: Contract,
    paid: np.ndarray,
    probabilities: np.ndarray,
    mean: float,
    price: float,
    discount: float,
    loading: float,
) -> Figures:
    """The mean, deviation, chance of paying and loaded premium of a weighted sample of payouts.

    A future pays its buyer when the index ends above its strike, or else above its price.
    """
    threshold = 0.0
    if contract.type == "future":
        threshold = price if contract.strike is None else contract.strike
    spread = paid - paid[0]
    deviation = float(np.sqrt(probabilities @ (spread - probabilities @ spread) ** 2))
    premium = loaded_premium(mean, deviation, loading, discount)
    return {
        "mean": mean,
        "deviation": deviation,
        "chance_of_paying": min(float(probabilities @ (paid > threshold)), 1.0),
        "premium": min(premium, discount * largest_payout(contract)),
    }


def _real_worlds(forecast: JointForecast) -> list[JointForecast]:
    """An option on a future pays on a price, so lambda still acts on the days after exercise."""
    market = forecast.market
    if not _has_risk_price(market, forecast.contracts):
        return [forecast]
    by_exercise: dict[date, list[Contract]] = {}
    for contract in forecast.contracts:
        by_exercise.setdefault(contract.exercise or date.max, []).append(contract)
    return [
        JointForecast(replace(market, real_until=day), some) for day, some in by_exercise.items()
    ]


def _has_risk_price(market: Market, contracts: Sequence[Contract]) -> bool:
    return any(market.sites[name].measure.risk_price for name in sites_of(contracts))


def _sample(
    forecast: JointForecast, grids: list[ConditionalMeanGrid], seed: int
) -> dict[ConditionalMeanGrid, tuple[np.ndarray, np.ndarray]]:
    """Levels, and the chance that each stands for."""
    random = [grid for grid in grids if grid.underlying.random]
    drawn: dict[ConditionalMeanGrid, list[np.ndarray]] = {grid: [] for grid in random}
    pairs = batch_size(forecast, PAIRS)
    for number in range(-(-PAIRS // pairs) if random else 0):
        last_day = max(grid.underlying.last_simulated for grid in random)
        batch = Batch(forecast, last_day, pairs, (seed, number))
        for grid in random:
            draw = SimulatedUnderlying(grid, batch)
            missing = 0.0 if draw.correction is None else draw.correction.mean()
            drawn[grid].append(np.stack([draw.score, draw.level + missing]))
    certain = {
        grid: (np.array([grid.underlying.formula_mean]), np.ones(1))
        for grid in grids
        if grid not in drawn
    }
    return certain | {grid: _weigh(*np.hstack(parts)) for grid, parts in drawn.items()}


def _weigh(scores: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Post-stratification on the score: each path weighs as the scores nearest its own.

    That removes the sampling error in the one direction that matters most.
    """
    order = np.argsort(scores, kind="stable")
    if not scores.any():
        return levels, np.full(len(levels), 1 / len(levels))
    edges = (scores[order][1:] + scores[order][:-1]) / 2
    return levels[order], np.diff(ndtr(edges), prepend=0, append=1)
