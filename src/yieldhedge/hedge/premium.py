"""What next season's contract should cost, and how well the record can tell."""

from dataclasses import dataclass

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import option_payout
from yieldhedge.hedge.scores import TAILS, resamples
from yieldhedge.pricing.premium import loaded_premium
from yieldhedge.stats.trends import Trend

_MOST_MISJUDGED = 10  # a resample of a few tied years may have no swings at all


@dataclass(frozen=True)
class Premiums:
    """The expected payout with its 90% interval, and the seller's price. None is discounted."""

    fair_premium: float
    fair_premium_low: float
    fair_premium_high: float
    loaded_premium: float


def lowest_level(index: str) -> float:
    return 0.0 if index in ("RAIN", "GDD") else -np.inf


def premiums_for(
    contract: Contract, trend: Trend, index: np.ndarray, year: int, loading: float, seed: int
) -> Premiums:
    """From the past levels of the index, each moved along its trend to `year`."""

    def payouts(departures: np.ndarray) -> np.ndarray:
        levels = trend.at(index, year) + departures
        return option_payout(contract, np.maximum(levels, lowest_level(contract.index)))

    anomalies = trend.anomalies(index)
    paid = payouts(trend.prediction_errors(anomalies, year))
    fair = float(paid.mean())

    # Each resample is another record that might have been seen. It would have misjudged the size
    # of the swings by some factor, and the trend by some amount; the truth may be as far off.
    others = anomalies[resamples(trend.count, seed)]
    swings = trend.anomalies(others)
    sizes = swings.std(axis=1, keepdims=True)
    scale = anomalies.std() / np.maximum(sizes, anomalies.std() / _MOST_MISJUDGED)
    possible = scale * (scale * swings - trend.at(others, year)[:, None])
    low, high = np.quantile(payouts(possible).mean(axis=1), TAILS)
    return Premiums(fair, low, high, loaded_premium(fair, float(paid.std(ddof=1)), loading))
