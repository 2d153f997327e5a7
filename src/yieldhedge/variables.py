"""The daily variables, and the day's mean temperature."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

UNITS = {
    "tmin": "°C",
    "tmax": "°C",
    "tavg": "°C",
    "rain": "mm",
    "sunshine": "h",
    "radiation": "MJ/m²",
    "humidity": "%",
}
VARIABLES = tuple(UNITS)
_IN_WORDS = {
    "tmin": "minimum temperature",
    "tmax": "maximum temperature",
    "tavg": "average temperature",
    "temperature": "average temperature",
}


def in_words(variable: str) -> str:
    return _IN_WORDS.get(variable, variable)


def mean_temperature(weather: pd.DataFrame) -> pd.Series:
    """(tmin + tmax) / 2 in °C. The source's own mean serves only on days that have neither."""
    columns = weather.reindex(columns=["tmin", "tmax", "tavg"]).astype(float)
    neither = columns["tmin"].isna() & columns["tmax"].isna()
    midrange = (columns["tmin"] + columns["tmax"]) / 2
    return midrange.mask(neither, columns["tavg"]).rename("temperature")
