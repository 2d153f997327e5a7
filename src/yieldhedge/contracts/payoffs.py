"""Payoffs: the money that a level of an index pays."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Payoff:
    """A call (`side` 1) pays above its marks, and a put (`side` -1) below them.

    `ticks` gives each strike with the money for each point past it, up to the next strike. `steps`
    gives each mark with the money for reaching it. At or past `exit`, the whole `cap` is paid.
    """

    side: int
    ticks: tuple[tuple[float, float], ...] = ()
    steps: tuple[tuple[float, float], ...] = ()
    exit: float | None = None
    cap: float | None = None

    def __call__(self, level: np.ndarray) -> np.ndarray:
        """The payout at each level; NaN where the level is."""
        paid, tick_before = 0.0 * level, 0.0
        for strike, tick in self.ticks:
            paid = paid + option_payoff(level, self.side, strike, tick - tick_before)
            tick_before = tick
        for mark, pays in self.steps:
            paid = np.where(self.side * (level - mark) >= 0, pays, paid)
        if self.cap is None:
            return paid + 0.0
        if self.exit is not None:
            paid = np.where(self.side * (level - self.exit) >= 0, self.cap, paid)
        return np.minimum(paid, self.cap) + 0.0

    @property
    def marks(self) -> list[float]:
        """The levels at which the payout bends or jumps, from the first that is reached."""
        return sorted(
            {mark for mark, _ in (*self.options, *self.digitals)}, key=lambda at: self.side * at
        )

    @property
    def options(self) -> list[tuple[float, float]]:
        """(strike, tick) of plain options on this side that, with `digitals`, add up to it."""
        found: list[tuple[float, float]] = []
        paid = slope = last = 0.0
        never = self.side * np.inf
        stop = never if self.exit is None else self.exit
        for strike, tick in (*self.ticks, (stop, 0.0)):
            further = slope * abs(strike - last) if slope else 0.0
            if self.cap is not None and paid + further >= self.cap:
                return [*found, (last + self.side * (self.cap - paid) / slope, -slope)]
            if strike != never and tick != slope:
                found.append((strike, tick - slope))
            paid, slope, last = paid + further, tick, strike
        return found

    @property
    def digitals(self) -> list[tuple[float, float]]:
        """(mark, money) of the jumps, each paid at or past its mark."""
        found: list[tuple[float, float]] = []
        for mark in [mark for mark, _ in self.steps] + [self.exit] * (self.exit is not None):
            assert mark is not None
            level = np.array(mark)
            without = sum(money for _, money in found) + sum(
                option_payoff(level, self.side, *option) for option in self.options
            )
            if (jump := float(self(level) - without)) > 1e-12 * float(self(level)):
                found.append((mark, jump))
        return found


def option_payoff(
    level: np.ndarray,
    side: int | np.ndarray,
    strike: float | np.ndarray,
    tick: float | np.ndarray = 1.0,
    cap: float | np.ndarray | None = None,
) -> np.ndarray:
    """min(tick * max(side * (level - strike), 0), cap). Arrays of terms are broadcast."""
    paid = tick * np.maximum(side * (level - strike), 0)
    return paid if cap is None else np.minimum(paid, cap)
