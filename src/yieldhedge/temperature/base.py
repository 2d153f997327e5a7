"""What the five temperature models have in common."""

import json
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd

from yieldhedge.days import model_time
from yieldhedge.settings.temperature import ShockFamily
from yieldhedge.temperature.hyperbolic import Hyperbolic
from yieldhedge.temperature.moments import Moments, moments
from yieldhedge.temperature.sample import Sample
from yieldhedge.temperature.seasonal import Seasonal
from yieldhedge.temperature.state_space import REAL_WORLD, PricingMeasure, StateSpace, simulate


@dataclass(frozen=True)
class SiteModel(ABC):
    """One site's model. Its fields are its parameters, and `t` counts days from `origin`."""

    origin: date
    seasonal: Seasonal

    @classmethod
    @abstractmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        """`family` concerns only models whose shocks are not Gaussian. May raise CannotTell."""

    @abstractmethod
    def dynamics(self) -> dict[str, float]:
        """The parameters to report, apart from those of the seasonal mean."""

    @abstractmethod
    def shocks(self, sample: Sample) -> np.ndarray:
        """For each t, the unit shock that led to it; NaN unless it and the day before were seen."""

    @abstractmethod
    def steps(
        self, valuation: date, end: date, history: pd.Series, stance: PricingMeasure = REAL_WORLD
    ) -> StateSpace:
        """The days from `valuation` to `end`, both included.

        `history` is temperature by date, NaN where missing; days after `valuation` are ignored.
        If it lacks the valuation day, that day's temperature is taken at its expected value.
        """

    def moments(
        self, valuation: date, end: date, history: pd.Series, stance: PricingMeasure = REAL_WORLD
    ) -> Moments:
        return moments([self.steps(valuation, end, history, stance)])

    def simulate(
        self,
        valuation: date,
        end: date,
        history: pd.Series,
        paths: int,
        seed: int,
        stance: PricingMeasure = REAL_WORLD,
    ) -> np.ndarray:
        """Temperatures (days, paths). `steps.simulate` does the same for correlated sites."""
        return simulate([self.steps(valuation, end, history, stance)], paths, seed)[0]

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=date.isoformat)

    @classmethod
    def from_json(cls, text: str) -> Self:
        given = json.loads(text, object_hook=_with_tuples)
        given["origin"] = date.fromisoformat(given["origin"])
        given["seasonal"] = Seasonal(**given["seasonal"])
        if "law" in given:
            given["law"] = Hyperbolic(**given["law"])
        return cls(**given)

    def times(self, first: date, last: date) -> np.ndarray:
        return model_time(pd.date_range(first, last), self.origin)


def _with_tuples(block: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in block.items()}
