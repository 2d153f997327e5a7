"""Shrunken regression: Bayesian ridge regression, averaged over how strong its prior is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# Equally likely before any data: how many of the outcome's standard deviations one of a
# predictor's is worth. With 0 among them, a predictor that shows nothing is all but dropped.
EFFECT_SIZES = (0.0, 0.1, 0.2, 0.4)


@dataclass(frozen=True)
class ShrunkenRegression:
    """Posterior coefficients, in the units of the data, about the training mean `centre`."""

    coefficients: np.ndarray
    covariance: np.ndarray
    centre: np.ndarray
    degrees_of_freedom: float  # the effective number of coefficients

    def shift(self, x: np.ndarray) -> np.ndarray:
        """How far predictors (..., k) move the outcome's mean from its training mean."""
        return (x - self.centre) @ self.coefficients

    def shift_variance(self, x: np.ndarray) -> np.ndarray:
        """The posterior variance of `shift`."""
        return ((x - self.centre) @ self.covariance * (x - self.centre)).sum(axis=-1)


def shrunken_regression(
    x: np.ndarray, y: np.ndarray, prior: np.ndarray | float = 1.0, weight: float = 1.0
) -> ShrunkenRegression:
    """Regress y (n,) on x (n, k), shrinking each coefficient as far as its evidence is weak.

    `prior` scales each column's expected effect. `weight` is what a row counts for: less than 1
    where rows overlap. A column that does not vary gets no coefficient.
    """
    centre, spread = x.mean(axis=0), x.std(axis=0)
    varies = spread > 1e-12 * np.abs(centre)
    units = np.where(varies, prior, 0.0) / np.where(varies, spread, 1.0)
    scaled, deviation = (x - centre) * units, y.std()
    information = weight * scaled.T @ scaled
    evidence = weight * scaled.T @ (y - y.mean()) / (deviation or 1)
    mean, covariance, freedom = averaged_posterior(information, evidence, EFFECT_SIZES)
    units = units * deviation
    return ShrunkenRegression(mean * units, covariance * np.outer(units, units), centre, freedom)


def averaged_posterior(
    information: np.ndarray, evidence: np.ndarray, scales: Sequence[float]
) -> tuple[np.ndarray, np.ndarray, float]:
    """Bayesian model averaging over priors N(0, scale²) for each of a regression's coefficients.

    `information` is X'X and `evidence` X'y, both over the variance of the noise. Returns the
    posterior mean, its covariance and the effective number of coefficients.
    """
    strengths, axes = np.linalg.eigh(information)
    projected, priors = evidence @ axes, np.square(scales)[:, None]
    variances = priors / (1 + priors * strengths)
    log_evidence = (projected**2 * variances - np.log1p(priors * strengths)).sum(axis=1) / 2
    weights = np.exp(log_evidence - log_evidence.max())
    weights /= weights.sum()
    means = variances * projected
    apart = means - weights @ means
    covariance = np.diag(weights @ variances) + weights * apart.T @ apart
    return (
        axes @ (weights @ means),
        axes @ covariance @ axes.T,
        float(weights @ variances @ strengths),
    )
