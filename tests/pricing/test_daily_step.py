"""Awkward quotes against a Monte Carlo of the daily step that shares no code with the package."""

from datetime import date, timedelta

import numpy as np
import pytest
from quotes import contract, priced, quote

PATHS = 20_000
LEAP = {"start": "2020-02-26", "end": "2020-03-05"}
# The quote's settings, its site's, and the contract's terms.
CASES = {
    "leap day in the period": ({"valuation_date": "2020-02-20"}, {}, LEAP),
    "valued on a leap day": ({"valuation_date": "2020-02-29", "origin": "1996-02-29"}, {}, LEAP),
    "valued the day before": ({"valuation_date": "2018-05-31"}, {}, {}),
    "valued on the first day": ({"valuation_date": "2018-06-01"}, {}, {}),
    "large lambda": ({}, {"lambda": 1.5}, {}),
    "negative constant drift": ({"drift": "constant"}, {"lambda": -2}, {}),
    "hardly any reversion": ({}, {"beta": {"const": -1e-9}}, {}),
    "hardly any memory": ({}, {"beta": {"const": -8}}, {}),
    "wild volatility": ({}, {"sigma": 0.2}, {}),
}


def plain_days(given, terms):
    """(days, paths): the contract's days after the valuation day."""
    site, random = given["sites"][0], np.random.default_rng(0)
    curve, beta = site["seasonal"], {"sin": 0, "cos": 0} | site["beta"]
    origin, day = (date.fromisoformat(given[key]) for key in ("origin", "valuation_date"))

    def count(on):
        return date(2001, on.month, min(on.day, 28) if on.month == 2 else on.day).toordinal()

    def angle(on):
        return 2 * np.pi * (count(on) - count(origin)) / 365

    def mean(on):
        return curve["A"] + curve["C"] * np.sin(angle(on) + curve["theta"])

    today, days = np.full(PATHS, site["temperature"]), []
    while str(day) < terms["end"]:
        b = beta["const"] + beta["sin"] * np.sin(angle(day)) + beta["cos"] * np.cos(angle(day))
        volatility = site["sigma"] * today
        drift = site["lambda"] * (1 if given.get("drift") == "constant" else volatility)
        anomaly = np.exp(b) * (today - mean(day)) + drift * np.expm1(b) / b
        anomaly += volatility * np.sqrt(np.expm1(2 * b) / (2 * b)) * random.standard_normal(PATHS)
        day += timedelta(days=1)
        today = mean(day) + anomaly
        if str(day) >= terms["start"]:
            days.append(today)
    return np.array(days)


@pytest.mark.parametrize("case", CASES)
def test_futures_and_options_on_degree_days_agree(case):
    settings, site, period = CASES[case]
    given, terms = quote(site=site, **settings), contract(**period)
    days = plain_days(given, terms)
    accrued = 2.0 if given["valuation_date"] >= terms["start"] else 0.0
    terms |= {"index": "GDD", "base": float(np.median(days)), "accrued": accrued, "unit": "C"}
    index = accrued + np.maximum(days - terms["base"], 0).sum(axis=0)
    low, high = np.quantile(index, [0.5, 0.97]).tolist()
    life = date.fromisoformat(terms["end"]) - date.fromisoformat(given["valuation_date"])
    discount = np.exp(-0.05 * life.days / 365)
    capped = {"type": "call", "strike": low, "tick": 3, "cap": high - low}
    payouts = {
        "future": ({}, index),
        "capped": (capped, discount * (3 * (index - low)).clip(0, high - low)),
        "far out": ({"type": "call", "strike": high}, discount * (index - high).clip(0)),
        "far in": ({"type": "put", "strike": 2 * high}, discount * (2 * high - index).clip(0)),
    }
    contracts = [terms | own | {"name": name} for name, (own, _) in payouts.items()]
    for name, price in priced(given | {"contracts": contracts}).items():
        paid = payouts[name][1]
        error = np.hypot(price.std_error, paid.std() / np.sqrt(PATHS))
        assert price.numerical == pytest.approx(paid.mean(), abs=4 * error), name
