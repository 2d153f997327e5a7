"""The `.WTH` weather files of the DSSAT crop models."""

import re

from yieldhedge.data.reading.sheets import Rows, make_sheet, numbered_lines
from yieldhedge.data.reading.table import Origin, Sheet
from yieldhedge.data.reading.weather.publishers import DSSAT

_HEADER = re.compile(r"^ *@ *(DATE|YRDAY|WEYR|YEAR)\b", re.MULTILINE | re.IGNORECASE)


def parse(text: str, origin: Origin) -> Sheet | None:
    """A row a day, if the text is in this format."""
    if not _HEADER.search(text[:20_000]):
        return None
    return make_sheet(origin, _rows(text, origin), format=DSSAT.name)


def _rows(text: str, origin: Origin) -> Rows:
    """Values end under the last letter of their heading, and may be followed by a flag."""
    ends: list[int] = []
    station, station_follows = "", False
    for number, whole in numbered_lines(text):
        line = whole.split("!")[0].rstrip()
        if _HEADER.match(line):
            headings = list(re.finditer(r"[^\s@]+", line))
            ends = [heading.end() for heading in headings]
            yield number, ["station", *(heading[0] for heading in headings)]
        elif line.lstrip().startswith("@"):
            ends, station_follows = [], "INSI" in line.upper()
        elif station_follows and line:
            station, station_follows = line.split()[0], False
        elif ends and line.lstrip()[:1].isdecimal():
            cells = _cells(line, ends)
            if cells is None:
                raise origin.error(
                    f"line {number} does not fit the columns of its @ line; align its values"
                )
            yield number, [station, *cells]


def _cells(line: str, ends: list[int]) -> list[str] | None:
    fields = line.split()
    if len(fields) != len(ends):
        line = re.sub(r"(?<=[\d.])[A-Za-z]", " ", line)
        fields = line.split()
    if len(fields) == len(ends):
        return [field.rstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ") for field in fields]
    if ends[0] == len("YYDDD") and re.match(r"\d{7} ", line):
        ends = [end + 2 for end in ends]
    spans = list(zip([0, *ends], ends, strict=False))
    cells = [line[start:end] for start, end in spans]
    # A full field touches the one before, as in 12.0101.25; any other number across a boundary
    # does not fit.
    straddles = any(
        re.fullmatch(r"[\d.-][\d.]", line[start - 1 : start + 1])
        and len(line[start:end].strip()) < end - start
        for start, end in [*spans[1:], (ends[-1], len(line) + 1)]
    )
    return None if straddles or any(len(cell.split()) > 1 for cell in cells) else cells
