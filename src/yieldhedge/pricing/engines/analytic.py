"""The paper's Gaussian prices, with the exact mean and variance of the daily step."""

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import CHANCES, ConditionalMeanGrid
from yieldhedge.pricing.gaussian import expected_payout
from yieldhedge.pricing.underlying import Underlying


def formula_value(contract: Contract, ladder: ConditionalMeanGrid) -> float:
    """The mean payout, undiscounted.

    An option on degree days is the paper's integral over one normal variable, the score. That is
    the whole of the Gaussian price for an option on one site's future, exercised before the
    period in a one-factor model. Otherwise it leaves out the spread that the score cannot explain.
    """
    underlying = ladder.underlying
    future = underlying.accrued(contract) + underlying.formula_mean
    if contract.type == "future":
        return future
    if underlying.linear:
        deviation = float(np.linalg.norm(underlying.volatility))
        return float(expected_payout(contract, future, deviation))
    levels = future + ladder.twin - CHANCES @ ladder.twin
    return float(CHANCES @ expected_payout(contract, levels, ladder.within))


def formula_is_exact(contract: Contract, underlying: Underlying) -> bool:
    if underlying.day_size == 0:
        return True
    settled_today = contract.type == "future" or underlying.known == 0
    if underlying.linear:
        return underlying.gaussian or settled_today
    return underlying.gaussian and settled_today
