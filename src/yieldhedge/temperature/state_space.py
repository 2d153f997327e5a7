"""The state-space form that all models share, and plain Monte Carlo simulation of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from yieldhedge.temperature.quantile_transform import QuantileTransform


@dataclass(frozen=True)
class PricingMeasure:
    """The market price of risk lambda (eqs. 3.10 and 3.36), and the bumps that give greeks."""

    risk_price: float = 0.0
    drift: Literal["proportional", "constant"] = "proportional"
    volatility: float = 1.0  # multiplies every future shock
    bump: float = 0.0  # °C added to the valuation day's temperature


REAL_WORLD = PricingMeasure()


@dataclass(frozen=True)
class StateSpace:
    """One site's temperature in °C over D days, of which day 0 is the valuation day.

        T(d)   = level[d] + loading[d] . X(d),      X(0) = start
        X(d+1) = decay[d] * X(d) + push[d] + scale[d] * (T(d) if proportional else 1) * e(d)

    X holds K factors, all moved by the day's one shock e = shape(Z), with Z standard normal and
    correlated across sites. So X(d) is known on day d, and a futures price is a function of it.
    """

    level: np.ndarray  # (D,)
    loading: np.ndarray  # (D, K)
    start: np.ndarray  # (K,)
    decay: np.ndarray  # (D - 1, K)
    push: np.ndarray  # (D - 1, K)
    scale: np.ndarray  # (D - 1, K)
    proportional: bool = False  # if so, K is 1 and the loading is 1
    shape: QuantileTransform | None = None  # None leaves the shocks Gaussian

    @property
    def days(self) -> int:
        """D, the number of days."""
        return len(self.level)

    def path(self, normals: np.ndarray) -> np.ndarray:
        """Temperatures (D, paths) from standard normals (D - 1, paths)."""
        shocks = normals if self.shape is None else self.shape(normals)
        state = np.repeat(self.start[:, None], normals.shape[1], axis=1)
        temperature = np.empty((self.days, normals.shape[1]))
        temperature[0] = self.level[0] + self.loading[0] @ state
        for day, shock in enumerate(shocks):
            noise = shock * temperature[day] if self.proportional else shock
            state *= self.decay[day, :, None]
            state += self.push[day, :, None] + self.scale[day, :, None] * noise
            temperature[day + 1] = self.level[day + 1] + self.loading[day + 1] @ state
        return temperature


def square_root(correlation: np.ndarray) -> np.ndarray:
    """The matrix that correlates independent normals (the paper's L, eq. 3.29).

    It is the symmetric root, since a Cholesky factor fails where sites move as one.
    """
    values, vectors = np.linalg.eigh(correlation)
    return (vectors * np.sqrt(values.clip(0))) @ vectors.T


def simulate(
    sites: Sequence[StateSpace], paths: int, seed: int, correlation: np.ndarray | None = None
) -> np.ndarray:
    """Plain Monte Carlo of correlated sites (eq. 3.30): temperatures (sites, D, paths) in °C."""
    normals = np.random.default_rng(seed).standard_normal((len(sites), sites[0].days - 1, paths))
    if correlation is not None:
        normals = np.tensordot(square_root(correlation), normals, axes=1)
    return np.stack([site.path(own) for site, own in zip(sites, normals, strict=True)])
