"""Replaced by `daily_models`."""

from yieldhedge.pricing import daily_models
from yieldhedge.pricing.joint_forecast import JointForecast


def price_in_detail(
    forecast: JointForecast, settings: daily_models.MonteCarloSettings, loading: float
) -> dict[str, daily_models.Details]:
    return daily_models.price_in_detail(forecast.market, forecast.contracts, settings, loading)
