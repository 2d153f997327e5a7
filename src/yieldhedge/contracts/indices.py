"""Weather indices. Each is one class, whose fields are the keys that a contract gives it.

Temperatures come in °C and rain in mm. Both ends of a period count, and so does 29 February.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar, Protocol

import numpy as np

from yieldhedge.contracts.agronomy import degree_days_above, hargreaves_et0, water_deficit
from yieldhedge.variables import TEMPERATURES, UNITS, in_words


class Weather(Protocol):
    """A variable's values on NumPy days, which have a row for each period."""

    def __call__(self, variable: str, days: np.ndarray, *, hot_deck: bool = False) -> np.ndarray:
        """With `hot_deck`, a filled gap is one real day's weather and not a mean of several."""


INDICES: dict[str, type["Index"]] = {}

_DAILY_MEAN = (
    "A day's temperature is halfway between its highest and lowest; if the station gives neither, "
    "its own daily mean is used."
)
_SINE = "Temperature is taken to rise and fall smoothly between each day's lowest and highest."


def exact(values: np.ndarray, decimals: int = 9) -> np.ndarray:
    """Without the error of binary arithmetic, so that 0.1 + 0.2 reaches a mark of 0.3."""
    return np.round(values, decimals) + 0.0


def running_windows(daily: np.ndarray, window: int) -> np.ndarray:
    """The sum of the `window` days that end on each day; of fewer on the first days."""
    totals = np.cumsum(daily, axis=-1)
    totals[..., window:] = totals[..., window:] - totals[..., :-window]
    return exact(totals)


