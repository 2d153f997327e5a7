"""Exact means and variances of the daily step, for a site or a basket, by linear recursion."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from yieldhedge.temperature.quantile_transform import transformed_correlation
from yieldhedge.temperature.state_space import StateSpace


def linear_recursion(
    first: np.ndarray | float, slope: np.ndarray, offset: np.ndarray
) -> np.ndarray:
    """x(0) = first and x(d+1) = slope[d] * x(d) + offset[d], along the first axis.

    It is a parallel prefix scan, so D days take log2(D) passes and nothing is divided.
    """
    values, slopes = np.empty((2, len(offset) + 1, *offset.shape[1:]))
    values[0], values[1:], slopes[0], slopes[1:] = first, offset, 0, slope
    span = 1
    while span < len(values):
        values[span:] += slopes[span:] * values[:-span]
        slopes[span:] = slopes[span:] * slopes[:-span]
        span *= 2
    return values


def daily_mean(site: StateSpace) -> np.ndarray:
    """(D,): the expected temperature of each day, in °C (Lemmas 3.2 and 3.5)."""
    return site.level + (site.loading * linear_recursion(site.start, site.decay, site.push)).sum(
        axis=1
    )


def state_weights(site: StateSpace, counted: np.ndarray) -> np.ndarray:
    """(D, K): how much the expected sum of counted[u] * T(u), over u >= d, moves with X(d)."""
    own = counted[:, None] * site.loading
    return linear_recursion(own[-1], site.decay[::-1], own[-2::-1])[::-1]


def response(site: StateSpace, counted: np.ndarray) -> np.ndarray:
    """(D - 1,): the impulse response of the sum of counted[u] * T(u) to each step's noise."""
    return (site.scale * state_weights(site, counted)[1:]).sum(axis=1)


@dataclass(frozen=True)
class Moments:
    """The daily mean (°C) and variance of a basket's temperature (eqs. 3.26 and 3.45)."""

    mean: np.ndarray  # (D,)
    variance: np.ndarray  # (D,)
    sites: Sequence[StateSpace]
    # For each pair of sites, the covariance of each step's noise times the pair's weight.
    noise: dict[tuple[int, int], np.ndarray]

    def variance_by_step(self, counted: np.ndarray) -> np.ndarray:
        """(D - 1,): each step's part of the variance of the sum of counted[d] * T(d).

        The first n parts add to the variance of that sum's futures price on day n.
        """
        responses = [response(site, counted) for site in self.sites]
        total = np.zeros(len(counted) - 1)
        for (a, b), noise in self.noise.items():
            total += responses[a] * responses[b] * noise
        return total

    revealed = variance_by_step  # its name in the first release

    def sum_variance(self, counted: np.ndarray) -> float:
        """The variance of the sum of counted[d] * T(d)."""
        return float(self.variance_by_step(counted).sum())


def moments(
    sites: Sequence[StateSpace],
    weights: Sequence[float] = (1.0,),
    correlation: np.ndarray | None = None,
) -> Moments:
    """Exact moments of a weighted mean of sites, whose normals have this `correlation`."""
    correlation = np.eye(len(sites)) if correlation is None else correlation
    means = [daily_mean(site) for site in sites]
    variance, noise = np.zeros(sites[0].days), {}
    for a, b in combinations_with_replacement(range(len(sites)), 2):
        shocks = (
            transformed_correlation(sites[a].shape, sites[b].shape, correlation[a, b])
            if a != b
            else 1
        )
        of_days, of_noise = covariances(sites[a], sites[b], means[a], means[b], shocks)
        share = weights[a] * weights[b] * (1 if a == b else 2)
        variance += share * of_days
        noise[a, b] = share * of_noise
    return Moments(np.asarray(weights) @ np.stack(means), variance.clip(0), sites, noise)


def covariances(
    a: StateSpace, b: StateSpace, mean_a: np.ndarray, mean_b: np.ndarray, shocks: float
) -> tuple[np.ndarray, np.ndarray]:
    """The covariance between two sites of each day's temperature, and of each step's noise."""
    noise = np.full(a.days - 1, float(shocks))
    for site, mean in ((a, mean_a), (b, mean_b)):
        if site.proportional:
            noise *= mean[:-1]
    # E[Ta Tb] exceeds the product of the means by the very covariance that is being built.
    feedback = shocks if a.proportional and b.proportional else 0.0
    scales = a.scale[:, :, None] * b.scale[:, None, :]
    decays = a.decay[:, :, None] * b.decay[:, None, :]
    factors = linear_recursion(0.0, decays + feedback * scales, scales * noise[:, None, None])
    days = np.einsum("di,dij,dj->d", a.loading, factors, b.loading)
    return days, noise + feedback * days[:-1]
