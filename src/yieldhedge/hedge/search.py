"""Fit a hedge to a farm's revenue, and cross-validate it by leaving out one year at a time.

Revenue comes as (draws, years), so that shuffled yields run through the same code as real ones.
Both revenue and weather are measured from their trends: two series that merely drift together
make no hedge.
"""

from dataclasses import dataclass, replace

import numpy as np

from yieldhedge.contracts.payoffs import option_payoff
from yieldhedge.stats.trends import Trend

# Where a payout starts and where it stops growing, in standard deviations of the index from its
# trend, towards the harmful side. LINEAR pays in nearly every year, and so acts as a future.
LINEAR = ((-2.0, 3.0),)
OPTIONS = tuple((start, stop) for start in (0.5, 0.0, -1.0) for stop in (1.5, 3.0))

ROUNDING = 1e-9
MOST_TIED = 0.25


@dataclass(frozen=True)
class CandidateIndices:
    """What a design may choose from. A choice is an index over a window at some stations."""

    years: np.ndarray
    levels: np.ndarray  # (choices, stations, years)
    shares: np.ndarray  # (choices, stations): each choice's weights, unless they are fitted
    shapes: tuple[tuple[float, float], ...]
    fit_weights: bool = False

    def without(self, position: int) -> "CandidateIndices":
        return replace(
            self,
            years=np.delete(self.years, position),
            levels=np.delete(self.levels, position, axis=-1),
        )


@dataclass(frozen=True)
class Fit:
    """A hedge for each draw of revenue. A tick of 0 means that none was found."""

    choice: np.ndarray
    weights: np.ndarray  # (draws, stations)
    side: np.ndarray  # 1 for a call, -1 for a put
    offset: np.ndarray  # the strike less the index's trend
    tick: np.ndarray
    cap: np.ndarray
    removed: np.ndarray  # the share of variance removed in the fitted years

    @property
    def type(self) -> str:
        """Of the first draw's contract."""
        return "call" if self.side[0] > 0 else "put"

    def index(self, candidates: CandidateIndices) -> np.ndarray:
        """The chosen index, by draw and year."""
        return np.einsum("ds,dsy->dy", self.weights, candidates.levels[self.choice])

    def payout(self, anomalies: np.ndarray) -> np.ndarray:
        """For an index that is this far above its trend, by draw and year."""
        terms = (self.side, self.offset, self.tick, self.cap)
        return option_payoff(anomalies, *(one[:, None] for one in terms))


@dataclass(frozen=True)
class Outcome:
    """Money by year: revenue less its trend, and what the hedge paid and cost."""

    exposure: np.ndarray
    payout: np.ndarray
    premium: np.ndarray

    @property
    def hedged(self) -> np.ndarray:
        return self.exposure + self.payout - self.premium

    def take(self, positions: np.ndarray | int) -> "Outcome":
        """Along the first axis."""
        return Outcome(self.exposure[positions], self.payout[positions], self.premium[positions])


@dataclass(frozen=True)
class CrossValidation:
    """For each year, the hedge that the other years chose, and how it turned out."""

    fits: list[Fit]
    strike: np.ndarray  # (draws, years)
    deviation: np.ndarray  # of the payout, by (draws, years)
    outcome: Outcome  # (draws, years)


