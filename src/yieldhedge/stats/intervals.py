"""Confidence intervals."""

from statistics import NormalDist

import numpy as np

# The half-widths of two-sided normal intervals, in standard deviations.
Z_90, Z_95 = (NormalDist().inv_cdf(level) for level in (0.95, 0.975))
# The probabilities at the ends of a 90% interval.
TAILS = (0.05, 0.95)


def wilson(share: float, count: int, z: float) -> tuple[float, float]:
    """Wilson's score interval of a share. Resampling would give 0 of 4 no width at all."""
    pull = z**2 / count
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = (share + pull / 2 + np.array([-half, half])) / (1 + pull)
    return float(np.clip(low, 0, share)), float(np.clip(high, share, 1))


def expanded_percentile(resampled: np.ndarray, count: int, fitted: int = 1) -> np.ndarray:
    """The expanded percentile interval (90%) of bootstrap values along the last axis.

    Resamples of few years vary too little, so the tails are widened to Student's, for `count`
    years and `fitted` parameters.
    """
    from scipy.special import ndtr, stdtrit

    freedom = count - fitted
    tails = ndtr(np.sqrt(count / freedom) * stdtrit(freedom, TAILS))
    return np.nanquantile(resampled, tails, axis=-1)
