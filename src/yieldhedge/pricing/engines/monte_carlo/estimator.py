"""A running regression of a payout on its controls, in memory that does not grow with paths."""

import numpy as np


class ControlVariateEstimator:
    def __init__(self) -> None:
        self.pairs = 0
        self._origin: np.ndarray | None = None
        self._sums = self._products = np.zeros(1)

    def add(self, terms: np.ndarray) -> None:
        """The two paths of a pair are not independent, so their mean is one observation."""
        pairs = terms.shape[1] // 2
        observed = (terms[:, :pairs] + terms[:, pairs:]) / 2
        if self._origin is None:
            self._origin = observed.mean(axis=1)
        observed -= self._origin[:, None]
        self.pairs += pairs
        self._sums = self._sums + observed.sum(axis=1)
        self._products = self._products + observed @ observed.T

    def estimate(self, unseen_size: float) -> tuple[float, float]:
        """The mean and its standard error.

        A sample says nothing of outcomes too rare to be in it: where no path pays, its variance
        is zero. So the error also counts one path more, of the size of the `unseen_size`. The same
        size damps the coefficients, which a single paying path would otherwise set.
        """
        assert self._origin is not None
        offsets = self._sums / self.pairs
        scatter = self._products - self.pairs * np.outer(offsets, offsets)
        means, controls = self._origin + offsets, len(offsets) - 1
        damping = unseen_size**2 + 1e-12 * scatter.trace() + np.finfo(float).tiny
        fitted = np.linalg.solve(scatter[1:, 1:] + damping * np.eye(controls), scatter[1:, 0])
        mix = np.append(1.0, -fitted)
        variance = max(mix @ scatter @ mix, 0) / (self.pairs - controls - 1) / self.pairs
        return float(mix @ means), float(np.sqrt(variance + (unseen_size / self.pairs) ** 2))
