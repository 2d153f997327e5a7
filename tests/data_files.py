"""A made-up station record, and ways to save it and read it back."""

import io
import shlex
from contextlib import redirect_stderr, redirect_stdout

import numpy as np
import openpyxl
import pandas as pd
import pytest

from yieldhedge.cli.main import main
from yieldhedge.data.reading.weather.reader import read_weather
from yieldhedge.data.reading.yields.reader import read_yields
from yieldhedge.settings.sources import WeatherFile, YieldFile


def made_up_days(start="2003-11-01", end="2004-12-31", seed=0):
    """By default it spans a new year and a 29 February."""
    dates = pd.date_range(start, end, name="date", unit="us")
    random = np.random.default_rng(seed)
    tmin = 9 - 12 * np.cos(dates.day_of_year.to_numpy() / 58) + random.normal(0, 2, len(dates))
    rain = (random.random(len(dates)) < 0.35) * random.gamma(0.9, 12, len(dates))
    columns = {"tmin": tmin, "tmax": tmin + random.uniform(5, 12, len(dates)), "rain": rain}
    return pd.DataFrame(columns, dates).round(1) + 0.0


DAYS = made_up_days()


def fahrenheit(celsius):
    return celsius * 9 / 5 + 32


def month_rows(series, absent=""):
    """Year, month and 31 cells."""
    months = series.groupby([series.index.year, series.index.month])
    return [[int(y), int(m), *days, *[absent] * (31 - len(days))] for (y, m), days in months]


def as_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def save(folder, content):
    """Text, bytes, rows, or {sheet: rows}. The name gives no hint of the format."""
    path = folder / "file.dat"
    if isinstance(content, dict):
        book = openpyxl.Workbook(write_only=True)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append([None if cell == "" else cell for cell in row])
        book.save(path)
        return path
    content = as_text(content) if isinstance(content, list) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def weather(folder, content, **settings):
    return read_weather(save(folder, content), WeatherFile(path="file.dat", **settings))


def yields(folder, content, **settings):
    return read_yields(save(folder, content), YieldFile(path="file.dat", **settings))


def assert_days(reading, expected=DAYS, within=1e-5):
    pd.testing.assert_frame_equal(
        reading.days, pd.DataFrame(expected), check_freq=False, atol=within, rtol=0
    )


def said(reading):
    return "\n".join(reading.remarks)


def expected_cases(folder):
    """The rows of a folder's `expected.csv`, each with its file's path and its flags as a list."""
    rows = pd.read_csv(folder / "expected.csv", keep_default_na=False).to_dict("records")
    return [
        row | {"path": folder / row["file"], "options": shlex.split(row["options"])} for row in rows
    ]


def read_by_command(path, options):
    """What `yieldhedge read` prints: its table, or None if it refuses, and its messages."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main(["read", str(path), *options])
    assert status in (0, 2)
    return (None if status else pd.read_csv(io.StringIO(out.getvalue()))), err.getvalue()


def assert_expected(result, case):
    table, messages = result
    assert table is not None, messages
    assert table[case["column"]].count() == case["count"], case["file"]
    assert table[case["column"]].mean() == pytest.approx(float(case["mean"]), abs=6e-4)
