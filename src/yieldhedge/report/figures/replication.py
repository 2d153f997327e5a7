"""The verdicts on the paper, and the stand-in's planted values against those recovered."""

import pandas as pd

from yieldhedge.hedge.claims import AGREES, DIFFERS, UNCHECKED
from yieldhedge.report import style
from yieldhedge.report.charts import Chart
from yieldhedge.report.figures.scores import dot_plot
from yieldhedge.report.markup import Picture

_COLOURS = {AGREES: style.BLUE, DIFFERS: style.RED, UNCHECKED: "#cfd4d9"}
_PARTS = {"Table 1": "Classifier", "Table 2": "Ranking", "Table 3": "Correlation"}


def verdicts(replication: pd.DataFrame) -> Picture:
    """A stacked bar of verdicts for each part of the paper."""
    counts = pd.crosstab(replication["part"], replication["verdict"])
    counts = counts.reindex(index=replication["part"].unique(), columns=_COLOURS, fill_value=0)
    ends, y = counts.cumsum(axis="columns"), range(len(counts))
    chart = Chart("Numbers and claims in the paper", rows=list(counts.rename(_PARTS).index))
    for verdict, colour in _COLOURS.items():
        start, label = ends[verdict] - counts[verdict], f"{verdict} ({counts[verdict].sum()})"
        chart.segments((start, y), (ends[verdict], y), colour, label.capitalize(), width=15)
    caption = "Each is judged against a tolerance that is the same for every study."
    return Picture("The paper's results beside ours", chart, caption, ("replication",))


def recovery_errors(recovery: pd.DataFrame) -> Picture:
    """How far each estimate lies from the value planted."""
    names = recovery["site"] + ": " + recovery["quantity"]
    scores = recovery.assign(
        label=recovery["site"], site=names, score=standardised_errors(recovery)
    )
    chart = dot_plot(
        scores, "Recovered less planted, in standard errors", "g", each="planted value"
    )
    caption = "About 19 in 20 should lie between the dotted lines."
    return Picture("Planted against recovered", chart.rule(x=-2).rule(x=2), caption, ("recovery",))


def standardised_errors(recovery: pd.DataFrame) -> pd.Series:
    """Recovered less planted, in standard errors."""
    return (recovery["recovered"] - recovery["planted"]) / recovery["std_error"]
