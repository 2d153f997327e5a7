"""How a price moves with today's temperature, with volatility and with lambda."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from yieldhedge.errors import CannotTell
from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, price_outlook
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.temperature.state_space import PricingMeasure

_PAIRS = 512
_DEGREE, _VOLATILITY, _LAMBDA = 0.05, 0.01, 0.0005

# Each nudge, and its size in the unit reported.
_NUDGES: dict[str, tuple[Callable[[PricingMeasure], PricingMeasure], float]] = {
    "per_degree": (lambda s: replace(s, bump=s.bump + _DEGREE), _DEGREE),
    "per_volatility": (lambda s: replace(s, volatility=s.volatility * (1 + _VOLATILITY)), 1.0),
    "per_lambda": (lambda s: replace(s, risk_price=s.risk_price + _LAMBDA), _LAMBDA),
}


def sensitivities(outlook: JointForecast, seed: int) -> dict[str, dict[str, float]]:
    """By contract. All of its sites are nudged at once, and the accrued index is held fixed.

    Each is a difference of two numerical prices on the same paths, whose noise all but cancels.
    """
    effort = MonteCarloSettings(seed, tolerance=np.inf, pairs=_PAIRS, grid=False)
    before = price_outlook(outlook, effort)
    found = {name: dict.fromkeys(_NUDGES, np.nan) for name in before}
    for column, (nudge, size) in _NUDGES.items():
        market = outlook.market.with_stances(nudge)
        try:
            after = price_outlook(
                JointForecast(market, outlook.contracts, outlook.first_step), effort
            )
        except CannotTell:  # the nudge took the model past its limits
            continue
        for name, price in after.items():
            found[name][column] = (price.numerical - before[name].numerical) / size
    return found
