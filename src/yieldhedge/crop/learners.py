"""AdaBoost, a small network and gradient boosting, fitted on a batch of data sets at once.

A permutation test refits the stack tens of thousands of times on a dozen rows, where nearly all of
scikit-learn's time is overhead. These follow its algorithms, with the batch as an array axis.

Features have the shape (batch, years, features). The labels, shape (years,), are shared by the
batch and hold both classes. `predict` gives the probability of a good year, shape (batch, years).
"""

from dataclasses import dataclass

import numpy as np

ADABOOST_ROUNDS = 10
HIDDEN_UNITS, NETWORK_STEPS, NETWORK_RATE, MOMENTUM, WEIGHT_DECAY = 3, 25, 0.3, 0.8, 0.1
BOOSTING_ROUNDS, BOOSTING_RATE = 20, 0.1

_TINY = 1e-12


def logistic(score: np.ndarray) -> np.ndarray:
    """The probability that has these log-odds."""
    return 0.5 + 0.5 * np.tanh(score / 2)


@dataclass(frozen=True)
class Stumps:
    """A sum of one-split trees on the scale of log-odds. Arrays have the shape (rounds, batch)."""

    feature: np.ndarray
    cut: np.ndarray
    below: np.ndarray
    above: np.ndarray
    start: float = 0.0

    def predict(self, x: np.ndarray) -> np.ndarray:
        is_above = x[np.arange(len(x)), :, self.feature] > self.cut[..., None]
        terms = np.where(is_above, self.above[..., None], self.below[..., None])
        return logistic(self.start + terms.sum(axis=0))


