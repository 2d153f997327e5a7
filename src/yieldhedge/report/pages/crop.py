"""The page on the yield classifier and the ranking of features."""

from yieldhedge.crop.display import table_1, table_2
from yieldhedge.data.features import FEATURES
from yieldhedge.report.figures.crop import importances, roc_curves
from yieldhedge.report.findings.crop import findings
from yieldhedge.report.page import Page
from yieldhedge.variables import UNITS

_UNITS = UNITS | {"temperature": "°C", "rain": "mm a day", "sunshine": "h a day"}
_MOST_SITES_LEADING = 4


def show_findings(page: Page) -> None:
    page.findings(findings(page.results.table("classifier"), page.results.table("importance")))
    page.notes("yearly", "classify")


def show_scores(page: Page) -> None:
    classifier, roc = page.results.table("classifier"), page.results.table("roc")
    if classifier.empty:
        page.text("There is no Table 1, because no site has both weather and yields.")
        return
    caption = (
        "Table 1. How well weather tells good years from bad, with 95% intervals. The "
        f"cross-validated p is from {page.results.study.crop.permutations:,} shuffles of the years."
    )
    lead = len(roc) > 0 and classifier["site"].nunique() <= _MOST_SITES_LEADING
    page.table(table_1(classifier), caption, "classifier", lead=lead)
    if sites := page.drawn(roc):
        caption = "ROC curves on held-out years. A curve along the diagonal has no skill."
        page.figure(roc_curves(roc, classifier, sites), "roc", caption, ["roc", "classifier"])


def show_ranking(page: Page) -> None:
    importance = page.results.table("importance")
    if importance.empty:
        page.text("There is no Table 2, because no classifier could be fitted.")
        return
    caption = "Table 2. The importance of each weather feature, on held-out years."
    page.table(table_2(importance), caption, "importance")
    figure = importances(importance, page.drawn(importance))
    caption = "The importance of each weather feature, with its 95% interval."
    page.figure(figure, "importance", caption, "importance")


def show_seasons(page: Page) -> None:
    crop = page.results.study.crop
    yearly = page.results.table("yearly").dropna(axis="columns", how="all")
    text = f"The season runs from {crop.season.start} to {crop.season.end} (month-day)."
    if "yield" in yearly:
        text += f" A good year reaches the {crop.threshold} of its site's yields here."
    page.text(text)
    headings = {"site": "Site", "year": "Year", "yield": "Yield (t/ha)"}
    headings |= {name: f"{name} ({_UNITS[variable]})" for name, variable in FEATURES.items()}
    caption = "Each season's yield, and the means of its daily weather."
    formats = dict.fromkeys(list(headings.values())[2:], ".2f")
    page.table(yearly.rename(columns=headings), caption, "yearly", formats=formats)
