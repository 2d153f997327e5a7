"""Batches of simulated paths, which all the contracts on a group of sites share.

Paths are held in single precision, as departures from the exact mean, so rounding is about 1e-7 of
a degree. Row r of an array belongs to the step from day `first_step` + r, or to that day.
"""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import saxpy

from yieldhedge.pricing.engines.monte_carlo import normals
from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.temperature.state_space import StateSpace

_MOST_NORMALS = 2**23  # in one batch; long or wide baskets get fewer paths at a time
_FEWEST_PATHS, MOST_PATHS = 16, 8192
_BLOCK = 8  # days


def single(weights: np.ndarray) -> np.ndarray:
    """In single precision, without the subnormal numbers that slow arithmetic a hundredfold."""
    return np.where(np.abs(weights) < 1e-20, 0, weights).astype(np.float32)


class LinearFilter:
    """A site's departures from its noise. One matrix product advances a block of days."""

    def __init__(self, site: StateSpace, first_step: int) -> None:
        self._factors = factors = site.start.size
        steps = site.days - 1 - first_step
        padded = np.zeros((3, -(-steps // _BLOCK) * _BLOCK, factors))
        padded[:, :steps] = (
            site.decay[first_step:],
            site.scale[first_step:],
            site.loading[first_step + 1 :],
        )
        decay, scale, loading = padded.reshape(3, -1, _BLOCK, factors)
        # Each takes (the factors, the block's noise) to (its departures, the factors at its end).
        matrices = np.zeros((len(decay), _BLOCK + factors, factors + _BLOCK))
        state = matrices[:, _BLOCK:]
        state[:, :, :factors] = np.eye(factors)
        for day in range(_BLOCK):
            state *= decay[:, day, :, None]
            state[:, :, factors + day] = scale[:, day]
            matrices[:, day] = (loading[:, day, :, None] * state).sum(axis=1)
        self._matrices = single(matrices)

    def __call__(self, noise: np.ndarray, departures: np.ndarray) -> None:
        """Fill `departures`, which has spare rows at its end, from the noise (steps, paths)."""
        factors, (steps, paths) = self._factors, noise.shape
        departures[0] = 0
        inputs = np.zeros((factors + _BLOCK, paths), np.float32)
        for matrix, row in zip(self._matrices, range(0, steps, _BLOCK), strict=False):
            block = noise[row : row + _BLOCK]
            inputs[factors : factors + len(block)] = block
            # The factors land on the rows of the next block, which overwrites them.
            outputs = np.dot(matrix, inputs, out=departures[row + 1 : row + 1 + len(matrix)])
            inputs[:factors] = outputs[_BLOCK:]


class Paths:
    """Each site's noise (the shock e, or else T e) and the departures that are linear in it."""

    def __init__(self, filters: list[LinearFilter], memory: np.ndarray, steps: int) -> None:
        self.noise, self._departures = memory[0, :, :steps], memory[1]
        self._filters, self._filtered = filters, set[int]()

    def departures(self, member: int) -> np.ndarray:
        """(days, paths): a site's temperature less its mean, in °C."""
        if member not in self._filtered:
            self._filters[member](self.noise[member], self._departures[member])
            self._filtered.add(member)
        return self._departures[member]

    def scale_by_temperature(self, member: int, shocks: np.ndarray, terms: np.ndarray) -> None:
        """Step the paper's model a day at a time. `terms` has each day's mean, decay and scale."""
        departures = self._departures[member]
        departures[0] = 0
        for shock, noise, today, tomorrow, (mean, decay, scale) in zip(
            shocks, self.noise[member], departures, departures[1:], terms.tolist(), strict=False
        ):
            np.add(today, mean, noise)
            noise *= shock
            np.multiply(today, decay, tomorrow)
            saxpy(noise, tomorrow, len(noise), scale)
        self._filtered.add(member)


@dataclass(frozen=True)
class Batch:
    """Paths of the models and of their Gaussian proxies, from the same normals."""

    model: Paths
    proxy: Paths


class PathGenerator:
    """Draws numbered batches for a forecast. A seed and a number always give the same paths."""

    def __init__(self, forecast: JointForecast, seed: int, most_paths: int = MOST_PATHS) -> None:
        self._forecast, self._first = forecast, forecast.first_step
        self._stream = seed, zlib.crc32("\n".join(forecast.names).encode())
        self._filters = [LinearFilter(site, self._first) for site in forecast.sites]
        normals_a_path = len(forecast.sites) * (forecast.days - self._first)
        self.most_paths = min(
            most_paths, MOST_PATHS, max(_MOST_NORMALS // normals_a_path, _FEWEST_PATHS)
        )
        # Fresh memory costs more than the arithmetic done in it, so all batches use the same.
        spare = _BLOCK + max(site.start.size for site in forecast.sites)
        self._shape = 2, 2, len(forecast.sites), forecast.days - self._first + spare
        self._memory = np.empty(math.prod(self._shape) * self.most_paths, np.float32)

    def batch(self, number: int, last_day: int, paths: int) -> Batch:
        """Paths up to `last_day`, which overwrite the batch before.

        Stopping on an earlier day leaves the earlier days unchanged.
        """
        forecast, first, steps = self._forecast, self._first, last_day - self._first
        memory = self._memory[: math.prod(self._shape) * paths].reshape(*self._shape, paths)
        model, proxy = (Paths(self._filters, own, steps) for own in memory)
        generator = np.random.default_rng([*self._stream, number])
        sample = normals.stratified_sample(generator)
        offsets = generator.integers(normals.STRATA, size=(steps, len(forecast.sites)))
        windows, alone = normals.windows(sample, paths), len(forecast.sites) == 1
        if alone:
            _fill(proxy.noise[0], windows.__getitem__, offsets[:, 0])
        else:
            mixing = single(forecast.mixing)
            for step, own in enumerate(offsets):
                np.matmul(mixing, windows[own], out=proxy.noise[:, step])

        for member, site in enumerate(forecast.sites):
            if site.proportional:
                terms = np.column_stack([forecast.means[member][:-1], site.decay, site.scale])
                model.scale_by_temperature(member, proxy.noise[member], terms[first:])
                proxy.noise[member] *= single(forecast.noise_sizes[member, first:last_day, None])
            elif site.shape is None:
                return Batch(proxy, proxy)  # the sites are all of one model
            elif alone:
                shocks = normals.windows(site.shape.tabulated(sample), paths)
                _fill(model.noise[0], shocks.__getitem__, offsets[:, 0])
            else:
                _fill(model.noise[member], site.shape.tabulated, proxy.noise[member])
        return Batch(model, proxy)


def _fill(out: np.ndarray, function: Callable[[np.ndarray], np.ndarray], given: np.ndarray) -> None:
    """A few days at a time, so that the temporaries stay in the processor's cache."""
    for row in range(0, len(out), _BLOCK):
        out[row : row + _BLOCK] = function(given[row : row + _BLOCK])
