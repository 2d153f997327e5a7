"""Score one forecast against its outcome."""

import numpy as np

from yieldhedge.stats.scoring import crps

COVERAGE = 0.9


def score_law(quantiles: np.ndarray, outcome: float) -> dict[str, float]:
    """The scores of a model's forecast, given as its quantiles at the middles of equal steps."""
    levels = (np.arange(len(quantiles)) + 0.5) / len(quantiles)
    low, high = np.interp([(1 - COVERAGE) / 2, (1 + COVERAGE) / 2], levels, quantiles)
    pit = np.interp(outcome, quantiles, levels)
    return _score(quantiles, outcome) | {"low": low, "high": high, "pit": pit}


def score_years(totals: np.ndarray, outcome: float, tie_break: float) -> dict[str, float]:
    """The scores of a burn forecast. A new year is as likely in any gap between past ones."""
    low, high = np.quantile(totals, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2], method="weibull")
    pit = ((totals < outcome).sum() + tie_break) / (len(totals) + 1)
    return _score(totals, outcome) | {"low": low, "high": high, "pit": pit}


def _score(members: np.ndarray, outcome: float) -> dict[str, float]:
    # A call and a put, both struck at the forecast, together pay the distance from it.
    mean = members.mean()
    premium = np.abs(members - mean).mean()
    return {
        "mean": mean,
        "premium": premium,
        "outcome": outcome,
        "crps": crps(members, outcome),
        "seller_profit": premium - abs(outcome - mean),
    }
