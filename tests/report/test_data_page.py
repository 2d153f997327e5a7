import io

import numpy as np
import pandas as pd
import pytest
from weather_service import synthetic_weather

from yieldhedge import store
from yieldhedge.data.impute.stage import impute_site
from yieldhedge.data.intake import intake_site
from yieldhedge.data.reading.weather.reader import WeatherReading
from yieldhedge.data.reading.yields.reader import YieldReading
from yieldhedge.data.stored import observed_weather, site_record
from yieldhedge.data.tables import IMPUTE, READ
from yieldhedge.report.figures.data import gaps, monthly_coverage
from yieldhedge.report.findings.data import completeness, describe_kind, doubts, filling
from yieldhedge.report.pages.data import (
    coverage_by_month,
    filling_errors,
    most_gaps,
    set_aside_runs,
)
from yieldhedge.schema import NOTES
from yieldhedge.settings.crop import GapSettings

SITE = "Bolé $1$"


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    days = synthetic_weather("2001-01-01", "2003-12-31")[["tmax", "sunshine"]]
    days.loc["2002-02", "sunshine"] = 0.0
    days.loc[["2002-05-01", "2002-05-02", "2002-05-09"], "tmax"] = [341.0, 355.0, 99.0]
    yields = pd.Series([1.5, 1.6, 0.1, 1.4, 1.7, 1.5, 1.6, -1], range(2001, 2009))
    folder = tmp_path_factory.mktemp("site")
    read = intake_site(SITE, WeatherReading(days), YieldReading(yields))
    filled = impute_site(SITE, observed_weather(read), {}, GapSettings(), 0)
    store.write_tables(folder, read | filled, READ | IMPUTE | {"notes": NOTES})
    return store.Stored(folder)


def test_everything_set_aside_is_listed_in_runs(tables):
    rows = set_aside_runs(tables["set_aside"])
    assert rows[["Variable", "First", "Last", "Count", "As read"]].to_numpy().tolist() == [
        ["sunshine (h)", "2002-02-01", "2002-02-28", 28, "0"],
        ["tmax (°C)", "2002-05-01", "2002-05-02", 2, "341 to 355"],
        ["tmax (°C)", "2002-05-09", "2002-05-09", 1, "99"],
        ["yield (t/ha)", "2008", "2008", 1, "-1"],
    ]


def test_coverage_and_errors_are_laid_out_by_variable(tables):
    coverage = coverage_by_month(tables["coverage"]).set_index("Variable")
    assert list(coverage.loc["sunshine", ["Jan", "Feb", "Dec"]]) == [100, 66, 100]
    shown = filling_errors(tables["imputation"]).set_index("Variable").loc["tmax (°C)"]
    rmse = tables["imputation"].query("variable == 'tmax'")["rmse"]
    assert list(shown[["Filled", "Similar days", "Climatology", "Linear"]]) == [3, *rmse]


def test_of_many_sites_those_with_the_most_gaps_are_drawn():
    observed = [9, 9, 9, 1, 9, 9, 9, 5]
    coverage = pd.DataFrame({"site": list("ABCDEFGH"), "days": 9, "observed": observed})
    assert most_gaps(coverage) == list("ABCDEH")


def test_findings_name_what_was_found(tables):
    headline = completeness(tables["coverage"], tables["set_aside"], ["Wa"])
    assert "98.6% complete. Sunshine has the most gaps, and was observed on 97.4%" in headline
    assert "set aside 28 false zeros and 4 values out of range." in headline
    assert "Wa could not be read" in headline
    steps = pd.DataFrame({"site": ["Wa"], "variable": "tmin", "date": pd.Timestamp("1980-03-01")})
    seasons = pd.DataFrame({"site": "Wa", "year": [1990, 1990, 1991]})
    step, odd, lost = doubts(steps, tables["yields"], seasons)
    assert "minimum temperature at Wa in 1980" in step
    assert odd == f"We flagged and kept 1 odd yield, at {SITE} (2003)."
    assert lost.endswith("left out 2 seasons, at Wa (1990-1991).")
    assert "not station records" in describe_kind("reanalysis")


def test_a_lone_series_is_not_compared_with_itself(tables):
    coverage, set_aside = tables["coverage"].query("variable == 'sunshine'"), tables["set_aside"]
    assert completeness(coverage, set_aside[:1], []) == (
        f"The weather record at {SITE} is 97.4% complete. The checks set aside 1 false zero."
    )


def test_filling_that_loses_to_a_simple_rule_is_said_to(tables):
    errors = tables["imputation"].assign(rmse=[1, 2, 3, 2, 1, 3])
    assert f"1 of 2 series, by up to 50%: sunshine at {SITE}." in filling(errors)[0]
    assert filling(errors.assign(rmse=np.nan)) == []


def test_empty_tables_still_give_a_headline(tables):
    coverage, set_aside = tables["coverage"][:0], tables["set_aside"][:0]
    assert completeness(coverage, set_aside, []) == "No weather could be read."


def test_the_picture_shows_each_gap_at_its_length(tables):
    figure = gaps({SITE: site_record(tables, tables)}, tables["set_aside"], tables["step_changes"])
    filled = figure.axes[0].collections[1::2]
    lengths = [[path.get_extents().width for path in bars.get_paths()] for bars in filled]
    assert lengths == [[2, 1], [28]]
    months = monthly_coverage(tables["coverage"], [SITE])
    assert months.axes[0].images[0].get_array()[1, 1] == pytest.approx(200 / 3)
    for drawn in (figure, months):
        drawn.savefig(io.BytesIO(), dpi=30)