class _Splitter:
    """Finds the cut with the least weighted squared error, which for 0/1 targets is Gini's.

    Arrays given and returned have the shape (years, batch).
    """

    def __init__(self, x: np.ndarray) -> None:
        self.x = np.ascontiguousarray(x.transpose(1, 2, 0))
        self.batch = np.arange(len(x))
        order = self.x.argsort(axis=0)
        ordered = np.take_along_axis(self.x, order, axis=0)
        gaps = np.diff(ordered, axis=0)
        self.places = order[:-1] * len(x) + self.batch
        # Where no cut exists, an infinite one leaves every year below it.
        self.cuts = np.where(gaps > 0, ordered[:-1] + gaps / 2, np.inf).reshape(-1, len(x))
        # Equally good cuts are common on few years. The widest gap wins, so that the order of
        # the columns does not decide which feature gets the credit.
        self.tie_break = np.where(gaps > 0, 1e-9 * gaps, -np.inf)

    def precision(self, weight: np.ndarray) -> np.ndarray:
        """For each cut, 1 / (the weight below it × the weight above it). Weights add to 1."""
        share = self._running_sum(weight)
        share *= 1 - share
        share += _TINY
        return np.reciprocal(share, out=share)

    def split(
        self, weight: np.ndarray, precision: np.ndarray, target: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The best feature, its cut, and which years lie above it."""
        gain = self._running_sum(weight * (target - (weight * target).sum(axis=0)))
        gain *= gain
        gain *= precision
        gain += self.tie_break
        best = gain.reshape(self.cuts.shape).argmax(axis=0)
        feature, cut = best % self.x.shape[1], self.cuts[best, self.batch]
        return feature, cut, self.x[:, feature, self.batch] > cut

    def _running_sum(self, values: np.ndarray) -> np.ndarray:
        sums = values.take(self.places)
        # Several times faster than cumsum along a short first axis.
        for row in range(1, len(sums)):
            sums[row] += sums[row - 1]
        return sums


def fit_adaboost(x: np.ndarray, good: np.ndarray) -> Stumps:
    """SAMME on stumps, as in `AdaBoostClassifier`."""
    splitter, label = _Splitter(x), good[:, None]
    weight = np.full((len(good), len(x)), 1 / len(good))
    running = np.ones(len(x), dtype=bool)
    rounds = []
    for _ in range(ADABOOST_ROUNDS):
        feature, cut, is_above = splitter.split(weight, splitter.precision(weight), label)
        signed = np.where(label, weight, -weight)
        good_below, good_above = (
            (signed * side).sum(axis=0) > _TINY for side in (~is_above, is_above)
        )
        wrong = np.where(is_above, good_above, good_below) != label
        error = (weight * wrong).sum(axis=0)
        running &= error < 0.5 - _TINY
        odds = np.where(error > 0, (1 - error) / np.maximum(error, _TINY), np.e)
        vote = running * np.log(odds)
        rounds.append(
            (feature, cut, np.where(good_below, vote, -vote), np.where(good_above, vote, -vote))
        )
        running &= error > 0
        weight = weight * np.where(wrong, odds, 1)
        weight /= weight.sum(axis=0)
    feature, cut, below, above = map(np.array, zip(*rounds, strict=True))
    scale = 2 / np.maximum(np.abs(below).sum(axis=0), _TINY)
    return Stumps(feature, cut, below * scale, above * scale)


def fit_gradient_boosting(x: np.ndarray, good: np.ndarray) -> Stumps:
    """Newton steps on the log loss, as in `GradientBoostingClassifier(max_depth=1)`."""
    splitter = _Splitter(x)
    start = float(np.log(good.sum() / (~good).sum()))
    score = np.full((len(good), len(x)), start)
    weight = np.full_like(score, 1 / len(good))
    precision = splitter.precision(weight)
    rounds = []
    for _ in range(BOOSTING_ROUNDS):
        probability = logistic(score)
        residual, curvature = good[:, None] - probability, probability * (1 - probability)
        feature, cut, is_above = splitter.split(weight, precision, residual)
        below, above = (
            BOOSTING_RATE * (residual * side).sum(axis=0) / ((curvature * side).sum(axis=0) + _TINY)
            for side in (~is_above, is_above)
        )
        score += np.where(is_above, above, below)
        rounds.append((feature, cut, below, above))
    feature, cut, below, above = map(np.array, zip(*rounds, strict=True))
    return Stumps(feature, cut, below, above, start)


@dataclass(frozen=True)
class Network:
    """One hidden layer of tanh units. The last row of each layer's weights is its bias."""

    hidden: np.ndarray
    output: np.ndarray

    def predict(self, x: np.ndarray) -> np.ndarray:
        units = np.tanh(_with_bias(x) @ self.hidden)
        return logistic(_with_bias(units) @ self.output)[..., 0]


def _with_bias(x: np.ndarray) -> np.ndarray:
    return np.concatenate([x, np.ones((*x.shape[:-1], 1))], axis=-1)


def starting_network(features: int, rng: np.random.Generator) -> Network:
    """Small weights, the same for every feature, so that none starts with an advantage."""
    hidden = np.zeros((1, features + 1, HIDDEN_UNITS))
    hidden[0, -1] = rng.uniform(-1, 1, HIDDEN_UNITS)
    output = np.zeros((1, HIDDEN_UNITS + 1, 1))
    output[0, :-1, 0] = rng.uniform(0.5, 1, HIDDEN_UNITS)
    return Network(hidden, output)


def fit_network(x: np.ndarray, good: np.ndarray, start: Network) -> Network:
    """Full-batch gradient descent with momentum, as in `MLPClassifier(solver="sgd")`."""
    # The batch is the last axis here, and so the inner loop of every operation.
    inputs = np.ascontiguousarray(_with_bias(x).T)
    hidden, output = (
        layer[..., None].repeat(len(x), axis=-1)
        for layer in (start.hidden[0], start.output[0, :, 0])
    )
    velocities = [np.zeros_like(hidden), np.zeros_like(output)]
    units = np.ones((HIDDEN_UNITS + 1, *inputs.shape[1:]))
    active, back = units[:-1], np.empty_like(units[:-1])
    for _ in range(NETWORK_STEPS):
        np.tanh(np.einsum("fyb,fhb->hyb", inputs, hidden, out=active), out=active)
        error = logistic(np.einsum("hyb,hb->yb", units, output)) - good[:, None]
        np.subtract(1, np.square(active, out=back), out=back)
        back *= error
        gradients = (
            np.einsum("fyb,hyb->fhb", inputs, back) * output[:-1],
            np.einsum("hyb,yb->hb", units, error),
        )
        for layer, gradient, velocity in zip((hidden, output), gradients, velocities, strict=True):
            gradient[:-1] += WEIGHT_DECAY * layer[:-1]
            velocity *= MOMENTUM
            velocity -= NETWORK_RATE / len(good) * gradient
            layer += velocity
    return Network(np.moveaxis(hidden, -1, 0), output.T[..., None])
