"""Turn one variable's cells into metric values, or stop where their meaning is in doubt."""

import re
from dataclasses import dataclass
from itertools import filterfalse

import numpy as np

from yieldhedge.data.reading.numbers import Numbers, is_missing_code, read_numbers
from yieldhedge.data.reading.table import Table, distinct, map_cells
from yieldhedge.data.reading.text import fold, listing, pair_setting, quote, setting
from yieldhedge.data.reading.weather.columns import OPTIONAL, VariableColumn, legend
from yieldhedge.data.reading.weather.names import titles_other, variables_in
from yieldhedge.data.reading.weather.publishers import Publisher
from yieldhedge.data.reading.weather.units import (
    Unit,
    doubt,
    impossible,
    is_absurd,
    kind_of,
    metric_unit,
    system_unit,
    unit_choices,
    unit_named,
)
from yieldhedge.settings.sources import WeatherFile
from yieldhedge.wording import counted

_TRACE = re.compile(r"((0([.,]0+)? ?)?t|trc?|traces?|tracos?|ip|nil|neant|< ?0?[.,]\d+)\.?")
_MOST_UNREADABLE = 0.02
FEWEST_WET_DAYS = 30


@dataclass(frozen=True)
class RawValues:
    """A variable as it is written, in the rows of `table`."""

    held: VariableColumn
    table: Table
    days: np.ndarray
    numbers: Numbers
    unit: Unit | None


def read_cells(
    table: Table,
    held: VariableColumn,
    days: np.ndarray,
    unit_column: int | None,
    publisher: Publisher,
    source: WeatherFile,
) -> RawValues:
    table = table if held.rows.all() else table.take(held.rows)
    unit = _stated_unit(table, held, unit_column, publisher, source)
    numbers = read_numbers(table, held.column, source)
    if numbers.unreadable.any():
        bare, suffix = map_cells(table.columns[held.column], _split_suffix).T
        written = {unit_named(text, held.variable) for text in set(suffix) if text}
        # A unit in the cells serves if it is on most of them and nothing contradicts it.
        agrees = len(written) == 1 and None not in written and unit in (None, *written)
        if agrees and (unit or (suffix != "").sum() > (numbers.values > 0).sum()):
            table, unit = table.put(held.column, bare), written.pop()
            numbers = read_numbers(table, held.column, source)
    return RawValues(held, table, days[held.rows], numbers, unit)


def _split_suffix(text: str) -> tuple[str, str]:
    match = re.fullmatch(r"([-+−]?[\d.,]{1,20}) ?([^\d.,*]{1,8})", text)
    return (match[1], match[2]) if match else (text, "")


def _stated_unit(
    table: Table,
    held: VariableColumn,
    unit_column: int | None,
    publisher: Publisher,
    source: WeatherFile,
) -> Unit | None:
    variable = held.variable
    if text := source.column_units.get(variable):
        if unit := unit_named(text, variable):
            return unit
        raise table.origin.error(
            f"`column_units` gives {variable} the unit {quote(text)}; use one of "
            f"{unit_choices(variable)}, with `0.1` in front for tenths"
        )
    written = [] if unit_column is None else distinct(table.columns[unit_column])
    in_column = {unit_named(text, variable) for text in written}
    if len(in_column) > 1:
        raise table.origin.error(
            f"{variable} has several units, {listing(written)}; keep one with "
            f"{pair_setting('where', table.names[unit_column or 0], written[0])}"
        )
    described = legend(table, held.label)
    is_published = publisher.variable(held.label) or variable in source.columns
    return (
        next(iter(in_column), None)
        or unit_named(held.label, variable, in_prose=held.titled)
        or unit_named(described, variable, in_prose=True)
        or unit_named(" ".join(re.findall(r"\(.{1,12}?\)", held.label + described)), variable)
        or unit_named(publisher.units.get(variable, "") if is_published else "", variable)
        or system_unit(source.units, variable)
        or _titled_unit(table, variable)
    )


def _titled_unit(table: Table, variable: str) -> Unit | None:
    """The one unit that the titles give for this kind of variable."""
    found = set()
    for clause in filterfalse(titles_other, table.clauses(";|, ")):
        mentioned = set(map(kind_of, variables_in(clause)))
        if kind_of(variable) in mentioned or not (mentioned or variable in OPTIONAL):
            found.add(unit_named(clause, variable, in_prose=True))
    found.discard(None)
    if len(found) > 1:
        raise table.origin.error(
            f"its titles give {variable} several units; read each part with "
            f"{pair_setting('where', 'section', 'TITLE')}"
        )
    return next(iter(found), None)


def to_metric(
    cells: RawValues, others: list[RawValues], publisher: Publisher, source: WeatherFile
) -> np.ndarray | None:
    """None if the variable is one that can be spared and its unit cannot be told."""
    variable, origin = cells.held.variable, cells.table.origin
    values = _with_words_read(cells, publisher, source)
    unit = cells.unit or _assumed_unit(
        cells, values[~np.isnan(values) & ~is_missing_code(values)], others
    )
    if unit is None:
        return None
    metric = unit.to_metric(values)
    fills = _fills(values, unit, cells, others)
    if variable not in source.column_units and unit != system_unit(source.units, variable):
        _check_unit(metric[~fills & ~np.isnan(metric)], unit, cells)
    if fills.any():
        codes = listing(f"{value:g}" for value in values[fills])
        origin.remark(f"{variable}: {codes} read as missing ({counted(fills.sum(), 'value')}).")
    how = f"in {unit.name}" if cells.unit else f"taken to be in {unit.name}"
    converted = (
        "" if unit == metric_unit(variable) else f", converted to {metric_unit(variable).name}"
    )
    label = cells.held.label.removesuffix(" value").strip() or "value"
    if not np.isnan(metric[~fills]).all():
        origin.remark(f"{variable}: from {quote(label)}, {how}{converted}.")
    return np.where(fills, np.nan, metric)


