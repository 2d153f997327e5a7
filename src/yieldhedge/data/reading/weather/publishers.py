"""What the publishers' formats imply without saying: columns, units and quality flags."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from yieldhedge.data.reading.dates import full_years
from yieldhedge.data.reading.formats.fixed_width import DSSAT, GHCN_ELEMENTS, GHCN_RAW, GSOD
from yieldhedge.data.reading.formats.json_replies import OPEN_METEO, POWER, local_day
from yieldhedge.data.reading.table import Sheet, Table, map_cells
from yieldhedge.data.reading.text import alphanumeric, base_name, setting
from yieldhedge.data.reading.weather.names import variable_named
from yieldhedge.settings.sources import WeatherFile
from yieldhedge.wording import counted

_GHCN_STATION = re.compile(r"(GHCND:)?(?=.*\d)[A-Z]{2}[01CEMNRSW][\w-]{8}")
_GHCN_VARIABLES = dict(
    zip(GHCN_ELEMENTS, ("tmax", "tmin", "tavg", "rain", "sunshine", "humidity"), strict=True)
)
_GHCN_BY_YEAR = ["station", "date", "element", "value", "mflag", "qflag", "sflag", "obstime"]
_METEOSTAT_BULK = "date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun".split()  # noqa: SIM905
_OPEN_METEO_VARIABLES = {
    "temperature2mmin": "tmin",
    "temperature2mmax": "tmax",
    "temperature2mmean": "tavg",
    "precipitationsum": "rain",
    "rainsum": "rain",
    "sunshineduration": "sunshine",
    "shortwaveradiationsum": "radiation",
    "relativehumidity2mmean": "humidity",
}
_POWER_VARIABLES = {
    "t2mmin": "tmin",
    "t2mmax": "tmax",
    "t2m": "tavg",
    "prectotcorr": "rain",
    "prectot": "rain",
    "allskysfcswdwn": "radiation",
    "rh2m": "humidity",
}
_GSOD_VARIABLES = {"min": "tmin", "max": "tmax", "temp": "tavg", "prcp": "rain"}
_TEMPERATURES = ("tmin", "tmax", "tavg")


def _units(temperature: str, rain: str, **others: str) -> dict[str, str]:
    return dict.fromkeys(_TEMPERATURES, temperature) | {"rain": rain} | others


@dataclass(frozen=True)
class Publisher:
    name: str = "a table"
    kind: str = "unstated"
    # The variable under a heading, or in a row of this element.
    variable: Callable[[str], str | None] = variable_named
    units: dict[str, str] = field(default_factory=dict)


def known_header(sheet: Sheet) -> list[str] | None:
    """The column names of bulk files that are published without any."""
    if len(sheet.cells) == 0:
        return None
    row = sheet.cells[0]
    if len(row) >= 4 and _GHCN_STATION.fullmatch(row[0]) and re.fullmatch(r"\d{8}", row[1]):
        return _GHCN_BY_YEAR[: len(row)] if re.fullmatch(r"[A-Z]\w{3}", row[2]) else None
    if len(row) == len(_METEOSTAT_BULK) and re.fullmatch(r"\d{4}-\d\d-\d\d", row[0]):
        numbers = pd.DataFrame(sheet.cells[:, [1, 2, 3, 9]]).apply(pd.to_numeric, errors="coerce")
        mean, low, high, pressure = numbers.median()
        fits = low < mean < high and (np.isnan(pressure) or 950 < pressure < 1060)
        return _METEOSTAT_BULK if fits else None
    return None


def recognise(table: Table, source: WeatherFile) -> tuple[Table, Publisher]:
    names = set(map(base_name, table.names))
    column = table.first("station", "id")
    station = "" if column is None else table.columns[column][0]
    if table.format == DSSAT:
        units = _units("C", "mm", radiation="MJ")
        return _with_dssat_centuries(table, source), Publisher(DSSAT, units=units)
    if table.format == POWER or "NASA/POWER" in " ".join(table.title) or _is_power(names):
        return table, Publisher(POWER, "reanalysis", _among(_POWER_VARIABLES), _units("C", "mm"))
    if table.format == OPEN_METEO or any(
        map(_open_meteo_variable, names - {"sunshineduration", "rainsum"})
    ):
        return _open_meteo(table, names)
    if table.format == GSOD or "frshtt" in names or _is_gsod_extract(station, names):
        publisher = Publisher(GSOD, "station", _among(_GSOD_VARIABLES), _units("F", "inch"))
        return _with_rain_flags_apart(table), publisher
    flagged = names & {"tmaxattributes", "tminattributes"}
    if table.format == GHCN_RAW or _GHCN_STATION.fullmatch(station) or flagged:
        return _ghcn(table, source)
    if {"wspd", "pres"} <= names and names & {"tsun", "prcp"}:
        # Its web export may be imperial without saying so; only sunshine has a fixed unit.
        return table, Publisher("Meteostat", units={"sunshine": "minutes"})
    return table, Publisher(units={"sunshine": "minutes"} if "tsun" in names else {})


def _among(variables: dict[str, str]) -> Callable[[str], str | None]:
    return lambda heading: variables.get(base_name(heading))


def _with_dssat_centuries(table: Table, source: WeatherFile) -> Table:
    """YYDDD becomes YYYYDDD."""
    column = table.first("date", "yrday")
    if column is None:
        return table
    cells = table.columns[column]
    short = map_cells(cells, lambda text: int(text) if re.fullmatch(r"\d{1,5}", text) else -1, int)
    full = full_years(short // 1000, table, source) * 1000 + short % 1000
    return table.put(column, np.where(short < 0, cells, full.astype(str).astype(object)))


def _is_power(names: set[str]) -> bool:
    """Its columns are known by their names after the header has been cut away."""
    return "year" in names and bool(names & {"prectotcorr", "allskysfcswdwn", "t2mmax"})


def _is_gsod_extract(station: str, names: set[str]) -> bool:
    """A spreadsheet drops the leading zeros of its station's code, or shows it as 6.5E+10."""
    coded = re.fullmatch(r"[\dA]\d{8,10}|\d[.,]\d+E\+\d\d", station) or "wban" in names
    return bool(coded) and {"date", "max", "min"} <= names


