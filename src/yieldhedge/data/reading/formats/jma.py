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


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each station and time, under one row of headings, if the sheet is JMA's."""
    for row, cells in enumerate(sheet.cells[:10]):
        if cells[0] in _LABELS and any(map(JMA.variable, cells)):
            return make_sheet(sheet.origin, _rows(sheet, row), sheet.separator, JMA.name)
    return None


def _rows(sheet: Sheet, header: int) -> Rows:
    cells, headings = sheet.cells, sheet.cells[header]
    start = header + 1
    while start < len(cells) and not cells[start, 0]:
        start += 1
    below = ["".join(column) for column in cells[header + 1 : start].T]
    stations = cells[header - 1] if header else np.full(len(headings), "")
    labels = [i for i, heading in enumerate(headings) if heading in _LABELS]
    # For each station, the column under each name.
    columns: dict[str, dict[str, int]] = {}
    for i, (station, heading, kind) in enumerate(zip(stations, headings, below, strict=True)):
        if JMA.variable(heading) and kind in ("", _QUALITY):
            name = f"{base_name(heading)} quality" if kind else heading
            columns.setdefault(station, {}).setdefault(name, i)
    names = list({name: None for own in columns.values() for name in own})
    yield int(sheet.lines[header]), ["station", *(_LABELS[headings[i]] for i in labels), *names]
    for station, own in columns.items():
        for line, row in zip(sheet.lines[start:].tolist(), cells[start:], strict=True):
            values = [row[own[name]] if name in own else "" for name in names]
            if any(values):
                yield line, [station, *row[labels], *values]
