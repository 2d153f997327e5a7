"""The paper's six figures, and checks of the daily models."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtr, ndtri

from yieldhedge.days import YEAR, day_of_year
from yieldhedge.report import style
from yieldhedge.stats.intervals import Z_95
from yieldhedge.temperature.sums import autocorrelation

BySite = Mapping[str, pd.DataFrame]
Look = dict[str, Any]

LAGS = 30
_MONTH_STARTS = day_of_year(pd.date_range("2001", periods=12, freq="MS"))
_MONTH_LETTERS = "JFMAMJJASOND"
_QQ_POINTS = 200


def seasonal_and_deseasonalised(parts: BySite) -> Figure:
    """The paper's Figures 1 and 2: daily temperature with its seasonal mean, and without it."""
    figure, axes = _over_time(2 * len(parts), height=1.9 if len(parts) == 1 else 1.3)
    for (site, days), above, below in zip(parts.items(), axes[::2], axes[1::2], strict=True):
        _daily(above, days, days["temperature"])
        above.plot(_years(days), days["fitted"], color=style.BLACK, lw=1, label="Seasonal mean S")
        above.set(title=f"{style.label(site)}: daily mean temperature", ylabel="T (°C)")
        _daily(below, days, days["temperature"] - days["fitted"])
        below.axhline(0, color=style.BLACK, lw=0.6)
        below.set(title=f"{style.label(site)}: de-seasonalised", ylabel="T − S (°C)")
    _legend(figure, axes)
    return figure


def seasonal_component(parts: BySite) -> Figure:
    """The paper's Figure 3: the seasonal part of the moving-average decomposition."""
    figure, axes = _over_time(len(parts))
    for (site, days), axis in zip(parts.items(), axes, strict=True):
        axis.plot(_years(days), days["seasonal"], lw=0.6)
        axis.set(title=style.label(site), ylabel="Seasonal (°C)")
    return figure


def trend_component(parts: BySite) -> Figure:
    """The paper's Figure 4: the 365-day moving average, beside the fitted trend."""
    figure, axes = _over_time(len(parts))
    for (site, days), axis in zip(parts.items(), axes, strict=True):
        axis.plot(_years(days), days["trend"], label="365-day moving average")
        # A year's mean of S leaves its straight line.
        line = days["fitted"].rolling(YEAR, center=True).mean()
        axis.plot(_years(days), line, "--", color=style.BLACK, lw=1, label="A + B t")
        mostly_filled = days["observed"].rolling(YEAR, center=True).mean() < 0.5
        if mostly_filled.any():
            filled = days["trend"].where(mostly_filled)
            axis.plot(_years(days), filled, color=style.ORANGE, label="Mostly from filled days")
        axis.set(title=style.label(site), ylabel="Trend (°C)")
    _legend(figure, axes)
    return figure


def residual_component(parts: BySite) -> Figure:
    """The paper's Figure 5: what the trend and the seasonal part leave."""
    figure, axes = _over_time(len(parts))
    for (site, days), axis in zip(parts.items(), axes, strict=True):
        _daily(axis, days, days["residual"])
        axis.set(title=style.label(site), ylabel="Residual (°C)")
    _legend(figure, axes)
    return figure


def seasonal_figure(parts: BySite) -> Figure:
    """The paper's Figure 6: the mean annual cycle, beside the fitted sine."""
    figure, axes = style.panels(len(parts), sharey=True)
    for (site, days), axis in zip(parts.items(), axes, strict=True):
        # The first year, in the calendar's order.
        year = days[:YEAR].set_index(day_of_year(pd.DatetimeIndex(days["date"][:YEAR])))
        drift = (days["fitted"].iloc[YEAR] - days["fitted"].iloc[0]) * np.arange(YEAR) / YEAR
        wave = year["fitted"] - drift
        axis.plot(year["seasonal"].sort_index(), lw=1, label="Seasonal figure")
        axis.plot(
            (wave - wave.mean()).sort_index(), "--", color=style.BLACK, label="C sin(2πt/365 + θ)"
        )
        _by_month(axis, site)
    figure.supylabel("Departure from the trend (°C)")
    _legend(figure, axes)
    return figure


