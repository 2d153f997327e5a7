"""Burn analysis: what a contract would have paid in each past year."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import daily_points, discount_factor, payout
from yieldhedge.days import YEAR
from yieldhedge.errors import CannotTell
from yieldhedge.record import Record

MIN_YEARS = 8
RESAMPLES = 1000
_SLOPES = 17  # at which each year's index is computed; resampled slopes fall between them


@dataclass(frozen=True)
class PastIndices:
    """The days of a contract that are still to come, as they were in each past year.

    A year is that in which the period ends.
    """

    levels: pd.Series  # the index, by year
    days: pd.DataFrame  # the basket's weather, a row for each year
    left_out: dict[int, str]  # why, by year


@dataclass(frozen=True)
class BurnPrice:
    """`low` and `high` bound a 90% bootstrap interval over the past years."""

    price: float
    std_error: float
    low: float
    high: float
    outcomes: np.ndarray  # each past year's payout, not discounted; for a future, its index
    discount: float
    left_out: dict[int, str]
    caveat: str = ""


def same_days(first: date, last: date, years_back: np.ndarray) -> np.ndarray:
    """(years, days): the same months and days in earlier years; a lacking 29 February is the 28th.

    Every year then has the contract's number of days, so a leap day cannot pass for a warm season.
    """
    days = np.arange(np.datetime64(first, "D"), np.datetime64(last, "D") + 1)
    months = days.astype("M8[M]")
    earlier = months - 12 * years_back[:, None]
    return np.minimum(earlier + (days - months), (earlier + 1).astype("M8[D]") - 1)


def look_up(series: pd.Series, days: np.ndarray) -> np.ndarray:
    """An unbroken daily series on these days, NaN outside it."""
    if series.empty:
        return np.full(days.shape, np.nan)
    rows = (days - np.datetime64(series.index[0], "D")).astype(int)
    inside = (rows >= 0) & (rows < len(series))
    return np.where(inside, series.to_numpy().take(rows, mode="clip"), np.nan)


def trend_slope(years: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The least-squares slope along the last axis; 0 if all the years are one."""
    centred = years - years.mean(axis=-1, keepdims=True)
    return (centred * values).sum(axis=-1) / np.maximum((centred**2).sum(axis=-1), 1e-9)


def past_indices(
    contract: Contract,
    records: Mapping[str, Record],
    valuation: date,
    max_filled: float,
    since: date | None = None,
) -> PastIndices:
    """From whole seasons between `since` and `valuation`. The accrued part is not included."""
    first = max(contract.start, valuation + timedelta(days=1))
    if first > contract.end:
        raise CannotTell("its period is over, so past years have nothing to add")
    basket = contract.basket
    daily = {site: _daily(records, site, contract.variable) for site in basket}
    since = max(since or date.min, *(frame.index[0].date() for frame in daily.values()))
    until = min(valuation, *(frame.index[-1].date() for frame in daily.values()))

    # Periods longer than a year are taken end to end, since overlapping ones are not independent.
    stride = (contract.end - first).days // (YEAR + 1) + 1
    back = np.arange(stride, first.year - since.year + 1, stride)[::-1]
    days = same_days(first, contract.end, back)
    whole = (days[:, 0] >= np.datetime64(since)) & (days[:, -1] <= np.datetime64(until))
    for frame in daily.values():
        # Years before a station measured this variable, or after, are not gaps worth reporting.
        began, ended = frame.index[frame["observed"]][[0, -1]].to_numpy()
        whole &= (days[:, -1] >= began) & (days[:, 0] <= ended)
    days, years = days[whole], contract.end.year - back[whole]

    weather = np.zeros(days.shape)
    left_out: dict[int, str] = {}
    for site, frame in daily.items():
        values = look_up(frame["value"], days)
        weather += basket[site] * values
        filled = (look_up(frame["observed"], days) == 0).mean(axis=1)
        unfit = (filled > max_filled) | np.isnan(values).any(axis=1)
        for year, share in zip(years[unfit], filled[unfit], strict=True):
            left_out.setdefault(int(year), f"{share:.0%} of its days at {site} were not observed")
    kept = ~np.isin(years, list(left_out))
    index = pd.Index(years[kept], name="year")
    levels = pd.Series(daily_points(contract, weather[kept]).sum(axis=1), index)
    return PastIndices(levels, pd.DataFrame(weather[kept], index), dict(sorted(left_out.items())))


def _daily(records: Mapping[str, Record], site: str, variable: str) -> pd.DataFrame:
    frame = records[site].daily(variable) if site in records else None
    if frame is None or not frame["observed"].any():
        raise CannotTell(f"{site} has no record of {variable}")
    return frame


def burn_price(
    contract: Contract,
    records: Mapping[str, Record],
    valuation: date,
    rate: float,
    max_filled: float,
    seed: int,
    detrend: bool = False,
    accrued: float = 0.0,
    since: date | None = None,
) -> BurnPrice:
    """The mean outcome of past years. `detrend` first moves each along the trend to the contract's.

    Each resample of the years fits its own trend, so the interval includes that trend's error.
    """
    if contract.exercise is not None:
        raise CannotTell("the record holds no futures prices, so burn cannot price options on them")
    past = past_indices(contract, records, valuation, max_filled, since)
    count = len(past.levels)
    if count < MIN_YEARS:
        raise CannotTell(f"burn needs {MIN_YEARS} past seasons, and only {count} can be used")

    resamples = np.random.default_rng(seed).integers(count, size=(RESAMPLES, count))
    picks = np.vstack([np.arange(count), resamples])  # the first row is the record itself
    levels = _detrended(contract, past, picks) if detrend else past.levels.to_numpy()[picks]
    outcomes = payout(contract, accrued + levels)
    discount = discount_factor(contract, valuation, rate)
    price, *resampled = discount * outcomes.mean(axis=1)

    if np.ptp(outcomes[0]) == 0:
        caveat = (
            f"all {count} past seasons give the same outcome, so burn cannot tell its own error; "
            f"a different outcome could still come as often as {1 - 0.05 ** (1 / count):.0%} "
            "of years"
        )
        error = low = high = np.nan
    else:
        # Resamples of few years vary too little, so the interval is widened to Student's.
        freedom = count - (2 if detrend else 1)
        widening = np.sqrt(count / freedom)
        caveat, error = "", float(widening * np.std(resampled, ddof=1))
        low, high = np.quantile(resampled, ndtr(widening * stdtrit(freedom, [0.05, 0.95])))
    return BurnPrice(price, error, low, high, outcomes[0], discount, past.left_out, caveat)


def _detrended(contract: Contract, past: PastIndices, picks: np.ndarray) -> np.ndarray:
    """Indices of the picked years, with the trend of each row of picks taken out of every day."""
    years, weather = past.days.index.to_numpy(), past.days.to_numpy()
    slopes = trend_slope(years[picks], weather.mean(axis=1)[picks])
    ahead = contract.end.year - years

    def levels_at(slope: float) -> np.ndarray:
        return daily_points(contract, weather + slope * ahead[:, None]).sum(axis=1)

    knots = np.quantile(slopes, np.linspace(0, 1, _SLOPES))
    knots = np.unique([*knots, slopes[0]])
    table = np.array([levels_at(slope) for slope in knots])
    by_year = np.column_stack([np.interp(slopes, knots, column) for column in table.T])
    levels = np.take_along_axis(by_year, picks, axis=1)
    return levels.clip(0) if contract.index == "RAIN" else levels
