"""A weather contract, as studies and quotes write it."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from yieldhedge.fields import Day, Name, Settings, check_order
from yieldhedge.limits import MAX_HORIZON_DAYS

WEIGHT_TOLERANCE = 1e-6
DEGREE_DAY_BASE = 18.0
_LARGEST = 1e15  # of money and index points; its square must stay well within a float

Celsius = Annotated[float, Field(ge=-70, le=70)]
Index = Annotated[
    Literal["CAT", "GDD", "HDD", "CDD", "PRIM", "RAIN"],
    BeforeValidator(lambda text: str(text).strip().upper()),
]
ContractType = Annotated[
    Literal["future", "call", "put", "call_on_future", "put_on_future"],
    BeforeValidator(lambda text: str(text).strip().lower()),
]


class Contract(Settings):
    name: Name
    """What the tables call this contract."""
    site: Name | None = None
    """The site whose weather settles it. Give this or `weights`."""
    weights: dict[Name, Annotated[float, Field(ge=0)]] | None = None
    """A basket: each site's weight. They add to 1."""
    index: Index
    """The index. RAIN is total rainfall, priced by burn analysis only."""
    type: ContractType
    """`call` and `put` are on the index itself."""
    start: Day
    """The first day that counts."""
    end: Day
    """The last day that counts."""
    base: Celsius | None = None
    """Base temperature in °C. GDD needs one; HDD and CDD take 18 without it."""
    upper: Celsius | None = None
    """GDD only: a day counts as no warmer than this, in °C."""
    strike: float | None = Field(None, ge=-_LARGEST, le=_LARGEST)
    """In index points. An option needs one; on a future it is the agreed level for settlement."""
    tick: float = Field(1.0, gt=0, le=_LARGEST)
    """Money for each index point. A future's price is in index points whatever its tick."""
    cap: float | None = Field(None, gt=0, le=_LARGEST)
    """The most that an option pays, in money."""
    exercise: Day | None = None
    """The exercise date of an option on a future."""
    accrued: float | None = None
    """In a quote valued inside the period: the index to that day (for PRIM, the mean so far)."""

    @property
    def basket(self) -> dict[str, float]:
        """Weights by site, without those of zero; a single site is a basket of one."""
        if self.site is not None:
            return {self.site: 1.0}
        return {site: weight for site, weight in (self.weights or {}).items() if weight > 0}

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def side(self) -> int:
        return -1 if self.type.startswith("put") else 1

    @property
    def variable(self) -> str:
        return "rain" if self.index == "RAIN" else "temperature"

    def days_elapsed(self, valuation: date) -> int:
        return max((valuation - self.start).days + 1, 0)

    def accrued_points(self, valuation: date) -> float:
        """What the days up to `valuation` add to the final index."""
        share = self.days_elapsed(valuation) / self.days if self.index == "PRIM" else 1
        return share * (self.accrued or 0.0)

    def timing_problem(self, valuation: date) -> str | None:
        """Why this contract has no price on that day, if it has none."""
        for key, day in (("end", self.end), ("exercise", self.exercise)):
            if day is not None and day < valuation:
                return f"its `{key}` {day} is before the valuation date {valuation}; move one"
        if (self.end - valuation).days > MAX_HORIZON_DAYS:
            return (
                f"it ends more than the limit of {MAX_HORIZON_DAYS:,} days after the valuation "
                f"date {valuation}; move one"
            )
        return None

    @model_validator(mode="before")
    @classmethod
    def _default_base(cls, given: Any) -> Any:
        if not isinstance(given, dict) or given.get("base") is not None:
            return given
        heating_or_cooling = str(given.get("index")).strip().upper() in ("HDD", "CDD")
        return {**given, "base": DEGREE_DAY_BASE} if heating_or_cooling else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_order(self.start, self.end)
        self._check_place()
        self._check_index()
        self._check_terms()
        return self

    def _check_place(self) -> None:
        if (self.site is None) == (self.weights is None):
            raise ValueError("give either `site` or `weights`")
        total = sum(self.basket.values())
        if abs(total - 1) > WEIGHT_TOLERANCE:
            raise ValueError(f"the weights add to {total:.8g}; make them add to 1")

    def _check_index(self) -> None:
        if self.index == "GDD" and self.base is None:
            raise ValueError("GDD needs a `base` temperature, such as 10 for maize")
        if self.index in ("CAT", "PRIM", "RAIN") and self.base is not None:
            raise ValueError(f"{self.index} has no `base`; remove it")
        if self.upper is not None and self.index != "GDD":
            raise ValueError(f"only GDD has an `upper` cut-off, not {self.index}; remove it")
        if self.upper is not None and self.base is not None and self.upper <= self.base:
            raise ValueError(f"`upper` {self.upper:g} must be above `base` {self.base:g}")

    def _check_terms(self) -> None:
        if self.type == "future" and self.cap is not None:
            raise ValueError("a future has no `cap`; remove it, or use a call or a put")
        if self.type != "future" and self.strike is None:
            raise ValueError(f"a {self.type} needs a `strike`")
        if self.type.endswith("_on_future") and self.exercise is None:
            raise ValueError(f"a {self.type} needs an `exercise` date")
        if not self.type.endswith("_on_future") and self.exercise is not None:
            raise ValueError(f"a {self.type} has no `exercise` date; remove it")
        check_order(self.exercise, self.end, first_key="exercise")
