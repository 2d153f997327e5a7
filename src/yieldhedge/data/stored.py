"""Rebuild a site's record and yields from the tables of the first two stages."""

from collections.abc import Mapping

import pandas as pd

from yieldhedge.record import Record
from yieldhedge.variables import VARIABLES

Stage = Mapping[str, pd.DataFrame]


def _daily(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_index("date")[list(VARIABLES)].dropna(axis="columns", how="all")


def observed_weather(read: Stage) -> pd.DataFrame:
    return _daily(read["weather"])


def site_record(read: Stage, imputed: Stage) -> Record:
    observed = observed_weather(read)
    return Record(observed, _daily(imputed["filled"]).reindex_like(observed))


def site_yields(read: Stage) -> pd.Series:
    """t/ha by year; empty where the site has none."""
    return read["yields"].set_index("year")["yield"].dropna()


def has_weather(read: Stage) -> bool:
    return not read["sources"].empty


def was_left_out(read: Stage) -> bool:
    return not has_weather(read) and read["yields"].empty
