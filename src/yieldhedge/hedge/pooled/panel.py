"""A zone's revenues and candidate indices as arrays, and their anomalies in a set of years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yieldhedge.contracts.indices import (
    HeatDegreeDays,
    Index,
    MeanTemperature,
    TotalRain,
    WaterDeficit,
)
from yieldhedge.hedge.search import MOST_TIED, ROUNDING
from yieldhedge.hedge.seasons import FEWEST_YEARS, Window, index_levels, windows_of
from yieldhedge.record import Record
from yieldhedge.settings.crop import Season
from yieldhedge.stats.masked_trends import masked_mean, masked_trend

LONGEST_COVER = 4  # months, unless it is the whole season
PUT, CALL = -1, 1
# Each index, with the sides on which it may be bought. Extreme heat and drought help no crop.
INDICES: dict[Index, tuple[int, ...]] = {
    MeanTemperature(): (CALL, PUT),
    TotalRain(): (PUT, CALL),
    TotalRain(daily_max=25): (PUT, CALL),
    HeatDegreeDays(base=29): (CALL,),
    WaterDeficit(): (CALL,),
}


@dataclass(frozen=True)
class Candidate:
    """An index over a window of the season."""

    index: Index
    window: Window

    def located(self, latitude: float | None) -> Index | None:
        """The index at a station; None if it needs a latitude and there is none."""
        if not hasattr(self.index, "latitude"):
            return self.index
        return None if latitude is None else replace(self.index, latitude=latitude)  # type: ignore[call-arg]


def candidates_of(season: Season) -> list[Candidate]:
    windows = windows_of(season, LONGEST_COVER)
    return [Candidate(index, window) for index in INDICES for window in windows]


def candidate_levels(
    candidates: Sequence[Candidate],
    record: Record,
    latitude: float | None,
    years: np.ndarray,
    max_filled: float,
) -> np.ndarray:
    """(candidates, years) at one station; NaN where a window is not observed well enough."""
    levels = np.full((len(candidates), len(years)), np.nan)
    for wanted in {one.index for one in candidates}:
        rows = [at for at, one in enumerate(candidates) if one.index == wanted]
        if index := candidates[rows[0]].located(latitude):
            windows = [candidates[at].window for at in rows]
            levels[rows] = index_levels(index, record, windows, years, max_filled)
    return levels


class Anomalies:
    """Many series, each about its own linear trend through its own `training` years.

    Years run along the last axis. Those that are not for training have no effect on the trend.
    """

    def __init__(self, years: np.ndarray, values: np.ndarray, training: np.ndarray) -> None:
        self.years, self.values = years, values
        self.training = training & np.isfinite(values)
        self.count = self.training.sum(axis=-1)
        self.mean = self._mean(values)
        self.trend = masked_trend(years, values, self.training)
        self.residuals = values - self.trend
        self.deviation = np.sqrt(self._mean(self.residuals**2) * self._widening)
        self.varies = self.deviation > ROUNDING * np.maximum(np.abs(self.mean), 1)
        self.enough = self.count >= FEWEST_YEARS - 1  # when one is left out

    @cached_property
    def standard(self) -> np.ndarray:
        """Residuals in standard deviations, in all years; 0 for a series that never varies."""
        return self.residuals / np.where(self.varies, self.deviation, np.inf)[..., None]

    def prediction_error(self, position: int) -> np.ndarray:
        """How much further from the trend the year at `position` lies than the training years."""
        time = self.years - masked_mean(self.years, self.training)
        distance = time[..., position] ** 2 / np.maximum(self._mean(time**2), 1)
        leverage = (1 + distance) / np.maximum(self.count, 1)
        return np.sqrt((1 + leverage) * self._widening)

    @property
    def mostly_tied(self) -> np.ndarray:
        """Whether a series is often at its least, as rain is in a dry month."""
        least = np.min(self.values, axis=-1, where=self.training, initial=np.inf, keepdims=True)
        return self._mean(self.values == least) > MOST_TIED

    @property
    def _widening(self) -> np.ndarray:
        return self.count / np.maximum(self.count - 2, 1)

    def _mean(self, values: np.ndarray) -> np.ndarray:
        return masked_mean(values, self.training)[..., 0]


@dataclass(frozen=True)
class Panel:
    """A zone's records. NaN marks a missing yield, and a window that was not observed."""

    years: np.ndarray
    candidates: list[Candidate]
    revenue: np.ndarray  # (sites, years)
    levels: np.ndarray  # (sites, candidates, years)

    @cached_property
    def observed(self) -> np.ndarray:
        """(sites, years): a yield, and at least half of the candidates that the station offers."""
        known = np.isfinite(self.levels).sum(axis=1)
        most = known.max(axis=1, keepdims=True, initial=1)
        return np.isfinite(self.revenue) & (2 * known >= most)

    @cached_property
    def farms(self) -> np.ndarray:
        """Whether each site has enough years to be fitted and scored. The others borrow."""
        return self.observed.sum(axis=1) >= FEWEST_YEARS


class Fold:
    """The panel as the `training` years alone see it: every trend and scale comes from them."""

    def __init__(self, panel: Panel, training: np.ndarray) -> None:
        self.panel = panel
        farms = panel.farms[:, None]
        # A farm's yields and weather share their years, so that their trends err together.
        years = training & (panel.observed | ~farms)
        self.revenue = Anomalies(panel.years, panel.revenue, years)
        self.weather = Anomalies(panel.years, panel.levels, years[:, None])
        self.farms = panel.farms & self.revenue.enough & self.revenue.varies

    @cached_property
    def available(self) -> np.ndarray:
        """(sites, candidates): whether the station can settle it, in half the years or more."""
        count = self.weather.count
        return self.weather.enough & (2 * count >= count.max(axis=1, keepdims=True))

    @cached_property
    def fit_to_use(self) -> np.ndarray:
        """(sites, candidates): available, and not decided by a few odd years."""
        return self.available & self.weather.varies & ~self.weather.mostly_tied
