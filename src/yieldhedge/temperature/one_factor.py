"""Models in which the anomaly is one mean-reverting factor."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar, Self

import numpy as np
import pandas as pd

from yieldhedge.days import YEAR
from yieldhedge.errors import CannotTell
from yieldhedge.settings.temperature import ShockFamily
from yieldhedge.temperature.base import SiteModel
from yieldhedge.temperature.estimation import (
    Pairs,
    anomalies,
    fit_seasonal,
    fit_volatility,
    floats,
    solve,
)
from yieldhedge.temperature.hyperbolic import Hyperbolic
from yieldhedge.temperature.sample import Sample, cycle_months
from yieldhedge.temperature.seasonal import fourier_terms, periodic, waves
from yieldhedge.temperature.state_space import REAL_WORLD, PricingMeasure, StateSpace
from yieldhedge.temperature.tables import NEAR_ZERO

_WIDEST_SWING = 0.98  # of beta(t) about its mean, so that it is negative all year


def gain(rate: np.ndarray | float) -> np.ndarray:
    """(e^rate - 1) / rate: what a day of unit drift adds to a factor that decays at this rate."""
    return np.divide(np.expm1(rate), rate, out=np.ones_like(rate, dtype=float), where=rate != 0)


@dataclass(frozen=True)
class OneFactor(SiteModel):
    """dT = dS + beta(t) (T - S) dt + volatility dB, taken a day at a time."""

    beta: tuple[float, ...]  # const alone, or const, sin and cos

    proportional: ClassVar[bool] = False

    @abstractmethod
    def volatility(self, t: np.ndarray) -> np.ndarray:
        """sigma(t)."""

    def shocks(self, sample: Sample) -> np.ndarray:
        anomaly, t = sample.temperature - self.seasonal(sample.t), sample.t[:-1]
        beta = periodic(self.beta, np.arange(YEAR))
        scale = self.volatility(t) * np.sqrt(gain(2 * beta))[t % YEAR]
        if self.proportional:
            scale = scale * sample.temperature[:-1]
        return np.append(np.nan, (anomaly[1:] - np.exp(beta)[t % YEAR] * anomaly[:-1]) / scale)

    def steps(
        self, valuation: date, end: date, history: pd.Series, stance: PricingMeasure = REAL_WORLD
    ) -> StateSpace:
        t = self.times(valuation, end)
        level = self.seasonal(t)
        beta = periodic(self.beta, t[:-1])
        sigma = stance.volatility * self.volatility(t[:-1])
        decay, push = np.exp(beta), stance.risk_price * gain(beta)
        if stance.drift == "proportional":
            push = push * sigma
            if self.proportional:
                # lambda sigma T is linear in the anomaly, so part of it joins the decay.
                decay, push = decay + push, push * level[:-1]
        return StateSpace(
            level=level,
            loading=np.ones((len(t), 1)),
            start=np.array([self._anomaly(valuation, history) + stance.bump]),
            decay=decay[:, None],
            push=push[:, None],
            scale=(sigma * np.sqrt(gain(2 * beta)))[:, None],
            proportional=self.proportional,
        )

    def _anomaly(self, valuation: date, history: pd.Series) -> float:
        last = history.loc[: pd.Timestamp(valuation)].last_valid_index()
        if last is None:
            return 0.0
        t = self.times(last, valuation)
        return (history[last] - self.seasonal(t)[0]) * np.exp(periodic(self.beta, t[:-1]).sum())


@dataclass(frozen=True)
class Paper(OneFactor):
    """Gyamerah, Ngare and Ikpe (2019): seasonal reversion, and a volatility of sigma T."""

    sigma: float

    proportional: ClassVar[bool] = True

    @classmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        """Least squares for S, then weighted least squares for the daily step."""
        if np.nanmin(sample.temperature) < NEAR_ZERO:
            raise CannotTell(
                f"the daily mean falls below {NEAR_ZERO:g} °C, and a volatility of sigma T has no "
                "meaning near or below zero"
            )
        seasonal = fit_seasonal(sample)
        pairs = Pairs(anomalies(sample, seasonal), unit=sample.temperature[:-1])
        root = np.sqrt(pairs.today).clip(1e-9)

        def misfit(beta: np.ndarray) -> np.ndarray:
            # Its sum of squares is that of the noise, less a constant.
            return root * np.exp(waves(1) @ beta) - pairs.cross / root

        start = [pairs.constant_beta(), 0, 0]
        beta = solve(misfit, start, [(-6, 1), (-3, 3), (-3, 3)], "beta(t)")
        if np.hypot(*beta[1:]) > -_WIDEST_SWING * beta[0]:
            # Where one harmonic misses the seasons, anomalies last, and beta(t) is pushed past 0.
            def widest(free: np.ndarray) -> np.ndarray:
                swing = -_WIDEST_SWING * np.array([np.cos(free[1]), np.sin(free[1])])
                return free[0] * np.array([1, *swing])

            phase = np.arctan2(beta[2], beta[1])
            bounds = [(-6, -1e-3), (phase - np.pi, phase + np.pi)]
            beta = widest(solve(lambda x: misfit(widest(x)), [start[0], phase], bounds, "beta(t)"))
        return cls(sample.origin, seasonal, floats(beta), _sigma(sample, pairs, waves(1) @ beta))

    @staticmethod
    def fit_constant(sample: Sample) -> tuple[float, float]:
        """Beta and sigma, were beta the same all year."""
        pairs = Pairs(anomalies(sample, fit_seasonal(sample)), unit=sample.temperature[:-1])
        beta = pairs.constant_beta()
        return beta, _sigma(sample, pairs, beta)

    def volatility(self, t: np.ndarray) -> np.ndarray:
        return np.full(len(t), self.sigma)

    def dynamics(self) -> dict[str, float]:
        return {**fourier_terms("beta", self.beta), "sigma": self.sigma}


def _sigma(sample: Sample, pairs: Pairs, beta: np.ndarray | float) -> float:
    squares = pairs.squares(np.exp(beta)) / gain(2 * beta)
    return float(np.sqrt(squares.sum() / sample.pairs.sum()))


@dataclass(frozen=True)
class Alaton(OneFactor):
    """Alaton, Djehiche and Stillberger (2002): constant reversion, and a volatility by month."""

    monthly_sigma: tuple[float, ...]  # January to December, in °C per root day

    @classmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        seasonal, months = fit_seasonal(sample), cycle_months(sample.origin)
        pairs = Pairs(anomalies(sample, seasonal))

        def variances(beta: float) -> np.ndarray:
            squares = np.bincount(months, pairs.squares(np.exp(beta)))
            return (squares / np.bincount(months, sample.pairs) / gain(2 * beta)).clip(1e-12)

        beta = pairs.constant_beta(variances(pairs.constant_beta())[months])
        return cls(sample.origin, seasonal, (beta,), floats(np.sqrt(variances(beta))))

    def volatility(self, t: np.ndarray) -> np.ndarray:
        return np.array(self.monthly_sigma)[cycle_months(self.origin)][t % YEAR]

    def dynamics(self) -> dict[str, float]:
        monthly = {f"sigma_{month:02}": s for month, s in enumerate(self.monthly_sigma, 1)}
        return fourier_terms("beta", self.beta) | monthly


@dataclass(frozen=True)
class Benth(OneFactor):
    """Benth and Šaltytė-Benth (2007): constant reversion, and a smooth seasonal volatility."""

    log_sigma: tuple[float, ...]  # Fourier coefficients

    @classmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        if "benth" not in sample.shared:
            seasonal = fit_seasonal(sample)
            pairs = Pairs(anomalies(sample, seasonal))

            def log_sigma(beta: float) -> tuple[float, ...]:
                return fit_volatility(pairs.squares(np.exp(beta)) / gain(2 * beta), sample.pairs)

            first = periodic(log_sigma(pairs.constant_beta()), np.arange(YEAR))
            beta = pairs.constant_beta(np.exp(2 * first))
            sample.shared["benth"] = sample.origin, seasonal, (beta,), log_sigma(beta)
        return cls(*sample.shared["benth"])

    def volatility(self, t: np.ndarray) -> np.ndarray:
        return np.exp(periodic(self.log_sigma, t))

    def dynamics(self) -> dict[str, float]:
        return fourier_terms("beta", self.beta) | fourier_terms("log_sigma", self.log_sigma)


@dataclass(frozen=True)
class Levy(Benth):
    """Benth and Šaltytė-Benth (2005): as `Benth`, with generalised hyperbolic daily shocks.

    The pricing measure is the Esscher transform of each day's shock. Its parameter is the one that
    would give Gaussian shocks the drift that lambda asks for, on average over the year.
    """

    law: Hyperbolic

    @classmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        base = Benth.fit(sample)
        law = Hyperbolic.fit(base.shocks(sample), family)
        return cls(base.origin, base.seasonal, base.beta, base.log_sigma, law)

    def dynamics(self) -> dict[str, float]:
        return super().dynamics() | self.law.reported()

    def steps(
        self, valuation: date, end: date, history: pd.Series, stance: PricingMeasure = REAL_WORLD
    ) -> StateSpace:
        real = super().steps(valuation, end, history, replace(stance, risk_price=0.0))
        tilt = stance.risk_price * gain(self.beta[0]) / np.sqrt(gain(2 * self.beta[0]))
        if stance.drift == "constant":
            tilt /= stance.volatility * self.volatility(np.arange(YEAR)).mean()
        law, mean, spread = self.law.esscher(float(tilt))
        return replace(real, push=mean * real.scale, scale=spread * real.scale, shape=law.shape)
