"""What the first release's manual offers in `yieldhedge.temperature` keeps working."""

from datetime import date

import numpy as np
import planted_weather as planted
import pytest
from yieldhedge.temperature.base import SiteModel
from yieldhedge.temperature.one_factor import Alaton, Benth, Levy, Paper
from yieldhedge.temperature.steps import REAL_WORLD, Stance, Steps
from yieldhedge.temperature.two_factor import TwoFactor

from yieldhedge.temperature import steps
from yieldhedge.temperature.models import MODEL_CLASSES, Fitter
from yieldhedge.temperature.moments import moments
from yieldhedge.temperature.sample import Sample

HISTORY = planted.one_factor(0, 4)
DAYS = {"valuation": date(1993, 6, 1), "end": date(1993, 6, 20), "history": HISTORY}


@pytest.mark.parametrize("kind", [Paper, Alaton, Benth, Levy, TwoFactor])
def test_a_model_is_fitted_and_simulated_by_the_old_names(kind):
    model = kind.fit(sample=Sample.of(HISTORY), family="nig")
    assert isinstance(model, SiteModel) and kind in MODEL_CLASSES.values()
    stance = Stance(risk_price=0.2, drift="constant", volatility=1.1, bump=0.5)
    site = model.steps(**DAYS, stance=stance)
    assert isinstance(site, Steps)
    exact = moments(sites=[site], weights=[1.0], correlation=np.eye(1))
    assert (exact.mean == model.moments(**DAYS, stance=stance).mean).all()
    assert (exact.mean > model.moments(**DAYS, stance=REAL_WORLD).mean).all()
    paths = steps.simulate(sites=[site], paths=5, seed=1, correlation=None)
    assert (paths[0] == model.simulate(**DAYS, paths=5, seed=1, stance=stance)).all()


def test_the_fitter_is_still_beside_the_registry():
    assert Fitter(Sample.of(HISTORY)).fit("benth").summary["std_error"].notna().all()
