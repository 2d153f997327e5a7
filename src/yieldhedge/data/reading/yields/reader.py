"""Read a table of yearly yields."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from yieldhedge.data.reading.loading import load_tables
from yieldhedge.data.reading.selecting import check_single_series, usable_tables
from yieldhedge.data.reading.table import Origin, distinct
from yieldhedge.data.reading.text import fold, listing, pair_setting, setting
from yieldhedge.data.reading.yields.caveats import caveats_in
from yieldhedge.data.reading.yields.layouts import LongTable, to_long
from yieldhedge.data.reading.yields.measures import Measure, read_measure
from yieldhedge.data.reading.yields.names import other_words
from yieldhedge.data.reading.yields.rows import header_rules, label_columns
from yieldhedge.errors import InputError
from yieldhedge.settings.sources import YieldFile
from yieldhedge.wording import counted, year_spans

# Typical yields in t/ha that need no stated unit: of any crop, and of roots, cane and fruit.
_LEAST, _MOST_GRAIN, _MOST_BULKY = 0.05, 15, 130
_BULKY = re.compile(
    r"cassava|manioc|mandioca|yam|igname|potato|batata|\bcana\b|cann?e\b|beet|banan|plantain|tomat"
)
_MISMATCH = 0.1


@dataclass(frozen=True)
class YieldReading:
    """Yields in t/ha on a sorted index of years, and what was understood of their file."""

    yields: pd.Series
    remarks: list[str] = field(default_factory=list)
    # The file's own notes on the rows kept, to be said beside any result.
    caveats: list[str] = field(default_factory=list)


def read_yields(path: Path, source: YieldFile) -> YieldReading:
    origin = Origin(str(path))
    tables = load_tables(path, origin, source, header_rules(source), "a year and a yield")
    longs = usable_tables(tables, lambda table: to_long(table, source))
    for role in ("place", "crop"):
        labelled = [(long.table, label_columns(long.table, role, source)) for long in longs]
        check_single_series(labelled, f"{role}s", other_words, source)
    crop = " ".join(_crop_words(long, source) for long in longs)

    given = read_measure(longs, "yield", crop, source)
    try:
        ratio, area = _production_over_area(longs, crop, source)
    except InputError:
        if given is None:
            raise
        origin.remarks.append("Area and production are unclear, so they do not check the yields.")
        ratio = area = None
    chosen = given or ratio
    if chosen is None:
        held = listing(label or "value" for long in longs for label in long.labels)
        raise origin.error(
            f"it has no yields, nor both area and production, in the rows kept ({held}). Check "
            f"`where`, or name the column with {pair_setting('columns', 'yield', 'NAME')}"
        )
    yields = chosen.values
    if area:
        # Zero stands for "not grown" where nothing was sown.
        yields = yields[(yields != 0) | (area.values.reindex(yields.index) != 0)]
    if yields.empty:
        raise origin.error("every yield is missing in the rows kept; check `where`")
    borne_out = ratio is not None and _mismatches(yields, ratio.values).mean() < 0.5
    _check_size(
        yields, chosen.unit_known or bool(ratio and ratio.unit_known and borne_out), crop, origin
    )
    if given is None:
        origin.remarks.append("Yield is production divided by area.")
    elif ratio:
        yields = _compare_with_ratio(yields, ratio.values, origin)

    yields = yields.round(10).rename("yield").rename_axis("year")
    summary = f"Read {path.name}: {counted(len(yields), 'yield')}, for {year_spans(yields.index)}."
    remarks = list(dict.fromkeys([summary, *origin.remarks]))
    return YieldReading(yields, remarks, caveats_in(chosen.parts, yields.index, source))


def _crop_words(long: LongTable, source: YieldFile) -> str:
    """The crop's name, or else every text that may hold it."""
    table = long.table
    named = [n for i in label_columns(table, "crop", source) for n in distinct(table.columns[i])]
    texts = [*distinct(long.labels), *distinct(table.sections), table.origin.sheet or ""]
    return " ".join([*named, source.crop] if source.crop else named or texts)


def _production_over_area(
    longs: list[LongTable], crop: str, source: YieldFile
) -> tuple[Measure | None, Measure | None]:
    """That ratio, and the area."""
    area, production = (read_measure(longs, name, crop, source) for name in ("area", "production"))
    if area is None or production is None:
        return None, area
    factors = area.factors | production.factors
    if None in factors and factors - {None, 1}:
        bare, unit = ("production", "t") if area.unit_known else ("area", "ha")
        raise longs[0].table.origin.error(
            f"{bare} names no unit, beside a measure that is not in ha or t; state it, as in "
            f"{pair_setting('column_units', bare, unit)}"
        )
    ratio = (production.values / area.values.where(area.values > 0)).dropna()
    return Measure(ratio, area.parts + production.parts, factors), area


def _check_size(yields: pd.Series, unit_known: bool, crop: str, origin: Origin) -> None:
    typical = yields[yields > 0].median()
    most = _MOST_BULKY if _BULKY.search(fold(crop)) else _MOST_GRAIN
    cure = f"state the unit, as in {pair_setting('column_units', 'yield', 'kg/ha')}"
    if not unit_known and (typical < _LEAST or typical > most):
        raise origin.error(
            f"no unit is named, and a typical yield of {typical:g} may not be in t/ha; {cure}, or "
            "those of `area` and `production`. For bushels an acre, set "
            f"{setting('units', 'imperial')}"
        )
    if typical < _LEAST / 5 or typical > 5 * _MOST_BULKY:
        raise origin.error(
            f"a typical yield comes to {typical:g} t/ha, which no crop gives; {cure}, or the "
            f"decimal mark with {setting('decimal', 'comma')}"
        )
    if not unit_known:
        origin.remarks.append("No unit is named; yields are taken to be in t/ha.")


def _mismatches(yields: pd.Series, ratio: pd.Series) -> pd.Series:
    """Allowing for yields that are rounded to one decimal."""
    gaps = (yields - ratio).dropna().abs()
    return gaps > _MISMATCH * yields[gaps.index] + 0.05


def _compare_with_ratio(yields: pd.Series, ratio: pd.Series, origin: Origin) -> pd.Series:
    """Production over area checks the yields and, if it bears them out, fills their gaps."""
    differs = _mismatches(yields, ratio)
    if differs.any():
        origin.remarks.append(
            f"In {year_spans(differs.index[differs])} the yield is over {_MISMATCH:.0%} from "
            "production divided by area; the yield is kept as given."
        )
    absent = ratio[ratio > 0].index.difference(yields.index)
    if len(absent) and differs.mean() < 0.5:
        origin.remarks.append(f"The yield of {year_spans(absent)} is production divided by area.")
        return pd.concat([yields, ratio[absent]]).sort_index()
    return yields
