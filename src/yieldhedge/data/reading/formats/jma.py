"""Downloads from the Japan Meteorological Agency, which repeat each heading over its flags."""

import numpy as np

from yieldhedge.data.reading.sheets import Rows, make_sheet
from yieldhedge.data.reading.table import Sheet
from yieldhedge.data.reading.text import base_name
from yieldhedge.data.reading.weather.publishers import JMA

_LABELS = {
    "年月日": "date",
    "年月日時": "date",
    "年": "year",
    "月": "month",
    "日": "day",
    "時": "hour",
}
_QUALITY = "品質情報"
_SIGNS = {")": "5", "]": "4", "#": "2", "×": "1", "/": "0"}


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each station and time, under one row of headings, if the sheet is JMA's."""
    for row, cells in enumerate(sheet.cells[:10]):
        if _LABELS.keys() & set(cells) and any(map(JMA.variable, cells)):
            return make_sheet(sheet.origin, _rows(sheet, row), sheet.separator, JMA.name)
    return None


def _rows(sheet: Sheet, header: int) -> Rows:
    cells, headings = sheet.cells, sheet.cells[header]
    labels = [i for i, heading in enumerate(headings) if heading in _LABELS]
    start = header + 1
    while start < len(cells) and not cells[start, labels[0]]:
        start += 1
    below = ["".join(column) for column in cells[header + 1 : start].T]
    stations = cells[header - 1] if header else np.full(len(headings), "")
    # For each station and heading, the column of values and that of their quality.
    columns: dict[str, dict[str, dict[str, int]]] = {}
    for i, (station, heading, kind) in enumerate(zip(stations, headings, below, strict=True)):
        if JMA.variable(heading):
            columns.setdefault(station, {}).setdefault(heading, {}).setdefault(kind, i)
    names = list({name: None for own in columns.values() for name in own})
    paired = [both for name in names for both in (name, f"{base_name(name)} quality")]
    yield int(sheet.lines[header]), ["station", *(_LABELS[headings[i]] for i in labels), *paired]
    for station, own in columns.items():
        for line, row in zip(sheet.lines[start:].tolist(), cells[start:], strict=True):
            values = [cell for name in names for cell in _value_and_quality(row, own.get(name, {}))]
            if any(values):
                yield line, [station, *row[labels], *values]


def _value_and_quality(row: np.ndarray, columns: dict[str, int]) -> tuple[str, str]:
    """The quality is in a column of its own, or is a sign after the value. `--` means none fell."""
    value, quality = (row[columns[kind]] if kind in columns else "" for kind in ("", _QUALITY))
    if value[-1:] in _SIGNS:
        value, quality = value.rstrip("".join(_SIGNS) + " "), _SIGNS[value[-1]]
    return "0" if value == "--" else value, quality
