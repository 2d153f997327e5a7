"""A station's daily weather, before and after its gaps are filled."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from yieldhedge.variables import mean_temperature


@dataclass(frozen=True)
class Record:
    """Two frames on the same unbroken daily index, with a column for each variable held.

    `observed` is NaN where a value is missing or was set aside. `filled` equals it elsewhere, and
    is itself NaN only where nothing could be filled.
    """

    observed: pd.DataFrame
    filled: pd.DataFrame

    @cached_property
    def temperature(self) -> pd.Series:
        """The day's mean temperature, on observed days only."""
        return mean_temperature(self.observed)

    def daily(self, variable: str) -> pd.DataFrame:
        """`value` with gaps filled, and whether each day was `observed`.

        `variable` is a column, or "temperature" for the day's mean. One that the station lacks
        comes back as missing throughout.
        """
        if variable == "temperature":
            seen = self.temperature
            value = seen.fillna(mean_temperature(self.filled))
        else:
            seen = self.observed.reindex(columns=[variable])[variable]
            value = self.filled.reindex(columns=[variable])[variable]
        return pd.DataFrame({"value": value, "observed": seen.notna()})
