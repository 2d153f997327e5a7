"""Walk-forward forecasts by the daily temperature models, from what was known on each day."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd
from scipy.special import ndtri

from yieldhedge.contracts.contract import Contract
from yieldhedge.errors import CannotTell
from yieldhedge.predictor import Predictor
from yieldhedge.pricing.market import Site
from yieldhedge.pricing.terms import refusal
from yieldhedge.record import Record
from yieldhedge.settings.temperature import TemperatureSettings
from yieldhedge.temperature.correlation import check_overlap, shock_correlation
from yieldhedge.temperature.models import MODEL_CLASSES, SiteModel
from yieldhedge.temperature.moments import moments, response
from yieldhedge.temperature.sample import Sample
from yieldhedge.temperature.state_space import StateSpace, simulate

LEAD = timedelta(days=30)  # from a quarter's forecast to its first day
_NORMALS = ndtri((np.arange(1000) + 0.5) / 1000)


class DailyForecaster:
    """One site's models as they could have been fitted on any past day. It keeps its fits.

    Parameters are refitted 30 days before each calendar quarter, or with `refit_years` only at the
    end of every so many years. The state is always filtered up to the valuation day. Only observed
    days are used: a filled value is borrowed from other days, later ones included.
    """

    def __init__(
        self,
        record: Record,
        settings: TemperatureSettings,
        predictors: Sequence[Predictor] = (),
        refit_years: int | None = None,
    ) -> None:
        self.predictors, self._family, self._refit_years = predictors, settings.shocks, refit_years
        self.sample = Sample.of(record.temperature, settings.start, settings.end)
        first = self.sample.dates[self.sample.seen.argmax()]
        self.history = record.temperature.loc[first:]
        self._fits: dict[tuple[str, date], SiteModel | str] = {}
        self._training: tuple[date, Sample] | None = None
        self._correlations: dict[tuple, np.ndarray] = {}

    def refit_day(self, valuation: date) -> date:
        """The last day that the parameters of a forecast on `valuation` have seen."""
        if self._refit_years:
            year = (valuation + timedelta(1)).year
            return date(year - year % self._refit_years - 1, 12, 31)
        ahead = valuation + LEAD
        return date(ahead.year, ahead.month - (ahead.month - 1) % 3, 1) - LEAD

    def model(self, name: str, valuation: date) -> SiteModel:
        """The named model as last refitted by that day. May raise CannotTell."""
        day = self.refit_day(valuation)
        if (name, day) not in self._fits:
            try:
                self._fits[name, day] = MODEL_CLASSES[name].fit(self._until(day), self._family)
            except CannotTell as why:
                self._fits[name, day] = str(why)
        if isinstance(fitted := self._fits[name, day], str):
            raise CannotTell(fitted)
        return fitted

    def state_space(self, name: str, valuation: date, end: date) -> StateSpace:
        """That model's real-world forecast from `valuation` to `end`."""
        site = Site(self.model(name, valuation), self.history, predictors=self.predictors)
        return site.state_space(valuation, end)

    def shocks(self, name: str, valuation: date) -> pd.DataFrame:
        """That model's shocks on the days that it was fitted on: columns `date` and `name`."""
        shocks = self.model(name, valuation).shocks(self._until(self.refit_day(valuation)))
        return pd.DataFrame({"date": self.sample.dates[: len(shocks)], name: shocks})

    def _until(self, day: date) -> Sample:
        # The latest is kept, since the models share parts of their fits to one sample.
        if self._training is None or self._training[0] != day:
            self._training = day, self.sample.until(day)
        self._training[1].check()
        return self._training[1]


def index_quantiles(
    forecasters: Mapping[str, DailyForecaster], contract: Contract, model: str, valuation: date
) -> np.ndarray:
    """Sorted, equally likely values of an index whose period is to come. May raise CannotTell."""
    if why := refusal(contract):
        raise CannotTell(why)
    if valuation >= contract.start:
        raise CannotTell("its period has begun")
    members = {site: forecasters[site] for site in contract.basket}
    sites = [one.state_space(model, valuation, contract.end) for one in members.values()]
    weights, rule = list(contract.basket.values()), contract.daily_rule
    correlation = _correlation(members, model, valuation)
    if not rule.kinks:
        counted = rule.slope * (np.arange(sites[0].days) >= (contract.start - valuation).days)
        return rule.intercept * contract.days + sum_quantiles(sites, counted, weights, correlation)
    paths = simulate(sites, len(_NORMALS), valuation.toordinal(), correlation)
    return np.sort(
        contract.daily_points(np.tensordot(weights, paths[:, -contract.days :], 1)).sum(0)
    )


def sum_quantiles(
    sites: Sequence[StateSpace],
    counted: np.ndarray,
    weights: Sequence[float] = (1.0,),
    correlation: np.ndarray | None = None,
) -> np.ndarray:
    """Evenly spaced quantiles of the sum of counted[d] * T(d), for a site or a basket.

    The mean and variance are exact. Over a season little of the shocks' skew is left: a
    Cornish-Fisher term carries it for one site, and a basket is taken as normal.
    """
    exact = moments(sites, weights, correlation)
    spread, skew = np.sqrt(exact.sum_variance(counted)), 0.0
    if len(sites) == 1 and sites[0].shape is not None:
        skew = sites[0].shape.skew * np.sum((response(sites[0], counted) / spread) ** 3)
    return exact.mean @ counted + spread * np.sort(_NORMALS + skew / 6 * (_NORMALS**2 - 1))


def _correlation(
    members: Mapping[str, DailyForecaster], model: str, valuation: date
) -> np.ndarray | None:
    if len(members) == 1:
        return None
    first = next(iter(members.values()))
    key = (*members, model, *(one.refit_day(valuation) for one in members.values()))
    if key not in first._correlations:
        shocks = {site: one.shocks(model, valuation) for site, one in members.items()}
        check_overlap(shocks, model)
        first._correlations[key] = shock_correlation(shocks, model)
    return first._correlations[key]
