"""Settle a contract on recorded weather, day by day."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import daily_points, option_payout
from yieldhedge.days import shift_years
from yieldhedge.errors import InputError
from yieldhedge.record import Record

OBSERVED, FILLED, MISSING = "observed", "filled", "missing"


@dataclass(frozen=True)
class Settlement:
    """`index` and `payout` are None if a day is missing. A future with no strike has no payout."""

    # date, weather, points, running_index, running_payout, status. The running columns stop at
    # the first missing day; the payout is what would be due if the period ended on that day.
    days: pd.DataFrame
    gaps: pd.DataFrame  # date, site, status: each value that was not observed
    index: float | None
    payout: float | None

    @property
    def final(self) -> bool:
        """Whether every day was observed. A result that rests on filled days is an estimate."""
        return self.gaps.empty


def moved(contract: Contract, years: int) -> Contract:
    """The same terms, on the same days of a later year, or of an earlier one if negative."""
    dates = {key: shift_years(getattr(contract, key), years) for key in ("start", "end")}
    return contract.model_copy(update=dates)


def settle(contract: Contract, records: Mapping[str, Record]) -> Settlement:
    if contract.exercise is not None:
        raise InputError(
            f"contract '{contract.name}': a {contract.type} settles on the futures price of "
            f"{contract.exercise}, which no weather file holds; settle the future itself"
        )
    dates = pd.date_range(contract.start, contract.end, name="date")
    weather = np.zeros(len(dates))
    states = {}
    for site, weight in contract.basket.items():
        if site not in records:
            raise InputError(f"contract '{contract.name}' needs the weather of '{site}'; give it")
        daily = records[site].daily(contract.variable)
        values = daily["value"].reindex(dates).to_numpy(dtype=float)
        observed = daily["observed"].reindex(dates, fill_value=False)
        states[site] = np.select([observed, np.isfinite(values)], [OBSERVED, FILLED], MISSING)
        weather += weight * values

    gaps = [
        [(site, str(state[day])) for site, state in states.items() if state[day] != OBSERVED]
        for day in range(len(dates))
    ]
    points = daily_points(contract, weather)
    index = np.cumsum(points)
    payout = _payout(contract, index)
    status = ["; ".join(f"{state}: {site}" for site, state in day) or OBSERVED for day in gaps]
    columns = {"date": dates, "weather": weather, "points": points}
    running = {"running_index": index, "running_payout": payout, "status": status}
    listed = [(date, *gap) for date, day in zip(dates, gaps, strict=True) for gap in day]
    return Settlement(
        days=pd.DataFrame(columns | running),
        gaps=pd.DataFrame(listed, columns=["date", "site", "status"]),
        index=_last(index),
        payout=_last(payout),
    )


def _payout(contract: Contract, index: np.ndarray) -> np.ndarray:
    """To the buyer. The buyer of a future pays when the index ends below the agreed level."""
    if contract.type != "future":
        return option_payout(contract, index)
    return contract.tick * (index - (np.nan if contract.strike is None else contract.strike))


def _last(running: np.ndarray) -> float | None:
    return None if np.isnan(running[-1]) else float(running[-1])
