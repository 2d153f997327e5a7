"""Eurostat's bulk TSV and its spreadsheets, brought to the columns of its SDMX-CSV."""

import re

import numpy as np

from yieldhedge.data.reading.sheets import Rows, make_sheet
from yieldhedge.data.reading.table import Sheet

_CORNER = re.compile(r"\\time([_ ]period)?(?=,|$)", re.IGNORECASE)
_VALUE = re.compile(r"(.*?) *((?<= )[a-z]+|@[A-Z])?")
_WIDEST = 100
_FIGURE = ["TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]
_CODES = {"Crops": "crops", "Structure of production": "strucpro"}


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each key and year, if the sheet is in one of these layouts."""
    top = sheet.cells[:20, :_WIDEST]
    for row, cells in enumerate(top):
        if any(map(_CORNER.search, cells)):
            return make_sheet(sheet.origin, _bulk_rows(sheet, row), sheet.separator)
        if row and top[row - 1, 0] == "TIME" and cells[0].endswith(" (Labels)"):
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


def _bulk_rows(sheet: Sheet, header: int) -> Rows:
    """The keys are joined by commas in one cell, and a flag follows its value."""
    headings = sheet.cells[header]
    is_year = np.array([heading[:4].isdecimal() for heading in headings])
    is_key = ~is_year & (headings != "")
    names = _CORNER.sub("", ",".join(headings[is_key])).split(",")
    yield int(sheet.lines[header]), [*names, *_FIGURE]
    below = slice(header + 1, None)
    for line, row in zip(sheet.lines[below].tolist(), sheet.cells[below], strict=True):
        labels = ",".join(row[is_key]).split(",")
        for year, cell in zip(headings[is_year], row[is_year], strict=True):
            if cell and cell != year and (parts := _VALUE.fullmatch(cell)):
                yield line, [*labels, year, parts[1], parts[2] or ""]
