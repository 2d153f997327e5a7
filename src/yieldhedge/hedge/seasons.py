"""A station's past growing seasons, cut into the windows that a contract may cover."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np

from yieldhedge.record import Record
from yieldhedge.settings.crop import Season

SHORTEST_MONTH = 15  # days; a shorter stub at either end of the season joins its neighbour
LONGEST_WINDOW = 6  # months, unless the window is the whole season
_LEAP_CYCLE = range(2001, 2006)
_AROUND_LEAP_DAY = range(53, 68)  # days of the year


@cache
def month_edges(season: Season, year: int) -> tuple[date, ...]:
    """The first day of each of the season's months, and then the day after its last."""
    usual_start, usual_end = season.dates(2002)
    firsts = [date(y, month, 1) for y in (2001, 2002) for month in range(1, 13)]
    inner = [
        first.replace(year=first.year + year - 2002)
        for first in firsts
        if min((first - usual_start).days, (usual_end - first).days + 1) >= SHORTEST_MONTH
    ]
    start, end = season.dates(year)
    return (start, *inner, end + timedelta(days=1))


@dataclass(frozen=True)
class Window:
    """The season's months from `first` up to, but without, `stop`."""

    season: Season
    first: int
    stop: int

    def dates(self, year: int) -> tuple[date, date]:
        edges = month_edges(self.season, year)
        return edges[self.first], edges[self.stop] - timedelta(days=1)

    @property
    def has_leap_day(self) -> bool:
        return len({end - start for start, end in map(self.dates, _LEAP_CYCLE)}) > 1


def windows_of(season: Season) -> list[Window]:
    """The whole season, and then each shorter run of its months, longest first."""
    months = len(month_edges(season, 2002)) - 1
    lengths = [months, *range(min(months - 1, LONGEST_WINDOW), 0, -1)]
    return [
        Window(season, first, first + length)
        for length in lengths
        for first in range(months - length + 1)
    ]


class StationSeasons:
    """One variable at one station, in the seasons that were observed well enough."""

    def __init__(
        self, station: str, record: Record, variable: str, season: Season, max_filled: float
    ) -> None:
        self.station, self.variable = station, variable
        daily = record.daily(variable)
        self.values = daily["value"].to_numpy(dtype=float)
        self.filled = ~daily["observed"].to_numpy(dtype=bool)
        self.late_february = daily["value"][daily.index.day_of_year.isin(_AROUND_LEAP_DAY)].dropna()
        self._edges: dict[int, np.ndarray] = {}
        seen = daily.index[~self.filled]
        self.last_day: date | None = seen[-1].date() if len(seen) else None
        if self.last_day is None:
            return
        self._origin = daily.index[0].date()
        for year in range(seen[0].year, self.last_day.year + 1):
            edges = np.array([(edge - self._origin).days for edge in month_edges(season, year)])
            days = slice(edges[0], edges[-1])
            inside = edges[0] >= 0 and edges[-1] <= len(daily)
            complete = inside and np.isfinite(self.values[days]).all()
            if complete and self.filled[days].mean() <= max_filled:
                self._edges[year] = edges

    @property
    def years(self) -> set[int]:
        return set(self._edges)

    def span(self, start: date, end: date) -> slice:
        """The places in `values` of these days, both ends included."""
        return slice((start - self._origin).days, (end - self._origin).days + 1)

    def totals(self, daily: np.ndarray, windows: list[Window], years: np.ndarray) -> np.ndarray:
        """Sums of `daily`, which runs alongside `values`, by window and year."""
        months = np.array(
            [
                np.add.reduceat(daily[: edges[-1]], edges[:-1], dtype=float)
                for edges in map(self._edges.__getitem__, years)
            ]
        )
        return np.array([months[:, window.first : window.stop].sum(axis=1) for window in windows])

    def means(self, windows: list[Window], years: np.ndarray) -> np.ndarray:
        days = self.totals(np.ones(len(self.values)), windows, years)
        return self.totals(self.values, windows, years) / days
