"""What a contract would pay in the real world, where lambda plays no part."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from scipy.special import ndtr

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import payout
from yieldhedge.pricing.engines.burn import BurnPrice
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import ConditionalMeanGrid
from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, Price, price_outlook
from yieldhedge.pricing.engines.monte_carlo.paths import PAIRS, Batch, batch_size
from yieldhedge.pricing.engines.monte_carlo.simulated_underlying import SimulatedUnderlying
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.market import Market, sites_of
from yieldhedge.pricing.premium import loaded_premium
from yieldhedge.pricing.tables import QUANTILES
from yieldhedge.pricing.underlying import share_underlyings

Figures = dict[str, float]


def describe_outcomes(
    outlook: JointForecast, prices: Mapping[str, Price], effort: MonteCarloSettings, loading: float
) -> dict[str, Figures]:
    """By contract: the mean, deviation, quantiles, chance of paying and loaded premium."""
    market, described = outlook.market, {}
    for real in _real_worlds(outlook):
        expected = prices if real is outlook else price_outlook(real, effort)
        ladders = {
            ConditionalMeanGrid(one): sharing for one, sharing in share_underlyings(real).items()
        }
        for ladder, (levels, chances) in _sample(real, list(ladders), effort.seed).items():
            for contract in ladders[ladder]:
                name, discount = contract.name, market.discount(contract)
                paid = payout(contract, ladder.underlying.accrued(contract) + levels)
                mean = expected[name].numerical / discount
                quantiles = np.quantile(
                    paid, list(QUANTILES.values()), weights=chances, method="inverted_cdf"
                )
                described[name] = dict(zip(QUANTILES, quantiles, strict=True)) | _summarise(
                    contract, paid, chances, mean, prices[name].numerical, discount, loading
                )
    return described


def describe_seasons(contract: Contract, burn: BurnPrice, loading: float) -> Figures:
    """The same from past seasons. A quantile rarer than they can show is left blank."""
    paid, count = burn.outcomes, len(burn.outcomes)
    quantiles = {
        column: float(np.quantile(paid, chance)) if min(chance, 1 - chance) * count >= 1 else np.nan
        for column, chance in QUANTILES.items()
    }
    chances = np.full(count, 1 / count)
    return quantiles | _summarise(
        contract, paid, chances, float(paid.mean()), burn.price, burn.discount, loading
    )


def _summarise(
    contract: Contract,
    paid: np.ndarray,
    chances: np.ndarray,
    mean: float,
    price: float,
    discount: float,
    loading: float,
) -> Figures:
    """A future pays its buyer when the index ends above its strike, or else above its price."""
    threshold = 0.0
    if contract.type == "future":
        threshold = price if contract.strike is None else contract.strike
    spread = paid - paid[0]
    deviation = float(np.sqrt(chances @ (spread - chances @ spread) ** 2))
    premium = loaded_premium(mean, deviation, loading, discount)
    return {
        "mean": mean,
        "deviation": deviation,
        "chance_of_paying": min(float(chances @ (paid > threshold)), 1.0),
        "premium": min(premium, discount * (contract.cap or np.inf)),
    }


def _real_worlds(outlook: JointForecast) -> list[JointForecast]:
    """An option on a future pays on a price, so lambda still acts on the days after exercise."""
    market = outlook.market
    if not _has_risk_price(market, outlook.contracts):
        return [outlook]
    by_exercise: dict[date, list[Contract]] = {}
    for contract in outlook.contracts:
        by_exercise.setdefault(contract.exercise or date.max, []).append(contract)
    return [
        JointForecast(replace(market, real_until=day), some) for day, some in by_exercise.items()
    ]


def _has_risk_price(market: Market, contracts: Sequence[Contract]) -> bool:
    return any(market.sites[name].stance.risk_price for name in sites_of(contracts))


def _sample(
    outlook: JointForecast, ladders: list[ConditionalMeanGrid], seed: int
) -> dict[ConditionalMeanGrid, tuple[np.ndarray, np.ndarray]]:
    """Levels, and the chance that each stands for."""
    random = [ladder for ladder in ladders if ladder.underlying.random]
    drawn: dict[ConditionalMeanGrid, list[np.ndarray]] = {ladder: [] for ladder in random}
    pairs = batch_size(outlook, PAIRS)
    for number in range(-(-PAIRS // pairs) if random else 0):
        last_day = max(ladder.underlying.last_simulated for ladder in random)
        batch = Batch(outlook, last_day, pairs, (seed, number))
        for ladder in random:
            draw = SimulatedUnderlying(ladder, batch)
            missing = 0.0 if draw.correction is None else draw.correction.mean()
            drawn[ladder].append(np.stack([draw.score, draw.level + missing]))
    certain = {
        ladder: (np.array([ladder.underlying.formula_mean]), np.ones(1))
        for ladder in ladders
        if ladder not in drawn
    }
    return certain | {ladder: _weigh(*np.hstack(parts)) for ladder, parts in drawn.items()}


def _weigh(scores: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each path stands for the scores nearest its own, whose chance is known exactly.

    That takes out the luck of the draw in the one direction that matters most.
    """
    order = np.argsort(scores, kind="stable")
    if not scores.any():
        return levels, np.full(len(levels), 1 / len(levels))
    edges = (scores[order][1:] + scores[order][:-1]) / 2
    return levels[order], np.diff(ndtr(edges), prepend=0, append=1)
