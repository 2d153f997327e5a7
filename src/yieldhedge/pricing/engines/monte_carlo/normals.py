"""Standard normals by random windows onto one shuffled, stratified sample.

Drawing a normal costs several times as much as everything else that a path does with it. So each
day of a batch copies a window, at an independent uniform offset, from one long sample. Every path
then has independent standard normals, as in Latin hypercube sampling, and the paths of a batch are
all but uncorrelated while the window is a small part of the sample.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

STRATA = 2**17
_TAIL = 256  # strata at each end, which are too wide to be represented by their middles


@cache
def _shuffled_quantiles() -> tuple[np.ndarray, np.ndarray]:
    """The middles of equally likely strata, and the places of the lowest and highest few."""
    lower = ndtri((np.arange(STRATA // 2) + 0.5) / STRATA)
    places = np.random.default_rng(0).permutation(STRATA).reshape(2, -1)
    quantiles = np.empty(STRATA, np.float32)
    quantiles[places] = lower, -lower
    return quantiles, places[:, :_TAIL]


def stratified_sample(generator: np.random.Generator) -> np.ndarray:
    """A normal from each stratum, shuffled. The tails are drawn afresh, which leaves no bias."""
    quantiles, tails = _shuffled_quantiles()
    sample = quantiles.copy()
    sample[tails] = ndtri((np.arange(1, _TAIL + 1) - generator.random(tails.shape)) / STRATA) * [
        [1],
        [-1],
    ]
    return sample


def windows(sample: np.ndarray, length: int) -> np.ndarray:
    """(STRATA, length): a view of the values that follow each offset, wrapping round at the end."""
    return sliding_window_view(np.concatenate([sample, sample[: length - 1]]), length)
