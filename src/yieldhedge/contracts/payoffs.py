"""What a day adds to each index, and what a contract pays."""

from datetime import date

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.days import YEAR


def daily_points(contract: Contract, weather: np.ndarray) -> np.ndarray:
    """Each day's part of the index, which is their sum over the contract's days.

    `weather` is the day's mean temperature T in °C, or its rain in mm for RAIN; for a basket, the
    weighted mean of the sites.

    CAT   T                                °C·day
    PRIM  T / the number of days           °C
    GDD   max(min(T, upper) - base, 0)     °C·day
    CDD   max(T - base, 0)                 °C·day
    HDD   max(base - T, 0)                 °C·day
    RAIN  the day's rain                   mm
    """
    if contract.index == "PRIM":
        return weather / contract.days
    if contract.base is None:
        return weather
    if contract.index == "HDD":
        return np.maximum(contract.base - weather, 0)
    if contract.upper is not None:
        weather = np.minimum(weather, contract.upper)
    return np.maximum(weather - contract.base, 0)


def option_payout(contract: Contract, level: np.ndarray) -> np.ndarray:
    """min(tick * max(±(level - strike), 0), cap), on the index or on the futures price."""
    assert contract.strike is not None
    payout = contract.tick * np.maximum(contract.side * (level - contract.strike), 0)
    return payout if contract.cap is None else np.minimum(payout, contract.cap)


def payout(contract: Contract, level: np.ndarray) -> np.ndarray:
    """An option's payout in money; a future's is its index."""
    return level if contract.type == "future" else option_payout(contract, level)


def discount_factor(contract: Contract, valuation: date, rate: float) -> float:
    """From the day on which an option pays. A future is not discounted."""
    if contract.type == "future":
        return 1.0
    return float(np.exp(-rate * ((contract.exercise or contract.end) - valuation).days / YEAR))
