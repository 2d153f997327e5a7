"""A dot plot that compares designs or models at any number of sites."""

import numpy as np
import pandas as pd

from yieldhedge.report import style
from yieldhedge.report.charts import Chart

_MOST_IN_A_ROW, _MOST_COLOURS = 3, 6


def has_intervals(scores: pd.DataFrame) -> bool:
    """Whether `dot_plot` has room to tell these sites apart, and to draw their intervals."""
    crowded = scores["label"].value_counts().max() > _MOST_IN_A_ROW
    return not crowded and scores["site"].nunique() <= _MOST_COLOURS


def dot_plot(
    scores: pd.DataFrame,
    x_label: str,
    x_format: str,
    *,
    each: str = "site",
    floor: float = -np.inf,
) -> Chart:
    """A row for each `label`, with a dot at each `site`'s `score`.

    A few sites get a colour each and their intervals, `low` to `high`; more get a median. A score
    below `floor` is drawn there, as a ring.
    """
    scores = scores.dropna(subset="score").reset_index(drop=True)
    places, labels = scores["label"].factorize()
    order, sites = scores["site"].factorize()
    chart = Chart(
        x_label, rows=list(labels), row_height=26 if len(sites) == 1 else 34, x_format=x_format
    )
    score, low, high = scores.reindex(columns=["score", "low", "high"]).to_numpy(float).T
    if not has_intervals(scores):
        y = places + 0.5 * (order / (len(sites) - 1) - 0.5)
        medians = scores.groupby(places)["score"].median().clip(floor)
        chart.dots(score.clip(floor), y, style.SKY, f"A {each}", radius=2.5, tips=sites[order])
        top, bottom = ((medians, medians.index + side) for side in (-0.36, 0.36))
        chart.segments(top, bottom, style.BLACK, width=2.5)
        return chart.key("The median", "tick", style.BLACK)
    rows = scores.groupby(places)
    spread = places + 0.22 * (rows.cumcount() - (rows["site"].transform("size") - 1) / 2)
    for number, (site, colour) in enumerate(zip(sites, style.COLOURS, strict=False)):
        y = np.where(order == number, spread, np.nan)
        chart.segments((low.clip(floor), y), (high.clip(floor), y), colour, width=1.5)
        name = site if len(sites) > 1 else ""
        chart.dots(np.where(score >= floor, score, np.nan), y, colour, name, radius=3.5)
        chart.dots(np.where(score < floor, floor, np.nan), y, colour, hollow=True, radius=3)
    return chart
