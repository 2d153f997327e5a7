"""Tables from SIDRA, of Brazil's statistics office IBGE, whose headers nest several dimensions."""

import re
from dataclasses import replace

import numpy as np

from yieldhedge.data.reading.sheets import Rows, make_sheet
from yieldhedge.data.reading.table import Sheet, fill_down
from yieldhedge.data.reading.text import fold

_TITLE = re.compile(r"tabela \d+ - .*")
_FIGURE = re.compile(r"[\d., ]+|[-X]")
_DIMENSIONS = re.compile(r"(ano|variavel|produto)\b.*")


def reshape(sheet: Sheet) -> Sheet | None:
    """A row for each figure with a column for each dimension, if the sheet is SIDRA's."""
    if not any(_TITLE.fullmatch(fold(cell)) for cell in sheet.cells[:10, :1].ravel()):
        return None
    # A user's notes may stand to the right of the figures.
    figures = [i for i, column in enumerate(sheet.cells.T) if any(map(_FIGURE.fullmatch, column))]
    sheet = replace(sheet, cells=sheet.cells[:, : max(figures, default=0) + 1])
    starts = [i for i, cell in enumerate(sheet.cells[:, 0]) if _TITLE.fullmatch(fold(cell))]
    stops = [*starts[1:], len(sheet.cells)]
    rows = (row for span in zip(starts, stops, strict=True) for row in _rows(sheet, *span))
    long = make_sheet(sheet.origin, rows, sheet.separator)
    return long if len(long.cells) else None


def _rows(sheet: Sheet, start: int, stop: int) -> Rows:
    """Below the title, `Name - value` fixes a dimension, and `Ano x Produto` lists those across."""
    cells, fixed, row = sheet.cells, {}, start + 1
    while row < stop and not any(cells[row, 1:]):
        name, _, value = cells[row, 0].partition(" - ")
        fixed[name], row = value, row + 1
    if row == stop or not _DIMENSIONS.fullmatch(fold([*filter(None, cells[row])][-1])):
        return
    side = int(np.flatnonzero(cells[row] != "")[-1])
    across = cells[row, side].split(" x ")
    first = row + 1 + len(across)
    if first >= stop:
        return
    headings = np.array([fill_down(level) for level in cells[row + 1 : first, side:]]).T
    used = np.flatnonzero(cells[first - 1, side:] != "")
    yield int(sheet.lines[row]), [*cells[row, :side], *fixed, *across, "Valor"]
    labels = cells[first, :side]
    for line, own in zip(sheet.lines[first:stop].tolist(), cells[first:stop], strict=True):
        if fold(own[0]).startswith("fonte") or not any(own[1:]):
            return
        labels = np.where(own[:side] != "", own[:side], labels)
        for i in used:
            yield line, [*labels, *fixed.values(), *headings[i], own[side + i]]
