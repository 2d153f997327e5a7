"""CPU time and peak memory of reading files, at a usual size and at ten times that.

The baseline is pandas loading the same file, with no dates parsed and nothing checked.
"""

import json
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from yieldhedge.data.reading.weather.reader import read_weather
from yieldhedge.data.reading.yields.reader import read_yields
from yieldhedge.errors import InputError
from yieldhedge.limits import MAX_DATA_BYTES, MAX_ROWS
from yieldhedge.settings.sources import WeatherFile, YieldFile

YEARS = 29  # ten times this is just within the limit on a record's span
Work = Callable[[], object]


def record(years: int) -> pd.DataFrame:
    dates = pd.date_range("1730-01-01", f"{1729 + years}-12-31", name="date")
    levels = {"tmin": 22, "tmax": 34, "rain": 12, "sunshine": 9, "humidity": 50}
    noise = np.random.default_rng(0).normal(0, 2, (len(dates), len(levels)))
    return pd.DataFrame(noise + list(levels.values()), dates, list(levels)).round(1)


def weather(path: Path, **settings: object) -> Work:
    return partial(read_weather, path, WeatherFile(path=path.name, **settings))


def plain_csv(path: Path, scale: int) -> tuple[Work, Work]:
    record(YEARS * scale).to_csv(path)
    return weather(path), partial(pd.read_csv, path)


def french_csv(path: Path, scale: int) -> tuple[Work, Work]:
    record(YEARS * scale).to_csv(path, sep=";", decimal=",", date_format="%d/%m/%Y")
    return weather(path), partial(pd.read_csv, path, sep=";", decimal=",")


def one_station_of_many(path: Path, scale: int) -> tuple[Work, Work]:
    days = record(YEARS)
    pd.concat(days.assign(station=f"S{n}") for n in range(10 * scale)).to_csv(path)
    return weather(path, where={"station": "S1"}), partial(pd.read_csv, path)


def workbook_by_month(path: Path, scale: int) -> tuple[Work, Work]:
    tmax = record(YEARS * scale)["tmax"]
    grid = tmax.groupby([tmax.index.year, tmax.index.month, tmax.index.day]).first().unstack()
    with path.open("wb") as file:
        grid.rename_axis(["year", "month"]).reset_index().to_excel(file, index=False)
    return weather(path, variable="tmax"), partial(pd.read_excel, path, engine="calamine")


def open_meteo_json(path: Path, scale: int) -> tuple[Work, Work]:
    days = record(YEARS * scale)
    daily = {f"temperature_2m_{end}": days[f"t{end}"].tolist() for end in ("min", "max")}
    path.write_text(json.dumps({"daily": daily | {"time": list(days.index.strftime("%Y-%m-%d"))}}))
    return weather(path), lambda: pd.DataFrame(json.loads(path.read_text())["daily"])


def national_yields(path: Path, scale: int) -> tuple[Work, Work]:
    keys = [[f"D{n}" for n in range(100 * scale)], list("ABCDEF"), range(1990, 2020)]
    table = pd.MultiIndex.from_product(keys, names=["district", "crop", "year"]).to_frame()
    table["yield"] = np.random.default_rng(0).uniform(1, 3, len(table)).round(2)
    table.to_csv(path, index=False)
    source = YieldFile(path=path.name, where={"district": "D1", "crop": "A"})
    return partial(read_yields, path, source), partial(pd.read_csv, path)


def seconds(work: Work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(work: Work) -> str:
    fastest = min(seconds(work) for _ in range(2))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{fastest:6.2f} s {peak / 1e6:5.0f} MB"


def refuse(path: Path) -> None:
    with suppress(InputError):
        weather(path)()
        raise SystemExit("a file past the limits was read")


def main(path: Path) -> None:
    print(f"{'':32}{'file':>9}{'yieldhedge':>18}{'pandas':>18}")
    cases = (plain_csv, french_csv, open_meteo_json, workbook_by_month)
    for case in (*cases, one_station_of_many, national_yields):
        for scale in (1, 10):
            ours, baseline = case(path, scale)
            size = f"{path.stat().st_size / 1e6:6.1f} MB"
            print(f"{case.__name__:26}x{scale:<5}{size} {measure(ours)} {measure(baseline)}")
    path.write_text("date,tmax\n" + "2000-01-01,1\n" * (MAX_ROWS + 1))
    print(f"refusing too many rows:  {seconds(partial(refuse, path)):.2f} s")
    with path.open("wb") as file:
        file.truncate(MAX_DATA_BYTES + 1)
    print(f"refusing too many bytes: {seconds(partial(refuse, path)):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "data")
