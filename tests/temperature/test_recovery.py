"""Each estimator finds the parameters that were planted, within its own standard errors."""

import numpy as np
import planted_weather as planted
import pytest
import statsmodels.api as sm
from planted_weather import OMEGA
from scipy import stats

from yieldhedge.temperature.estimation import fit_seasonal
from yieldhedge.temperature.hyperbolic import Hyperbolic
from yieldhedge.temperature.jackknife import Fitter, seasonal_terms
from yieldhedge.temperature.models import Paper
from yieldhedge.temperature.models.two_factor import TwoFactor
from yieldhedge.temperature.sample import MONTHS, Sample
from yieldhedge.temperature.seasonal import fourier_basis
from yieldhedge.temperature.two_factor_ou import TwoFactorOU

SEASONAL = {"A": 27, "B": 5e-5, "C": 2, "theta": 0.3}


def assert_recovered(series, model, truth, widest):
    summary = Fitter(Sample.of(series)).fit(model).summary.loc[list(truth)]
    errors = (summary["estimate"] - list(truth.values())) / summary["std_error"]
    assert errors.abs().max(skipna=False) < 4, errors
    assert (summary["std_error"][list(widest)] < list(widest.values())).all()


def test_seasonal_mean_is_ordinary_least_squares_on_observed_days():
    sample = Sample.of(planted.with_gaps(planted.one_factor(0, 8), 0))
    t = sample.t
    design = np.column_stack([t**0, t, np.sin(OMEGA * t), np.cos(OMEGA * t)])
    a, b, c, d = sm.OLS(sample.temperature, design, missing="drop").fit().params
    ours = list(seasonal_terms(fit_seasonal(sample)).values())
    assert ours == pytest.approx([a, b, np.hypot(c, d), np.arctan2(d, c)], rel=1e-8)


def test_paper_is_recovered_through_gaps():
    def beta(t):
        return -0.4 + 0.1 * np.sin(OMEGA * t) - 0.15 * np.cos(OMEGA * t)

    series = planted.with_gaps(planted.one_factor(1, 25, beta, 0.05, proportional=True), 1)
    truth = SEASONAL | {"beta_const": -0.4, "beta_sin": 0.1, "beta_cos": -0.15, "sigma": 0.05}
    assert_recovered(series, "paper", truth, {"beta_const": 0.03, "sigma": 0.001})


def test_alaton_finds_each_month_when_the_record_starts_in_july():
    monthly = np.linspace(1, 2.1, 12)
    series = planted.one_factor(2, 25, sigma=lambda t: monthly[MONTHS[t % 365]])["1990-07-10":]
    truth = {"beta_const": -0.3} | {f"sigma_{m:02}": s for m, s in enumerate(monthly, 1)}
    assert_recovered(series, "alaton", truth, {"sigma_01": 0.05, "sigma_12": 0.1})


def test_benth_is_recovered():
    series = planted.one_factor(3, 25, sigma=lambda t: np.exp(0.4 + 0.3 * np.cos(2 * OMEGA * t)))
    truth = {"beta_const": -0.3, "log_sigma_const": 0.4, "log_sigma_cos2": 0.3, "log_sigma_sin": 0}
    assert_recovered(series, "benth", SEASONAL | truth, {"log_sigma_cos2": 0.02})


def test_levy_is_recovered():
    alpha = 2 / np.sqrt(1 - 0.5**2)
    law = stats.norminvgauss(alpha, -0.5 * alpha)
    shocks = (law.rvs(365 * 25, random_state=4) - law.mean()) / law.std()
    truth = {"beta_const": -0.3, "shock_zeta": 2, "shock_rho": -0.5}
    widest = {"shock_zeta": 0.4, "shock_rho": 0.05}
    assert_recovered(planted.one_factor(4, 25, shocks=shocks), "levy", truth, widest)


