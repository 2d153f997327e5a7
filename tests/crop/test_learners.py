"""The batched learners and their stack, against scikit-learn's."""

import numpy as np
import pytest
from sklearn.ensemble import AdaBoostClassifier, GradientBoostingClassifier
from sklearn.model_selection import cross_val_predict
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import MinMaxScaler

from yieldhedge.crop import learners
from yieldhedge.crop.folds import stratified_folds
from yieldhedge.crop.stack import INNER_FOLDS, StackedEnsemble

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
START = learners.starting_network(3, np.random.default_rng(0))


def batch(seed, years=90):
    """Four data sets with the same labels. On this many years, equally good cuts are rare."""
    rng = np.random.default_rng(seed)
    good = rng.random(years) < 0.45
    x, fresh = rng.normal(size=(2, 4, years, 3))
    return x + good[:, None] * [0.8, 0, -0.4], good, fresh


def adaboost():
    return AdaBoostClassifier(n_estimators=learners.ADABOOST_ROUNDS, random_state=0)


def gradient_boosting():
    return GradientBoostingClassifier(
        n_estimators=learners.BOOSTING_ROUNDS,
        learning_rate=learners.BOOSTING_RATE,
        max_depth=1,
        random_state=0,
    )


class StartedNetwork(MLPClassifier):
    def _initialize(self, *arguments):
        super()._initialize(*arguments)
        layers = START.hidden[0], START.output[0]
        self.coefs_ = [layer[:-1].copy() for layer in layers]
        self.intercepts_ = [layer[-1].copy() for layer in layers]


def network():
    return StartedNetwork(
        (learners.HIDDEN_UNITS,),
        activation="tanh",
        solver="sgd",
        alpha=learners.WEIGHT_DECAY,
        learning_rate_init=learners.NETWORK_RATE,
        momentum=learners.MOMENTUM,
        nesterovs_momentum=False,
        max_iter=learners.NETWORK_STEPS,
        n_iter_no_change=learners.NETWORK_STEPS,
        random_state=0,
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (learners.fit_adaboost, adaboost),
        (learners.fit_gradient_boosting, gradient_boosting),
        (lambda x, good: learners.fit_network(x, good, START), network),
    ],
)
def test_a_learner_predicts_as_scikit_learns_does(ours, theirs, seed):
    x, good, fresh = batch(seed)
    expected = [
        theirs().fit(one, good).predict_proba(new)[:, 1] for one, new in zip(x, fresh, strict=True)
    ]
    assert ours(x, good).predict(fresh) == pytest.approx(np.array(expected), abs=1e-8)


def test_adaboost_stops_at_a_perfect_cut_as_scikit_learns_does():
    x, good, fresh = batch(0, years=12)
    x[..., 1] += 10 * good - 5
    expected = adaboost().fit(x[0], good).predict_proba(fresh[0])[:, 1]
    assert learners.fit_adaboost(x, good).predict(fresh)[0] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(2))
def test_the_stack_predicts_as_one_built_from_scikit_learn(seed):
    x, good, fresh = batch(seed)
    scaler = MinMaxScaler((-1, 1)).fit(x[1])
    scaled, new, folds = (
        scaler.transform(x[1]),
        scaler.transform(fresh[1]),
        stratified_folds(good, INNER_FOLDS),
    )
    bases = adaboost, network
    held_out = [
        cross_val_predict(base(), scaled, good, cv=folds, method="predict_proba")[:, 1]
        for base in bases
    ]
    top = gradient_boosting().fit(np.column_stack(held_out), good)
    views = [
        [base().fit(scaled[train], good[train]).predict_proba(new)[:, 1] for base in bases]
        for train, _ in folds
    ]
    expected = np.mean([top.predict_proba(np.column_stack(view))[:, 1] for view in views], axis=0)
    assert StackedEnsemble(x, good, START).predict(fresh)[1] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_on_few_years_neither_the_batch_nor_the_order_of_features_matters(seed):
    """Ties abound here. A first column that won them would be ranked above its equals."""
    x, _, fresh = batch(seed, years=12)
    good = np.arange(12) % 2 == 0
    together = StackedEnsemble(x, good, START).predict(fresh)
    alone = StackedEnsemble(x[2:3, :, ::-1], good, START).predict(fresh[2:3, :, ::-1])
    assert alone[0] == pytest.approx(together[2], abs=1e-9)


def test_with_nothing_to_learn_from_the_stack_gives_the_share_of_good_years():
    x, _, fresh = batch(0, years=12)
    lone_good_year, even = np.arange(12) == 3, np.arange(12) % 2 == 0
    assert StackedEnsemble(x, lone_good_year, START).predict(fresh) == pytest.approx(1 / 12)
    assert StackedEnsemble(0 * x, even, START).predict(fresh) == pytest.approx(0.5)
