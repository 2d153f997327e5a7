"""The model to rely on: flexible seasons, two speeds of reversion, and doubt about its own mean."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from yieldhedge.days import OMEGA, YEAR, model_time
from yieldhedge.errors import CannotTell
from yieldhedge.settings.temperature import ShockFamily
from yieldhedge.temperature.base import SiteModel
from yieldhedge.temperature.estimation import anomalies, fit_seasonal, fit_volatility
from yieldhedge.temperature.hyperbolic import Hyperbolic
from yieldhedge.temperature.memory import Memory
from yieldhedge.temperature.one_factor import gain
from yieldhedge.temperature.sample import Sample, by_day
from yieldhedge.temperature.seasonal import Seasonal, fourier_terms, periodic
from yieldhedge.temperature.state_space import REAL_WORLD, PricingMeasure, StateSpace

MIN_YEARS = 3
MAX_HARMONICS = 8
# °C a day: the trend expected before a record is seen (about the world's warming since the 1970s),
# and how far sites differ from it.
USUAL_TREND, TREND_SPREAD = 0.02 / YEAR, 0.03 / YEAR
# Over years, the autocorrelation of temperature falls as lag^-0.7 (Eichner et al. 2003), which is
# slower than any factor. So a mean over n years has n^0.3 times the variance that they imply.
LONG_MEMORY = 0.3
FILTERED_DAYS = 6 * YEAR


@dataclass(frozen=True)
class TwoFactor(SiteModel):
    """T(t) = S(t) + spread(t) * (fast(t) + slow(t)) + the error of S.

    The error of S has the variance `level_variance + trend_variance * (t - centre)²`. It is a third
    factor, constant and unknown, about which the days to come teach a little.
    """

    log_spread: tuple[float, ...]  # Fourier coefficients; the spread is in °C
    fast: float
    slow: float
    share: float
    law: Hyperbolic
    centre: float = 0.0
    level_variance: float = 0.0
    trend_variance: float = 0.0
    fast_season: tuple[float, ...] = ()  # as `Memory.season`

    @classmethod
    def fit(cls, sample: Sample, family: ShockFamily = "nig") -> Self:
        if sample.years < MIN_YEARS:
            raise CannotTell(
                f"its slow factor needs {MIN_YEARS} years of observed days, "
                f"and the record has {sample.years:.1f}"
            )
        widest = fit_seasonal(sample, MAX_HARMONICS)
        anomaly = anomalies(sample, widest)
        log_spread = fit_volatility(by_day(anomaly**2), by_day(sample.seen))
        spread = np.exp(periodic(log_spread, sample.t))
        memory = Memory.fit(anomaly / spread, MAX_HARMONICS)

        # The variance of a mean over the record of anomalies at each frequency.
        t = sample.t[sample.seen]
        errors = memory.spectrum(OMEGA * np.arange(MAX_HARMONICS + 1))
        errors *= np.mean(spread[:YEAR] ** 2) / len(t)
        errors[0] *= sample.years**LONG_MEMORY
        harmonics = _count_harmonics(widest, errors[1:])
        seasonal, trend_variance = _damp_trend(
            fit_seasonal(sample, harmonics), t.mean(), errors[0] / t.var()
        )
        # A season's mean feels the error of each harmonic in so far as the harmonic outlasts it.
        felt = np.sinc(np.arange(1, harmonics + 1) / 4) ** 2
        level_variance = errors[0] + 2 * felt @ errors[1 : harmonics + 1]

        shocks = memory.filter((sample.temperature - seasonal(sample.t)) / spread)[1]
        return cls(
            origin=sample.origin,
            seasonal=seasonal,
            log_spread=log_spread,
            fast=memory.fast,
            slow=memory.slow,
            share=memory.share,
            law=Hyperbolic.fit(shocks, family),
            centre=float(t.mean()),
            level_variance=float(level_variance),
            trend_variance=float(trend_variance),
            fast_season=memory.season,
        )

    @cached_property
    def memory(self) -> Memory:
        return Memory(self.fast, self.slow, self.share, self.fast_season)

    def spread(self, t: np.ndarray) -> np.ndarray:
        return np.exp(periodic(self.log_spread, t))

    def dynamics(self) -> dict[str, float]:
        factors = {
            "beta_fast": float(np.log(self.fast)),
            "beta_slow": float(np.log(self.slow)),
            "slow_share": self.share,
        }
        season = fourier_terms("log_speed", (0.0, *self.fast_season))
        del season["log_speed_const"]
        spread = fourier_terms("log_spread", self.log_spread)
        return factors | season | spread | self.law.reported()

    def shocks(self, sample: Sample) -> np.ndarray:
        return self.memory.filter(self._standard(sample.temperature, sample.t))[1]

    def steps(
        self, valuation: date, end: date, history: pd.Series, stance: PricingMeasure = REAL_WORLD
    ) -> StateSpace:
        """The factors of `StateSpace` are the Kalman filter's estimates of the three true ones."""
        t = self.times(valuation, end)
        spread = self.spread(t)
        loading = np.column_stack([spread, spread, self._doubt(t)])
        decay, noise = self._moves(t[:-1])
        start, covariance = self._state(valuation, history, t[0], stance.bump)

        decays, noises = decay[:, :, None] * decay[:, None], noise[:, :, None] * np.eye(3)
        scale = np.empty((len(t) - 1, 3))
        for day, tomorrow in enumerate(loading[1:]):
            covariance = decays[day] * covariance + noises[day]
            shared = covariance @ tomorrow
            scale[day] = moved = shared / (shared @ tomorrow) ** 0.5
            covariance -= moved[:, None] * moved

        # Lambda acts on the fast factor, so that it means what it does in the other models.
        beta = np.log(decay[:, 0])
        sigma = stance.volatility * np.sqrt(noise[:, 0] / gain(2 * beta))
        push = np.zeros_like(scale)
        push[:, 0] = stance.risk_price * gain(beta)
        push[:, 0] *= sigma if stance.drift == "proportional" else 1 / spread[1:]
        return StateSpace(
            level=self.seasonal(t),
            loading=loading,
            start=start,
            decay=decay,
            push=push,
            scale=stance.volatility * scale,
            shape=self.law.shape,
        )

    def _moves(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(days, 3): what each day's step leaves of each factor, and the variance it adds."""
        memory, ones = self.memory, np.ones(len(t))
        decay = [memory.fast_decay[t % YEAR], self.slow * ones, ones]
        noise = [memory.fast_noise[t % YEAR], memory.slow_noise * ones, 0 * ones]
        return np.column_stack(decay), np.column_stack(noise)

    def _standard(self, temperature: np.ndarray, t: np.ndarray) -> np.ndarray:
        return (temperature - self.seasonal(t)) / self.spread(t)

    def _doubt(self, t: np.ndarray) -> np.ndarray:
        """The standard error of S(t)."""
        return np.sqrt(self.level_variance + self.trend_variance * (t - self.centre) ** 2)

    def _state(
        self, valuation: date, history: pd.Series, now: int, bump: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The three factors on the valuation day: their mean, and the covariance of its error."""
        memory, today = self.memory, np.array([now])
        learning = memory.settled[1, (now - 1) % YEAR]
        nudge = bump / self.spread(today)[0] * np.array([1 - learning, learning, 0])
        unknown = np.diag([1 - self.share, self.share, 1.0])
        seen = history.loc[: pd.Timestamp(valuation)].iloc[-FILTERED_DAYS:].dropna()
        if seen.empty:
            return nudge, unknown

        t = model_time(seen.index, self.origin)
        standard = np.full(t[-1] - t[0] + 1, np.nan)
        standard[t - t[0]] = self._standard(seen.to_numpy(), t)
        slow = memory.filter(standard, t[0])[0][-1]
        # An error in S was in the past anomalies too, and the filter has taken it for weather.
        as_slow = memory.filter(0 * standard + 1, t[0])[0][-1]
        size = (self._doubt(t[-1:]) / self.spread(t[-1:]))[0]
        mistaken = np.array([-size * (1 - as_slow), -size * as_slow, 1.0])
        swapped = np.array([-1.0, 1.0, 0.0])
        error = memory.settled[0, t[-1] % YEAR]
        covariance = error * np.outer(swapped, swapped) + np.outer(mistaken, mistaken)

        left = self._moves(np.arange(t[-1], now))[0].prod(axis=0)
        mean = left * [standard[-1] - slow, slow, 0.0]
        return mean + nudge, unknown + np.outer(left, left) * (covariance - unknown)


def _count_harmonics(widest: Seasonal, errors: np.ndarray) -> int:
    """By Akaike's criterion, with each harmonic set against the noise at its own frequency."""
    evidence = np.square(widest.harmonics).reshape(-1, 2).sum(axis=1) / (2 * errors)
    return int(np.cumsum(evidence - 4).argmax()) + 1


def _damp_trend(seasonal: Seasonal, centre: float, variance: float) -> tuple[Seasonal, float]:
    """The trend drawn towards the usual by as much as it is uncertain, and its variance then.

    A trend that is plainly unusual widens the prior, and so is hardly damped.
    """
    excess = seasonal.B - USUAL_TREND
    prior = max(TREND_SPREAD**2, excess**2 - variance)
    kept = prior / (prior + variance)
    cut = float((1 - kept) * excess)
    damped = replace(seasonal, A=seasonal.A + cut * float(centre), B=seasonal.B - cut)
    return damped, kept * variance
