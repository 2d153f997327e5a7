"""Score one forecast against its outcome."""

import numpy as np

COVERAGE = 0.9


def crps(members: np.ndarray, outcome: float) -> float:
    """The continuous ranked probability score of equally likely values: E|X - y| - E|X - X'|/2."""
    count = len(members)
    ranks = 2 * np.arange(count) - count + 1
    return float(np.abs(members - outcome).mean() - ranks @ np.sort(members) / count**2)


def score_law(quantiles: np.ndarray, outcome: float) -> dict[str, float]:
    """Of a model's forecast, given as its quantiles at the middles of equal steps."""
    levels = (np.arange(len(quantiles)) + 0.5) / len(quantiles)
    low, high = np.interp([(1 - COVERAGE) / 2, (1 + COVERAGE) / 2], levels, quantiles)
    pit = np.interp(outcome, quantiles, levels)
    return _score(quantiles, outcome) | {"low": low, "high": high, "pit": pit}


def score_years(totals: np.ndarray, outcome: float, tie_break: float) -> dict[str, float]:
    """Of a burn forecast. A new year is as likely to fall in any of the gaps between past ones."""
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
