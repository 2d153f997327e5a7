"""GHCN-Daily's fixed-width `.dly` files."""

import re

from yieldhedge.data.reading.sheets import Rows, make_sheet, numbered_lines
from yieldhedge.data.reading.table import Origin, Sheet
from yieldhedge.data.reading.weather.publishers import DAYS_IN_TOTAL, GHCN

_LINE = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}[ \d-]{4}\d")
_LAST_VALUE_ENDS = 266


def parse(text: str, origin: Origin) -> Sheet | None:
    """A row for each day and element, if the text is in this format."""
    if not any(map(_LINE.match, text[:20_000].lstrip().split("\n"))):
        return None
    return make_sheet(origin, _rows(text, origin), format=GHCN.name)


def _rows(text: str, origin: Origin) -> Rows:
    """Each line is a month of one element: 31 values of five characters, each with three flags."""
    yield 0, ["station", "year", "month", "day", "element", "value", "mflag", "qflag"]
    # Titles and footers do not start with a station's code.
    for number, line in numbered_lines(text, r"[\w-]*\d"):
        if not _LINE.match(line) or len(line) < _LAST_VALUE_ENDS:
            raise origin.error(
                f"line {number} is cut off or is not a GHCN-Daily record; download the file again"
            )
        if GHCN.variable(line[17:21]) or line[17:21] == DAYS_IN_TOTAL:
            for day, at in enumerate(range(21, _LAST_VALUE_ENDS, 8), 1):
                if (value := line[at : at + 5]) != "-9999":
                    when = [line[11:15], line[15:17], str(day)]
                    flags = [line[at + 5 : at + 6], line[at + 6 : at + 7]]
                    yield number, [line[:11], *when, line[17:21], value, *flags]
