"""The pricing page's choice of model, its verdicts and its figures."""

import io

import numpy as np
import pandas as pd
import pytest

from yieldhedge.backtest.tables import BACKTEST
from yieldhedge.pricing.tables import PRICE
from yieldhedge.report.figures.pricing import prices_by_model, term_structures
from yieldhedge.report.findings.pricing import findings
from yieldhedge.report.findings.pricing_trust import Priced, judge_prices

DAY = pd.Timestamp("2020-01-01")
PRICES = {"paper": 10.0, "benth": 30.0, "two_factor": 28.0}


def table(name, rows):
    return pd.DataFrame(rows, columns=list((PRICE | BACKTEST)[name].columns))


def priced(prices=PRICES, weights=None, chance=0.4, cautions=(), **terms):
    own = {"contract": "$c_"}
    dates = {"start": DAY, "end": DAY + pd.Timedelta(days=30), "valuation_date": DAY}
    terms = own | dates | {"place": "A", "index": "CAT", "type": "call"} | terms
    true = [own | {"model": m, "method": "numerical", "price": p} for m, p in prices.items()]
    figures = {"deviation": 20.0, "chance_of_paying": chance, "premium": 35.0}
    sites = [own | {"site": site, "weight": w} for site, w in (weights or {"A": 1.0}).items()]
    return Priced(
        table("contracts", [terms]),
        table("prices", true),
        table("price_details", [own | {"model": model} | figures for model in prices]),
        table("contract_sites", sites),
        table("cautions", [own | {"model": model, "kind": kind} for model, kind in cautions]),
    )


def backtest(site="A", best="benth", beaten=("paper",), narrow=False):
    common = {"site": site, "too_narrow": narrow}
    rows = [common | {"model": m, "beaten": m in beaten, "recommended": m == best} for m in PRICES]
    return table("backtest", rows)


def test_the_headline_has_the_recommended_price_and_the_spread():
    tables = priced()
    headline = findings(judge_prices(tables, backtest()), tables.contracts, tables.prices)[0]
    assert "worth 30.00 (in its tick's currency) under benth, the model that the" in headline
    assert "10.00 to 30.00. The backtest raises no doubt" in headline


def test_a_model_that_misses_the_season_is_no_rival_but_its_price_is_still_shown():
    tables = priced(cautions=[("paper", "biased")])
    judged = judge_prices(tables, backtest(beaten=()))
    assert judged["verdict"][0] == "supported"
    headline = findings(judged, tables.contracts, tables.prices)[0]
    assert "give 10.00 to 30.00. Without paper, whose" in headline
    assert "they give 28.00 to 30.00." in headline


@pytest.mark.parametrize(
    ("tables", "scores", "verdict", "why"),
    [
        (priced(), backtest(beaten=()), "rough", "paper did about as well"),
        (priced(), backtest(narrow=True), "rough", "too narrow at A"),
        (priced(cautions=[("benth", "biased")]), backtest(), "rough", "curve misses the record"),
        (priced(chance=0.01), backtest(), "rough", "too rarely"),
        (priced(cautions=[("", "look_ahead")]), backtest(), "rough", "after the valuation date"),
        (priced(), backtest(best=None), "untested", "too few quarters"),
        (priced(weights={"A": 0.5, "B": 0.5}), backtest(), "untested", "at B"),
        (priced({"burn": 5, "detrended_burn": 6}, index="RAIN"), backtest(), "untested", "rain"),
    ],
)
def test_each_doubt_lowers_the_verdict(tables, scores, verdict, why):
    row = judge_prices(tables, scores).iloc[0]
    assert row["verdict"] == verdict
    assert why in row["why"]


def test_a_basket_uses_the_model_recommended_for_most_of_its_weight():
    scores = pd.concat([backtest("A", "two_factor"), backtest("B", "benth")])
    assert judge_prices(priced(weights={"A": 0.3, "B": 0.7}), scores)["model"][0] == "benth"


def test_without_a_backtest_no_recommendation_is_claimed():
    tables = priced()
    judged = judge_prices(tables, table("backtest", []))
    headline = findings(judged, tables.contracts, tables.prices)[0]
    assert "under two_factor, chosen by default" in headline


def test_a_study_without_prices_says_so():
    tables = Priced(*(table(name, []) for name in Priced._fields))
    judged = judge_prices(tables, table("backtest", []))
    assert "No contract could be priced" in findings(judged, tables.contracts, tables.prices)[0]


def test_figures_show_each_model_and_keep_names_as_text():
    tables = priced()
    figure = prices_by_model(judge_prices(tables, backtest()), tables.prices)
    (axis,) = figure.axes
    assert [line.get_xdata()[0] for line in axis.lines if line.get_marker() == "*"] == [30]
    days = {"date": pd.date_range(DAY, periods=30), "volatility": np.linspace(3, 0, 30)}
    curves = term_structures(
        tables.contracts, pd.DataFrame(days).assign(contract="$c_", model="levy")
    )
    for drawn in (figure, curves):
        drawn.savefig(io.BytesIO(), dpi=30)
        assert drawn.axes[0].get_title("left") == "$c_"
