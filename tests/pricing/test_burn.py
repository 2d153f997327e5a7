from datetime import date

import numpy as np
import pandas as pd
import planted_weather as planted
import pytest

from yieldhedge.contracts.contract import Contract
from yieldhedge.errors import CannotTell
from yieldhedge.pricing.engines.burn import burn_price, past_indices
from yieldhedge.record import Record

TODAY = date(2009, 12, 31)
SERIES = planted.one_factor(0, 20)


def contract(**terms):
    usual = {"name": "c", "index": "CAT", "type": "future", "start": "2010-06-01"}
    place = {} if "weights" in terms else {"site": "A"}
    return Contract(**usual | {"end": "2010-08-31"} | place | terms)


def price(terms, series=SERIES, today=TODAY, rate=0.0, **options):
    return burn_price(terms, {"A": planted.as_record(series)}, today, rate, 0.2, 1, **options)


def summers(series):
    days = series[series.index.month.isin([6, 7, 8])]
    return days.groupby(days.index.year).sum()


def test_a_future_is_the_mean_past_index_with_the_error_of_a_mean():
    burn, past = price(contract(), rate=0.05), summers(SERIES)
    assert burn.price == pytest.approx(past.mean())
    assert burn.std_error == pytest.approx(past.sem(), rel=0.1)
    assert burn.high - burn.low == pytest.approx(2 * 1.729 * burn.std_error, rel=0.1)


def test_a_capped_option_on_a_basket_is_discounted_from_its_end():
    other = planted.one_factor(1, 20)
    terms = contract(
        weights={"A": 0.3, "B": 0.7}, index="GDD", base=26, type="put", strike=70, tick=2, cap=30
    )
    records = {"A": planted.as_record(SERIES), "B": planted.as_record(other)}
    index = summers((0.3 * SERIES + 0.7 * other - 26).clip(lower=0))
    expected = (2 * (70 - index)).clip(0, 30).mean() * np.exp(-0.05 * 243 / 365)
    assert 0 < expected < 29
    assert burn_price(terms, records, TODAY, 0.05, 0.2, 1).price == pytest.approx(expected)


def test_detrended_future_is_the_line_through_past_years():
    warming = SERIES + 0.1 * (SERIES.index.year - 1990)
    past = summers(warming)
    line = np.polynomial.Polynomial.fit(past.index, past, 1)
    burn = price(contract(), warming, detrend=True)
    assert burn.price == pytest.approx(line(2010))
    assert burn.price > price(contract(), warming).price + 80


def test_detrended_interval_holds_the_truth_about_as_often_as_it_says():
    t = 20 * 365 + np.arange(151, 243)
    truth = np.sum(27 + 5e-5 * t + 2 * np.sin(planted.OMEGA * t + 0.3))
    prices = [price(contract(), planted.one_factor(seed, 20), detrend=True) for seed in range(250)]
    assert 0.85 <= np.mean([burn.low <= truth <= burn.high for burn in prices]) <= 0.95


def test_inside_the_period_only_the_remaining_days_are_replayed():
    terms = contract(start="2009-06-01", end="2009-08-31")
    burn = price(terms, today=date(2009, 7, 31), accrued=1600)
    augusts = summers(SERIES[:"2008"].where(lambda s: s.index.month == 8, 0))
    assert burn.price == pytest.approx(1600 + augusts.mean())


def test_a_leap_day_does_not_pass_for_a_warm_winter():
    terms = contract(start="2011-12-01", end="2012-02-29")
    past = past_indices(terms, {"A": planted.as_record(SERIES * 0 + 10)}, TODAY, 0.2)
    assert past.levels.to_dict() == dict.fromkeys(range(1991, 2010), 910)


def test_a_season_with_too_much_filled_is_left_out_and_named():
    series = SERIES.copy()
    series["1995-06-01":"1995-06-30"] = series["1996-06-01":"1996-06-10"] = np.nan
    burn = price(contract(), series)
    assert burn.left_out == {1995: "33% of its days at A were not observed"}
    assert len(burn.outcomes) == 19


def test_an_option_that_never_paid_claims_no_precision():
    burn = price(contract(type="call", strike=9000))
    assert burn.price == 0
    assert np.isnan(burn.std_error)
    assert "14% of years" in burn.caveat


def test_detrended_rain_is_never_negative():
    rain = pd.DataFrame({"rain": np.maximum(2005.0 - SERIES.index.year, 0)}, SERIES.index)
    records = {"A": Record(rain, rain)}
    burn = burn_price(contract(index="RAIN"), records, TODAY, 0, 0.2, 1, detrend=True)
    assert burn.outcomes.min() == 0


@pytest.mark.parametrize(
    ("terms", "options", "reason"),
    [
        ({"type": "call_on_future", "strike": 1, "exercise": "2010-05-01"}, {}, "futures prices"),
        ({"index": "RAIN"}, {}, "A has no record of rain"),
        ({"site": "B"}, {}, "B has no record"),
        ({}, {"since": date(2005, 1, 1)}, "only 5 can be used"),
        ({}, {"today": date(1980, 1, 1)}, "only 0 can be used"),
    ],
)
def test_what_burn_cannot_price_is_refused(terms, options, reason):
    with pytest.raises(CannotTell, match=reason):
        price(contract(**terms), **options)