@pytest.mark.parametrize("family", ["hyperbolic", "generalised"])
def test_other_families_fit_a_hyperbolic_law(family):
    law = stats.genhyperbolic(1, 1.25, -0.5)
    fitted = Hyperbolic.fit(law.rvs(40_000, random_state=0), family)
    x = np.linspace(-3, 2, 11)
    exact = law.pdf(law.mean() + law.std() * x) * law.std()
    assert np.exp(fitted.log_density(x)) == pytest.approx(exact, rel=0.08)


def test_two_factor_is_recovered_through_frost_and_gaps():
    series = planted.with_gaps(planted.two_factor(5, 60, level=3), 5)
    truth = {
        "B": 0.03 / 365,
        "beta_fast": np.log(0.7),
        "beta_slow": np.log(0.985),
        "slow_share": 0.15,
        "log_speed_cos": 0,
        "log_spread_const": 0.7,
        "log_spread_cos": 0.3,
    }
    widest = {"beta_fast": 0.04, "beta_slow": 0.007, "slow_share": 0.04}
    assert_recovered(series, "two_factor", truth, widest)


def test_harmonics_are_chosen_from_the_data():
    def chosen(draw):
        models = [TwoFactor.fit(Sample.of(draw(seed, 20))) for seed in range(7)]
        return np.median([len(model.seasonal.harmonics) // 2 for model in models])

    assert (chosen(planted.one_factor), chosen(planted.two_factor)) == (1, 3)


def test_two_factor_finds_a_seasonal_speed_of_reversion():
    def beta(t):
        return -0.4 * np.exp(0.8 * np.cos(OMEGA * t))

    series = planted.one_factor(6, 40, beta, sigma=lambda t: np.sqrt(-2 * beta(t)))
    model = TwoFactor.fit(Sample.of(series))
    assert model.fast_season == pytest.approx((0, 0.8, 0, 0), abs=0.15)
    assert model.share < 0.03


def test_filtered_shocks_are_white_with_unit_variance():
    rng, factors = np.random.default_rng(7), TwoFactorOU(0.6, 0.98, 0.3)
    fast, slow = (planted.reverting(rng, 100_000, decay) for decay in (0.6, 0.98))
    found, shocks = factors.kalman.filter(np.sqrt(0.7) * fast + np.sqrt(0.3) * slow)
    assert np.nanvar(shocks) == pytest.approx(1, abs=0.02)
    assert np.abs(sm.tsa.acf(shocks[1:], nlags=30)[1:]).max() < 0.015
    assert np.var(found - np.sqrt(0.3) * slow) == pytest.approx(
        factors.kalman.steady_state[0, 0], rel=0.1
    )


def test_standard_errors_allow_for_autocorrelation():
    """Those of least squares would be a third of the truth here."""
    scores = []
    for seed in range(40):
        fitter = Fitter(Sample.of(planted.one_factor(seed, 10, beta=-0.2)))
        summary = fitter.summarise(lambda sample: seasonal_terms(fit_seasonal(sample)))
        scores.append((summary["estimate"] - list(SEASONAL.values())) / summary["std_error"])
    assert 0.8 < np.sqrt(np.mean(np.square(scores))) < 1.35


def test_beta_stays_negative_where_a_free_fit_would_not():
    def beta(t):
        return np.where(np.cos(OMEGA * t) > 0, -0.01, -1.5)

    model = Paper.fit(Sample.of(planted.one_factor(8, 12, beta, 0.01, proportional=True)))
    daily = fourier_basis(1) @ model.beta
    assert -0.05 < daily.max() < 0
    assert abs(daily.argmin() - 182) < 20


def test_two_factor_finds_a_season_that_warms_faster_and_invents_none():
    series = planted.two_factor(3, 40)
    t = np.arange(len(series))
    extra = 0.05 / 365 * (t - t.mean()) * np.sin(2 * np.pi * t / 365.25)
    plain, warming = (TwoFactor.fit(Sample.of(one)).dynamics() for one in (series, series + extra))
    assert 365 * warming["trend_sin"] == pytest.approx(0.05, rel=0.4)
    assert abs(365 * plain["trend_sin"]) < 0.005
