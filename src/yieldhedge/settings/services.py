"""Data that the workflow obtains for itself."""

import re
from datetime import date
from typing import Literal, Self

from pydantic import model_validator

from yieldhedge.fields import Day, Latitude, Longitude, Settings, check_order

DEFAULT_START, DEFAULT_END = date(1991, 1, 1), date(2025, 12, 31)
FIRST_DAYS = {"nasa-power": date(1981, 1, 1), "open-meteo": date(1940, 1, 1)}


class Download(Settings):
    source: Literal["nasa-power", "open-meteo"]
    """The service. Both give reanalysis, not station records."""
    latitude: Latitude
    """Degrees north."""
    longitude: Longitude
    """Degrees east."""
    start: Day | None = None
    """The first day to fetch. By default 1991-01-01."""
    end: Day | None = None
    """The last day to fetch. By default 2025-12-31, whatever today is, so that reruns agree."""
    url: str | None = None
    """The address of a mirror, to ask in place of the service."""

    @property
    def period(self) -> tuple[date, date]:
        return self.start or DEFAULT_START, self.end or DEFAULT_END

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_order(
            *self.period,
            first_key="start" if self.start else "the default start",
            last_key="end" if self.end else "the default end",
        )
        earliest = FIRST_DAYS[self.source]
        if self.period[0] < earliest:
            raise ValueError(f"{self.source} has no data before {earliest}; give a later `start`")
        if self.url is not None and not re.fullmatch(r"https?://[^\s/]\S*", self.url):
            raise ValueError(f"`url` should start with https:// or http://, not '{self.url}'")
        return self


class StandIn(Settings):
    source: Literal["stand-in"]
    """Synthetic data in place of the paper's, for the sites Bole, Tamale and Yendi."""
