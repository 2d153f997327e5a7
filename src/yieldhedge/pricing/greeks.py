"""Greeks by finite differences: a price's sensitivity to temperature, volatility and lambda."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from yieldhedge.errors import CannotTell
from yieldhedge.pricing.engines.monte_carlo.engine import MonteCarloSettings, price_forecast
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.temperature.state_space import PricingMeasure

_PATHS = 2048
_DEGREE, _VOLATILITY, _LAMBDA = 0.05, 0.01, 0.0005

# Each bump, and its size in the unit reported.
_BUMPS: dict[str, tuple[Callable[[PricingMeasure], PricingMeasure], float]] = {
    "per_degree": (lambda s: replace(s, bump=s.bump + _DEGREE), _DEGREE),
    "per_volatility": (lambda s: replace(s, volatility=s.volatility * (1 + _VOLATILITY)), 1.0),
    "per_lambda": (lambda s: replace(s, risk_price=s.risk_price + _LAMBDA), _LAMBDA),
}


def sensitivities(forecast: JointForecast, seed: int) -> dict[str, dict[str, float]]:
    """Each contract's greeks, by forward differences with common random numbers.

    All of its sites are bumped at once, and the accrued index is held fixed.
    """
    settings = MonteCarloSettings(seed, tolerance=np.inf, paths=_PATHS, quadrature=False)
    before = price_forecast(forecast, settings)
    found = {name: dict.fromkeys(_BUMPS, np.nan) for name in before}
    for column, (bump, size) in _BUMPS.items():
        market = forecast.market.with_measures(bump)
        try:
            after = price_forecast(
                JointForecast(market, forecast.contracts, forecast.first_step), settings
            )
        except CannotTell:  # the bump took the model past its limits
            continue
        for name, price in after.items():
            found[name][column] = (price.numerical - before[name].numerical) / size
    return found
