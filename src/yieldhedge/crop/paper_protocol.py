"""Protocol `paper`: the paper's Algorithm 1 as written, scored on one 80/20 split."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import comb

import numpy as np
from sklearn import config_context
from sklearn.ensemble import AdaBoostClassifier, GradientBoostingClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import minmax_scale

from yieldhedge.crop.folds import stratified_folds
from yieldhedge.crop.scores import ClassifierScore, auc, pairwise_wins
from yieldhedge.data.paper import TEST_SHARE

# The paper prints no grid. Of equally accurate candidates, the first wins.
HIDDEN_UNITS, ROUNDS = (3, 8), (10, 30)
GRID_FOLDS = 3
MAX_RELABELLINGS = 2_000


def score_as_paper(x: np.ndarray, good: np.ndarray, rng: np.random.Generator) -> ClassifierScore:
    """Holdout score of Algorithm 1. As in the paper, scaling and labels use all years.

    The split is stratified: otherwise its few test years would often be of one class.
    """
    seed = int(rng.integers(2**31))
    x_train, x_test, good_train, good_test = train_test_split(
        minmax_scale(x), good, test_size=TEST_SHARE, stratify=good, random_state=seed
    )
    # On a few dozen rows, checking its arguments takes much of scikit-learn's time.
    unchecked = config_context(assume_finite=True, skip_parameter_validation=True)
    with unchecked, warnings.catch_warnings():
        # The cap on the network's steps is deliberate.
        warnings.simplefilter("ignore", ConvergenceWarning)
        units, rounds = _grid_search(x_train, good_train, seed)
        (probability,) = stack_predictions(x_train, good_train, x_test, [units], [rounds], seed)
    p_value = relabelling_p_value(probability, good_test, rng)
    return ClassifierScore(probability, good_test, len(good_test), p_value)


def _grid_search(x: np.ndarray, good: np.ndarray, seed: int) -> tuple[int, int]:
    """The hidden units and AdaBoost rounds with the best cross-validated accuracy."""
    accuracy = [
        [
            np.mean((probability >= 0.5) == good[test])
            for probability in stack_predictions(
                x[train], good[train], x[test], HIDDEN_UNITS, ROUNDS, seed
            )
        ]
        for train, test in stratified_folds(good, GRID_FOLDS)
    ]
    return list(product(HIDDEN_UNITS, ROUNDS))[np.mean(accuracy, axis=0).argmax()]


def stack_predictions(
    x: np.ndarray,
    good: np.ndarray,
    x_new: np.ndarray,
    hidden_units: Sequence[int],
    rounds: Sequence[int],
    seed: int,
) -> Iterator[np.ndarray]:
    """The stacked ensemble's probabilities for `x_new`, for each pair of settings in turn.

    The meta-learner is fitted on the base learners' in-sample predictions. The pairs share their
    base learners, since a shorter run of AdaBoost is the start of a longer one.
    """
    both = np.vstack([x, x_new])
    networks = [
        MLPClassifier(
            (units,), activation="tanh", solver="lbfgs", alpha=0.1, max_iter=100, random_state=seed
        )
        .fit(x, good)
        .predict_proba(both)[:, 1]
        for units in hidden_units
    ]
    try:
        booster = AdaBoostClassifier(n_estimators=max(rounds), random_state=seed).fit(x, good)
        stages = [stage[:, 1] for stage in booster.staged_predict_proba(both)]
    except ValueError as error:
        # AdaBoost refuses years on which no cut beats a coin; it then has nothing to add.
        if "worse than random" not in str(error):
            raise
        stages = []
    for network, count in product(networks, rounds):
        bases = np.column_stack([network, *stages[:count][-1:]])
        top = GradientBoostingClassifier(n_estimators=20, random_state=seed)
        yield top.fit(bases[: len(x)], good).predict_proba(bases[len(x) :])[:, 1]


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
    labels = np.array(labellings, dtype=float)
    won = (labels @ pairwise_wins(probability, probability) * (1 - labels)).sum(axis=1)
    areas = won / (count * (years - count))
    return float(np.mean(areas >= auc(probability, good) - 1e-12))
