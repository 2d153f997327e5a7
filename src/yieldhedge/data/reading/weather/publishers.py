"""What each publisher's weather files imply without saying: columns, units and quality flags.

To support another publisher, add a declaration to `PUBLISHERS`. Headings are regular expressions
over a heading's lower-case letters and digits, without anything in brackets.
"""

import re
from dataclasses import dataclass, field

from yieldhedge.data.reading.text import base_name

# The status of a value that is kept although it was not plainly observed.
PRESUMED, INCOMPLETE, ESTIMATED, MODELLED, FLAGGED = STATUSES = (
    "presumed",
    "incomplete",
    "estimated",
    "modelled",
    "flagged",
)
# Any other meaning of a flag is the reason why its value is set aside. `{}` stands for the flag.
SUSPECT = "marked as suspect in the file: flag {}"
DAYS_IN_TOTAL = "DAPR"  # GHCN's element for the days that a total of rain covers
SEVERAL_DAYS = "covers several days: flag {}"
NO_AMOUNT = "amount not measured: flag {}"
MISSING = "marked as missing in the file: flag {}"
TRACE = "trace"


@dataclass(frozen=True)
class Flag:
    """A column of flags, and the meaning of each pattern in its cells."""

    # `{}` stands for the heading of the values that it describes.
    heading: str
    meanings: dict[str, str]


@dataclass(frozen=True)
class Publisher:
    """How to recognise a publisher's files, and what their columns mean."""

    name: str = "a table"
    kind: str = "unstated"
    # A table is the publisher's if it has all the headings of one of these groups, or this
    # title, or a station code of this form.
    signs: tuple[str, ...] = ()
    title: str | None = None
    station: str | None = None
    # For each variable, the headings that may hold it, the best first.
    variables: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    # The number that stands for no rain or sunshine, or a trace of it.
    trace: float | None = None
    # Why a unit that the file does not name must be given by the user.
    units_vary: str | None = None
    # Users often convert these files and keep the headings, so `units` are only a first guess.
    often_converted: bool = False
    # Radiation in W/m² is a mean over daylight, whose length in seconds is under this heading.
    daylight: str | None = None

    def variable(self, heading: str) -> str | None:
        """The variable under a heading, or in the rows of an element."""
        return next((name for name in self.variables if self.rank(heading, name) is not None), None)

    def rank(self, heading: str, variable: str) -> int | None:
        """Where a heading comes among those that may hold a variable."""
        patterns = enumerate(self.variables.get(variable, "").split())
        return next((i for i, one in patterns if re.fullmatch(one, base_name(heading))), None)


def _units(temperature: str, rain: str, **others: str) -> dict[str, str]:
    return dict.fromkeys(("tmin", "tmax", "tavg"), temperature) | {"rain": rain} | others


PLAIN_TABLE = Publisher()
METRIC, TENTHS = _units("C", "mm"), _units("0.1 C", "0.1 mm")

