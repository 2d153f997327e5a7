"""Eurostat's bulk TSV, which joins its keys in the first cell and writes flags after values."""

import re

from yieldhedge.data.reading.sheets import Rows, make_sheet
from yieldhedge.data.reading.table import Sheet

_CORNER = re.compile(r"\\(TIME_PERIOD|time)$")
_VALUE = re.compile(r"(.*?) *((?<= )[a-z]+|@[A-Z])?")


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each key and year, as in Eurostat's SDMX-CSV, if the sheet is in this format."""
    for row, cells in enumerate(sheet.cells[:10]):
        for column, cell in enumerate(cells[:10]):
            if _CORNER.search(cell):
                return make_sheet(sheet.origin, _rows(sheet, row, column + 1), sheet.separator)
    return None


def _rows(sheet: Sheet, header: int, keys: int) -> Rows:
    names = _CORNER.sub("", ",".join(sheet.cells[header, :keys])).split(",")
    years = sheet.cells[header, keys:]
    yield int(sheet.lines[header]), [*names, "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
    for line, row in zip(
        sheet.lines[header + 1 :].tolist(), sheet.cells[header + 1 :], strict=True
    ):
        labels = ",".join(row[:keys]).split(",")
        for year, cell in zip(years, row[keys:], strict=True):
            if year and cell and cell != year and (parts := _VALUE.fullmatch(cell)):
                yield line, [*labels, year, parts[1], parts[2] or ""]
