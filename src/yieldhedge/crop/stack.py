"""The paper's stacked ensemble, with its meta-learner fitted on out-of-fold predictions."""

import numpy as np

from yieldhedge.crop.folds import rarer_count, stratified_folds
from yieldhedge.crop.learners import (
    Network,
    Stumps,
    fit_adaboost,
    fit_gradient_boosting,
    fit_network,
)

INNER_FOLDS = 3


class StackedEnsemble:
    """AdaBoost and a neural network under gradient boosting, on batches as in `learners`."""

    def __init__(self, x: np.ndarray, good: np.ndarray, start: Network) -> None:
        low, high = x.min(axis=1, keepdims=True), x.max(axis=1, keepdims=True)
        self.centre = (low + high) / 2
        self.half_range = np.where(high > low, (high - low) / 2, np.inf)
        self.share_good = good.mean()
        self.bases: list[tuple[Stumps, Network]] = []
        # With one year of a class, some inner fit would see the other class alone.
        if rarer_count(good) < 2:
            return
        scaled = self._scale(x)
        held_out = np.empty((*x.shape[:2], 2))
        for train, test in stratified_folds(good, INNER_FOLDS):
            seen = scaled[:, train], good[train]
            learners = fit_adaboost(*seen), fit_network(*seen, start)
            held_out[:, test] = _base_predictions(learners, scaled[:, test])
            self.bases.append(learners)
        self.top = fit_gradient_boosting(held_out, good)

    def predict(self, x: np.ndarray) -> np.ndarray:
        """The probability of a good year, averaged over the base learners of the inner folds."""
        if not self.bases:
            return np.full(x.shape[:2], self.share_good)
        scaled = self._scale(x)
        return np.mean(
            [self.top.predict(_base_predictions(pair, scaled)) for pair in self.bases], axis=0
        )

    def _scale(self, x: np.ndarray) -> np.ndarray:
        """Min-max scaling to [-1, 1], on which the network learns in fewer steps than on [0, 1]."""
        return (x - self.centre) / self.half_range


def _base_predictions(learners: tuple[Stumps, Network], x: np.ndarray) -> np.ndarray:
    return np.stack([learner.predict(x) for learner in learners], axis=-1)
