"""Units of the daily variables: reading their names, and doubting values that have none."""

import re
from dataclasses import dataclass

import numpy as np

from yieldhedge.data.reading.text import spaced


@dataclass(frozen=True)
class Unit:
    name: str
    scale: float = 1.0
    zero: float = 0.0

    @property
    def is_imperial(self) -> bool:
        return self.name.endswith(("°F", "inches"))

    def to_metric(self, values: np.ndarray) -> np.ndarray:
        if (self.scale, self.zero) == (1, 0):
            return values
        return np.round((values - self.zero) * self.scale, 6) + 0.0


_AREA = r" ?[/.·]? ?m\^?-?2"
_DEGREE = r"(?:°|\bdeg(?:rees?|res?)? ?|\bgraus |\bo)"
# For each kind of variable: a unit, its names anywhere, and its names in a heading only.
_UNITS = {
    "temperature": (
        (Unit("°C"), rf"{_DEGREE} ?c\b|celsius|centigrade", r"\bc\b"),
        (Unit("°F", 5 / 9, 32), r"(?:°|\bdeg(?:rees?)? ?) ?f\b|fahrenheit", r"\bf\b|\(of\)"),
        (Unit("K", 1, 273.15), r"kelvin", r"\bk\b"),
    ),
    "rain": (
        (Unit("kg/m²/s", 86_400), rf"kg{_AREA} ?/? ?s\b", None),
        (Unit("mm"), rf"(?<![a-z/-])mm\b(?![/-](?:yy|dd|aa))|mill?imet|(?:kg|\bl){_AREA}", None),
        (Unit("cm", 10), r"centimet", r"\bcm\b"),
        (
            Unit("inches", 25.4),
            r"(?<![1-9][ -])\b(?:inch|pouce|polegada)|\(in\.?\)",
            r'\bins?\b\W*$|\bin/|"',
        ),
        (Unit("m", 1000), r"^metres$", r"^m$|\(m\)"),
    ),
    "sunshine": (
        (Unit("minutes", 1 / 60), r"\bminut", r"\bmins?\b"),
        (Unit("seconds", 1 / 3600), r"\bsecond|\bsegundo", r"\b(?:s|sec)\b"),
        (Unit("h"), r"\b(?:hours?|heures?|horas?)\b", r"\b(?:h|hrs?)\b"),
    ),
    "radiation": (
        (Unit("MJ/m²"), r"\bmj", None),
        (Unit("kWh/m²", 3.6), r"\bkw[ -]?h", None),
        (Unit("Wh/m²", 0.0036), r"\bw[ -]?h", None),
        (Unit("W/m²", 0.0864), rf"\bw{_AREA}", None),
        (Unit("kJ/m²", 0.001), r"\bkj", None),
        (Unit("J/cm²", 0.01), r"\bj ?/? ?cm", None),
        (Unit("J/m²", 1e-6), rf"\bj{_AREA}", None),
        (Unit("langleys", 0.04184), r"langley|\bcal ?/? ?cm", r"\bly\b"),
    ),
    "humidity": ((Unit("%"), r"%|percent", r"\bpct\b"), (Unit("fractions", 100), "fraction", None)),
}
_PARTS = (
    ("hundredths", 100, r"(?<![\d.])0[.,]01(?!\d)|\b1/100(?![\d/])|hundredth"),
    ("tenths", 10, r"(?<![\d.])0[.,]1(?!\d)|\b1/10(?![\d/])|tenth|dixieme|decimo|\bx ?10\b"),
)
# Before a fraction, these speak of precision or of a threshold: "to the nearest 0.1 mm".
_NOT_A_SCALE = re.compile(
    r"([<>=≥]|\b(to|nearest|than|below|under|above|over|and|et|e|au|de))( an?)? ?$"
)
_SYSTEMS = {
    "metric": {"temperature": "°C", "rain": "mm"},
    "imperial": {"temperature": "°F", "rain": "inches"},
    "tenths": {"temperature": "0.1 °C", "rain": "0.1 mm"},
}
_POSSIBLE = {
    "temperature": (-70, 60),
    "rain": (0, 900),
    "sunshine": (0, 24),
    "radiation": (0, 50),
    "humidity": (0, 100),
}
_HOTTEST = {"tmin": 38, "tavg": 45, "tmax": 54}
_YEAR = 365


def kind_of(variable: str) -> str:
    return variable if variable in _UNITS else "temperature"


def metric_unit(variable: str) -> Unit:
    return next(unit for unit, *_ in _UNITS[kind_of(variable)] if unit.scale == 1)


def unit_choices(variable: str) -> str:
    return ", ".join(unit.name for unit, *_ in _UNITS[kind_of(variable)])


def system_unit(system: str | None, variable: str) -> Unit | None:
    return unit_named(_SYSTEMS.get(system or "", {}).get(kind_of(variable), ""), variable)


def unit_named(text: str, variable: str, *, in_prose: bool = False) -> Unit | None:
    """The unit in a heading. In prose, single letters do not count and two units are none."""
    text = spaced(text)
    found = [
        unit
        for unit, anywhere, in_heading in _UNITS[kind_of(variable)]
        if re.search(anywhere, text)
        or (in_heading and not in_prose and re.search(in_heading, text))
    ]
    if in_prose and len(found) != 1:
        return None
    for name, parts, pattern in _PARTS:
        part = re.search(pattern, text)
        if part and (found or not in_prose) and not _NOT_A_SCALE.search(text[: part.start()]):
            unit = found[0] if found else metric_unit(variable)
            return Unit(f"{name} of {unit.name}", unit.scale / parts, unit.zero * parts)
    return found[0] if found else None


def impossible(values: np.ndarray, unit: Unit, variable: str) -> np.ndarray:
    low, high = _POSSIBLE[kind_of(variable)]
    metric = unit.to_metric(values)
    return (metric < low) | (metric > high)


def is_absurd(metric: np.ndarray, variable: str) -> bool:
    """Whether no climate has such values as a rule, whatever it has on one day."""
    if variable == "rain":
        wet = metric[metric > 0]
        return bool(len(wet) >= 10 and np.median(wet) > 60)
    return variable in _HOTTEST and len(metric) > 0 and np.median(metric) > _HOTTEST[variable]


def doubt(values: np.ndarray, variable: str) -> str | None:
    """Why values with no stated unit cannot be taken as metric, if they cannot."""
    if not len(values):
        return None
    top = values.max()
    if variable in _HOTTEST and np.mean(values > _HOTTEST[variable]) > 0.05:
        return f"reaches {top:g}, which suggests Fahrenheit, tenths of a degree or kelvin"
    if variable == "rain":
        wet = values[values > 0]
        in_hundredths = np.mean(np.round(wet, 1) != wet) > 0.5 if len(wet) >= 30 else False
        if in_hundredths and np.quantile(wet, 0.98) < 4:
            return f"never passes {top:g}, which suggests inches"
        if len(wet) >= 30 and (wet % 1 == 0).all() and wet.mean() > 40:
            return f"averages {wet.mean():.0f} on wet days, which suggests tenths of a millimetre"
    if variable == "sunshine" and np.mean(values > 24) > 0.2:
        return f"reaches {top:g}, which is not in hours"
    if variable == "radiation" and np.mean(values > 50) > 0.2:
        return f"reaches {top:g}, which is not in MJ/m²"
    if variable == "radiation" and top < 10 and (len(values) >= _YEAR or np.median(values) > 3):
        return f"never passes {top:g}, which may be in kWh/m² or in MJ/m²"
    if variable == "humidity" and top <= 1:
        return f"never passes {top:g}, which suggests fractions"
    return None
