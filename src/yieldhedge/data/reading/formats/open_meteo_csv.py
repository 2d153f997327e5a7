"""Open-Meteo's CSV, which stacks a table of places and one for each time step."""

from dataclasses import replace

import numpy as np

from yieldhedge.data.reading.table import Sheet, map_cells
from yieldhedge.data.reading.weather.publishers import OPEN_METEO

UTC_OFFSET = "utc_offset_seconds"


def reshape(sheet: Sheet) -> Sheet | None:
    """The last table, which has the longest step, with each place's offset from UTC beside it."""
    found = np.argwhere(sheet.cells[:10] == UTC_OFFSET)
    if not len(found) or sheet.format:
        return None
    starts = np.flatnonzero((sheet.cells[:, :2] == "time").any(axis=1))
    row, column = found[0]
    if not len(starts) or starts[0] <= row + 1:
        return None
    # Pasted exports repeat the whole layout, and are read as any table with repeated headers.
    if (sheet.cells[:, column] == UTC_OFFSET).sum() > 1:
        return None
    places, cells = sheet.cells[row + 1 : starts[0]], sheet.cells[starts[-1] :]
    offset_of = dict(zip(places[:, 0], places[:, column], strict=True))
    offsets = map_cells(cells[:, 0], lambda place: offset_of.get(place, places[0, column]))
    is_row = (cells[:, 1:] != "").any(axis=1)
    offsets = np.where(is_row, offsets, "")
    offsets[0] = UTC_OFFSET
    return replace(
        sheet,
        cells=np.column_stack([offsets, cells]),
        lines=sheet.lines[starts[-1] :],
        widths=sheet.widths[starts[-1] :] + 1,
        format=OPEN_METEO.name,
    )
