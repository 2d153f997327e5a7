import numpy as np
import pytest
from scipy import stats
from sklearn import metrics

from yieldhedge.crop.paper_protocol import relabelling_p_value
from yieldhedge.crop.scores import ClassifierScore, roc_curve


@pytest.mark.parametrize("seed", range(5))
def test_scores_agree_with_scikit_learn_and_scipy(seed):
    rng = np.random.default_rng(seed)
    good = rng.permutation(20) < 8
    probability = (0.7 * rng.random(20) + 0.3 * good).round(1)
    score = ClassifierScore(probability, good, 20, np.nan)
    assert score.auc == pytest.approx(metrics.roc_auc_score(good, probability))
    curve = metrics.roc_curve(good, probability, drop_intermediate=False)[:2]
    assert np.array(roc_curve(probability, good)) == pytest.approx(np.array(curve))
    right = int(np.sum((probability >= 0.5) == good))
    wilson = stats.binomtest(right, 20).proportion_ci(method="wilson")
    assert score.accuracy_interval == pytest.approx(tuple(wilson), abs=1e-6)


@pytest.mark.parametrize("true_auc", [0.5, 0.8, 0.95])
def test_the_interval_of_the_auc_covers_the_truth_on_sixteen_years(true_auc):
    rng, good = np.random.default_rng(0), np.arange(16) < 7
    probabilities = rng.normal(size=(500, 16)) + np.sqrt(2) * stats.norm.ppf(true_auc) * good
    low, high = np.array(
        [
            ClassifierScore(probability, good, 16, np.nan).auc_interval
            for probability in probabilities
        ]
    ).T
    assert np.mean((low <= true_auc) & (true_auc <= high)) >= 0.93
    assert np.mean(high - low) < 0.55


def test_four_years_sorted_perfectly_prove_nothing():
    probability, good = np.array([0.1, 0.2, 0.8, 0.9]), np.arange(4) >= 2
    assert ClassifierScore(probability, good, 4, np.nan).auc_interval[0] < 0.5
    assert relabelling_p_value(probability, good, np.random.default_rng(0)) == pytest.approx(1 / 6)


@pytest.mark.parametrize(("years", "tolerance"), [(9, 1e-12), (24, 0.03)])
def test_the_p_value_of_one_split_is_mann_and_whitneys(years, tolerance):
    rng = np.random.default_rng(1)
    good = np.arange(years) % 2 == 0
    probability = rng.normal(size=years) + 0.5 * good
    exact = stats.mannwhitneyu(
        probability[good], probability[~good], alternative="greater", method="exact"
    )
    assert relabelling_p_value(probability, good, rng) == pytest.approx(exact.pvalue, abs=tolerance)
