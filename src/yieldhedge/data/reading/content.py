"""Tell a table of yields from a record of weather."""

from pathlib import Path

from yieldhedge.data.reading.formats.opening import is_netcdf, open_sheets
from yieldhedge.data.reading.headers import find_tables
from yieldhedge.data.reading.table import Origin
from yieldhedge.data.reading.weather import roles as weather_roles
from yieldhedge.data.reading.yields import rows as yield_rows
from yieldhedge.data.reading.yields.layouts import has_months
from yieldhedge.data.reading.yields.names import measure_named
from yieldhedge.settings.sources import WeatherFile, YieldFile


def holds_yields(path: Path) -> bool:
    """Whether the file is a table by year. Raises InputError if it cannot be opened."""
    daily = weather_roles.header_rules(WeatherFile(path=path.name))
    yearly = yield_rows.header_rules(YieldFile(path=path.name))
    origin = Origin(str(path))
    if is_netcdf(path, origin):
        return False
    for sheet in open_sheets(path, origin, YieldFile(path=path.name)):
        for table in find_tables(sheet, yearly, None):
            if any(measure_named(name) == "yield" for name in table.names):
                return True
            return not has_months(table.names) and not find_tables(sheet, daily, None)
    return False
