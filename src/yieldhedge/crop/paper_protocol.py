"""Protocol `paper`: the paper's Algorithm 1 as written, scored on one 80/20 split."""

import warnings
from itertools import combinations
from math import comb
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.ensemble import AdaBoostClassifier, GradientBoostingClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, train_test_split
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import minmax_scale

from yieldhedge.crop.folds import stratified_folds
from yieldhedge.crop.scores import ClassifierScore, auc
from yieldhedge.data.paper import TEST_SHARE

# The paper prints no grid.
GRID = {"rounds": [10, 30], "hidden_units": [3, 8]}
GRID_FOLDS = 3
MAX_RELABELLINGS = 2_000


class InSampleStack(ClassifierMixin, BaseEstimator):
    """Stacked ensemble whose meta-learner is fitted on the base learners' in-sample predictions."""

    def __init__(self, rounds: int = 10, hidden_units: int = 3, seed: int = 0) -> None:
        self.rounds, self.hidden_units, self.seed = rounds, hidden_units, seed

    def fit(self, x: np.ndarray, good: np.ndarray) -> Self:
        self.classes_ = np.unique(good)
        self.bases_ = [
            MLPClassifier(
                (self.hidden_units,),
                activation="tanh",
                solver="lbfgs",
                alpha=0.1,
                max_iter=100,
                random_state=self.seed,
            ).fit(x, good)
        ]
        try:
            booster = AdaBoostClassifier(n_estimators=self.rounds, random_state=self.seed)
            self.bases_.append(booster.fit(x, good))
        except ValueError as error:
            # AdaBoost refuses years on which no cut beats a coin; it then has nothing to add.
            if "worse than random" not in str(error):
                raise
        top = GradientBoostingClassifier(n_estimators=20, random_state=self.seed)
        self.top_ = top.fit(self._base_predictions(x), good)
        return self

    def predict_proba(self, x: np.ndarray) -> np.ndarray:
        return self.top_.predict_proba(self._base_predictions(x))

    def predict(self, x: np.ndarray) -> np.ndarray:
        return self.top_.predict(self._base_predictions(x))

    def _base_predictions(self, x: np.ndarray) -> np.ndarray:
        return np.column_stack([base.predict_proba(x)[:, 1] for base in self.bases_])


def score_as_paper(x: np.ndarray, good: np.ndarray, rng: np.random.Generator) -> ClassifierScore:
    """Holdout score of Algorithm 1. As in the paper, scaling and labels use all years.

    The split is stratified: otherwise its few test years would often be of one class.
    """
    seed = int(rng.integers(2**31))
    x_train, x_test, good_train, good_test = train_test_split(
        minmax_scale(x), good, test_size=TEST_SHARE, stratify=good, random_state=seed
    )
    search = GridSearchCV(
        InSampleStack(seed=seed),
        GRID,
        cv=stratified_folds(good_train, GRID_FOLDS),
        error_score="raise",
    )
    with warnings.catch_warnings():
        # The cap on the network's steps is deliberate.
        warnings.simplefilter("ignore", ConvergenceWarning)
        probability = search.fit(x_train, good_train).predict_proba(x_test)[:, 1]
    return ClassifierScore(
        probability, good_test, len(good_test), relabelling_p_value(probability, good_test, rng)
    )


def relabelling_p_value(
    probability: np.ndarray, good: np.ndarray, rng: np.random.Generator
) -> float:
    """Permutation test: the share of labellings of the test years with at least this AUC."""
    years, count = len(good), int(good.sum())
    if count in (0, years):
        return np.nan
    if comb(years, count) <= MAX_RELABELLINGS:
        labellings = [np.isin(range(years), rows) for rows in combinations(range(years), count)]
    else:
        labellings = [good, *(rng.permutation(good) for _ in range(MAX_RELABELLINGS - 1))]
    areas = np.array([auc(probability, labels) for labels in labellings])
    return float(np.mean(areas >= auc(probability, good) - 1e-12))
