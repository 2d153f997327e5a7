"""Read a daily weather file, and merge a site's sources."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from yieldhedge.data.reading.duplicates import KeyedValues, resolve_duplicates
from yieldhedge.data.reading.loading import load_tables
from yieldhedge.data.reading.numbers import is_missing_code
from yieldhedge.data.reading.selecting import check_single_series, usable_tables
from yieldhedge.data.reading.table import Origin, Table
from yieldhedge.data.reading.text import fold, listing, pair_setting, quote, setting
from yieldhedge.data.reading.weather.columns import (
    find_variables,
    keep_station,
    station_columns,
)
from yieldhedge.data.reading.weather.dating import check_dates, date_rows
from yieldhedge.data.reading.weather.layouts import to_daily_rows
from yieldhedge.data.reading.weather.names import other_words, variable_named
from yieldhedge.data.reading.weather.publishers import (
    Publisher,
    known_header,
    quality_flags,
    recognise,
)
from yieldhedge.data.reading.weather.roles import header_rules, roles_in
from yieldhedge.data.reading.weather.values import FEWEST_WET_DAYS, read_cells, to_metric
from yieldhedge.errors import InputError
from yieldhedge.limits import MAX_SPAN_YEARS
from yieldhedge.settings.sources import WeatherFile
from yieldhedge.variables import UNITS, VARIABLES
from yieldhedge.wording import counted

_SET_ASIDE = {"date": "datetime64[us]", "variable": str, "value": float, "reason": str}
_QUALIFIED = {"date": "datetime64[us]", "variable": str, "status": str}
# Sources that differ by no more than rounding agree.
_ROUNDING = 0.051


def _set_aside(rows: list[tuple] | None = None) -> pd.DataFrame:
    return pd.DataFrame(rows or [], columns=list(_SET_ASIDE)).astype(_SET_ASIDE)


def _qualified(rows: list[tuple] | None = None) -> pd.DataFrame:
    return pd.DataFrame(rows or [], columns=list(_QUALIFIED)).astype(_QUALIFIED)


@dataclass(frozen=True)
class WeatherReading:
    """A file as understood: metric `days` on a sorted index, before any check or filling."""

    days: pd.DataFrame
    remarks: list[str] = field(default_factory=list)
    kind: str = "unstated"
    set_aside: pd.DataFrame = field(default_factory=_set_aside)
    name: str = ""
    # Values of `days` that were not plainly observed: date, variable, and a status in words.
    qualified: pd.DataFrame = field(default_factory=_qualified)


@dataclass(frozen=True)
class _Part:
    """What one table holds."""

    table: Table
    publisher: Publisher
    series: list[tuple[str, KeyedValues]]
    set_aside: list[tuple]
    assumed: bool


def read_weather(
    path: Path, source: WeatherFile, near: tuple[float, float] | None = None
) -> WeatherReading:
    """Read a weather file. `near` is the site's latitude and longitude, for a gridded file."""
    origin = Origin(str(path))
    needed = "the date of daily weather (a date, or year, month and day)"
    tables = load_tables(path, origin, source, header_rules(source), needed, known_header)
    parts = usable_tables(tables, lambda table: _read_table(table, source))
    # `variable` is lent to sheets that name none only if no sheet names it.
    named = [part for part in parts if part.series and not part.assumed]
    parts = named or [part for part in parts if part.series]
    if parts:
        stations = [(part.table, [*station_columns(part.table, source), []][0]) for part in parts]
        check_single_series(stations, "stations", other_words, source)
    by_variable = defaultdict(list)
    for part in parts:
        for variable, series in part.series:
            by_variable[variable].append(series)
    _check_asked_for(list(by_variable), tables, origin, source)

    columns, set_aside = {}, [row for part in parts for row in part.set_aside]
    for variable in filter(by_variable.__contains__, VARIABLES):
        columns[variable], dropped = resolve_duplicates(by_variable[variable], variable, source)
        set_aside += [(day, variable, value, "rows disagree") for day, value in dropped.items()]
    days = pd.DataFrame(columns).dropna(axis="columns", how="all")
    if days.empty:
        raise origin.error("every value is missing; check the period and the station exported")
    days.index = pd.DatetimeIndex(days.index, name="date").as_unit("us")
    _check_span(days, str(path))
    days = _with_dry_days(days, origin, source)
    publisher = parts[0].publisher
    summary = (
        f"Read {path.name} as {publisher.name}: {counted(len(days), 'day')} from "
        f"{days.index[0]:%Y-%m-%d} to {days.index[-1]:%Y-%m-%d}."
    )
    remarks = list(dict.fromkeys([summary, *origin.remarks]))
    kind = source.kind or publisher.kind
    return WeatherReading(days, remarks, kind, _set_aside(set_aside), path.name)


