"""Formats of fixed width: GHCN-Daily `.dly`, GSOD `.op` and DSSAT `.WTH`."""

import re
from collections.abc import Iterator

from yieldhedge.data.reading.sheets import make_sheet
from yieldhedge.data.reading.table import Origin, Sheet

GHCN_RAW = "GHCN-Daily"
GSOD = "GSOD"
DSSAT = "DSSAT weather"
GHCN_ELEMENTS = ("TMAX", "TMIN", "TAVG", "PRCP", "TSUN", "RHAV")

Rows = Iterator[tuple[int, list[str]]]

_DLY_LINE = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}[ \d-]{4}\d")
_DLY_LAST_VALUE_ENDS = 266
_DSSAT_HEADER = re.compile(r"^ *@ *(DATE|YRDAY|WEYR|YEAR)\b", re.MULTILINE | re.IGNORECASE)
_GSOD_SPANS = {
    "STATION": (0, 12),
    "DATE": (14, 22),
    "TEMP": (24, 30),
    "MAX": (102, 108),
    "MIN": (110, 116),
    "PRCP": (118, 124),
}


def fixed_format_sheet(text: str, origin: Origin) -> Sheet | None:
    start = text[:20_000].lstrip()
    if any(map(_DLY_LINE.match, start.split("\n"))):
        return make_sheet(origin, _dly_rows(text, origin), format=GHCN_RAW)
    if re.search("^STN--- WBAN ", start, re.MULTILINE):
        return make_sheet(origin, _gsod_rows(text), format=GSOD)
    if _DSSAT_HEADER.search(start):
        return make_sheet(origin, _dssat_rows(text, origin), format=DSSAT)
    return None


def _numbered(text: str) -> Iterator[tuple[int, str]]:
    lines = enumerate(text.split("\n"), 1)
    return ((number, line) for number, line in lines if line.strip(" \t\x1a"))


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Lines that start with a station's code, unlike titles and footers."""
    return ((number, line) for number, line in _numbered(text) if re.match(r"[\w-]*\d", line))


def _dly_rows(text: str, origin: Origin) -> Rows:
    """Each line is a month of one element: 31 values of five characters, each with three flags."""
    yield 0, ["station", "year", "month", "day", "element", "value", "qflag"]
    for number, line in _records(text):
        if not _DLY_LINE.match(line) or len(line) < _DLY_LAST_VALUE_ENDS:
            raise origin.error(
                f"line {number} is cut off or is not a GHCN-Daily record; download the file again"
            )
        if line[17:21] in GHCN_ELEMENTS:
            for day, at in enumerate(range(21, _DLY_LAST_VALUE_ENDS, 8), 1):
                if (value := line[at : at + 5]) != "-9999":
                    when = [line[11:15], line[15:17], str(day)]
                    yield number, [line[:11], *when, line[17:21], value, line[at + 6 : at + 7]]


def _gsod_rows(text: str) -> Rows:
    yield 0, list(_GSOD_SPANS)
    for number, line in _records(text):
        yield number, [line[start:end] for start, end in _GSOD_SPANS.values()]


def _dssat_rows(text: str, origin: Origin) -> Rows:
    """Values end under the last letter of their heading, and may be followed by a flag."""
    ends: list[int] = []
    station, station_follows = "", False
    for number, whole in _numbered(text):
        line = whole.split("!")[0].rstrip()
        if _DSSAT_HEADER.match(line):
            headings = list(re.finditer(r"[^\s@]+", line))
            ends = [heading.end() for heading in headings]
            yield number, ["station", *(heading[0] for heading in headings)]
        elif line.lstrip().startswith("@"):
            ends, station_follows = [], "INSI" in line.upper()
        elif station_follows and line:
            station, station_follows = line.split()[0], False
        elif ends and line.lstrip()[:1].isdecimal():
            cells = _dssat_cells(line, ends)
            if cells is None:
                raise origin.error(
                    f"line {number} does not fit the columns of its @ line; align its values"
                )
            yield number, [station, *cells]


def _dssat_cells(line: str, ends: list[int]) -> list[str] | None:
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
