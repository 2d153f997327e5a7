"""Fill a site's gaps from similar days, and measure the error on values hidden on purpose."""

import numpy as np
import pandas as pd

from yieldhedge.data.impute.knn import estimate, scaled
from yieldhedge.data.quality.weather import RANGES
from yieldhedge.data.series import runs, seasonal_mean, within_record
from yieldhedge.data.tables import IMPUTE
from yieldhedge.days import day_of_year
from yieldhedge.schema import Tables
from yieldhedge.settings.crop import GapSettings
from yieldhedge.variables import VARIABLES

FEWEST_OBSERVED = 30
FEWEST_HIDDEN = 20
_HIDDEN_WANTED = 500
_MOST_HIDDEN_SHARE = 0.2


def impute_site(
    site: str,
    observed: pd.DataFrame,
    neighbours: dict[str, pd.DataFrame],
    settings: GapSettings,
    seed: int,
) -> Tables:
    """The tables of `tables.IMPUTE`. A variable is filled between its first and last value only."""
    observed = observed.reindex(columns=list(VARIABLES)).astype(float)
    day = day_of_year(pd.DatetimeIndex(observed.index))
    own = {name: scaled(observed[name].to_numpy(), day) for name in VARIABLES}
    filled = observed.copy()
    scores, notes = [], []
    for number, name in enumerate(VARIABLES):
        values = observed[name].to_numpy()
        gaps = within_record(values) & np.isnan(values)
        if name == "tavg":
            gaps &= filled[["tmin", "tmax"]].isna().any(axis="columns").to_numpy()
        if not gaps.any():
            continue
        if observed[name].count() < FEWEST_OBSERVED:
            notes.append(f"Gaps in {name} are left open: it has under {FEWEST_OBSERVED} values.")
            continue
        columns = [own[other] for other in VARIABLES if other != name]
        columns += [
            scaled(frame[name].reindex(observed.index).to_numpy(dtype=float), day)
            for _, frame in sorted(neighbours.items())
            if name in frame
        ]
        others = np.column_stack(columns)
        others = others[:, np.isfinite(others).any(axis=0)]
        filled.loc[gaps, name] = _knn(name, values, np.flatnonzero(gaps), day, others, settings.k)
        random = np.random.default_rng([seed, number])
        trial = _trial(name, values, gaps, day, others, settings.k, random)
        scores += [{"site": site, "variable": name, "n_filled": gaps.sum(), **row} for row in trial]
        if trial[0]["n_hidden"] < FEWEST_HIDDEN:
            notes.append(f"The error of filling {name} is unknown: too few values could be hidden.")
    _order_extremes(filled, observed)
    flags = (filled.notna() & observed.isna()).add_suffix("_filled")
    return {
        "filled": filled.join(flags).rename_axis("date").reset_index(),
        "imputation": pd.DataFrame(scores, columns=list(IMPUTE["imputation"].columns)),
        "notes": pd.DataFrame({"site": site, "text": notes}),
    }


def _knn(
    name: str, values: np.ndarray, wanted: np.ndarray, day: np.ndarray, others: np.ndarray, k: int
) -> np.ndarray:
    # Rain is lent as it fell, so that dry neighbours give a dry day.
    found = estimate(values, wanted, day, others, k, deseasonalise=name != "rain")
    return np.clip(found.round(2), np.nanmin(values), np.nanmax(values)).clip(*RANGES[name])


def _order_extremes(filled: pd.DataFrame, observed: pd.DataFrame) -> None:
    """Where a filled tmin or tmax crosses the other, move only what was filled."""
    crossed = filled["tmin"] > filled["tmax"]
    meeting = (
        observed["tmin"].fillna(observed["tmax"]).fillna(filled[["tmin", "tmax"]].mean(axis=1))
    )
    for name in ("tmin", "tmax"):
        filled[name] = filled[name].mask(crossed & observed[name].isna(), meeting)


def _trial(
    name: str,
    values: np.ndarray,
    gaps: np.ndarray,
    day: np.ndarray,
    others: np.ndarray,
    k: int,
    random: np.random.Generator,
) -> list[dict]:
    """Each method's error on observed values hidden in copies of the real gaps."""
    hidden, copied_from = hide_like(gaps, ~np.isnan(values), random)
    methods = ("knn", "climatology", "linear")
    if len(hidden) < FEWEST_HIDDEN:
        return [{"method": method, "n_hidden": len(hidden)} for method in methods]
    left = values.copy()
    left[hidden] = np.nan
    # A real gap often takes the day's other variables with it; so must its copy.
    others = others.copy()
    others[hidden] = np.where(np.isnan(others[copied_from]), np.nan, others[hidden])
    seen = np.flatnonzero(~np.isnan(left))
    guesses = (
        _knn(name, left, hidden, day, others, k),
        seasonal_mean(left, day)[hidden],
        np.interp(hidden, seen, left[seen]),
    )
    errors = [guess - values[hidden] for guess in guesses]
    return [
        {
            "method": method,
            "n_hidden": len(hidden),
            "rmse": np.sqrt(np.mean(error**2)),
            "bias": error.mean(),
        }
        for method, error in zip(methods, errors, strict=True)
    ]


def hide_like(
    gaps: np.ndarray, observed: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Observed days to hide, in runs as long as the real gaps, and the gap day that each copies.

    Every gap is copied equally often, to a random place, until some hundreds of days are hidden.
    At most a fifth of the observed days are; where the gaps are more, a random part is copied.
    """
    starts, stops = runs(gaps)
    places = np.flatnonzero(observed)
    rounds = -(-_HIDDEN_WANTED // int(gaps.sum()))
    room = int(_MOST_HIDDEN_SHARE * len(places))
    copied_from = np.full(len(gaps), -1)
    for run in np.concatenate([random.permutation(len(starts)) for _ in range(rounds)]):
        length = min(stops[run] - starts[run], room)
        if length == 0:
            break
        first = random.integers(len(places) - length + 1)
        copied_from[places[first : first + length]] = starts[run] + np.arange(length)
        room -= length
    hidden = np.flatnonzero(copied_from >= 0)
    return hidden, copied_from[hidden]
