"""The page on the data: their sources, their gaps, and what the checks found."""

import calendar

import pandas as pd

from yieldhedge.data.tables import CAVEATS
from yieldhedge.report import markup
from yieldhedge.report.figures.data import gaps, monthly_coverage
from yieldhedge.report.findings.data import completeness, describe_kind, doubts, filling
from yieldhedge.report.page import Page
from yieldhedge.report.results import MOST_SITES_DRAWN
from yieldhedge.variables import UNITS

_UNITS = UNITS | {"yield": "t/ha"}
_METHODS = {"knn": "Similar days", "climatology": "Climatology", "linear": "Linear"}


def show_findings(page: Page) -> None:
    table = page.results.table
    page.findings(
        [
            completeness(table("coverage"), table("set_aside"), page.results.left_out),
            *doubts(table("step_changes"), table("yields"), table("seasons_left_out")),
            *filling(table("imputation")),
        ]
    )
    page.notes("read", "impute")


def show_sources(page: Page) -> None:
    sources = page.results.table("sources")
    sources = sources.assign(kind=sources["kind"].map(describe_kind))
    page.table(_headed(sources), "Each site's weather.", "sources")
    yields = page.results.table("yields").groupby("site", sort=False, as_index=False)
    spans = yields.agg(
        first_year=("year", "min"),
        last_year=("year", "max"),
        years=("year", "size"),
        **{"mean (t/ha)": ("yield", "mean")},
    )
    page.table(_headed(spans), "Each site's yields.", "yields", formats={"Mean (t/ha)": ".2f"})
    remarks = page.results.table("remarks").rename(columns={"remark": "text"})
    if lines := markup.by_text(remarks[~remarks["data"].isin(CAVEATS)]):
        page.text("How the files were understood:")
        page.bullets(lines)


def show_gaps(page: Page) -> None:
    results = page.results
    coverage = results.table("coverage")
    if not (sites := most_gaps(coverage)):
        return
    if (count := coverage["site"].nunique()) > len(sites):
        page.text(f"Of {count} sites, the {len(sites)} with the most gaps are drawn.")
    records = {site: results.record(site) for site in sites}
    figure = gaps(records, results.table("set_aside"), results.table("step_changes"))
    caption = "The gaps in each record. Blank days are neither observed nor filled."
    if any("tavg" in record.observed for record in records.values()):
        caption += " tavg is not filled where tmin and tmax give the day's mean."
    page.figure(figure, "gaps", caption, ["weather", "set_aside", "step_changes", "filled"])
    caption = "The share of days observed, by month of the year."
    page.figure(monthly_coverage(coverage, sites), "coverage", caption, "coverage")
    caption = "Days observed (%), rounded down, between each variable's first value and its last."
    page.table(coverage_by_month(coverage), caption, "coverage")


def most_gaps(coverage: pd.DataFrame) -> list[str]:
    """As many sites as a figure can show, in the study's order."""
    totals = coverage.groupby("site", sort=False)[["days", "observed"]].sum()
    worst = (totals["observed"] / totals["days"]).sort_values(kind="stable")[:MOST_SITES_DRAWN]
    return [site for site in totals.index if site in worst.index]


def coverage_by_month(coverage: pd.DataFrame) -> pd.DataFrame:
    percent = 100 * coverage["observed"] // coverage["days"].where(coverage["days"] > 0)
    grid = coverage.assign(percent=percent).pivot_table(
        "percent", ["site", "variable"], "month", sort=False
    )
    grid = grid.sort_index(axis="columns").astype("Int64")
    return _headed(grid.rename(columns=lambda month: calendar.month_abbr[month]).reset_index())


def show_set_aside(page: Page) -> None:
    set_aside = page.results.table("set_aside")
    if set_aside.empty:
        page.text("No value was set aside.")
        return
    caption = "Everything set aside. Consecutive days with one reason share a row."
    page.table(set_aside_runs(set_aside), caption, "set_aside")
    page.links({"Every value, one to a row": "tables/set_aside.csv"})


def set_aside_runs(set_aside: pd.DataFrame) -> pd.DataFrame:
    kind = set_aside[["site", "variable", "reason"]]
    continues = (kind == kind.shift()).all(axis="columns") & (set_aside["date"].diff().dt.days == 1)
    when = set_aside["date"].dt.strftime("%Y-%m-%d").fillna(set_aside["year"].astype(str))
    runs = set_aside.assign(when=when).groupby((~continues).cumsum())
    rows = runs.agg(
        site=("site", "first"),
        variable=("variable", "first"),
        first=("when", "first"),
        last=("when", "last"),
        count=("when", "size"),
        low=("value", "min"),
        high=("value", "max"),
        reason=("reason", "first"),
    )
    values = [
        " to ".join(dict.fromkeys(f"{end:g}" for end in ends if pd.notna(end)))
        for ends in zip(rows.pop("low"), rows.pop("high"), strict=True)
    ]
    rows.insert(5, "as_read", values)
    return _headed(_with_units(rows))


def show_doubts(page: Page) -> None:
    steps = page.results.table("step_changes")
    if steps.empty:
        page.text("No step change was found. Rain, and records under 8 years, are not searched.")
    shown = _headed(_with_units(steps))
    page.table(shown, "Lasting steps.", "step_changes", formats={"Date": "%B %Y", "Size": "+.1f"})
    yields = page.results.table("yields")
    odd = yields[yields["flag"] != ""].rename(columns={"yield": "yield (t/ha)", "flag": "why"})
    if odd.empty:
        page.text("No yield is flagged as odd.")
    page.table(_headed(odd), "Odd yields, all kept.", "yields", formats={"Yield (t/ha)": ".2f"})


def show_seasons_left_out(page: Page) -> None:
    seasons, limit = page.results.table("seasons_left_out"), page.results.study.gaps.max_filled
    page.text(
        f"A season with more than {100 * limit:g}% of a variable filled, or outside the record, is "
        "left out of the yearly table (the setting gaps.max_filled)."
        + (" None was." if seasons.empty else "")
    )
    shares = [f"{row.feature} {row.share_filled:.0%}" for row in seasons.itertuples()]
    by_season = seasons.assign(not_observed=shares).groupby(["site", "year"], sort=False)
    rows = by_season["not_observed"].agg(", ".join).reset_index()
    page.table(_headed(rows), "Seasons left out.", "seasons_left_out")


def show_filling(page: Page) -> None:
    imputation = page.results.table("imputation")
    if imputation.empty:
        page.text("No value was filled.")
        return
    caption = (
        "Root-mean-square error on hidden values, in the variable's unit, with "
        f"{page.results.study.gaps.k} similar days. The bias is that of the similar days."
    )
    formats = dict.fromkeys(_METHODS.values(), ".2f") | {"Bias": "+z.2f"}
    page.table(filling_errors(imputation), caption, "imputation", formats=formats)


def filling_errors(imputation: pd.DataFrame) -> pd.DataFrame:
    rows = imputation.set_index(["site", "variable"])
    errors = {name: rows["rmse"][rows["method"] == method] for method, name in _METHODS.items()}
    knn = rows[rows["method"] == "knn"]
    columns = {"filled": knn["n_filled"], "hidden": knn["n_hidden"], **errors, "bias": knn["bias"]}
    return _headed(_with_units(pd.DataFrame(columns).reset_index()))


def _with_units(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(variable=[f"{name} ({_UNITS[name]})" for name in table["variable"]])


def _headed(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: name.replace("_", " ").capitalize())
