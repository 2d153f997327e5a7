"""Pictures of what the hedges did, and of the recommended contract."""

import textwrap
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import option_payout
from yieldhedge.report import style

_LOWEST_DRAWN = -100  # per cent; a hedge can add any amount of variance
_TITLE_WIDTH = 22  # letters, over a panel a third of the page wide


def reductions(panels: Mapping[str, pd.DataFrame], of_what: str = "revenue") -> Figure:
    """A panel for each title, with a line for each row's `label`."""
    labels = list(dict.fromkeys(label for rows in panels.values() for label in rows["label"]))
    height = 0.75 + 0.24 * len(labels)
    figure, axes = style.panels(len(panels), height=height, sharex=True, sharey=True)
    for axis, (title, rows) in zip(axes, panels.items(), strict=True):
        places = np.array([labels.index(label) for label in rows["label"]])
        score, low, high = (100 * rows[name] for name in ("variance_reduction", "low", "high"))
        axis.axvline(0, color=style.GREY, linewidth=0.8)
        axis.hlines(places, low.clip(_LOWEST_DRAWN), high.clip(_LOWEST_DRAWN), color=style.BLUE)
        seen = score.where(score >= _LOWEST_DRAWN)
        axis.plot(seen, places, "o", color=style.BLUE, label="Out of sample, with 90% interval")
        beyond = places[low < _LOWEST_DRAWN]
        axis.plot(np.full(len(beyond), _LOWEST_DRAWN), beyond, "<", color=style.BLUE)
        if "in_sample" in rows:
            fitted = 100 * rows["in_sample"]
            axis.plot(fitted, places, "D", color=style.RED, fillstyle="none", label="In sample")
        axis.set_title(_narrow(title))
    axes[0].set_yticks(range(len(labels)), labels)
    axes[0].set(ylim=(len(labels) - 0.5, -0.5), xlim=(min(axes[0].get_xlim()[0], -5), 103))
    figure.supxlabel(f"Variance of {of_what} removed (%)")
    _legend(figure, axes[0])
    return figure


def years(panels: Mapping[str, pd.DataFrame], currency: str) -> Figure:
    figure, axes = style.panels(len(panels), columns=1, height=1.6, sharex=True)
    for axis, (title, rows) in zip(axes, panels.items(), strict=True):
        hedged = rows["exposure"] + rows["payout"] - rows["premium"]
        axis.axhline(0, color=style.GREY, linewidth=0.8)
        axis.bar(rows["year"], rows["exposure"], color=style.SKY, label="Without the hedge")
        axis.plot(rows["year"], hedged, "o", color=style.BLACK, label="With it, less its premium")
        axis.xaxis.set_major_locator(MaxNLocator(integer=True))
        axis.set_title(title)
    figure.supylabel(f"Revenue less its trend ({style.label(currency)})")
    axes[-1].set_xlabel("Harvest year")
    _legend(figure, axes[0])
    return figure


def worth(panels: Mapping[str, pd.DataFrame], currency: str) -> Figure:
    figure, axes = style.panels(len(panels), height=2.4)
    for axis, (title, rows) in zip(axes, panels.items(), strict=True):
        aversion = rows["risk_aversion"]
        axis.plot(aversion, rows["indifference_price"], "o-", label="Indifference price")
        axis.plot(aversion, rows["loaded_premium"], "--", color=style.RED, label="Loaded premium")
        axis.plot(aversion, rows["fair_premium"], ":", color=style.BLACK, label="Fair premium")
        axis.set_xscale("log")
        axis.set_xticks(aversion, [f"{value:g}" for value in aversion])
        axis.minorticks_off()
        axis.set_title(_narrow(title))
    figure.supxlabel("Relative risk aversion")
    figure.supylabel(f"Price ({style.label(currency)})")
    _legend(figure, axes[0])
    return figure


def payouts(contract: Contract, history: pd.DataFrame, index_label: str, currency: str) -> Figure:
    """The payout against the index, and past payouts against past yields."""
    assert contract.strike is not None and contract.cap is not None
    figure, (diagram, past) = style.panels(2, height=1.6, sharey=True)
    corners = [contract.strike, contract.strike + contract.side * contract.cap / contract.tick]
    levels = np.sort([*corners, *history["index"]])
    margin = 0.08 * np.ptp(levels)
    levels = np.array([max(levels[0] - margin, min(levels[0], 0)), *levels, levels[-1] + margin])
    diagram.plot(levels, option_payout(contract, levels), color=style.BLUE)
    diagram.plot(history["index"], history["payout"], ".", color=style.BLACK)
    diagram.axvline(contract.strike, color=style.GREY, linestyle=":")
    diagram.set(xlabel=index_label, ylabel=f"Payout ({style.label(currency)})")
    diagram.xaxis.set_major_locator(MaxNLocator(5))
    diagram.yaxis.set_major_formatter("{x:,.10g}")
    diagram.set_title("What it pays (dotted: the trigger)")
    past.plot(history["yield"], history["payout"], ".", color=style.BLACK)
    past.set(xlabel="Yield (t/ha)", title="Each dot is a past season")
    return figure


def _narrow(title: str) -> str:
    return "\n".join(textwrap.fill(line, _TITLE_WIDTH) for line in title.splitlines())


def _legend(figure: Figure, axis: Axes) -> None:
    figure.legend(*axis.get_legend_handles_labels(), loc="outside upper right", ncols=3)
