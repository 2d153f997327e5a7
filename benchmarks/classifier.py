"""The classifier's cost beside scikit-learn's stack, and how often it is right about its skill.

The seasons are synthetic: mean temperature explains a known share of the yields' variance.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from yieldhedge.crop import learners
from yieldhedge.crop.cross_validation import CrossValidation
from yieldhedge.crop.folds import MIN_OF_A_CLASS, YieldSeries, rarer_count
from yieldhedge.crop.importance import rank_features
from yieldhedge.crop.stack import INNER_FOLDS
from yieldhedge.crop.stage import classify_site
from yieldhedge.crop.tables import LEVEL, TEMPERATURE_GROUP
from yieldhedge.data.paper import FEATURES
from yieldhedge.settings.crop import CropSettings

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from planted_seasons import planted_seasons

# Years, the share of variance explained, and the number of records.
CASES = [(17, 0.0, 300), (10, 0.7, 100), (17, 0.3, 100), (17, 0.7, 100), (30, 0.7, 100)]
PERMUTATIONS = 39


def prepare(seasons: pd.DataFrame) -> tuple[YieldSeries, np.ndarray]:
    harvests = YieldSeries(seasons["year"].to_numpy(float), seasons["yield"].to_numpy(), "mean")
    return harvests, seasons[list(FEATURES)].to_numpy()


def cost() -> None:
    for years, remark in (
        (17, ", importing scikit-learn"),
        (17, ""),
        (30, ""),
        (60, ""),
        (170, ""),
    ):
        start = time.process_time()
        classify_site("", planted_seasons(years, 0, 0.7), CropSettings(), 0)
        print(f"{years} years{remark}: {time.process_time() - start:.1f} CPU s")


def cost_in_scikit_learn() -> None:
    from sklearn import ensemble, exceptions, neural_network

    warnings.simplefilter("ignore", exceptions.ConvergenceWarning)
    network = neural_network.MLPClassifier(
        (learners.HIDDEN_UNITS,), solver="sgd", max_iter=learners.NETWORK_STEPS
    )
    bases = [
        ("ada", ensemble.AdaBoostClassifier(n_estimators=learners.ADABOOST_ROUNDS)),
        ("net", network),
    ]
    top = ensemble.GradientBoostingClassifier(n_estimators=learners.BOOSTING_ROUNDS, max_depth=1)
    harvests, x = prepare(planted_seasons(17, 0, 0.7))
    folds = CrossValidation(harvests, x.shape[1], np.random.default_rng(0)).folds
    start = time.process_time()
    for fold in folds:
        stack = ensemble.StackingClassifier(bases, top, cv=INNER_FOLDS)
        stack.fit(x[fold.train], fold.good[fold.train]).predict_proba(x[fold.test])
    once, shuffles = time.process_time() - start, CropSettings().permutations
    print(
        f"StackingClassifier, 17 years: {once:.1f} CPU s, or {once * shuffles:.0f} for the shuffles"
    )


def calibration(years: int, share: float, records: int) -> None:
    scores, first = [], []
    for seed in range(records):
        harvests, x = prepare(planted_seasons(years, seed, share))
        if rarer_count(harvests.good()) < MIN_OF_A_CLASS:
            continue
        rng = np.random.default_rng([1, seed])
        validation = CrossValidation(harvests, x.shape[1], rng)
        scores.append(validation.score(x, PERMUTATIONS, rng))
        ranks = rank_features(validation, x, FEATURES, rng).set_index("feature")["rank"]
        first.append(ranks[["aveT", TEMPERATURE_GROUP]] == 1)
    covered = []
    for name in ("accuracy", "auc"):
        expected = np.nanmean([getattr(score, name) for score in scores])
        low, high = np.array([getattr(score, f"{name}_interval") for score in scores]).T
        covered.append(np.mean((low <= expected) & (expected <= high)))
    skill = np.mean([score.p_value <= LEVEL for score in scores])
    shares = " | ".join(f"{value:.1%}" for value in (skill, *np.mean(first, axis=0), *covered))
    print(f"| {years} | {share:.0%} | {len(scores)} | {shares} |", flush=True)


if __name__ == "__main__":
    cost()
    cost_in_scikit_learn()
    print("| years | explained | records | skill | aveT first | group first | accuracy | AUC |")
    for case in CASES:
        calibration(*case)
