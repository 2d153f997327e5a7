"""Forecast each past quarter's CAT from what was known a month before it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
from scipy.special import ndtri

from yieldhedge.backtest.choice import compare
from yieldhedge.backtest.scores import score_law, score_years
from yieldhedge.days import shift_years
from yieldhedge.errors import CannotTell
from yieldhedge.pricing.engines.burn import MIN_YEARS, look_up, same_days, trend_slope
from yieldhedge.record import Record
from yieldhedge.schema import Tables
from yieldhedge.settings.temperature import BASELINES, MODELS, BacktestSettings, TemperatureSettings
from yieldhedge.temperature.estimation import ConvergenceWarning
from yieldhedge.temperature.models import MODEL_CLASSES
from yieldhedge.temperature.moments import moments, response
from yieldhedge.temperature.sample import Sample
from yieldhedge.temperature.state_space import StateSpace
from yieldhedge.wording import listed

LEAD = timedelta(days=30)
MAX_MISSING = 0.1
YEARS_BEFORE = 10
_NORMALS = ndtri((np.arange(1000) + 0.5) / 1000)


@dataclass(frozen=True)
class Quarter:
    start: date
    end: date

    @property
    def cutoff(self) -> date:
        """The last day that its forecast may use."""
        return self.start - LEAD


def backtest_site(
    site: str,
    record: Record,
    temperature: TemperatureSettings,
    backtest: BacktestSettings,
    seed: int,
) -> Tables:
    """Uses observed days only: a filled value is borrowed from other days, later ones included."""
    sample = Sample.of(record.temperature, temperature.start, temperature.end)
    series = record.temperature.loc[sample.dates[sample.seen.argmax()] : sample.dates[-1]]
    quarters = list(_quarters(series, backtest.first_year))
    if not quarters:
        after = backtest.first_year or f"its first {YEARS_BEFORE} years"
        raise CannotTell(f"the temperature record has no whole quarter to forecast after {after}")

    names = [*(name for name in MODELS if name in temperature.models), *BASELINES]
    rows, gappy = [], []
    failures: dict[str, str] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        for quarter in quarters:
            outcome = _totals(series, quarter, np.array([0]))[0]
            if np.isnan(outcome):
                gappy.append(f"{quarter.start.year} Q{quarter.start.month // 3 + 1}")
                continue
            training = TrainingData(
                quarter, series.loc[: pd.Timestamp(quarter.cutoff)], sample.until(quarter.cutoff)
            )
            tie_break = np.random.default_rng([seed, quarter.start.toordinal()]).random()
            for name in names:
                try:
                    if name in BASELINES:
                        years = training.past_years(detrend=name == "detrended_burn")
                        scores = score_years(years, outcome, tie_break)
                    else:
                        scores = score_law(training.quantiles(name, temperature), outcome)
                except CannotTell as failure:
                    failures[name] = str(failure)
                    continue
                rows.append({"site": site, "model": name, "quarter": quarter.start, **scores})
    if not rows:
        why = next(iter(failures.values()), f"each has over {MAX_MISSING:.0%} of its days missing")
        raise CannotTell(f"no quarter could be forecast: {why}")

    forecasts = pd.DataFrame(rows).astype({"quarter": "datetime64[s]"})
    table, notes = compare(forecasts, names, failures)
    if gappy:
        named = listed(gappy, most=12)
        notes.append(f"The backtest skips quarters with over {MAX_MISSING:.0%} missing: {named}.")
    if unsettled := sum(warning.category is ConvergenceWarning for warning in caught):
        notes.append(f"{unsettled} of the backtest's estimates did not converge, and were kept.")
    compared = forecasts[forecasts["model"].isin(table["model"])]
    compared = compared[compared.groupby("quarter")["model"].transform("size") == len(table)]
    return {
        "backtest": table.assign(site=site),
        "forecasts": compared.reset_index(drop=True),
        "notes": pd.DataFrame({"site": site, "text": notes}),
    }


@dataclass(frozen=True)
class TrainingData:
    """The record up to a quarter's cutoff. Forecasts are made from this and nothing else."""

    quarter: Quarter
    history: pd.Series
    sample: Sample

    def quantiles(self, model: str, settings: TemperatureSettings) -> np.ndarray:
        self.sample.check()
        fitted = MODEL_CLASSES[model].fit(self.sample, settings.shocks)
        steps = fitted.state_space(self.quarter.cutoff, self.quarter.end, self.history)
        return sum_quantiles(steps, (np.arange(steps.days) >= LEAD.days).astype(float))

    def past_years(self, detrend: bool) -> np.ndarray:
        span = self.quarter.start.year - self.sample.origin.year
        back = np.arange(1, span + 1)
        totals = _totals(self.history, self.quarter, back)
        back, totals = back[~np.isnan(totals)], totals[~np.isnan(totals)]
        if len(totals) < MIN_YEARS:
            raise CannotTell(f"burn needs {MIN_YEARS} past seasons")
        return totals + trend_slope(-back, totals) * back if detrend else totals


def sum_quantiles(steps: StateSpace, counted: np.ndarray) -> np.ndarray:
    """Evenly spaced quantiles of the sum of counted[d] * T(d).

    The mean and variance are exact. Over a quarter little of the shocks' skew is left, and a
    Cornish-Fisher term carries it.
    """
    exact = moments([steps])
    spread, skew = np.sqrt(exact.sum_variance(counted)), 0.0
    if steps.shape is not None:
        skew = steps.shape.skew * np.sum((response(steps, counted) / spread) ** 3)
    return exact.mean @ counted + spread * np.sort(_NORMALS + skew / 6 * (_NORMALS**2 - 1))


def _quarters(series: pd.Series, first_year: int | None) -> Iterator[Quarter]:
    first, last = series.index[0].date(), series.index[-1].date()
    first = max(first, date(first_year, 1, 1)) if first_year else shift_years(first, YEARS_BEFORE)
    for start in pd.date_range(first, last, freq="QS"):
        end = (start + pd.offsets.QuarterEnd()).date()
        if end <= last:
            yield Quarter(start.date(), end)


def _totals(series: pd.Series, quarter: Quarter, years_back: np.ndarray) -> np.ndarray:
    """The quarter's CAT in those years; NaN if too much is missing, else gaps are interpolated."""
    values = look_up(series, same_days(quarter.start, quarter.end, years_back))
    missing = np.isnan(values)
    for row in np.flatnonzero(missing.any(axis=1) & (missing.mean(axis=1) <= MAX_MISSING)):
        seen = np.flatnonzero(~missing[row])
        values[row] = np.interp(np.arange(values.shape[1]), seen, values[row, seen])
    return values.sum(axis=1)