def reversion(betas: BySite, constant: Mapping[str, float]) -> Figure:
    """The speed of mean reversion by month, per day, beside its constant estimate."""
    figure, axes = style.panels(len(betas), height=2.2, sharey=True)
    for (site, months), axis in zip(betas.items(), axes, strict=True):
        middles, beta, error = _MONTH_STARTS + 14, months["beta"], 2 * months["std_error"]
        axis.plot(middles, beta, color=style.RED, marker="o", ms=3, label="β(t)")
        band: Look = {"color": style.RED, "alpha": 0.2, "lw": 0, "label": "Two standard errors"}
        axis.fill_between(middles, beta - error, beta + error, **band)
        axis.axhline(constant[site], ls="--", color=style.BLACK, lw=1, label="If constant")
        _by_month(axis, site)
    axes[0].set_ylim(top=0)
    figure.supylabel("β (per day)")
    _legend(figure, axes)
    return figure


def shock_checks(shocks: BySite) -> Figure:
    """Each frame has a column of daily shocks for each model to be drawn, by date."""
    figure, axes = style.panels(2 * len(shocks), columns=2, height=1.9)
    lags = np.arange(1, LAGS + 1)
    for (site, frame), left, right in zip(shocks.items(), axes[::2], axes[1::2], strict=True):
        count = frame.count().min()
        reach = -ndtri(0.5 / count)
        normal = np.linspace(-reach, reach, _QQ_POINTS)
        for (model, own), marker in zip(frame.items(), style.MARKERS, strict=False):
            look: Look = {"color": style.MODEL_COLOURS[str(model)], "marker": marker, "ms": 2.2}
            unit = ((own - own.mean()) / own.std()).asfreq("D").to_numpy()
            left.plot(lags, autocorrelation(unit, LAGS + 1)[1:], lw=0.7, label=model, **look)
            right.plot(normal, np.nanquantile(unit, ndtr(normal)), lw=0, **look)
        noise = Z_95 / np.sqrt(count)
        left.axhspan(-noise, noise, color=style.GREY, alpha=0.3, lw=0, label="95% if independent")
        right.axline((0, 0), slope=1, color=style.BLACK, lw=0.7, label="If Gaussian")
        left.set(title=style.label(site), ylabel="Autocorrelation")
        right.set(title=style.label(site), ylabel="Shock's quantile")
    axes[-2].set_xlabel("Lag (days)")
    axes[-1].set_xlabel("Standard normal quantile")
    _legend(figure, axes)
    return figure


def _over_time(count: int, height: float = 1.5) -> tuple[Figure, list[Axes]]:
    figure, axes = style.panels(count, 1, height if count > 1 else 2.2, sharex=True)
    axes[-1].xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    axes[-1].set_xlabel("Year")
    for axis in axes:
        axis.set_xmargin(0.01)
    return figure, axes


def _years(days: pd.DataFrame) -> np.ndarray:
    """Dates as numbers, whose ticks cost a fraction of a date axis's."""
    dates = pd.DatetimeIndex(days["date"])
    return dates.year.to_numpy() + day_of_year(dates) / YEAR


def _daily(axis: Axes, days: pd.DataFrame, values: pd.Series) -> None:
    """As dots, which draw several times faster than a line that zigzags through every day."""
    dots: Look = {"ls": "", "marker": "o", "ms": 1.2, "mew": 0, "rasterized": True}
    kinds = (
        (days["observed"], style.BLUE, "Observed"),
        (~days["observed"], style.ORANGE, "Filled"),
    )
    for chosen, colour, name in kinds:
        if values[chosen].notna().any():
            axis.plot(_years(days[chosen]), values[chosen], color=colour, label=name, **dots)


def _by_month(axis: Axes, site: str) -> None:
    axis.set_xticks(_MONTH_STARTS + 14, _MONTH_LETTERS)
    axis.set(title=style.label(site), xlabel="Month", xlim=(0, YEAR))


def _legend(figure: Figure, axes: list[Axes]) -> None:
    entries: dict[str, Artist] = {}
    for axis in axes:
        handles, names = axis.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    legend = figure.legend(entries.values(), entries, loc="outside upper center", ncols=5)
    for line in legend.get_lines():
        line.set_markersize(4)
