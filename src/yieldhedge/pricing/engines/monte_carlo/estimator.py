"""A running regression of a payout on its controls, in memory that does not grow with paths."""

import numpy as np


class ControlVariateEstimator:
    """The regression estimator of a mean, from control variates whose means are zero."""

    def __init__(self) -> None:
        self.paths = 0
        self._origin: np.ndarray | None = None
        self._sums = self._products = np.zeros(1)

    def add(self, terms: np.ndarray) -> None:
        """Take in a batch: a row for the payout and each control, and a column for each path."""
        if self._origin is None:
            self._origin = terms.mean(axis=1)
        observed = terms - self._origin[:, None]
        self.paths += terms.shape[1]
        self._sums = self._sums + observed.sum(axis=1)
        self._products = self._products + observed @ observed.T

    def estimate(self, unseen_size: float) -> tuple[float, float]:
        """The mean and its standard error.

        A sample says nothing of outcomes too rare to be in it: where no path pays, its variance
        is zero. So the error also counts one path more, of the size of the `unseen_size`. The same
        size damps the coefficients, which a single paying path would otherwise set.
        """
        assert self._origin is not None
        offsets = self._sums / self.paths
        scatter = self._products - self.paths * np.outer(offsets, offsets)
        means, controls = self._origin + offsets, len(offsets) - 1
        damping = unseen_size**2 + 1e-12 * scatter.trace() + np.finfo(float).tiny
        fitted = np.linalg.solve(scatter[1:, 1:] + damping * np.eye(controls), scatter[1:, 0])
        mix = np.append(1.0, -fitted)
        variance = max(mix @ scatter @ mix, 0) / (self.paths - controls - 1) / self.paths
        return float(mix @ means), float(np.sqrt(variance + (unseen_size / self.paths) ** 2))
