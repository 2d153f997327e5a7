"""Prices under the daily temperature models: the entry to the engines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing.engines.monte_carlo.engine import (
    MonteCarloSettings,
    Price,
    price_forecast,
    shortfall,
)
from yieldhedge.pricing.greeks import sensitivities
from yieldhedge.pricing.joint_forecast import joint_forecasts
from yieldhedge.pricing.market import Market
from yieldhedge.pricing.outcomes import Figures, describe_outcomes
from yieldhedge.pricing.terms import refusal
from yieldhedge.pricing.underlying import share_underlyings

__all__ = [
    "Details",
    "MonteCarloSettings",
    "Price",
    "price_contracts",
    "price_in_detail",
    "refusal",
    "shortfall",
]


@dataclass(frozen=True)
class Details:
    """A price, with the contract's real-world outcomes and its sensitivities."""

    price: Price
    figures: Figures  # the columns of the table `price_details`
    volatility: np.ndarray  # of the futures price on each day after the valuation day
    # A weighted real-world sample: the index (or futures price at exercise), accrued included,
    # and its undiscounted payout.
    levels: np.ndarray
    payouts: np.ndarray
    probabilities: np.ndarray


def price_contracts(
    market: Market, contracts: Sequence[Contract], settings: MonteCarloSettings
) -> dict[str, Price]:
    """Each contract's price, by name. May raise CannotTell.

    Each simulation stops by its own error, so no other contract's strike can change its price.
    """
    prices: dict[str, Price] = {}
    for forecast in joint_forecasts(market, contracts):
        prices |= price_forecast(forecast, settings)
    return {contract.name: prices[contract.name] for contract in contracts}


def price_in_detail(
    market: Market,
    contracts: Sequence[Contract],
    settings: MonteCarloSettings,
    loading: float,
    greeks: bool = True,
) -> dict[str, Details]:
    """As `price_contracts`, with payouts, a premium at this `loading`, and the greeks."""
    details = {}
    for forecast in joint_forecasts(market, contracts):
        prices = price_forecast(forecast, settings)
        outcomes = describe_outcomes(forecast, prices, settings, loading)
        moves = sensitivities(forecast, settings.seed) if greeks else {}
        for underlying, sharing in share_underlyings(forecast).items():
            for name in (contract.name for contract in sharing):
                figures, *sample = outcomes[name]
                figures |= moves.get(name, {})
                details[name] = Details(prices[name], figures, underlying.volatility, *sample)
    return {contract.name: details[contract.name] for contract in contracts}
