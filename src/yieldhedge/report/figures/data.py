"""Where a record's gaps lie, and in which months."""

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from yieldhedge.data.series import runs
from yieldhedge.record import Record
from yieldhedge.report import style
from yieldhedge.variables import VARIABLES

_OBSERVED, _FILLED = "#D9D9D9", style.BLUE
_SET_ASIDE: dict = {"marker": "v", "color": style.RED, "markersize": 3.5, "linestyle": ""}
_STEP: dict = {"marker": "D", "color": style.BLACK, "markersize": 4, "linestyle": ""}
_HALF_BAR = 0.28


def gaps(records: dict[str, Record], set_aside: pd.DataFrame, steps: pd.DataFrame) -> Figure:
    most = max(record.observed.shape[1] for record in records.values())
    # The legend and the dates take the same room however few the panels.
    height = 0.4 + 0.2 * most + 0.6 / len(records)
    figure, axes = style.panels(len(records), columns=1, height=height, sharex=True)
    for axis, (site, record) in zip(axes, records.items(), strict=True):
        names = list(record.observed.columns)
        days = mdates.date2num(record.observed.index)
        for row, name in enumerate(names):
            seen = record.observed[name].notna().to_numpy()
            _bars(axis, days, seen, row, _OBSERVED)
            _bars(axis, days, record.filled[name].notna().to_numpy() & ~seen, row, _FILLED)
        for table, marker, lift in ((set_aside, _SET_ASIDE, 0.42), (steps, _STEP, 0)):
            marked = table[(table["site"] == site) & table["variable"].isin(names)]
            rows = [names.index(name) - lift for name in marked["variable"]]
            axis.plot(mdates.date2num(marked["date"]), rows, **marker)
        axis.set_yticks(range(len(names)), names)
        axis.set(title=style.label(site), ylim=(len(names) - 0.5, -0.7), xmargin=0.01)
    locator = mdates.AutoDateLocator()
    axes[-1].xaxis.set(major_locator=locator, major_formatter=mdates.ConciseDateFormatter(locator))
    axes[-1].set_xlabel("Date")
    handles = [
        Patch(color=_OBSERVED, label="observed"),
        Patch(color=_FILLED, label="filled"),
        Line2D([], [], label="set aside", **_SET_ASIDE),
        Line2D([], [], label="step change", **_STEP),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    return figure


def _bars(axis: Axes, days: np.ndarray, mask: np.ndarray, row: int, colour: str) -> None:
    starts, stops = runs(mask)
    spans = list(zip(days[starts], stops - starts, strict=True))
    # The outline keeps a single day visible among decades.
    axis.broken_barh(spans, (row - _HALF_BAR, 2 * _HALF_BAR), color=colour, linewidth=0.2)


def monthly_coverage(coverage: pd.DataFrame, sites: list[str]) -> Figure:
    drawn = coverage[coverage["site"].isin(sites)]
    drawn = drawn.assign(percent=100 * drawn["observed"] / drawn["days"].where(drawn["days"] > 0))
    names = [name for name in VARIABLES if name in set(drawn["variable"])]
    lowest = min(80, 10 * (drawn["percent"].min() // 10))
    figure, axes = style.panels(len(sites), height=0.7 + 0.2 * max(len(names), 3), sharey=True)
    for axis, site in zip(axes, sites, strict=True):
        grid = drawn[drawn["site"] == site].pivot(
            index="variable", columns="month", values="percent"
        )
        image = axis.imshow(
            grid.reindex(names), cmap="cividis", vmin=lowest, vmax=100, aspect="auto"
        )
        axis.set_xticks(range(12), list("JFMAMJJASOND"))
        axis.set_yticks(range(len(names)), names)
        axis.set(title=style.label(site), xlabel="Month")
    figure.colorbar(image, ax=axes, label="Observed (%)", aspect=12 * (1 + (len(sites) > 3)))
    return figure
