"""JSON from NASA POWER and Open-Meteo, and lists of records such as Meteostat's and NOAA's."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from yieldhedge.data.reading.formats.workbook import cell_text
from yieldhedge.data.reading.sheets import check_size, make_sheet
from yieldhedge.data.reading.table import Origin, Sheet
from yieldhedge.data.reading.text import quote
from yieldhedge.errors import InputError

POWER = "NASA POWER"
OPEN_METEO = "Open-Meteo"
_DAILY_STAMP = 8

Rows = Iterator[list[Any]]


def json_sheet(text: str, origin: Origin) -> Sheet:
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise origin.error(f"the JSON is cut off or damaged ({error}); get a fresh copy") from None
    try:
        rows, format = _recognise(reply, origin)
        numbered = enumerate(list(map(cell_text, row)) for row in rows)
        return make_sheet(origin, numbered, format=format)
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError):
        raise origin.error(
            "the JSON is not daily data from NASA POWER or Open-Meteo, nor a list of records; "
            "download it again, or save the data as CSV"
        ) from None


def _recognise(reply: Any, origin: Origin) -> tuple[Rows, str | None]:
    first = reply[0] if isinstance(reply, list) else reply
    if "properties" in first or "features" in first:
        return _power_rows(first, origin), POWER
    if "daily" in first:
        return _open_meteo_rows(reply if isinstance(reply, list) else [reply]), OPEN_METEO
    if "hourly" in first:
        raise origin.error("it holds hourly weather; download the daily variables")
    if isinstance(reply, list):
        return _record_rows(reply, origin), None
    if "results" in reply:
        return _record_rows(reply["results"], origin), None
    if "data" not in reply and (reason := reply.get("reason") or reply.get("messages")):
        raise origin.error(f"it holds an error in place of data: {quote(reason)}")
    return _record_rows(reply["data"], origin), None


def _heading(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _power_rows(reply: dict[str, Any], origin: Origin) -> Rows:
    points = reply.get("features", [reply])
    names = list(points[0]["properties"]["parameter"])
    described = reply.get("parameters") or reply.get("parameterInformation") or {}
    fill = reply.get("header", {}).get("fill_value")
    units = (described.get(name, {}).get("units") for name in names)
    yield ["location", "date", *map(_heading, names, units)]
    for point in points:
        series = point["properties"]["parameter"]
        place = " ".join(map(str, point.get("geometry", {}).get("coordinates", [])[:2]))
        for day in dict.fromkeys(day for name in names for day in series[name]):
            if len(day) != _DAILY_STAMP:
                raise origin.error("it holds hourly or monthly weather; download the daily data")
            values = (series[name].get(day) for name in names)
            yield [place, day, *(None if value == fill else value for value in values)]


def _open_meteo_rows(places: list[dict[str, Any]]) -> Rows:
    names = [name for name in places[0]["daily"] if name != "time"]
    units = places[0].get("daily_units", {})
    yield ["location_id", "time", *(_heading(name, units.get(name)) for name in names)]
    for number, place in enumerate(places):
        daily = place["daily"]
        for day, *values in zip(daily["time"], *(daily[name] for name in names), strict=True):
            if not isinstance(day, str):
                day = local_day(day, place["utc_offset_seconds"])
            yield [place.get("location_id", number), day, *values]


def local_day(unix_time: float, utc_offset: float) -> str:
    """The day that starts at this time. Rounding absorbs a change to summer time."""
    return str(date(1970, 1, 1) + timedelta(days=round((unix_time + utc_offset) / 86_400)))


def _record_rows(records: list[dict[str, Any]], origin: Origin) -> Rows:
    names = list({name: None for record in records for name, _ in record.items()})
    check_size(origin, len(records), len(names))
    yield names
    for record in records:
        yield [record.get(name) for name in names]