def _with_rain_flags_apart(table: Table) -> Table:
    """The older files write the flag after the amount, as in 0.25G."""
    rain = table.find("prcp")
    if rain is None or table.find("prcp_attributes") is not None:
        return table
    cells = table.columns[rain]
    table = table.add("PRCP_ATTRIBUTES", map_cells(cells, lambda text: text[-1:]))
    return table.put(rain, map_cells(cells, lambda text: re.sub(r"(?<=\d)[A-I]$", "", text)))


def _open_meteo_variable(heading: str) -> str | None:
    """With several models, each name ends in that of its model."""
    name = base_name(heading)
    return next((v for key, v in _OPEN_METEO_VARIABLES.items() if name.startswith(key)), None)


def _open_meteo(table: Table, names: set[str]) -> tuple[Table, Publisher]:
    def variable(heading: str) -> str | None:
        # `rain_sum` leaves out snow and showers.
        if base_name(heading).startswith("rainsum") and any("precipitationsum" in n for n in names):
            return None
        return _open_meteo_variable(heading)

    time = table.find("time")
    if time is not None and re.fullmatch(r"-?\d{9,10}", table.columns[time][0]):
        place = dict(zip(*(line.split() for line in [*table.title, "", ""][:2]), strict=False))
        offset = place.get("utc_offset_seconds", "")
        seconds = int(offset) if re.fullmatch(r"-?\d{1,5}", offset) else 0

        def day(text: str) -> str:
            return local_day(int(text), seconds) if re.fullmatch(r"-?\d{1,10}", text) else text

        table = table.put(time, map_cells(table.columns[time], day))
    if (dated := table.find("date")) is not None:
        table = table.put(dated, map_cells(table.columns[dated], _day_starting))
    return table, Publisher(OPEN_METEO, "reanalysis", variable, {"sunshine": "seconds"})


def _day_starting(text: str) -> str:
    """Its Python client gives local midnight in UTC, which east of Greenwich is the day before."""
    late = re.fullmatch(r"(\d{4}-\d\d-\d\d)[ T](1[1-9]|2\d):\d\d:00(\+00:00|Z)", text)
    day = pd.to_datetime(late[1], errors="coerce") if late else pd.NaT
    return text if pd.isna(day) else f"{day + pd.Timedelta(days=1):%Y-%m-%d}"


