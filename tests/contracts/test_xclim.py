"""The indices that xclim also has, against it."""

import numpy as np
import pytest
import random_contracts as made

import yieldhedge as yh
from yieldhedge.contracts.agronomy import extraterrestrial_radiation, hargreaves_et0

# One process pays for importing xclim.
pytestmark = [pytest.mark.xdist_group("xclim"), pytest.mark.filterwarnings("ignore:::xclim")]
DAYS = made.weather(1, "2001-01-01", "2005-12-31")


@pytest.fixture(scope="module")
def xclim():
    # Its other way to find runs takes ten seconds to compile.
    with pytest.importorskip("xclim").set_options(run_length_ufunc=False):
        yield pytest.importorskip("xclim.indices")


def series(name):
    values = (DAYS["tmin"] + DAYS["tmax"]) / 2 if name == "tavg" else DAYS[name]
    array = values.rename_axis("time").to_xarray()
    return array.assign_attrs(units="mm/d" if name == "rain" else "degC")


@pytest.mark.parametrize(
    ("keys", "function", "variable", "options"),
    [
        ({"index": "PRIM"}, "tg_mean", "tavg", {}),
        ({"index": "CDD"}, "cooling_degree_days", "tavg", {"thresh": "18 degC"}),
        ({"index": "HDD"}, "heating_degree_days", "tavg", {"thresh": "18 degC"}),
        ({"index": "GDD", "base": 10}, "growing_degree_days", "tavg", {"thresh": "10 degC"}),
        ({"index": "RAIN"}, "precip_accumulation", "rain", {}),
        ({"index": "RAIN", "daily_min": 2.5}, "prcptot", "rain", {"thresh": "2.5 mm/d"}),
        (
            {"index": "WETTEST", "window": 5},
            "max_n_day_precipitation_amount",
            "rain",
            {"window": 5},
        ),
        (
            {"index": "DAYS", "variable": "tmax", "above": 30},
            "tx_days_above",
            "tmax",
            {"thresh": "30 degC"},
        ),
        (
            {"index": "DAYS", "variable": "tmin", "below": 8},
            "frost_days",
            "tmin",
            {"thresh": "8 degC"},
        ),
        (
            {"index": "SPELL", "variable": "rain", "below": 1},
            "maximum_consecutive_dry_days",
            "rain",
            {},
        ),
    ],
)
def test_a_calendar_year_of_each_index(xclim, keys, function, variable, options):
    future = yh.Contract(type="future", start="2020-01-01", end="2020-12-31", **keys)
    # Year by year, since xclim lets a window reach back into the year before.
    theirs = [
        getattr(xclim, function)(series(variable).sel(time=str(year)), **options).item()
        for year in range(2001, 2006)
    ]
    assert yh.history(future, DAYS)["index"].tolist() == pytest.approx(theirs)


def test_hargreaves_evapotranspiration(xclim):
    import xarray

    north = xarray.DataArray(-20.0, attrs={"units": "degrees_north"})
    theirs = xclim.potential_evapotranspiration(
        series("tmin"), series("tmax"), lat=north, method="HG85"
    )
    days = DAYS.index.to_numpy("M8[D]")
    ours = hargreaves_et0(DAYS["tmin"].to_numpy(), DAYS["tmax"].to_numpy(), days, -20)
    # xclim places the sun by another formula than FAO-56, so each is divided by its own radiation.
    sun = xclim.helpers.extraterrestrial_solar_radiation(series("tmin")["time"], north).to_numpy()
    fao = extraterrestrial_radiation(DAYS.index.day_of_year.to_numpy(), -20)
    assert ours / fao == pytest.approx(86400 * theirs.to_numpy() / (sun / 1e6), rel=1e-3)


def test_radiation_on_the_worked_day_of_fao_56():
    """Its example 8: 3 September at 20 °S."""
    assert extraterrestrial_radiation(np.array(246), -20) == pytest.approx(32.2, abs=0.05)
