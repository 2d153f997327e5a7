"""The paper's closed forms (Propositions 3.1 to 3.7), with the daily step's exact moments."""

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.pricing.engines.monte_carlo.conditional_mean import (
    PROBABILITIES,
    ConditionalMeanGrid,
)
from yieldhedge.pricing.gaussian import expected_payout
from yieldhedge.pricing.underlying import Underlying


def formula_value(contract: Contract, grid: ConditionalMeanGrid) -> float:
    """The mean payout if temperature is Gaussian, undiscounted.

    An option on CAT has Bachelier's price (Proposition 3.3). One on degree days is an integral over
    one normal variable, the score (Proposition 3.5). That is the whole Gaussian price for an option
    on one site's future, exercised before the period in a one-factor model. Otherwise it leaves
    out the spread that the score cannot explain.
    """
    underlying = grid.underlying
    future = underlying.accrued(contract) + underlying.formula_mean
    if contract.type == "future":
        return future
    if underlying.linear:
        deviation = float(np.linalg.norm(underlying.volatility))
        return float(expected_payout(contract.payoff, future, deviation))
    levels = future + grid.proxy - PROBABILITIES @ grid.proxy
    return float(PROBABILITIES @ expected_payout(contract.payoff, levels, grid.within))


def formula_is_exact(contract: Contract, underlying: Underlying) -> bool:
    """Whether `formula_value` is the model's true price."""
    if underlying.day_size == 0:
        return True
    settled_today = contract.type == "future" or underlying.expiry == 0
    if underlying.linear:
        return underlying.gaussian or settled_today
    return underlying.gaussian and settled_today
