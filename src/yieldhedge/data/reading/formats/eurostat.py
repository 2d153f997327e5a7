"""Eurostat's bulk TSV and its spreadsheets, brought to the columns of its SDMX-CSV."""

import re

import numpy as np

from yieldhedge.data.reading.sheets import Rows, make_sheet
from yieldhedge.data.reading.table import Sheet

_CORNER = re.compile(r"\\(TIME_PERIOD|time)$")
_VALUE = re.compile(r"(.*?) *((?<= )[a-z]+|@[A-Z])?")
_FIGURE = ["TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
_CODES = {"Crops": "crops", "Structure of production": "strucpro"}


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each key and year, if the sheet is in one of these layouts."""
    top = sheet.cells[:20, :10]
    for (row, column), cell in np.ndenumerate(top):
        if _CORNER.search(cell):
            return make_sheet(sheet.origin, _bulk_rows(sheet, row, column + 1), sheet.separator)
        if row and not column and top[row - 1, 0] == "TIME" and cell.endswith(" (Labels)"):
            return make_sheet(sheet.origin, _spreadsheet_rows(sheet, row), sheet.separator)
    return None


def _spreadsheet_rows(sheet: Sheet, header: int) -> Rows:
    """Lines above the table fix the other dimensions. A column of flags may follow each year."""
    cells, years = sheet.cells, [*sheet.cells[header - 1], "end"]
    side = [name.removesuffix(" (Labels)").lower() for name in filter(None, cells[header])]
    fixed = {_CODES[row[0]]: "".join(row[1:]) for row in cells[:header] if row[0] in _CODES}
    yield int(sheet.lines[header]), [*fixed, *side, *_FIGURE]
    for line, row in zip(sheet.lines[header + 1 :].tolist(), cells[header + 1 :], strict=True):
        if row[0].startswith(("Special value", "Observation flags", "Available flags")):
            return
        for i in filter(years.__getitem__, range(len(side), len(row))):
            flag = "" if years[i + 1] else row[i + 1]
            yield line, [*fixed.values(), *row[: len(side)], years[i], row[i], flag]


def _bulk_rows(sheet: Sheet, header: int, keys: int) -> Rows:
    """The keys are joined by commas in the first cell, and a flag follows its value."""
    names = _CORNER.sub("", ",".join(sheet.cells[header, :keys])).split(",")
    years = sheet.cells[header, keys:]
    yield int(sheet.lines[header]), [*names, *_FIGURE]
    for line, row in zip(
        sheet.lines[header + 1 :].tolist(), sheet.cells[header + 1 :], strict=True
    ):
        labels = ",".join(row[:keys]).split(",")
        for year, cell in zip(years, row[keys:], strict=True):
            if year and cell and cell != year and (parts := _VALUE.fullmatch(cell)):
                yield line, [*labels, year, parts[1], parts[2] or ""]