def fit_hedge(candidates: CandidateIndices, revenue: np.ndarray) -> Fit:
    """Choose the index that follows revenue most closely, then the payout of least variance."""
    trend = Trend(candidates.years)
    exposure = trend.anomalies(revenue)
    by_station = trend.anomalies(candidates.levels)
    standard = _standardise(trend, np.einsum("cs,csy->cy", candidates.shares, candidates.levels))

    covariance = np.einsum("dy,cy->dc", exposure, standard)
    if candidates.fit_weights:
        # The mean of many stations can drown the one that matters, so each also stands alone.
        for station in range(candidates.levels.shape[1]):
            member = (candidates.shares[:, station] > 0) & standard.any(axis=1)
            alone = (
                exposure @ (_standardise(trend, candidates.levels[:, station]) * member[:, None]).T
            )
            covariance = np.where(np.abs(alone) > np.abs(covariance), alone, covariance)
    choice = _first_best(np.abs(covariance))
    draws = np.arange(len(revenue))
    side = np.where(covariance[draws, choice] > 0, -1, 1)
    weights = candidates.shares[choice]
    if candidates.fit_weights:
        weights = _basket_weights(by_station[choice], -side[:, None] * exposure, weights)
    harm = side[:, None] * np.einsum("ds,dsy->dy", weights, by_station[choice])
    deviation = harm.std(axis=1)

    starts, stops = np.array(candidates.shapes).T[:, None, :] * deviation[:, None]
    points = np.clip(harm[:, None, :], starts[..., None], stops[..., None])
    points -= points.mean(axis=2, keepdims=True)
    cover = np.maximum(-np.einsum("dpy,dy->dp", points, exposure), 0)
    cover *= np.any(standard[choice], axis=1, keepdims=True)
    ticks = _ratio(cover, np.einsum("dpy,dpy->dp", points, points))
    best = draws, _first_best(ticks * cover)
    return Fit(
        choice=choice,
        weights=weights,
        side=side,
        offset=side * starts[best],
        tick=ticks[best],
        cap=ticks[best] * (stops - starts)[best],
        removed=_ratio((ticks * cover)[best], (exposure**2).sum(axis=1)),
    )


def in_sample(candidates: CandidateIndices, revenue: np.ndarray, fit: Fit) -> Outcome:
    """How a hedge looks on the very years that chose it."""
    trend = Trend(candidates.years)
    payout = fit.payout(trend.anomalies(fit.index(candidates)))[0]
    return Outcome(trend.anomalies(revenue), payout, np.full(len(payout), payout.mean()))


def leave_one_year_out(candidates: CandidateIndices, revenue: np.ndarray) -> CrossValidation:
    """Leave out each year, make every choice again from the rest, and settle on that year."""
    fits, columns = [], []
    for position, year in enumerate(candidates.years):
        others = candidates.without(position)
        other_revenue = np.delete(revenue, position, axis=1)
        trend = Trend(others.years)
        fit = fit_hedge(others, other_revenue)
        past = fit.index(others)
        expected = trend.at(past, year)
        level = (fit.weights * candidates.levels[fit.choice, :, position]).sum(axis=1)
        burn = fit.payout(trend.prediction_errors(trend.anomalies(past), year))
        fits.append(fit)
        columns.append(
            (
                expected + fit.offset,
                burn.std(axis=1),
                revenue[:, position] - trend.at(other_revenue, year),
                fit.payout((level - expected)[:, None])[:, 0],
                burn.mean(axis=1),
            )
        )
    strike, deviation, *money = np.array(columns).transpose(1, 2, 0)
    return CrossValidation(fits, strike, deviation, Outcome(*money))


def varies(values: np.ndarray, anomalies: np.ndarray) -> np.ndarray:
    """Whether a series leaves its trend by more than rounding."""
    return anomalies.std(axis=-1) > ROUNDING * np.abs(values).max(axis=-1)


def _standardise(trend: Trend, levels: np.ndarray) -> np.ndarray:
    """Anomalies of unit size, and zeros for an index that is unfit to hedge with.

    Rain in a month that is mostly dry is unfit: one shower would decide the whole contract.
    """
    anomalies = trend.anomalies(levels)
    tied = (levels == levels.min(axis=1, keepdims=True)).mean(axis=1)
    fit_to_use = varies(levels, anomalies) & (tied <= MOST_TIED)
    return _ratio(anomalies, (anomalies.std(axis=1) * fit_to_use)[:, None])


def _basket_weights(anomalies: np.ndarray, loss: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Non-negative least squares over the stations that have a share, scaled to add to 1."""
    from scipy.optimize import nnls  # slow to import, and a lone station never needs it

    weights = shares.copy()
    for draw, members in enumerate(shares > 0):
        found = nnls(anomalies[draw, members].T, loss[draw], maxiter=1000)[0]
        if found.any():
            weights[draw, members] = found / found.sum()
    return weights


def _first_best(scores: np.ndarray) -> np.ndarray:
    """Ties go to the earlier entry, so that rounding never decides between equals."""
    return np.argmax(scores >= scores.max(axis=1, keepdims=True) * (1 - ROUNDING), axis=1)


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)
