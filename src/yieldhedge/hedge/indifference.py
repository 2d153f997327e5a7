"""The buyer's indifference price of a hedge, under exponential utility."""

from yieldhedge.hedge.search import Outcome
from yieldhedge.stats.utility import indifference_price

RISK_AVERSIONS = (0.5, 1.0, 2.0, 4.0, 8.0)


def indifference_prices(
    outcome: Outcome, mean_revenue: float, fair_premium: float
) -> dict[float, float]:
    """Indifference prices by relative risk aversion: the absolute one times the mean revenue.

    Payouts fall as they did in the years left out, about the mean of next season's contract. So a
    farmer who does not mind risk would pay just the fair premium.
    """
    net = outcome.payout - outcome.premium
    payout = fair_premium + net - net.mean()
    return {
        aversion: indifference_price(outcome.exposure, payout, aversion / mean_revenue)
        for aversion in RISK_AVERSIONS
    }
