"""The moving-average decomposition of a record, and tests of a model's shocks."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from yieldhedge.days import YEAR
from yieldhedge.errors import CannotTell
from yieldhedge.temperature.sample import Sample, by_day
from yieldhedge.temperature.seasonal import Seasonal
from yieldhedge.temperature.sums import autocorrelation

LJUNG_BOX_LAGS = 20


def decompose(sample: Sample, filled: pd.Series, seasonal: Seasonal) -> pd.DataFrame:
    """The classical decomposition of the paper's Figures 3 to 6, about a centred 365-day mean."""
    days = pd.DataFrame(
        {
            "date": sample.dates,
            "temperature": filled.reindex(sample.dates).to_numpy(),
            "observed": sample.seen,
            "fitted": seasonal(sample.t),
        }
    ).iloc[sample.seen.argmax() :]
    if len(days) < 2 * YEAR:
        raise CannotTell("it needs two whole years")
    # The moving average cannot pass over a gap, so days that nothing could fill take the fit.
    whole = days["temperature"].fillna(days["fitted"]).to_numpy()
    trend = np.pad(
        np.convolve(whole, np.full(YEAR, 1 / YEAR), "valid"), YEAR // 2, constant_values=np.nan
    )
    figure = by_day(whole - trend) / by_day(~np.isnan(trend))
    cycle = np.resize(figure - figure.mean(), len(whole))
    days = days.assign(trend=trend, seasonal=cycle, residual=whole - trend - cycle)
    days.loc[days["temperature"].isna(), ["trend", "residual"]] = np.nan
    return days.reset_index(drop=True)


def describe_shocks(shocks: np.ndarray) -> dict[str, float]:
    """Jarque-Bera and Ljung-Box tests, the second counting only the pairs of days observed."""
    unit = (shocks - np.nanmean(shocks)) / np.nanstd(shocks)
    seen = ~np.isnan(unit)
    count = int(seen.sum())
    skew, kurtosis = np.nanmean(unit**3), np.nanmean(unit**4) - 3
    correlations = autocorrelation(unit, LJUNG_BOX_LAGS + 1)[1:]
    pairs = np.array([(seen[lag:] & seen[:-lag]).sum() for lag in range(1, LJUNG_BOX_LAGS + 1)])
    return {
        "n": count,
        "skew": skew,
        "excess_kurtosis": kurtosis,
        "normality_p": chdtrc(2, count / 6 * (skew**2 + kurtosis**2 / 4)),
        "autocorrelation": correlations[0] if pairs[0] else np.nan,
        "independence_p": chdtrc(np.count_nonzero(pairs), pairs @ correlations**2),
    }
