"""Rain that is missing only when dry is never filled from the wet days."""

import numpy as np
import pandas as pd
import pytest

from yieldhedge.data.impute.fill import own_record
from yieldhedge.data.impute.stage import impute_site
from yieldhedge.data.quality.dry_days import blank_rain_remarks
from yieldhedge.data.yearly import yearly_site
from yieldhedge.settings.crop import CropSettings, GapSettings


def gauge(wet_share, seed=0, years=10):
    """Rain in spells, from a Markov chain."""
    dates = pd.date_range("2001-01-01", f"{2000 + years}-12-31", name="date")
    random = np.random.default_rng(seed)
    wet = pd.Series(random.random(len(dates)) < wet_share, dates, dtype=float)
    wet = wet.mask(random.random(len(dates)) < 0.3).ffill().fillna(1)
    return (wet * (0.2 + random.exponential(8, len(dates))).round(1)).rename("rain")


@pytest.mark.parametrize("wet_share", [0.05, 0.3, 0.8])
@pytest.mark.parametrize("years", [slice(None), slice("2004", "2005"), slice("2010", None)])
@pytest.mark.parametrize("traces", [0, 0.02])
def test_blank_dry_days_are_not_made_wet(wet_share, years, traces):
    truth = gauge(wet_share)
    blank = (truth == 0) & (np.random.default_rng(1).random(len(truth)) >= traces)
    days = truth.mask(blank & truth.index.isin(truth[years].index)).to_frame()
    assert own_record(days).filled["rain"][years].sum() < 1.03 * truth[years].sum()
    assert "`blank_rain: dry`" in blank_rain_remarks(days)[0]


def test_one_season_in_a_file_of_its_own_is_noticed():
    days = gauge(0.1).replace(0, np.nan)["2003-06":"2003-07"].to_frame()
    assert blank_rain_remarks(days)


@pytest.mark.parametrize(("wet_share", "missing"), [(0.1, 0.3), (0.5, 0.2), (1, 0.03)])
def test_gaps_that_fall_at_random_are_still_filled(wet_share, missing):
    truth = gauge(wet_share)
    lost = np.random.default_rng(2).random(len(truth)) < missing
    lost[1000:1400], lost[[0, -1]] = True, False
    days = truth.mask(lost).to_frame()
    assert not blank_rain_remarks(days)
    assert own_record(days).filled["rain"].notna().all()


def test_the_wet_only_years_fill_no_other_gap():
    truth = gauge(0.2)
    days = truth.mask((truth == 0) & (truth.index.year > 2002)).to_frame()
    days.loc["2001-04":"2001-09"] = np.nan
    filled = own_record(days).filled["rain"]["2001-04":"2001-09"]
    assert filled.mean(skipna=False) == pytest.approx(truth.mean(), rel=0.35)


def test_a_run_leaves_those_seasons_out_and_names_the_cure():
    truth = gauge(0.85)
    days = truth.mask((truth == 0) & (truth.index.year == 2005)).to_frame()
    gaps = GapSettings(max_filled=0.5)
    tables = impute_site("A", days, {"B": truth.to_frame()}, gaps, 0)
    assert not tables["filled"]["rain_filled"].any()
    assert "blank_rain: dry" in tables["notes"]["text"][0]
    yearly = yearly_site("A", own_record(days), None, CropSettings(), gaps)
    assert set(range(2001, 2011)) - set(yearly["yearly"]["year"]) == {2005}
    assert "a gap that could not be filled: 2005" in yearly["notes"]["text"].item()
