"""Exports as users get them, against figures worked out without these readers."""

import pandas as pd
import pytest
from data_files import assert_expected, expected_cases, read_by_command

from yieldhedge.data.reading.weather.reader import read_weather
from yieldhedge.data.reading.yields.reader import read_yields
from yieldhedge.settings.sources import WeatherFile, YieldFile


def test_every_expected_count_and_mean(shared):
    for case in expected_cases(shared / "data/formats"):
        assert_expected(read_by_command(case["path"], case["options"]), case)


def test_a_workbook_with_repeated_and_mislabelled_months(shared):
    path = shared / "data/formats/wide_mozambique_marrupa.xls"
    reading = read_weather(path, WeatherFile(path=path.name))
    sheets = pd.read_excel(path, sheet_name=None, header=2, index_col=0, engine="calamine")
    for variable, sheet in zip(("rain", "tmax", "tmin"), sheets.values(), strict=True):
        cells = sheet.apply(pd.to_numeric, errors="coerce").stack().dropna()
        expected = {pd.Timestamp(f"{month}-{day}"): x for (month, day), x in cells.items()}
        assert reading.days[variable].dropna().to_dict() == expected
    assert sum("stands where" in remark for remark in reading.remarks) == 4


def test_harveststat(shared):
    path = shared / "data/formats/harveststat_nigeria.csv"
    table = pd.read_csv(path).query("indicator == 'yield' and product == 'Maize'")
    for state in ("Kano", "Lagos", "Benue"):
        source = YieldFile(path=path.name, where={"admin_1": state, "product": "maize"})
        expected = table[table["admin_1"] == state].set_index("harvest_year")["value"].dropna()
        assert read_yields(path, source).yields.to_dict() == pytest.approx(expected.to_dict())


def test_the_inferred_district_names_are_a_caveat(shared):
    path = shared / "data/ghana/maize_yields.csv"
    reading = read_yields(path, YieldFile(path=path.name, where={"district": "Bole"}))
    assert "2002-2005, 2007-2009: district name inferred" in reading.caveats[0]