def _read_table(table: Table, source: WeatherFile) -> _Part:
    table, heading = keep_station(table, source)
    table, publisher = recognise(table, source)
    table = to_daily_rows(table, source)
    roles = roles_in(table, source)
    days = date_rows(table, roles, source)
    found = find_variables(table, roles, heading, publisher, source)
    written = [
        read_cells(table, held, days, roles.get("unit"), publisher, source) for held in found
    ]
    filled = np.zeros(len(table), dtype=bool)
    for cells in written:
        filled[cells.held.rows] |= ~np.isnan(cells.numbers.values) & ~is_missing_code(
            cells.numbers.values
        )
    check_dates(table, days, filled, roles)

    used = {*roles.values(), *(held.column for held in found)}
    unused = [i for i, name in enumerate(table.names) if name and i not in used]
    stations = [i for group in station_columns(table, source) for i in group]
    if ignored := [
        table.names[i] for i in unused if i not in stations and table.names[i] != "qflag"
    ]:
        table.origin.remark(f"Columns not read: {listing(ignored, 12)}.")
    labels = [i for i in unused if not variable_named(table.names[i])]
    series, set_aside = [], []
    for cells in written:
        values, variable = to_metric(cells, written, publisher, source), cells.held.variable
        if values is None:
            continue
        flags = quality_flags(cells.table, cells.held.column, publisher)
        if flags is not None and (failed := (flags != "") & ~np.isnan(values)).any():
            rows = zip(cells.days[failed], values[failed], flags[failed], strict=True)
            set_aside += [
                (day, variable, x, f"failed NOAA's check: flag {f}") for day, x, f in rows
            ]
            values = np.where(failed, np.nan, values)
            table.origin.remark(
                f"{variable}: set aside {counted(failed.sum(), 'value')} with a quality flag."
            )
        dated = ~np.isnat(cells.days)
        own = cells.table if dated.all() else cells.table.take(dated)
        series.append((variable, KeyedValues(own, cells.days[dated], values[dated], labels)))
    return _Part(table, publisher, series, set_aside, any(held.assumed for held in found))


def _with_dry_days(days: pd.DataFrame, origin: Origin, source: WeatherFile) -> pd.DataFrame:
    """A gauge's record may list only the days on which it rained."""
    every_day = days.asfreq("D")
    only_wet = list(days) == ["rain"] and not (days["rain"] == 0).any()
    if not only_wet or len(days) == len(every_day) or source.blank_rain == "missing":
        return days
    unlisted = counted(len(every_day) - len(days), "day")
    if source.blank_rain == "dry":
        origin.remarks.append(f"rain: {unlisted} without a row read as dry.")
        return days.reindex(every_day.index, fill_value=0.0)
    if len(days) >= FEWEST_WET_DAYS and len(every_day) > 1.5 * len(days):
        raise origin.error(
            f"it lists no dry day and leaves out {unlisted}, which may have been dry; set "
            f"{setting('blank_rain', 'dry')} or `blank_rain: missing`"
        )
    return days


def _check_asked_for(
    found: list[str], tables: list[Table], origin: Origin, source: WeatherFile
) -> None:
    for variable, name in source.columns.items():
        wanted = variable in VARIABLES and source.variable in (None, variable)
        if wanted and variable not in found and fold(name) != "none":
            tables[0].require(name, "columns")
    if source.variable and not found:
        raise origin.error(
            f"`variable` is {quote(source.variable)}, but the file names other variables; remove "
            f"that setting, or overrule the file with "
            f"{pair_setting('columns', source.variable, 'NAME')}"
        )


def _check_span(days: pd.DataFrame, where: str) -> None:
    first, last = days.index[0], days.index[-1]
    if last.year - first.year > MAX_SPAN_YEARS:
        raise InputError(
            f"{where}: the dates run from {first:%Y-%m-%d} to {last:%Y-%m-%d}, past the limit of "
            f"{MAX_SPAN_YEARS} years; look for a mistyped year"
        )


def merge_weather(readings: list[WeatherReading]) -> WeatherReading:
    """Each value comes from the first source that has it."""
    if len(readings) == 1:
        return readings[0]
    days, remarks, kinds = readings[0].days, list(readings[0].remarks), {readings[0].kind}
    qualified = [readings[0].qualified]
    for number, reading in enumerate(readings[1:], 2):
        qualified.append(reading.qualified[~has_value(days, reading.qualified)])
        name = f"Source {number}" + (f" ({reading.name})" if reading.name else "")
        merged = days.combine_first(reading.days)
        added = int(merged.count().sum() - days.count().sum())
        remarks += [*reading.remarks, f"{name} adds {counted(added, 'value')}."]
        remarks += _disagreements(days, reading.days, name)
        kinds |= {reading.kind} if added else set()
        days = merged
    days = days[[name for name in VARIABLES if name in days]].sort_index()
    _check_span(days, ", ".join(reading.name for reading in readings))
    if len(kinds) > 1:
        remarks.append(f"The record mixes kinds of data: {', '.join(sorted(kinds))}.")
    # The record is described by the least direct of its sources.
    kind = next(k for k in ("synthetic", "reanalysis", "unstated", "station") if k in kinds)
    set_aside = pd.concat([reading.set_aside for reading in readings], ignore_index=True)
    return WeatherReading(
        days, remarks, kind, set_aside, "", pd.concat(qualified, ignore_index=True)
    )


def has_value(days: pd.DataFrame, listed: pd.DataFrame) -> np.ndarray:
    """For each row of a list with `date` and `variable`, whether `days` has that value."""
    present = days.reindex(index=listed["date"], columns=list(VARIABLES)).notna().to_numpy()
    return present[np.arange(len(listed)), pd.Index(VARIABLES).get_indexer(listed["variable"])]


def _disagreements(kept: pd.DataFrame, later: pd.DataFrame, name: str) -> list[str]:
    remarks = []
    for variable in kept.columns.intersection(later.columns):
        gaps = (later[variable] - kept[variable]).dropna()
        if differing := int((gaps.abs() > _ROUNDING).sum()):
            remarks.append(
                f"{name} disagrees about {variable} on {differing:,} of "
                f"{counted(len(gaps), 'shared day')}, by {gaps.mean():+.2f} {UNITS[variable]} on "
                f"average and {gaps.abs().max():.1f} at most; the earlier source is kept."
            )
    return remarks
