"""Accuracy and the area under the ROC curve (AUC), with 95% intervals that hold on few years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yieldhedge.stats.intervals import Z_95, wilson
from yieldhedge.stats.resampling import resamples

RESAMPLES = 1_000
# Scores that differ by rounding alone are tied, so that every processor orders them alike.
TIE = 1e-9


@dataclass(frozen=True)
class ClassifierScore:
    """Held-out predictions: for each, the `probability` of a good year and whether it was `good`.

    `count` is the number of years, or site-years, however often each was predicted. Where they are
    not independent, the intervals use their `effective` sample size instead.
    """

    probability: np.ndarray
    good: np.ndarray
    count: int
    p_value: float
    effective: float | None = None

    @property
    def accuracy(self) -> float:
        return float(np.mean((self.probability >= 0.5) == self.good))

    @property
    def auc(self) -> float:
        return float(auc(self.probability, self.good))

    @property
    def accuracy_interval(self) -> tuple[float, float]:
        return wilson(self.accuracy, max(round(self.effective or self.count), 1), Z_95)

    @property
    def auc_interval(self) -> tuple[float, float]:
        """A 95% score interval for the AUC, from Hanley and McNeil's variance.

        Unlike a bootstrap's, this interval does not shrink to a point when a few years happen to
        be sorted perfectly.
        """
        area, cases = self.auc, self.effective or self.count
        good = cases * self.good.mean()
        if np.isnan(area):
            return np.nan, np.nan
        candidates = np.append(np.linspace(0, 1, 1001), area)
        variance = auc_variance(candidates, good, cases - good)
        held = candidates[(candidates - area) ** 2 <= Z_95**2 * variance]
        return float(held.min()), float(held.max())


def pairwise_wins(of_good: np.ndarray, of_bad: np.ndarray) -> np.ndarray:
    """Mann-Whitney scores of each good year against each bad one: 1 if higher, 1/2 if tied."""
    lead = of_good[..., :, None] - of_bad[..., None, :]
    return 0.5 + 0.5 * np.sign(lead) * (np.abs(lead) > TIE)


def auc(probability: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The area under the ROC curve, along the last axis; NaN unless both classes are present."""
    order = np.argsort(probability, axis=-1)
    ordered = np.take_along_axis(probability, order, axis=-1)
    good = np.take_along_axis(np.broadcast_to(good, order.shape), order, axis=-1)
    # Tied values share the mean of their ranks.
    place = np.arange(order.shape[-1])
    starts = np.diff(ordered, prepend=-np.inf) > TIE
    first = np.maximum.accumulate(np.where(starts, place, 0), axis=-1)
    ends = np.where(np.roll(starts, -1, axis=-1), place, len(place))
    last = np.minimum.accumulate(ends[..., ::-1], axis=-1)[..., ::-1]
    count = good.sum(axis=-1)
    won = ((first + last) / 2 * good).sum(axis=-1) - count * (count - 1) / 2
    with np.errstate(invalid="ignore"):
        return won / (count * (len(place) - count))


def roc_curve(probability: np.ndarray, good: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """False and true positive rates, from the strictest cut to the loosest."""
    order = np.argsort(-probability, kind="stable")
    last_of_tie = np.append(np.diff(probability[order]) < -TIE, True)
    false, true = (
        np.append(0, np.cumsum(side[order])[last_of_tie]) / side.sum() for side in (~good, good)
    )
    return false, true


def auc_variance(true_auc: np.ndarray | float, good: float, bad: float) -> np.ndarray:
    """Hanley and McNeil's variance, made symmetric in the two classes, for these counts."""
    others = (good + bad) / 2 - 1
    shape = 1 + others * ((1 - true_auc) / (2 - true_auc) + true_auc / (1 + true_auc))
    return np.asarray(true_auc * (1 - true_auc) * shape / (good * bad))


class YearBootstrap:
    """Cluster bootstrap: the AUC of the site-years as they are, then of resampled whole years."""

    def __init__(self, year: np.ndarray, good: np.ndarray, seed: int) -> None:
        count = year.max() + 1
        self.good, self.in_year = good, np.eye(count)[year]
        draws = np.vstack([np.arange(count), resamples(count, seed, RESAMPLES)])
        weights = np.array([np.bincount(draw, minlength=count) for draw in draws], dtype=float)
        of_good, of_bad = (weights @ self.in_year[side].sum(axis=0) for side in (good, ~good))
        pairs = of_good * of_bad
        self.weights, self.pairs = weights[pairs > 0], pairs[pairs > 0]

    def auc(self, predictions: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """The mean AUC of several sets of predictions, from Mann-Whitney counts by year."""
        good_in, bad_in = self.in_year[self.good], self.in_year[~self.good]
        beaten = np.zeros_like(good_in)
        below = np.zeros((len(bad_in) + 1, bad_in.shape[1]))
        for one in predictions:
            order = np.argsort(one[~self.good])
            np.cumsum(bad_in[order], axis=0, out=below[1:])
            for margin in (-TIE, TIE):
                beaten += below[np.searchsorted(one[~self.good][order], one[self.good] + margin)]
        wins = good_in.T @ beaten / (2 * len(predictions))
        return ((self.weights @ wins) * self.weights).sum(axis=1) / self.pairs
