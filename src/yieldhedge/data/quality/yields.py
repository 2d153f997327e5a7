"""Set aside yields that cannot be true, and flag those that are merely odd."""

import numpy as np
import pandas as pd

# Sugar cane, the heaviest field crop, stays below this.
MAX_YIELD = 300.0
FEWEST_YEARS = 6
ODD_SCORE = 3.5
ODD_RATIO = 1.5
_MAD_TO_SD = 1.4826
_NEAREST_YEARS = 15


def check_yields(yields: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The usable yields (year, yield, flag), and those set aside (year, value, reason)."""
    yields = yields.dropna().astype(float).sort_index()
    possible = yields.between(0, MAX_YIELD)
    kept, impossible = yields[possible], yields[~possible]
    years, values = kept.index.to_numpy(dtype=int), kept.to_numpy()
    set_aside = pd.DataFrame({"year": impossible.index, "value": impossible.to_numpy()})
    return (
        pd.DataFrame({"year": years, "yield": values, "flag": _flags(years, values)}),
        set_aside.assign(reason=f"out of range: not within 0 to {MAX_YIELD:g} t/ha"),
    )


def _flags(years: np.ndarray, values: np.ndarray) -> list[str]:
    """A yield is odd if it is far from the trend, both as a ratio and beside the usual scatter."""
    flags = ["" if value else "zero: a failed crop, or a missing figure" for value in values]
    positive = np.flatnonzero(values > 0)
    if len(positive) < FEWEST_YEARS:
        return flags
    years, logs = years[positive], np.log(values[positive])
    trend = np.array([_trend_at(year, years, logs) for year in years])
    distance = np.abs(logs - trend)
    limit = max(ODD_SCORE * _MAD_TO_SD * np.median(distance), np.log(ODD_RATIO))
    for at in np.flatnonzero(distance > limit):
        side = "below" if logs[at] < trend[at] else "above"
        flags[positive[at]] = f"far {side} the {np.exp(trend[at]):.2f} t/ha of the trend"
    return flags


def _trend_at(year: int, years: np.ndarray, logs: np.ndarray) -> float:
    """A Theil-Sen line through the nearest other years, since a long record's trend bends."""
    nearest = np.argsort(np.abs(years - year), kind="stable")[1 : _NEAREST_YEARS + 1]
    x, y = years[nearest] - year, logs[nearest]
    first, second = np.triu_indices(len(x), 1)
    slope = np.median((y[second] - y[first]) / (x[second] - x[first]))
    return float(np.median(y - slope * x))
