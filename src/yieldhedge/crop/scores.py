"""Accuracy and the area under the ROC curve (AUC), with 95% intervals that hold on few years."""

from dataclasses import dataclass

import numpy as np

from yieldhedge.stats.intervals import Z_95, wilson

# Scores that differ by rounding alone are tied, so that every processor orders them alike.
TIE = 1e-9


@dataclass(frozen=True)
class ClassifierScore:
    """Held-out predictions: for each, the `probability` of a good year and whether it was `good`.

    In the intervals, each of the `years` counts once however often it was predicted.
    """

    probability: np.ndarray
    good: np.ndarray
    years: int
    p_value: float

    @property
    def accuracy(self) -> float:
        return float(np.mean((self.probability >= 0.5) == self.good))

    @property
    def auc(self) -> float:
        return float(auc(self.probability, self.good))

    @property
    def accuracy_interval(self) -> tuple[float, float]:
        return wilson(self.accuracy, self.years, Z_95)

    @property
    def auc_interval(self) -> tuple[float, float]:
        """A 95% score interval for the AUC, from Hanley and McNeil's variance.

        Unlike a bootstrap's, this interval does not shrink to a point when a few years happen to
        be sorted perfectly.
        """
        area, good = self.auc, self.years * self.good.mean()
        if np.isnan(area):
            return np.nan, np.nan
        candidates = np.append(np.linspace(0, 1, 1001), area)
        variance = _auc_variance(candidates, good, self.years - good)
        held = candidates[(candidates - area) ** 2 <= Z_95**2 * variance]
        return float(held.min()), float(held.max())


def pairwise_wins(of_good: np.ndarray, of_bad: np.ndarray) -> np.ndarray:
    """Mann-Whitney scores of each good year against each bad one: 1 if higher, 1/2 if tied."""
    lead = of_good[..., :, None] - of_bad[..., None, :]
    return 0.5 + 0.5 * np.sign(lead) * (np.abs(lead) > TIE)


def auc(probability: np.ndarray, good: np.ndarray) -> np.ndarray:
    """The area under the ROC curve, along the last axis; NaN unless both classes are present."""
    if good.all() or not good.any():
        return np.full(probability.shape[:-1], np.nan)
    return np.apply_along_axis(
        lambda row: pairwise_wins(row[good], row[~good]).mean(), -1, probability
    )


def roc_curve(probability: np.ndarray, good: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """False and true positive rates, from the strictest cut to the loosest."""
    order = np.argsort(-probability, kind="stable")
    last_of_tie = np.append(np.diff(probability[order]) < -TIE, True)
    false, true = (
        np.append(0, np.cumsum(side[order])[last_of_tie]) / side.sum() for side in (~good, good)
    )
    return false, true


def _auc_variance(true_auc: np.ndarray, good: float, bad: float) -> np.ndarray:
    """Hanley and McNeil's variance, made symmetric in the two classes, for these counts."""
    others = (good + bad) / 2 - 1
    shape = 1 + others * ((1 - true_auc) / (2 - true_auc) + true_auc / (1 + true_auc))
    return true_auc * (1 - true_auc) * shape / (good * bad)
