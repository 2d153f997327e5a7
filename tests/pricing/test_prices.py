"""Prices against references, closed forms, identities and plain simulation."""

import numpy as np
import pandas as pd
import pytest
from quotes import BASKET, DYNAMICS, REFERENCE, contract, parsed, priced, quote

from yieldhedge import price_quote
from yieldhedge.pricing.gaussian import positive_part
from yieldhedge.pricing.market import sites_of
from yieldhedge.temperature.state_space import simulate

INDICES = {
    "CAT": {"index": "CAT"},
    "PRIM": {"index": "PRIM"},
    "GDD": {"index": "GDD", "base": 23},
    "GDD to 26": {"index": "GDD", "base": 23, "upper": 26},
    "HDD": {"index": "HDD", "base": 24},
    "CDD": {"index": "CDD", "base": 26},
}


def plain_weather(market, one, paths, seed=7):
    """The basket's temperature from the valuation day on, by the models' own simulation."""
    names = sites_of([one])
    correlation = market.correlation.loc[names, names].to_numpy()
    sites = simulate(
        [market.state_space(name, one.end) for name in names], paths, seed, correlation
    )
    return np.tensordot([one.basket[name] for name in names], sites, 1)


def assert_agrees(price, sample):
    error = np.hypot(price.std_error, sample.std() / np.sqrt(len(sample)))
    assert abs(price.numerical - sample.mean()) <= 4 * error + 1e-6


@pytest.mark.parametrize("name", ["single", "basket"])
def test_every_reference_price_is_met(name):
    expected = pd.read_csv(REFERENCE / f"{name}.expected.csv", index_col="contract")
    table = price_quote(REFERENCE / f"{name}.yaml")
    assert list(table.columns) == ["contract", "method", "price", "std_error"]
    ours = table.query("method == 'numerical'").set_index("contract")
    assert list(ours.index) == list(expected.index)
    allowed = 4 * np.hypot(ours["std_error"], expected["std_error"]) + 0.002
    assert ((ours["price"] - expected["price"]).abs() <= allowed).all()
    assert (ours["std_error"] <= np.maximum(0.001 * ours["price"], 0.01)).all()


def test_the_formula_is_exact_for_cat_futures_but_not_for_degree_days():
    prices = price_quote(REFERENCE / "single.yaml").set_index(["method", "contract"])["price"]
    assert prices["formula", "cat_future"] == prices["numerical", "cat_future"]
    assert prices["formula", "gdd24_future"] == pytest.approx(118.19, abs=0.005)


@pytest.mark.parametrize("kind", ["call", "put", "call_on_future", "put_on_future"])
def test_gaussian_options_have_quantlibs_bachelier_price(kind):
    ql = pytest.importorskip("QuantLib")
    early = kind.endswith("future")
    terms = contract(type=kind, strike=520, tick=3, exercise="2018-05-31" if early else None)
    site = {"monthly_sigma": [1.5] * 12, "lambda": 0}
    price = priced(quote(terms, model="alaton", site=site))["c"]

    # An AR(1) written out: the period is days 5 to 25, and 27 May is t = 146 in its year.
    decay, days = np.exp(-0.3), np.arange(26)
    seasonal = 22.5 + 2 * np.sin(2 * np.pi * (146 + days) / 365 - 1.2)
    forward = (seasonal + (26 - seasonal[0]) * decay**days)[5:].sum()
    expiry = 4 if early else 25
    reach = [sum(decay ** (u - s) for u in range(max(s, 5), 26)) for s in range(1, expiry + 1)]
    deviation = 1.5 * np.sqrt((1 - decay**2) / 0.6) * np.linalg.norm(reach)
    side = ql.Option.Call if kind.startswith("call") else ql.Option.Put
    bachelier = ql.bachelierBlackFormula(
        side, 520, forward, deviation, np.exp(-0.05 * expiry / 365)
    )
    assert price.formula == pytest.approx(3 * bachelier, rel=1e-9)
    assert price.numerical == pytest.approx(3 * bachelier, rel=1e-9)


@pytest.mark.parametrize("place", [{}, BASKET], ids=["site", "basket"])
@pytest.mark.parametrize("model", DYNAMICS)
def test_every_index_and_type_agrees_with_plain_simulation_and_keeps_parity(model, place):
    market, (first,) = parsed(quote(contract(**place), model=model))
    weather = plain_weather(market, first, 30_000)[5:]
    for index in INDICES.values():
        future = contract("future", **index, **place)
        level = parsed(quote(future))[1][0].daily_points(weather).sum(axis=0)
        option = future | {"strike": float(np.quantile(level, 0.6)), "tick": 2}
        early = {"exercise": "2018-06-05"}
        given = quote(
            future,
            option | {"name": "call", "type": "call"},
            option | {"name": "put", "type": "put"},
            option | {"name": "capped", "type": "call", "cap": float(level.std())},
            option | {"name": "call_on_future", "type": "call_on_future", **early},
            option | {"name": "put_on_future", "type": "put_on_future", **early},
            model=model,
        )
        prices, terms = priced(given), {one.name: one for one in parsed(given)[1]}
        assert_agrees(prices["future"], level)
        for name in ("call", "put", "capped"):
            paid = terms[name].payoff(level)
            assert_agrees(prices[name], market.discount(terms[name]) * paid)
        for suffix in ("", "_on_future"):
            call, put, forward = prices[f"call{suffix}"], prices[f"put{suffix}"], prices["future"]
            unit = 2 * market.discount(terms[f"call{suffix}"])
            assert call.formula - put.formula == pytest.approx(
                unit * (forward.formula - option["strike"]), abs=1e-8
            )
            assert call.numerical - put.numerical == pytest.approx(
                unit * (forward.numerical - option["strike"]),
                abs=4 * (call.std_error + put.std_error + 2 * forward.std_error) + 1e-4,
            )
        assert all(price.converged for price in prices.values())


