"""The fixed-width `.op` files of NOAA's Global Summary of the Day (GSOD)."""

import re

from yieldhedge.data.reading.sheets import Rows, make_sheet, numbered_lines
from yieldhedge.data.reading.table import Origin, Sheet
from yieldhedge.data.reading.weather.publishers import GSOD

_SPANS = {
    "STATION": (0, 12),
    "DATE": (14, 22),
    "TEMP": (24, 30),
    "MAX": (102, 108),
    "MIN": (110, 116),
    "PRCP": (118, 124),
}


def parse(text: str, origin: Origin) -> Sheet | None:
    """A row a day, if the text is in this format."""
    if not re.search("^STN--- WBAN ", text[:20_000].lstrip(), re.MULTILINE):
        return None
    return make_sheet(origin, _rows(text), format=GSOD.name)


def _rows(text: str) -> Rows:
    yield 0, list(_SPANS)
    for number, line in numbered_lines(text, r"[\w-]*\d"):
        yield number, [line[start:end] for start, end in _SPANS.values()]