def _ghcn(table: Table, source: WeatherFile) -> tuple[Table, Publisher]:
    if table.find("station") is None:
        table = replace(
            table, names=["station" if base_name(n) == "id" else n for n in table.names]
        )

    def variable(heading: str) -> str | None:
        return _GHCN_VARIABLES.get(base_name(heading).upper())

    system = source.units if source.units == "imperial" else _ghcn_system(table, variable)
    if table.format == GHCN_RAW or system == "tenths":
        units = _units("0.1 C", "0.1 mm")
    elif system == "metric" and source.units != "tenths":
        units = _units("C", "mm")
    elif source.units or source.column_units or any("(" in name for name in table.names):
        units = {}
    else:
        raise table.origin.error(
            "NOAA exports GHCN-Daily in Fahrenheit and inches or in metric units, and this file "
            f"does not say which. Set {setting('units', 'imperial')}"
            ", `units: metric` or `units: tenths`"
        )
    return table, Publisher(GHCN_RAW, "station", variable, units | {"sunshine": "minutes"})


def _ghcn_system(table: Table, variable: Callable[[str], str | None]) -> str | None:
    """Raw files have whole tenths, metric exports one decimal, and US ones whole °F and 0.01 in."""
    element, value = table.first("element", "datatype"), table.first("value", "datavalue")
    if element is not None and value is not None:
        held = map_cells(table.columns[element], variable)
        cells = {name: table.columns[value][held == name] for name in set(held)}
    else:
        cells = {variable(n): column for n, column in zip(table.names, table.columns, strict=True)}
    texts = {name: list(filter(_is_reading, pd.unique(c))) for name, c in cells.items()}
    heat = [text for name in _TEMPERATURES for text in texts.get(name, [])]
    rain = texts.get("rain", [])
    if any(re.search(r"[.,]\d[1-9]", text) for text in rain):
        return None
    if any(map(_has_fraction, heat)) or sum(map(_has_fraction, rain)) > 10:
        return "metric"
    # No temperature reaches 135 in degrees of either kind, though one may be mistyped.
    too_large = [float(text.replace(",", ".")) > 135 for text in heat]
    if sum(too_large) > len(heat) / 10:
        return "tenths"
    if not all(text.lstrip("-").isdecimal() for text in heat + rain):
        return None
    # The layouts of the bulk files, which are always in tenths.
    opening = list(map(alphanumeric, table.names[:3]))
    attributed = any(name.upper().endswith("_ATTRIBUTES") for name in table.names)
    raw_layout = opening == ["station", "date", "element"] or (
        attributed and opening == ["station", "date", "latitude"]
    )
    return "tenths" if raw_layout or len(rain) > 3 else None


def _is_reading(text: str) -> bool:
    is_number = re.fullmatch(r"-?(\d{1,6}([.,]\d*)?|[.,]\d+)", text)
    return bool(is_number) and not re.fullmatch(r"-?9{3,}([.,][09]*)?|-99[.,]9", text)


def _has_fraction(text: str) -> bool:
    return bool(re.search(r"[.,]\d*[1-9]", text))


def quality_flags(table: Table, column: int, publisher: Publisher) -> np.ndarray | None:
    """For each row, the letter of the quality check that the publisher says its value failed."""
    name = table.names[column]
    attributes = table.first(f"{name}_ATTRIBUTES", "attributes")
    if publisher.name == GSOD and attributes is not None and base_name(name) == "prcp":
        unsure = int(np.isin(table.columns[attributes], ["H", "I"]).sum())
        if unsure:
            table.origin.remark(
                f"rain: on {counted(unsure, 'day')} GSOD has no full report (flags H and I). Its "
                "zeros are kept there, but it may have rained."
            )
    if publisher.name != GHCN_RAW:
        return None
    if attributes is not None:
        return map_cells(table.columns[attributes], lambda text: [*text.split(","), ""][1].strip())
    following = range(column + 1, min(column + 3, len(table.names)))
    own = next(
        (i for i in following if alphanumeric(table.names[i]).startswith("qualityflag")), None
    )
    flags = table.first(f"qflag_{name}", "qflag") if own is None else own
    return None if flags is None else table.columns[flags]