@pytest.mark.parametrize("model", ["paper", "benth", "two_factor"])
def test_an_option_on_a_degree_day_future_agrees_with_nested_simulation(model):
    terms = {"index": "GDD", "base": 24, "type": "call_on_future", "strike": 8}
    dates = {"start": "2018-05-29", "exercise": "2018-05-30", "end": "2018-06-03"}
    given = quote(contract(**terms, **dates), model=model)
    market, (one,) = parsed(given)
    site, rng, outer, inner = market.state_space("A", one.end), np.random.default_rng(3), 4000, 200
    known = np.repeat(rng.standard_normal((3, outer)), inner, axis=1)
    weather = site.path(np.vstack([known, rng.standard_normal((4, outer * inner))]))
    futures = one.daily_points(weather[2:]).sum(axis=0).reshape(outer, inner).mean(axis=1)
    assert_agrees(priced(given)["c"], market.discount(one) * one.payoff(futures))


@pytest.mark.parametrize("model", DYNAMICS)
def test_a_basket_of_one_site_is_that_site(model):
    terms = {"index": "GDD", "base": 24, "type": "call", "strike": 20}
    prices = priced(
        quote(
            contract("site", **terms),
            contract("alone", site=None, weights={"A": 1}, **terms),
            contract("with none of B", site=None, weights={"A": 1, "B": 0}, **terms),
            model=model,
        )
    )
    assert prices["site"] == prices["alone"] == prices["with none of B"]


def test_a_basket_of_sites_that_move_as_one_is_either_of_them():
    terms = {"index": "GDD", "base": 24, "type": "put", "strike": 25}
    given = quote(contract("site", **terms), contract("basket", **terms, **BASKET))
    given["sites"][1] = given["sites"][0] | {"name": "B"}
    site, basket = priced(given | {"correlation": [[1, 1], [1, 1]]}).values()
    assert basket.formula == pytest.approx(site.formula)
    assert abs(basket.numerical - site.numerical) < 4 * np.hypot(site.std_error, basket.std_error)


def test_a_leap_day_counts_with_the_mean_of_28_february():
    def future(name, start, end):
        return contract(name, start=f"2020-{start}", end=f"2020-{end}")

    days = [future("28", "02-28", "02-28"), future("29", "02-29", "02-29")]
    prices = priced(quote(*days, future("both", "02-28", "02-29"), site={"lambda": 0}))
    assert prices["29"].numerical == pytest.approx(prices["28"].numerical)
    assert prices["both"].numerical == pytest.approx(2 * prices["28"].numerical)


@pytest.mark.parametrize("model", DYNAMICS)
def test_what_is_settled_today_is_worth_its_payout(model):
    over = {"start": "2018-05-18", "end": "2018-05-27"}
    today = {"index": "GDD", "base": 24, "type": "call_on_future", "exercise": "2018-05-27"}
    prices = priced(
        quote(
            contract("future", **over, accrued=250),
            contract("put", **over, index="HDD", accrued=4, type="put", strike=10, tick=2),
            contract("mean", **over, index="PRIM", accrued=25),
            contract("exercised", **today, strike=5),
            contract("underlying", index="GDD", base=24),
            model=model,
        )
    )
    assert [prices[name].numerical for name in ("future", "put", "mean")] == [250, 12, 25]
    exercised, underlying = prices["exercised"], prices["underlying"]
    error = 4 * (exercised.std_error + underlying.std_error) + 1e-6
    assert exercised.numerical == pytest.approx(underlying.numerical - 5, abs=error)


def test_prim_inside_its_period_is_cat_over_its_days():
    begun = {"start": "2018-05-18", "end": "2018-06-06"}
    cat, prim = priced(
        quote(
            contract("cat", **begun, accrued=250),
            contract("prim", **begun, index="PRIM", accrued=25),
        )
    ).values()
    assert prim.numerical == pytest.approx(cat.numerical / 20)


def test_without_volatility_an_option_is_worth_what_it_will_pay():
    gdd = {"index": "GDD", "base": 24}
    terms = [contract("future", **gdd), contract("call", **gdd, type="call", strike=3)]
    future, call = priced(quote(*terms, site={"sigma": 0}, rate=0)).values()
    assert future.numerical > 3
    assert call.numerical == pytest.approx(future.numerical - 3)


def test_the_quick_positive_part_is_as_exact_as_single_precision():
    mean = np.linspace(-30, 30, 6001, dtype=np.float32)
    for deviation in (0.0, 0.3, 2.0):
        exact = positive_part(mean.astype(float), deviation)
        assert positive_part(mean, deviation) == pytest.approx(exact, abs=1e-6, rel=2e-7)
