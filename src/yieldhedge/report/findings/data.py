"""What the checks and the filling of gaps say, in plain words."""

import pandas as pd

from yieldhedge.variables import in_words
from yieldhedge.wording import counted, listed, year_spans

_KINDS = {
    "station": "station records",
    "reanalysis": "reanalysis, not station records",
    "synthetic": "synthetic",
    "unstated": "origin not stated",
}
# What one value, and several, are called, by the words before the colon of their reason.
_FAULTS = {
    "out of range": ("value out of range", "values out of range"),
    "false zero": ("false zero", "false zeros"),
    "stuck": ("stuck value", "stuck values"),
    "failed NOAA's check": ("value flagged by NOAA", "values flagged by NOAA"),
    "spike": ("spike", "spikes"),
    "tmin above tmax": (
        "temperature of a day whose minimum is above its maximum",
        "temperatures of days whose minimum is above their maximum",
    ),
}


def describe_kind(kind: str) -> str:
    return _KINDS.get(kind, kind)


def completeness(coverage: pd.DataFrame, set_aside: pd.DataFrame, left_out: list[str]) -> str:
    unread = f" The data of {listed(left_out)} could not be read." if left_out else ""
    if coverage.empty:
        return f"No weather could be read.{unread}"
    return f"{_gaps(coverage)} {_set_aside(set_aside)}{unread}"


def _gaps(coverage: pd.DataFrame) -> str:
    totals = coverage.groupby(["site", "variable"], sort=False)[["days", "observed"]].sum()
    shares = totals["observed"] / totals["days"]
    record = f"The weather record at {listed(coverage['site'])}"
    if (shares == 1).all():
        return f"{record} has no gaps."
    overall, least = _percent(totals["observed"].sum() / totals["days"].sum()), shares.min()
    if _percent(least) == overall:
        return f"{record} is {overall} complete."
    site, variable = shares.idxmin()
    where = f" at {site}" if coverage["site"].nunique() > 1 else ""
    return (
        f"{record} is {overall} complete. {in_words(variable).capitalize()}{where} has the most "
        f"gaps, and was observed on {_percent(least)} of days."
    )


def _set_aside(set_aside: pd.DataFrame) -> str:
    if set_aside.empty:
        return "No value was set aside."
    kinds = set_aside["reason"].map(lambda reason: reason.partition(":")[0])
    faults = []
    for kind, count in kinds.value_counts().items():
        names = _FAULTS.get(str(kind), (f"value marked “{kind}”", f"values marked “{kind}”"))
        faults.append(f"{count:,} {names[count > 1]}")
    return f"The checks set aside {listed(faults, most=len(faults))}."


def doubts(steps: pd.DataFrame, yields: pd.DataFrame, seasons: pd.DataFrame) -> list[str]:
    sentences = []
    if len(steps):
        where = listed(
            f"{in_words(row.variable)} at {row.site} in {row.date:%Y}" for row in steps.itertuples()
        )
        sentences.append(
            f"A lasting step suggests a moved station or a new instrument: {where}. The data are "
            "kept as they are, so a trend fitted across the step may mislead."
        )
    if len(odd := yields[yields["flag"] != ""]):
        sentences.append(f"We flagged and kept {counted(len(odd), 'odd yield')}, at {_when(odd)}.")
    if len(lost := seasons.drop_duplicates(["site", "year"])):
        sentences.append(
            f"For want of weather data we left out {counted(len(lost), 'season')}, at "
            f"{_when(lost)}."
        )
    return sentences


def _when(rows: pd.DataFrame) -> str:
    by_site = rows.groupby("site", sort=False)["year"]
    return listed(f"{site} ({year_spans(years)})" for site, years in by_site)


def filling(imputation: pd.DataFrame) -> list[str]:
    scored = imputation.dropna(subset="rmse")
    if scored.empty:
        return []
    errors = scored.pivot(index=["site", "variable"], columns="method", values="rmse")
    simple = errors.drop(columns="knn").min(axis="columns")
    behind = errors["knn"] > simple
    text = "Gaps are filled from similar days. On values hidden on purpose,"
    if not behind.any():
        return [f"{text} that did at least as well as climatology and linear interpolation."]
    worse = listed(f"{in_words(variable)} at {site}" for site, variable in behind.index[behind])
    gain = (1 - simple / errors["knn"]).max()
    return [
        f"{text} climatology or linear interpolation did better in {behind.sum()} of "
        f"{len(behind)} series, by up to {max(gain, 0.01):.0%}: {worse}."
    ]


def _percent(share: float) -> str:
    """Never rounded up to 100%."""
    return f"{min(share, 0.999):.1%}"
