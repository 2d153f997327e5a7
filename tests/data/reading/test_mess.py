"""Ordinary mess gives the same result as a clean file."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from data_files import DAYS, as_text, assert_days, fahrenheit, said, weather

from yieldhedge.data.reading.weather.names import variable_named

CLEAN = DAYS.to_csv(lineterminator="\n")
HEADER, BODY = CLEAN.split("\n", 1)
FRENCH = "Date;Température min (°C);Température max (°C);Précipitations (mm)\n" + DAYS.to_csv(
    sep=";", decimal=",", header=False, date_format="%d/%m/%Y", lineterminator="\n"
)
LINES = BODY.splitlines(keepends=True)


def zipped(text):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("inner.csv", text)
    return buffer.getvalue()


def with_dates(spell):
    return DAYS.set_axis(DAYS.index.map(spell)).to_csv()


def with_parts(header, *parts):
    rows = ([f"{day:{part}}" for part in parts] + list(row) for day, *row in DAYS.itertuples())
    return f"{header},tmin,tmax,rain\n{as_text(rows)}"


MESS = {
    "clean": CLEAN,
    **{
        encoding: FRENCH.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "one stray byte": FRENCH.encode().replace("é".encode(), b"\xe9", 1),
    "units in the cells": DAYS.astype(str).add([" °C", "°C", " mm"]).to_csv(),
    "a name spelt two ways": DAYS.assign(station=["Bole.", "BOLE"] * 213 + ["-"]).to_csv(),
    "a total in the station column": DAYS.assign(station="Bole").to_csv() + ",1,2,3,Total\n",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", "  ").replace(".", ","),
    "quoted decimal commas": DAYS.to_csv(decimal=","),
    "bars": CLEAN.replace(",", " | "),
    "stated separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "aligned, with units": "Date  Min Temp (C)  Max Temp (C)  Rain (mm)\n" + BODY.replace(",", " "),
    "commented header": "# " + CLEAN.replace(",", " "),
    "padding and capitals": " DATE , TMin,TMAX , Rain \n" + BODY.replace(",", " , "),
    "years with thousands marks": with_parts("year,month,day", "%Y", "%m", "%d").replace(
        "\n200", "\n2.00"
    ),
    "typographic minus": CLEAN.replace(",-", ",−"),
    "trailing separators": CLEAN.replace("\n", ",\n") + ",,,,\n,,,,\n",
    "titles": f"Weather, 2003 to 2004\nStation:,Bole\nDate:,2024-05-06\nElevation,299\n\n{CLEAN}",
    "footer": f"{CLEAN}\nTotal,1,2,3\nMean,1,2,3\nSource: the met service, 2005\n",
    "units row": f"{HEADER}\n,°C,°C,mm\n{BODY}",
    "date format in units row": f"{HEADER}\nyyyy-mm-dd,degC,degC,mm\n{BODY}",
    "group row above": f",Temperature,,Rain\nDate,Min,Max,Total\n{BODY}",
    "group row with the date": f"Date,Temperature (°C),,Rain\n,Min,Max,\n{BODY}",
    "unrelated group row": f"Group A,,Group B,\n{CLEAN}",
    "header on each page": "".join(
        [HEADER, "\n", *LINES[:99], "Page 2\n", HEADER, "\n", *LINES[99:]]
    ),
    "pasted export in another order": DAYS[:99].to_csv() + DAYS[99:].iloc[:, ::-1].to_csv(),
    "pasted export in other units": DAYS[:99].to_csv()
    + "date,tmin,tmax,rain (cm)\n"
    + DAYS[99:].assign(rain=DAYS["rain"] / 10).to_csv(header=False),
    "shuffled": DAYS.sample(frac=1, random_state=1).to_csv(),
    "repeated rows": CLEAN + "".join(LINES[40:90]),
    "Portuguese": f"Data,Temp. mínima (ºC),Temperatura Máxima,Precipitação total (mm)\n{BODY}",
    "unnamed date column": f",tmin,tmax,rain\n{BODY}",
    "row numbers": DAYS.reset_index().to_csv(),
    "dates under Day": f"Jour,TN,TX,RR\n{BODY}",
    "date last": DAYS.assign(date=DAYS.index).to_csv(index=False),
    "date parts": with_parts("Année,Mois,Jour", "%Y", "%m", "%d"),
    "month names": with_parts("day,month,year", "%d", "%B", "%Y"),
    "day of month under Date": with_parts("Year,Month,Date", "%Y", "%b", "%d"),
    "day of year": with_parts("year,doy", "%Y", "%j"),
    "day of year under day": with_parts("year,day", "%Y", "%j"),
    "year and month together": with_parts("yearmonth,day", "%Y%m", "%d"),
    "serial numbers": with_dates(lambda day: day.toordinal() - 693594),
    "French month names": with_dates(lambda day: f"{day:%d %b %Y}".replace("Feb", "févr.")),
    "Portuguese month names": with_dates(
        lambda d: f"{d:%d de %b de %Y}".replace("Dec", "dezembro")
    ),
    **{
        spelling: with_dates(lambda day, spelling=spelling: f"{day:{spelling}}")
        for spelling in (
            *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d%m%Y", "%Y%j"),
            *("%d/%m/%y", "%m-%d-%y", "%y-%m-%d", "%d-%b-%y", "%B %d, %Y", "%a %d %b %Y"),
            *("%Y-%m-%dT09:00:00Z", "%Y-%m-%d 00:00:00+01:00", "%m/%d/%Y 12:00 AM"),
        )
    },
    "workbook": {"Notes": [["Made up"]], "Data": [HEADER.split(","), *DAYS.itertuples()]},
}


@pytest.mark.parametrize("name", MESS)
def test_mess_reads_as_the_clean_file(name, tmp_path):
    assert_days(weather(tmp_path, MESS[name]))


@pytest.mark.parametrize("seed", range(12))
def test_mixtures_of_mess(seed, tmp_path):
    random = np.random.default_rng(seed)
    holes = DAYS.mask(random.random(DAYS.shape) < 0.05)
    separator = str(random.choice(list(",;\t")))
    text = holes.iloc[random.permutation(len(DAYS)), random.permutation(3)].to_csv(
        sep=separator,
        decimal=str(random.choice(list(".,"))),
        na_rep=str(random.choice(["", "NA", "-99", "-999.0", "9999.9", "--", "#N/A", "***"])),
        date_format=str(random.choice(["%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"])),
    )
    text = f"Relevé{separator}2004\n" * random.integers(3) + text + "Fin\n" * random.integers(2)
    assert_days(weather(tmp_path, text.encode(random.choice(["cp1252", "utf-16"]))), holes)


@pytest.mark.parametrize(
    ("header", "heat", "rain"),
    [
        ("tmin (°F),tmax [deg F],rain (in)", fahrenheit, 25.4),
        ("tmin_f,TMAX_F,prcp_inches", fahrenheit, 25.4),
        ("Tmin (K),Tmax (kelvin),Rain (m)", lambda c: c + 273.15, 1000),
        ("TN (0.1 °C),TX (tenths of °C),RR (1/10 mm)", lambda c: c * 10, 0.1),
        ("MinTempC,MaxTempC,Rain in mm", lambda c: c, 1),
        ("tmin (oC),tmax (oC),rain (cm)", lambda c: c, 10),
        ("tminF,tmaxF,rainIn", fahrenheit, 25.4),
    ],
)
def test_units_named_in_the_header(header, heat, rain, tmp_path):
    written = heat(DAYS[["tmin", "tmax"]]).assign(rain=DAYS["rain"] / rain)
    assert_days(weather(tmp_path, f"date,{header}\n{written.to_csv(header=False)}"))


def test_units_named_in_a_title(tmp_path):
    written = fahrenheit(DAYS).assign(rain=DAYS["rain"] / 25.4).to_csv()
    assert_days(weather(tmp_path, f'"Temperatures in °F, rain in inches"\n{written}'))


@pytest.mark.parametrize(
    "title",
    [
        *("Elevation (m): 183", "Rainfall in mm; T = less than 0.1 mm", "Pluie en mm et dixièmes"),
        *("Rain from a 5-inch gauge", "Snow in inches", "Rain (mm) from 1/10/2003", "Station K"),
    ],
)
def test_a_title_does_not_lend_units_that_it_does_not_mean(title, tmp_path):
    assert_days(weather(tmp_path, f"{title}\n{CLEAN}"))


def test_units_named_in_a_legend(tmp_path):
    text = "RR : precipitation amount in 0.1 mm\nDATE,RR\n20040101,12\n"
    assert weather(tmp_path, text).days["rain"].tolist() == [1.2]


def test_nines_are_values_where_they_are_possible(tmp_path):
    text = "date,tmax (F),rain,rh\n2004-07-01,99.9,99.9,99\n2004-07-02,999.9,-99.9,999\n"
    days = weather(tmp_path, text).days
    assert days.iloc[0].tolist() == pytest.approx([37.7222, 99.9, 99], abs=1e-4)
    assert days.iloc[1].isna().all()


@pytest.mark.parametrize("trace", ["T", "tr", "Trace", "TR.", "<0.1", "traço"])
def test_a_trace_of_rain_is_zero(trace, tmp_path):
    reading = weather(tmp_path, f"date,rain\n2004-01-01,{trace}\n2004-01-02,3\n")
    assert reading.days["rain"].tolist() == [0, 3]
    assert "trace" in said(reading)


def test_a_little_text_among_numbers_is_missing_and_named(tmp_path):
    written = DAYS.astype(object)
    written.iloc[5, 1] = "2..3"
    reading = weather(tmp_path, written.to_csv())
    assert_days(reading, DAYS.mask(written == "2..3"))
    assert "'2..3' on line 7" in said(reading)


def test_dates_that_a_spreadsheet_half_converted_are_put_back(tmp_path):
    def spell(day):
        return day.replace(month=day.day, day=day.month) if day.day <= 12 else f"{day:%d/%m/%Y}"

    rows = [HEADER.split(","), *([spell(day), *row] for day, *row in DAYS.itertuples())]
    reading = weather(tmp_path, {"Data": rows})
    assert_days(reading)
    assert "exchanged day and month" in said(reading)


def test_day_numbers_that_count_29_february_in_every_year(tmp_path):
    numbers = [day.replace(year=2004).day_of_year for day in DAYS.index]
    assert_days(
        weather(tmp_path, DAYS.assign(year=DAYS.index.year, doy=numbers).to_csv(index=False))
    )


def test_a_given_header_passes_over_comments(tmp_path):
    text = "# made up\n" + BODY.replace(",", " ")
    assert_days(weather(tmp_path, text, header=["date", *DAYS]))


def test_gaps_in_aligned_columns_stay_in_their_column(tmp_path):
    holes = DAYS.copy()
    holes.iloc[3, 0] = holes.iloc[9, 1] = holes.iloc[20, 2] = np.nan
    assert_days(weather(tmp_path, holes.reset_index().to_string(index=False, na_rep="")), holes)


@pytest.mark.parametrize(
    "heading",
    [
        *("soil temp max", "Grass min", "apparent_temperature_max", "Max wind", "dew point temp"),
        *("rain days", "rain_7day", "precipitation_hours", "tmax_flag", "rh_max", "T2M_RANGE"),
        *("Rain (cumulative)", "tmax anomaly", "rain probability", "wet bulb temperature", "TS"),
        *("Max rain", "Sunshine (%)", "RainToday", "sunrise", "Temp 9am", "Min RH", "T2MDEW"),
    ],
)
def test_other_quantities_are_not_taken_for_a_variable(heading):
    assert variable_named(heading) is None


@pytest.mark.parametrize(
    ("heading", "variable"),
    [
        ("TEMPERATURA MAXIMA, DIARIA (AUT)(°C)", "tmax"),
        ("UMIDADE RELATIVA DO AR, MEDIA DIARIA(%)", "humidity"),
        ("INSOLACAO TOTAL, DIARIO(h)", "sunshine"),
        ("Température moyenne", "tavg"),
        ("Temperature (min)", "tmin"),
        ("Hauteur de pluie", "rain"),
        ("Sunshine (min)", "sunshine"),
        ("Rainfall amount (millimetres)", "rain"),
        ("Minimum temperature (Degree C)", "tmin"),
        ("maxT", "tmax"),
        ("minT", "tmin"),
        ("aveT", "tavg"),
        ("Solar radiation (MJ/m2/day)", "radiation"),
        ("srad_MJ_m2_day", "radiation"),
        ("Rain (mm/24h)", "rain"),
    ],
)
def test_common_headings(heading, variable):
    assert variable_named(heading) == variable


def test_the_legend_overrules_a_familiar_heading(tmp_path):
    text = "# RH = Daily precipitation (in 0.1 mm)\ndate,tmax,RH\n2004-01-01,3,12\n"
    assert weather(tmp_path, text).days.iloc[0].to_dict() == {"tmax": 3, "rain": 1.2}
    reading = weather(tmp_path, text.replace("Daily", "Greatest hourly"))
    assert list(reading.days) == ["tmax"]
    assert "is not read as" in said(reading)


def test_a_heading_that_is_half_understood_is_pointed_out(tmp_path):
    reading = weather(tmp_path, f"date,tmin,tmax,rain_gauge_b\n{BODY}")
    assert "--columns rain=rain_gauge_b" in said(reading)
