"""Good and bad years, and their division into folds. Nothing here looks at the weather."""

from dataclasses import dataclass

import numpy as np

FOLDS, REPEATS = 5, 3


@dataclass(frozen=True)
class YieldSeries:
    """A site's yields in t/ha, and the `threshold` (mean or trend) that labels them."""

    years: np.ndarray
    yields: np.ndarray
    threshold: str

    def good(self, known: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Whether each year reaches the mean, or the trend, of the `known` years."""
        degree = 1 if self.threshold == "trend" else 0
        line = np.polynomial.Polynomial.fit(self.years[known], self.yields[known], degree)
        # A yield on the line is good, whichever way the line was rounded.
        return self.yields >= line(self.years) - 1e-9 * np.abs(self.yields).max()


@dataclass(frozen=True)
class Fold:
    """Row numbers, and every year's label under the threshold of the training years."""

    train: np.ndarray
    test: np.ndarray
    good: np.ndarray


def rarer_count(good: np.ndarray) -> int:
    """The size of the minority class."""
    return int(min(good.sum(), (~good).sum()))


def stratified_folds(good: np.ndarray, most: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Stratified k-fold: rows to train and test on, for up to `most` folds with both classes."""
    count = min(most, rarer_count(good))
    fold = np.empty(len(good), dtype=int)
    fold[np.argsort(good, kind="stable")] = np.arange(len(good)) % count
    return [(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(count)]


def repeated_folds(harvests: YieldSeries, rng: np.random.Generator) -> list[Fold]:
    """Repeated stratified k-fold, with the labels redrawn from each fold's training years."""
    good = harvests.good()
    return [
        Fold(order[train], order[test], harvests.good(order[train]))
        for order in (rng.permutation(len(good)) for _ in range(REPEATS))
        for train, test in stratified_folds(good[order], FOLDS)
    ]
