import pandas as pd
import pytest

from yieldhedge.data.synthetic_zone import synthetic_zone

PLACES = {"here": (12.0, -2.0), "near": (12.2, -2.0), "far": (12.0, 20.0)}


@pytest.fixture(scope="module")
def zone():
    weather, yields = synthetic_zone(PLACES, seed=1)
    rain = {
        site: days.groupby(days["date"].dt.year)["rain"].sum() for site, days in weather.items()
    }
    harvests = {site: table.set_index("year")["yield"] for site, table in yields.items()}
    return weather, pd.DataFrame(rain), pd.DataFrame(harvests)


def test_the_weather_is_as_its_assumptions_say(zone):
    weather, rain, _ = zone
    days = weather["here"].set_index("date")
    assert rain.mean().between(650, 850).all()
    assert days.loc[days.index.month.isin(range(5, 11)), "rain"].sum() > 0.9 * days["rain"].sum()
    assert days.isna().mean().between(0.005, 0.015).all()
    assert not (days["tmin"] > days["tmax"]).any()
    assert rain.corr().loc["here", "near"] > rain.corr().loc["here", "far"]


def test_rain_explains_some_of_the_yields_and_far_from_all(zone):
    _, rain, harvests = zone
    assert (harvests > 0).all(axis=None)
    assert 0.1 < rain.corrwith(harvests).mean() < 0.8
