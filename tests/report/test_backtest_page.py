import io

import numpy as np
import pandas as pd
import planted_weather as planted
import pytest

from yieldhedge.backtest.quarterly import backtest_site
from yieldhedge.report.figures import backtest as figures
from yieldhedge.report.findings.backtest import findings
from yieldhedge.settings.temperature import BacktestSettings, TemperatureSettings


@pytest.fixture(scope="module")
def tables():
    settings = TemperatureSettings(models=("paper", "alaton")), BacktestSettings()
    return backtest_site("A", planted.as_record(planted.one_factor(0, 15)), *settings, 0)


def test_one_site_leads_with_its_recommendation_and_reason(tables):
    chosen = tables["backtest"].query("recommended").iloc[0]
    headline = findings(tables["backtest"])[0]
    assert headline == f"The backtest recommends {chosen['model']} for A. {chosen['reason']}"


def test_many_sites_are_summed_up_and_a_lead_within_noise_is_admitted(tables):
    sites = [tables["backtest"].assign(site=f"s{n}", clear=False) for n in range(300)]
    headline = findings(pd.concat(sites, ignore_index=True))[0]
    assert "297 others" in headline
    assert "within noise" in headline


def test_no_recommendation_is_made_up(tables):
    assert findings(tables["backtest"].assign(recommended=False)) == [
        "Too few quarters could be tested to recommend a model for A."
    ]
    assert "No price has been checked" in findings(tables["backtest"][:0])[0]


def test_forecasts_that_are_too_warm_lift_the_pit_line(tables):
    forecasts = tables["forecasts"].query("model == 'paper'")
    uniform = (np.arange(len(forecasts)) + 0.5) / len(forecasts)
    sound, warm = (
        figures.pit({"A": forecasts.assign(pit=pit)}).axes[0].lines[0].get_ydata()
        for pit in (uniform, uniform**2)
    )
    assert sound == pytest.approx(0)
    assert warm.max() == pytest.approx(0.25, abs=0.01)


def test_figures_mark_the_recommendation_and_each_miss(tables):
    scores = figures.scores({"A": tables["backtest"]})
    scores.savefig(io.BytesIO(), dpi=30)
    assert sum("*" in label.get_text() for label in scores.axes[0].get_yticklabels()) == 1
    misses = figures.errors({"A": tables["forecasts"].query("model == 'burn'")}).axes[0].lines[1]
    burn = tables["backtest"].set_index("model").loc["burn"]
    assert len(misses.get_ydata()) == round(burn["n"] * (1 - burn["coverage_90"]))
