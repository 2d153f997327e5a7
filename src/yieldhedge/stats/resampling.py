"""The bootstrap and permutation tests. Both move whole years."""

import numpy as np

RESAMPLES = 2000


def resamples(count: int, seed: int, draws: int = RESAMPLES) -> np.ndarray:
    """(draws, count): bootstrap positions of years, drawn with replacement."""
    return np.random.default_rng([seed, count]).integers(count, size=(draws, count))


def permutations(count: int, seed: int, draws: int) -> np.ndarray:
    """(draws, count): positions of years, each row in a random order."""
    order = np.tile(np.arange(count), (draws, 1))
    return np.random.default_rng([seed, count]).permuted(order, axis=1)


def permutation_p_value(observed: float, shuffled: np.ndarray) -> float:
    """The one-sided p-value of a score, which counts as one more of the shuffled ones."""
    return float((1 + np.sum(shuffled >= observed - 1e-9)) / (1 + len(shuffled)))