DSSAT = Publisher("DSSAT weather", units=METRIC | {"radiation": "MJ"})
POWER = Publisher(
    "NASA POWER",
    "reanalysis",
    signs=("year prectotcorr|allskysfcswdwn|t2mmax",),
    title="NASA/POWER",
    variables={
        "tmin": "t2mmin",
        "tmax": "t2mmax",
        "tavg": "t2m",
        "rain": "prectotcorr prectot",
        "radiation": "allskysfcswdwn",
        "humidity": "rh2m",
    },
    units=METRIC,
)
ERA5 = Publisher(
    "ERA5",
    "reanalysis",
    signs=(
        "validtime t2m",
        "time t2m latitude|lat",
        "tp validtime|latitude|t2m",
        "ssrd|mx2t|mn2t|totalprecipitation(sum|hourly)|surfacesolarradiationdownwards.*",
        "(mean|minimum|maximum)2mairtemperature",
        "systemindex temperature2m.*",
    ),
    variables={
        "tmin": "mn2t temperature2mmin minimum2mairtemperature",
        "tmax": "mx2t temperature2mmax maximum2mairtemperature",
        "tavg": "t2m temperature2m mean2mairtemperature",
        "rain": "tp totalprecipitation(sum|hourly) totalprecipitation",
        "radiation": "ssrd surfacesolarradiationdownwards(sum|hourly) .*solarradiationdownwards",
    },
    units=_units("K", "m", radiation="J/m2"),
    often_converted=True,
)
OPEN_METEO = Publisher(
    "Open-Meteo",
    "reanalysis",
    signs=("temperature2m(min|max|mean).*|precipitationsum.*|shortwaveradiationsum.*",),
    title="utc_offset_seconds",
    # With several models, each heading ends in the name of its model.
    variables={
        "tmin": "temperature2mmin.*",
        "tmax": "temperature2mmax.*",
        "tavg": "temperature2mmean.* temperature2m(?!min|max).*",
        # `rain` leaves out snow and showers.
        "rain": "precipitationsum.* precipitation(?!hours|prob|type).* rainsum.* rain",
        "sunshine": "sunshineduration.*",
        "radiation": "shortwaveradiationsum.* shortwaveradiation",
        "humidity": "relativehumidity2mmean.* relativehumidity2m(?!min|max).*",
    },
    units={"sunshine": "seconds"},
)
GSOD = Publisher(
    "GSOD",
    "station",
    signs=("frshtt", "wban date max min"),
    variables={"tmin": "min", "tmax": "max", "tavg": "temp", "rain": "prcp"},
    units=_units("F", "inch"),
    # A, B, C and E cover 6 to 18 hours; H and I are zeros without a full report.
    flags=(Flag("{}attributes|flag{}|{}flag", {"[ABCEHI]": INCOMPLETE}),),
)
_FAILED = "failed NOAA's check: flag {}"
GHCN = Publisher(
    "GHCN-Daily",
    "station",
    signs=("t(max|min)attributes",),
    station=r"(GHCND:)?(?=.*\d)[A-Z]{2}[01CEMNRSW][\w-]{8}",
    variables={
        "tmin": "tmin",
        "tmax": "tmax",
        "tavg": "tavg",
        "rain": "prcp",
        "sunshine": "tsun",
        "humidity": "rhav",
    },
    units={"sunshine": "minutes"},
    flags=(
        # The measurement, quality and source flags, joined by commas.
        Flag("{}attributes|attributes", {r"[^,]*, *([^, ]).*": _FAILED, "P(?:,.*)?": PRESUMED}),
        Flag("qflag{}|qflag|qualityflag.*", {".+": _FAILED}),
        Flag("mflag{}|mflag|measurementflag.*", {"P": PRESUMED}),
    ),
    units_vary="NOAA exports GHCN-Daily in Fahrenheit and inches, in metric units or in tenths",
)
METEOSTAT = Publisher(
    "Meteostat",
    signs=("wspd pres tsun|prcp", "(temp|tmin|tmax|prcp)source"),
    variables={"sunshine": "tsun"},
    # Its web export may be imperial without saying so; only sunshine has a fixed unit.
    units={"sunshine": "minutes"},
    flags=(Flag("{}source", {".*(?:model|mosmix|forecast).*": MODELLED}),),
)
DWD = Publisher(
    "DWD",
    "station",
    signs=("stationsid messdatum",),
    variables={
        "tmin": "tnk lufttemperaturminimum",
        "tmax": "txk lufttemperaturmaximum",
        "tavg": "tmk tttu tt10 lufttemperatur",
        "rain": "rsk rs r1 rws10 niederschlagshoehe",
        "sunshine": "sdk sdstrahl sonnenscheindauer",
        "radiation": "fgstrahl",
        "humidity": "upm rftu rf10 relfeuchte",
    },
    units=METRIC | {"sunshine": "h", "radiation": "J/cm2"},
)
KNMI = Publisher(
    "KNMI",
    "station",
    signs=("stn yyyymmdd t|tn|tx|tg|rd|sq|ug|dr|fg|fh|ev24",),
    title="(?i)koninklijk nederlands meteorologisch instituut",
    variables={
        "tmin": "tn",
        "tmax": "tx",
        "tavg": "tg t",
        "rain": "rh rd",
        "sunshine": "sq",
        "radiation": "q",
        "humidity": "ug u",
    },
    units=TENTHS | {"sunshine": "0.1 h", "radiation": "J/cm2", "humidity": "%"},
    trace=-1,
)
ECAD = Publisher(
    "ECA&D",
    "station",
    signs=("souid date", "date q(tn|tx|tg|rr|ss|qq|hu) staid"),
    variables={
        "tmin": "tn",
        "tmax": "tx",
        "tavg": "tg",
        "rain": "rr",
        "sunshine": "ss",
        "radiation": "qq",
        "humidity": "hu",
    },
    units=TENTHS | {"sunshine": "0.1 h", "radiation": "W/m2", "humidity": "%"},
    flags=(Flag("q{}", {"1": SUSPECT, "9": MISSING}),),
)
METEO_FRANCE = Publisher(
    "Météo-France",
    "station",
    signs=("numposte aaaammjj(hh)?",),
    variables={
        "tmin": "tn",
        "tmax": "tx",
        "tavg": "tm t",
        "rain": "rr rr1",
        "sunshine": "inst ins",
        "radiation": "glot glo",
        "humidity": "um u",
    },
    units=METRIC | {"sunshine": "minutes", "radiation": "J/cm2"},
    flags=(Flag("q{}", {"2": SUSPECT}),),
)
ECCC = Publisher(
    "Environment Canada",
    "station",
    signs=("climateid(entifier)?", "totalprecipflag", "idclimatologique"),
    variables={
        "tmin": "mintemp(erature)?",
        "tmax": "maxtemp(erature)?",
        "tavg": "meantemp(erature)? temp",
        # `Total Rain` leaves out snow.
        "rain": "totalprecip(itation)?|preciptot precipamount totalrain|pluietot",
        "humidity": "relhum relativehumidity",
    },
    units=METRIC,
    flags=(
        Flag(
            "{}(flag|indicateur)",
            {
                "[AF]": SEVERAL_DAYS,
                "[CL]": NO_AMOUNT,
                "[MNY]": MISSING,
                "[BE]": ESTIMATED,
                r"\^": INCOMPLETE,
                "T": TRACE,
            },
        ),
    ),
)
BOM = Publisher(
    "Bureau of Meteorology",
    "station",
    signs=("bureauofmeteorologystationnumber",),
    variables={"radiation": "dailyglobalsolarexposure"},
    # Y has passed quality control and N awaits it.
    flags=(Flag("quality", {"[SWI]": SUSPECT}),),
)
JMA = Publisher(
    "JMA",
    "station",
    variables={
        "tmin": "最低気温",
        "tmax": "最高気温",
        "tavg": "平均気温 気温",
        "rain": "降水量の合計 降水量",
        "sunshine": "日照時間",
        "radiation": "合計全天日射量 日射量",
        "humidity": "平均湿度 相対湿度",
    },
    units=METRIC | {"sunshine": "h"},
    # 8 is normal. 5 lacks some readings, and 4 more than JMA allows in its own statistics.
    flags=(
        Flag(
            "{}quality",
            {"5": INCOMPLETE, "4": "too few readings: flag {}", "2": SUSPECT, "[01]": MISSING},
        ),
    ),
)
DAYMET = Publisher(
    "Daymet",
    "reanalysis",
    signs=("dayls?",),
    title="Daymet",
    variables={
        "tmin": "tmin(degc)?",
        "tmax": "tmax(degc)?",
        "rain": "prcp(mmday)?",
        "radiation": "srad(wm2)?",
    },
    units=METRIC | {"radiation": "W/m2"},
    daylight="dayls?",
)
# IRRAD holds hours of sunshine if the header says so.
PCSE_WITH_SUNSHINE = Publisher(
    "PCSE weather",
    title=r"(?im)HasSunshine(\n.* | ?= ?)(true|1)\b\W*$",
    variables={"sunshine": "irrad"},
    units=METRIC | {"sunshine": "h"},
)
PCSE = Publisher(
    "PCSE weather",
    title="HasSunshine",
    variables={"radiation": "irrad"},
    units=METRIC | {"radiation": "kJ"},
)
AEMET = Publisher(
    "AEMET",
    "station",
    signs=("fecha indicativo",),
    variables={"sunshine": "sol", "humidity": "hrmedia"},
    units=METRIC | {"sunshine": "h"},
)
GEOSPHERE = Publisher(
    "GeoSphere Austria",
    "station",
    signs=("time tl(min|max|mittel)",),
    variables={"tmin": "tlmin", "tmax": "tlmax", "tavg": "tlmittel", "rain": "rr"},
    units=METRIC,
    trace=-1,
)
GRID = Publisher(
    "a NetCDF grid",
    "reanalysis",
    # The names of CMIP, E-OBS and AgERA5 that are not plain words.
    variables={
        "tmin": "temperatureair2mmin(24h|nighttime) tmmn",
        "tmax": "temperatureair2mmax(24h|daytime) tmmx",
        "tavg": "temperatureair2mmean24h air",
        "rain": "precipitationflux pre prate rfe",
        "radiation": "rsds qq solarradiationflux",
        "humidity": "hurs hu",
    },
)
INMET = Publisher("INMET", "station", signs=("datamedicao", "data horautc"), title="BDMEP")
# An extract from GHCN-Daily or Meteostat, which count sunshine in minutes.
WITH_TSUN = Publisher(
    signs=("tsun",), variables={"sunshine": "tsun"}, units={"sunshine": "minutes"}
)

# The first that fits is used.
PUBLISHERS = (
    *(DSSAT, POWER, ERA5, OPEN_METEO, GSOD, GHCN, DWD, KNMI, ECAD, METEO_FRANCE, ECCC, BOM),
    *(JMA, DAYMET, PCSE_WITH_SUNSHINE, PCSE, AEMET, INMET, GEOSPHERE, METEOSTAT, GRID, WITH_TSUN),
)