def _fills(values: np.ndarray, unit: Unit, cells: RawValues, others: list[RawValues]) -> np.ndarray:
    """The numbers that stand for a missing value."""
    variable = cells.held.variable
    here = impossible(values, unit, variable)
    fills = here & is_missing_code(values)
    # -9.9 may be a frost and 99.9 a storm, but not on a day that has the same for the other.
    for other in others:
        name = other.held.variable
        beside = np.array_equal(other.held.rows, cells.held.rows)
        if beside and name not in OPTIONAL and kind_of(name) != kind_of(variable):
            there = impossible(values, other.unit or metric_unit(name), name)
            fills |= (values == other.numbers.values) & (here | there)
    for code in np.unique(values[is_missing_code(values) & ~fills]) if variable == "rain" else ():
        # True storms of about that size would outnumber those of exactly that size.
        exact, near = values == code, np.abs(values - code) < 0.2 * code
        if exact.sum() >= 3 and exact.sum() > near.sum() / 2:
            fills |= exact
    return fills


def _check_unit(metric: np.ndarray, unit: Unit, cells: RawValues) -> None:
    """People convert a file's values and leave its headings."""
    variable = cells.held.variable
    if is_absurd(metric, variable):
        raise cells.table.origin.error(
            f"{variable} should be in {unit.name}, but its values are far too large for that; "
            "if the file was converted, state the unit of every variable, as in "
            f"{pair_setting('column_units', variable, 'UNIT')}, from {unit_choices(variable)}"
        )


def _assumed_unit(cells: RawValues, values: np.ndarray, others: list[RawValues]) -> Unit | None:
    variable, origin = cells.held.variable, cells.table.origin
    imperial = [one.unit.name for one in others if one.unit and one.unit.is_imperial]
    reason = doubt(values, variable)
    if imperial and len(values) and variable not in OPTIONAL:
        reason = reason or f"stands beside values in {imperial[0]}"
    if reason is None:
        return metric_unit(variable)
    fault = f"{variable} names no unit and {reason}"
    exact = f"{pair_setting('column_units', variable, 'UNIT')}, from {unit_choices(variable)}"
    if variable not in OPTIONAL:
        raise origin.error(
            f"{fault}. Set {setting('units', 'imperial')}, `units: metric` or `units: tenths`; or "
            f"{exact}. List any code for a missing value in `missing`"
        )
    if len(others) == 1:
        raise origin.error(f"{fault}. Set {exact}")
    origin.remark(f"{variable} is not read: it names no unit and {reason}. Set {exact}.")
    return None


def _with_words_read(cells: RawValues, publisher: Publisher, source: WeatherFile) -> np.ndarray:
    """The values, once traces, blanks and other text have been accounted for."""
    variable, table, dated = cells.held.variable, cells.table, ~np.isnat(cells.days)
    texts = table.columns[cells.held.column]
    values = np.where(dated, cells.numbers.values, np.nan)
    unreadable = cells.numbers.unreadable & dated
    if variable == "rain":
        trace = unreadable.copy()
        trace[unreadable] = map_cells(
            texts[unreadable], lambda text: bool(_TRACE.fullmatch(fold(text))), bool
        )
        if trace.any():
            table.origin.remark(f"rain: a trace is read as 0 mm ({counted(trace.sum(), 'day')}).")
        blank = cells.numbers.blank & dated
        if source.blank_rain == "dry":
            values[blank] = 0
            table.origin.remark(f"rain: {counted(blank.sum(), 'blank day')} read as dry.")
        elif source.blank_rain is None and publisher.name == Publisher.name:
            _check_blanks(values, blank, table)
        values[trace], unreadable = 0, unreadable & ~trace
    if unreadable.any():
        row = int(np.argmax(unreadable))
        example = f"{quote(texts[row])} on {table.at(row)}"
        if unreadable.sum() > _MOST_UNREADABLE * np.isfinite(values).sum():
            raise table.origin.error(
                f"{variable} has {example}, which is not a number "
                f"({counted(unreadable.sum(), 'such cell')}). Correct it or, if it means missing, "
                f"set {setting('missing', quote(texts[row])[1:-1])}"
            )
        table.origin.remark(
            f"{variable}: text in {counted(unreadable.sum(), 'cell')} is read as missing, such as "
            f"{example}."
        )
    return values


def _check_blanks(values: np.ndarray, blank: np.ndarray, table: Table) -> None:
    """Filling dry days as if they were gaps, from wet days alone, would multiply the rain."""
    wet, dry = (values > 0).sum(), (values == 0).sum()
    if wet >= FEWEST_WET_DAYS and blank.sum() > wet / 2 and dry < 0.05 * min(wet, blank.sum()):
        raise table.origin.error(
            f"rain is blank on {counted(blank.sum(), 'day')} and zero on {dry:,}, so a blank may "
            f"mean a dry day; set {setting('blank_rain', 'dry')} or `blank_rain: missing`"
        )
