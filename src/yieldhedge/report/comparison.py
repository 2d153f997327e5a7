"""A study's results beside those of its scenarios: a column for each run."""

import pandas as pd

from yieldhedge.crop.tables import TEMPERATURE_GROUP
from yieldhedge.report.results import Results

STUDY = "the study "  # no scenario's name can end in a space
TIED = "tied"


def stacked(results: Results, table: str) -> pd.DataFrame:
    """A table's rows from every run, with the run's name in `run`."""
    runs = {STUDY: None} | {one.name: one.name for one in results.study.scenarios}
    frames = [results.table(table, scenario).assign(run=run) for run, scenario in runs.items()]
    rows = pd.concat(frames, ignore_index=True)
    return rows.assign(run=pd.Categorical(rows["run"], list(runs)))


def side_by_side(rows: pd.DataFrame, keys: list[str], value: str) -> pd.DataFrame:
    """Indexed by `keys`, in their first order. A row that a run lacks is missing there."""
    wide = rows.pivot(index=keys, columns="run", values=value)
    order = rows.drop_duplicates(keys).set_index(keys).index
    return wide.reindex(index=order, columns=list(rows["run"].cat.categories))


def changed(wide: pd.DataFrame) -> pd.DataFrame:
    """The rows whose value is not the same in every run."""
    return wide[wide.nunique(axis="columns", dropna=False) > 1]


def top_features(importance: pd.DataFrame) -> pd.DataFrame:
    """Each site's top-ranked feature in each run."""
    single = importance[
        (importance["feature"] != TEMPERATURE_GROUP) & (importance["protocol"] != "pooled")
    ]
    best = single.sort_values("rank", kind="stable").drop_duplicates(["run", "site"]).sort_index()
    return side_by_side(
        best.assign(top=best["feature"].where(best["rank"] == 1, TIED)), ["site"], "top"
    )
