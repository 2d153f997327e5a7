"""A price with all that goes with it."""

from dataclasses import dataclass

from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, Price, price_outlook
from yieldhedge.pricing.greeks import sensitivities
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.pricing.outcomes import Figures, describe_outcomes


@dataclass(frozen=True)
class Details:
    price: Price
    figures: Figures  # the columns of the table `price_details`


def price_in_detail(
    outlook: JointForecast, effort: MonteCarloSettings, loading: float
) -> dict[str, Details]:
    prices = price_outlook(outlook, effort)
    outcomes = describe_outcomes(outlook, prices, effort, loading)
    moves = sensitivities(outlook, effort.seed)
    return {name: Details(price, outcomes[name] | moves[name]) for name, price in prices.items()}