@dataclass(frozen=True, kw_only=True)
class Index(ABC):
    """A number worked out from a period's daily weather. Naming a subclass registers it."""

    name: ClassVar[str]
    lowest: ClassVar[float] = 0.0
    counts_days: ClassVar[bool] = False
    perils: ClassVar[tuple[str, str]] = ("", "")  # what a put and a call protect against

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            INDICES[cls.name] = cls

    @property
    @abstractmethod
    def variables(self) -> tuple[str, ...]:
        """The daily variables that it reads; "temperature" is the day's mean."""

    @property
    @abstractmethod
    def title(self) -> str:
        """What it is called, as in `total rain`."""

    @property
    @abstractmethod
    def points(self) -> str:
        """Its unit, as in `mm`."""

    @property
    @abstractmethod
    def definition(self) -> str:
        """How to work it out, in sentences."""

    @abstractmethod
    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        """The index from the first of `days` up to each of them; NaN from a missing day on."""

    @property
    def days_before(self) -> int:
        """How many days before its period it also reads."""
        return 0

    @property
    def sums_temperature(self) -> bool:
        """Whether a price scales it to the contract's number of days."""
        return False

    @property
    def tests_single_days(self) -> bool:
        """Whether a gap filled with a mean of several days, never dry or extreme, would bias it."""
        return self.counts_days

    @property
    def additive(self) -> bool:
        """Whether what a day adds depends on that day alone."""
        return self.sums_temperature

    @property
    def keys(self) -> dict[str, object]:
        """The keys of a contract on this index."""
        given = {key.name: getattr(self, key.name) for key in fields(self)}
        usual = {key.name: key.default for key in fields(self)}
        return {"index": self.name} | {key: one for key, one in given.items() if one != usual[key]}

    def peril(self, side: int) -> str:
        """What a put (-1) or a call (1) on it protects against, in a few words."""
        return self.perils[side > 0] or f"a {'high' if side > 0 else 'low'} {self.title}"

    def highest(self, days: int) -> float:
        """The most that it can be in a period of this length."""
        return days if self.counts_days else np.inf

    def check_period(self, days: int) -> None:  # noqa: B027
        """Raise ValueError if a period of this length cannot hold the index."""

    def extremes(self, least: Weather, most: Weather) -> tuple[Weather, Weather]:
        """Two weathers between these bounds that give the index's own bounds, in either order."""
        return least, most

    def day_by_day(self, weather: Weather, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For one period: what each day adds to the index, and the index so far."""
        running = exact(self.running(weather, days[None])[0])
        if self.additive:  # a missing day does not hide what the later ones add
            return exact(self.running(weather, days[:, None])[:, 0]), running
        return exact(np.diff(running, prepend=0)), running

    def over(self, weather: Weather, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """The index of each period, from NumPy days. `ends` may have several for each start."""
        last = (ends.T - starts).T.astype(int)
        running = self.running(weather, starts[:, None] + np.arange(last.max(initial=0) + 1))
        return exact(running[np.arange(len(starts)), last.T].T)


@dataclass(frozen=True, kw_only=True)
class _OnScale(Index):
    """An index whose temperatures may be in Fahrenheit."""

    unit: str | None = None

    @property
    def degrees(self) -> str:
        return "°F" if self.unit == "F" else "°C"

    def on_scale(self, celsius: np.ndarray) -> np.ndarray:
        # Rounded, so that 90 °F is 90 again after a trip through Celsius.
        return exact(1.8 * celsius + 32, 6) if self.unit == "F" else celsius

    def check_scale(self, key: str, too_warm: float, too_cold: float = -np.inf) -> None:
        """Refuse `too_warm` or more with no unit, and less than `too_cold` in Fahrenheit."""
        value = getattr(self, key)
        if value is None:
            return
        if self.unit is None and value >= too_warm:
            raise ValueError(
                f"`{key}` {value:g} looks like Fahrenheit; add `unit: F`, or write it in Celsius "
                f"({(value - 32) / 1.8:.1f}). If you do mean {value:g} °C, add `unit: C`"
            )
        if self.unit == "F" and value < too_cold:
            raise ValueError(
                f"`{key}` {value:g} looks like Celsius; remove `unit: F`, or write it in "
                f"Fahrenheit ({1.8 * value + 32:.1f})"
            )
        if not -70 <= ((value - 32) / 1.8 if self.unit == "F" else value) <= 70:
            raise ValueError(f"no day is {value:g} {self.degrees}; correct `{key}`")


@dataclass(frozen=True)
class PiecewiseLinear:
    """intercept + slope T + the sum of change * max(T - kink, 0), for T in °C."""

    intercept: float
    slope: float
    kinks: tuple[tuple[float, float], ...] = ()  # (kink, change)


@dataclass(frozen=True, kw_only=True)
class TemperatureSum(_OnScale):
    """An index to which each day adds points. Most take them from the day's mean temperature."""

    @property
    def variables(self) -> tuple[str, ...]:
        return ("temperature",)

    @property
    def points(self) -> str:
        return "degree days"

    @property
    def sums_temperature(self) -> bool:
        return True

    @property
    def daily_rule(self) -> PiecewiseLinear:
        """A day's points as a function of its mean temperature, for the daily models."""
        raise NotImplementedError

    def daily_points(self, celsius: np.ndarray) -> np.ndarray:
        """A day's points from its mean temperature."""
        return self.on_scale(celsius)

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        return np.cumsum(self.daily_points(weather("temperature", days)), axis=-1)


@dataclass(frozen=True, kw_only=True)
class CumulativeTemperature(TemperatureSum):
    """CAT, in degree days: the sum of daily mean temperatures T (the paper's CAT index)."""

    name = "CAT"
    perils = ("cool weather", "hot weather")
    lowest = -np.inf

    @property
    def title(self) -> str:
        return "sum of daily temperatures"

    @property
    def definition(self) -> str:
        return f"Add up the temperature of every day, in {self.degrees}. {_DAILY_MEAN}"

    @property
    def daily_rule(self) -> PiecewiseLinear:
        return PiecewiseLinear(32, 1.8) if self.unit == "F" else PiecewiseLinear(0, 1)


@dataclass(frozen=True, kw_only=True)
class MeanTemperature(CumulativeTemperature):
    """PRIM, the Pacific Rim index, in degrees: CAT over the number of days."""

    name = "PRIM"

    @property
    def title(self) -> str:
        return "mean temperature"

    @property
    def points(self) -> str:
        return self.degrees

    @property
    def definition(self) -> str:
        return f"Average the temperature of all the days, in {self.degrees}. {_DAILY_MEAN}"

    @property
    def sums_temperature(self) -> bool:
        return False

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        return super().running(weather, days) / np.arange(1, days.shape[-1] + 1)

    def day_by_day(self, weather: Weather, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        points = self.daily_points(weather("temperature", days)) / len(days)
        return points, exact(np.cumsum(points))


@dataclass(frozen=True, kw_only=True)
class CoolingDegreeDays(TemperatureSum):
    """CDD, in degree days: the sum of max(T - base, 0)."""

    name = "CDD"
    perils = ("cool weather", "hot weather")
    base: float

    def __post_init__(self) -> None:
        self.check_scale("base", too_warm=40, too_cold=30)

    @property
    def title(self) -> str:
        return f"cooling degree days above {self.base:g} {self.degrees}"

    @property
    def definition(self) -> str:
        return f"Add up each day's degrees above {self.base:g} {self.degrees}. {_DAILY_MEAN}"

    @property
    def daily_rule(self) -> PiecewiseLinear:
        return PiecewiseLinear(0, 0, (self._kink(self.base, 1),))

    def daily_points(self, celsius: np.ndarray) -> np.ndarray:
        return np.maximum(self.on_scale(celsius) - self.base, 0)

    def _kink(self, level: float, sign: int) -> tuple[float, float]:
        return ((level - 32) / 1.8, 1.8 * sign) if self.unit == "F" else (level, sign)


@dataclass(frozen=True, kw_only=True)
class HeatingDegreeDays(CoolingDegreeDays):
    """HDD, in degree days: the sum of max(base - T, 0)."""

    name = "HDD"
    perils = ("mild weather", "cold weather")

    @property
    def title(self) -> str:
        return f"heating degree days below {self.base:g} {self.degrees}"

    @property
    def definition(self) -> str:
        return f"Add up each day's degrees below {self.base:g} {self.degrees}. {_DAILY_MEAN}"

    @property
    def daily_rule(self) -> PiecewiseLinear:
        kink, slope = self._kink(self.base, 1)
        return PiecewiseLinear(slope * kink, -slope, ((kink, slope),))

    def daily_points(self, celsius: np.ndarray) -> np.ndarray:
        return np.maximum(self.base - self.on_scale(celsius), 0)


@dataclass(frozen=True, kw_only=True)
class GrowingDegreeDays(CoolingDegreeDays):
    """GDD, in degree days: the sum of max(min(T, upper) - base, 0) (the paper's GDD index).

    The method `clipped` holds tmin and tmax between `base` and `upper` before it averages them,
    as in the US 86/50 rule. The method `sine` is HEAT at `base` less HEAT at `upper`.
    """

    name = "GDD"
    perils = ("too little warmth", "too much warmth")
    upper: float | None = None
    method: str = "mean"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_scale("upper", too_warm=55)
        if self.upper is not None and self.upper <= self.base:
            raise ValueError(f"`upper` {self.upper:g} must be above `base` {self.base:g}")

    @property
    def variables(self) -> tuple[str, ...]:
        return ("temperature",) if self.method == "mean" else ("tmin", "tmax")

    @property
    def title(self) -> str:
        return f"growing degree days above {self.base:g} {self.degrees}"

    @property
    def definition(self) -> str:
        text = f"Add up each day's degrees above {self.base:g} {self.degrees}"
        text += "." if self.upper is None else f", and none past {self.upper:g} {self.degrees}."
        clipped = "The day's lowest and highest are each held to those limits, and then averaged."
        return f"{text} " + {"mean": _DAILY_MEAN, "sine": _SINE, "clipped": clipped}[self.method]

    @property
    def daily_rule(self) -> PiecewiseLinear:
        cut_off = () if self.upper is None else (self._kink(self.upper, -1),)
        return PiecewiseLinear(0, 0, (self._kink(self.base, 1), *cut_off))

    def highest(self, days: int) -> float:
        return np.inf if self.upper is None else days * (self.upper - self.base)

    def daily_points(self, celsius: np.ndarray) -> np.ndarray:
        return np.clip(self.on_scale(celsius), self.base, self.upper) - self.base

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        if self.method == "mean":
            return super().running(weather, days)
        low, high = weather("tmin", days), weather("tmax", days)
        if self.method == "clipped":
            return np.cumsum(self.daily_points(low) + self.daily_points(high), axis=-1) / 2
        low, high = self.on_scale(low), self.on_scale(high)
        beyond = 0 if self.upper is None else degree_days_above(low, high, self.upper)
        return np.cumsum(degree_days_above(low, high, self.base) - beyond, axis=-1)


@dataclass(frozen=True, kw_only=True)
class HeatDegreeDays(TemperatureSum):
    """HEAT, in degree days above `base`, on a single sine through each day's tmin and tmax."""

    name = "HEAT"
    perils = ("a lack of heat", "extreme heat")
    base: float

    def __post_init__(self) -> None:
        self.check_scale("base", too_warm=50, too_cold=32)

    @property
    def variables(self) -> tuple[str, ...]:
        return ("tmin", "tmax")

    @property
    def title(self) -> str:
        return f"heat above {self.base:g} {self.degrees}"

    @property
    def definition(self) -> str:
        return f"Add up the {self.title}: one degree for 24 hours is one degree day. {_SINE}"

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        low, high = (self.on_scale(weather(name, days)) for name in self.variables)
        return np.cumsum(self._beyond_base(low, high), axis=-1)

    def _beyond_base(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return degree_days_above(low, high, self.base)


@dataclass(frozen=True, kw_only=True)
class FrostDegreeDays(HeatDegreeDays):
    """FROST, in degree days below `base`, on a single sine through each day's tmin and tmax."""

    name = "FROST"
    perils = ("a lack of chill", "cold nights")

    def __post_init__(self) -> None:
        self.check_scale("base", too_warm=28)

    @property
    def title(self) -> str:
        return f"cold below {self.base:g} {self.degrees}"

    def _beyond_base(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return degree_days_above(-high, -low, -self.base)


@dataclass(frozen=True, kw_only=True)
class _OfRain(Index):
    @property
    def variables(self) -> tuple[str, ...]:
        return ("rain",)

    @property
    def points(self) -> str:
        return "mm"


@dataclass(frozen=True, kw_only=True)
class TotalRain(_OfRain):
    """RAIN, in mm: the total, within limits for each day and then for each calendar dekad."""

    name = "RAIN"
    perils = ("too little rain", "too much rain")
    daily_min: float | None = None
    daily_max: float | None = None
    dekad_max: float | None = None

    def __post_init__(self) -> None:
        if (self.daily_min or 0) > (self.daily_max or np.inf):
            raise ValueError("`daily_min` is above `daily_max`; swap them")

    @property
    def title(self) -> str:
        return "total rain" if len(self.keys) == 1 else "useful rain"

    @property
    def definition(self) -> str:
        limits = {
            "A day with under {:g} mm counts as dry.": self.daily_min,
            "A day counts for at most {:g} mm.": self.daily_max,
            "Each third of a month (the 1st to the 10th, the 11th to the 20th, and the rest) "
            "counts for at most {:g} mm.": self.dekad_max,
        }
        stated = [text.format(limit) for text, limit in limits.items() if limit]
        return " ".join(["Add up the rain of every day.", *stated])

    @property
    def tests_single_days(self) -> bool:
        return bool(self.daily_min)

    @property
    def additive(self) -> bool:
        return self.dekad_max is None

    def highest(self, days: int) -> float:
        return days * (self.daily_max or np.inf)

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        rain = weather("rain", days, hot_deck=self.tests_single_days)
        if self.daily_min:
            rain = np.where(exact(rain, 6) < self.daily_min, 0, rain)
        total = np.cumsum(np.minimum(rain, self.daily_max or np.inf), axis=-1)
        if self.dekad_max is None:
            return total
        begins = np.isin((days - days.astype("M8[M]")).astype(int), (0, 10, 20))
        before = np.concatenate([np.zeros_like(total[..., :1]), total[..., :-1]], axis=-1)
        at_begin = np.maximum.accumulate(np.where(begins, before, 0), axis=-1)
        excess = np.maximum(total - at_begin - self.dekad_max, 0)
        # A dekad's excess is final on the day before the next begins.
        lost = np.where(begins[..., 1:], excess[..., :-1], 0).cumsum(axis=-1)
        excess[..., 1:] += lost
        return total - excess


@dataclass(frozen=True, kw_only=True)
class WettestWindow(_OfRain):
    """WETTEST, in mm: the most rain in `window` consecutive days (the ETCCDI's Rx5day, for 5)."""

    name = "WETTEST"
    perils = ("a lack of heavy rain", "heavy rain")
    window: int

    @property
    def title(self) -> str:
        return "rain of the wettest " + ("day" if self.window == 1 else f"{self.window} days")

    @property
    def definition(self) -> str:
        run = "one day" if self.window == 1 else f"{self.window} days in a row"
        return f"Find the most rain that fell in {run}."

    @property
    def tests_single_days(self) -> bool:
        return True

    def check_period(self, days: int) -> None:
        if self.window > days:
            raise ValueError(f"`window` {self.window} is longer than the {days} days; shorten it")

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        rain = weather("rain", days, hot_deck=self.tests_single_days)
        return np.maximum.accumulate(running_windows(rain, self.window), axis=-1)


_TESTS = {
    "below": np.less,
    "at_most": np.less_equal,
    "above": np.greater,
    "at_least": np.greater_equal,
}


@dataclass(frozen=True, kw_only=True)
class DayCount(_OnScale):
    """DAYS: the number of days on which a variable is below, at most, above or at least a level."""

    name = "DAYS"
    counts_days = True
    variable: str
    below: float | None = None
    at_most: float | None = None
    above: float | None = None
    at_least: float | None = None

    def __post_init__(self) -> None:
        if sum(getattr(self, test) is not None for test in _TESTS) != 1:
            raise ValueError(f"{self.name} needs just one of `{'`, `'.join(_TESTS)}`; give one")
        test, level = self._test
        cold = test in ("below", "at_most")
        if self.variable in TEMPERATURES:
            self.check_scale(test, too_warm=32 if cold and self.variable == "tmin" else 55)
        elif self.unit is not None:
            raise ValueError(f"`unit` is for temperatures, not {self.variable}; remove it")
        elif level < 0 or (level == 0 and test in ("below", "at_least")):
            raise ValueError(
                f"`{test}` {level:g} holds on all days or on none, as {self.variable} is never "
                "negative; raise it, or use `at_most: 0` or `above: 0`"
            )

    @property
    def variables(self) -> tuple[str, ...]:
        return ("temperature" if self.variable == "tavg" else self.variable,)

    @property
    def title(self) -> str:
        return f"number of {self._days}"

    @property
    def points(self) -> str:
        return "days"

    @property
    def definition(self) -> str:
        return f"Count the {self._days}."

    def peril(self, side: int) -> str:
        return f"{'many' if side > 0 else 'few'} {self._days}"

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        daily = weather(self.variables[0], days, hot_deck=self.tests_single_days)
        values = exact(self.on_scale(daily), 6)
        test, level = self._test
        unknown = np.logical_or.accumulate(np.isnan(values), axis=-1)
        return np.where(unknown, np.nan, self._count(_TESTS[test](values, level)))

    def _count(self, met: np.ndarray) -> np.ndarray:
        return np.cumsum(met, axis=-1)

    @property
    def _test(self) -> tuple[str, float]:
        return next((key, getattr(self, key)) for key in _TESTS if getattr(self, key) is not None)

    @property
    def _days(self) -> str:
        test, level = self._test
        unit = self.degrees if self.variable in TEMPERATURES else UNITS[self.variable]
        return f"days with {in_words(self.variable)} {test.replace('_', ' ')} {level:g} {unit}"


@dataclass(frozen=True, kw_only=True)
class LongestSpell(DayCount):
    """SPELL, in days: the longest run of days that meet the test, cut at the period's edges."""

    name = "SPELL"

    @property
    def title(self) -> str:
        return f"longest run of {self._days}"

    @property
    def definition(self) -> str:
        return f"Find the longest unbroken run of {self._days}; days outside do not count."

    def peril(self, side: int) -> str:
        return f"{'a' if side > 0 else 'no'} long run of {self._days}"

    def _count(self, met: np.ndarray) -> np.ndarray:
        count = np.cumsum(met, axis=-1)
        run = count - np.maximum.accumulate(np.where(met, 0, count), axis=-1)
        return np.maximum.accumulate(run, axis=-1)


@dataclass(frozen=True, kw_only=True)
class WaterDeficit(_OfRain):
    """DEFICIT, in mm: the water that the crop lacked, from a bucket model of the soil."""

    name = "DEFICIT"
    perils = ("wet soil", "drought")
    latitude: float | None = None
    capacity: float = 150.0
    crop_factor: float = 1.0
    lead_in: int = 60

    @property
    def variables(self) -> tuple[str, ...]:
        return ("rain", "tmin", "tmax")

    @property
    def title(self) -> str:
        return "crop water deficit"

    @property
    def definition(self) -> str:
        crop = "" if self.crop_factor == 1 else f", times {self.crop_factor:g}"
        return (
            f"Add up the water that the crop needed (Hargreaves' formula{crop}) and did not get, "
            f"from a soil that holds {self.capacity:g} mm and is half full {self.lead_in} days "
            "before."
        )

    @property
    def days_before(self) -> int:
        return self.lead_in

    def extremes(self, least: Weather, most: Weather) -> tuple[Weather, Weather]:
        def wet(variable: str, days: np.ndarray, *, hot_deck: bool = False) -> np.ndarray:
            if variable == "tmax":
                return np.maximum(least("tmax", days), most("tmin", days))
            return most(variable, days)

        def dry(variable: str, days: np.ndarray, *, hot_deck: bool = False) -> np.ndarray:
            if variable == "tmin":  # where Hargreaves' formula peaks
                peak = (most("tmax", days) - 2 * 17.8) / 3
                return np.clip(peak, least("tmin", days), most("tmin", days))
            return (least if variable == "rain" else most)(variable, days)

        return wet, dry

    def running(self, weather: Weather, days: np.ndarray) -> np.ndarray:
        assert self.latitude is not None
        days = days[..., :1] + np.arange(-self.lead_in, days.shape[-1])
        rain, low, high = (weather(name, days) for name in self.variables)
        need = self.crop_factor * hargreaves_et0(low, high, days, self.latitude)
        return np.cumsum(water_deficit(rain, need, self.capacity)[..., self.lead_in :], axis=-1)
