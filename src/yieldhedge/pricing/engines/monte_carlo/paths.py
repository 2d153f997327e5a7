"""One batch of simulated paths, shared by every contract on its sites.

Paths come in antithetic pairs: column i and column i + pairs have opposite normals. They are held
in single precision, as departures from the exact mean, so rounding is about 1e-7 of a degree.
"""

import zlib

import numpy as np

from yieldhedge.pricing.joint_forecast import JointForecast
from yieldhedge.temperature.state_space import StateSpace

PAIRS = 2048
_MOST_NORMALS = 2**23  # in one batch; long or wide baskets get fewer paths at a time
_FEWEST_PAIRS = 8


def batch_size(forecast: JointForecast, pairs: int) -> int:
    normals_a_path = len(forecast.sites) * (forecast.days - forecast.first_step)
    return min(pairs, PAIRS, max(_MOST_NORMALS // normals_a_path, _FEWEST_PAIRS))


def mirrored(half: np.ndarray) -> np.ndarray:
    return np.concatenate([half, -half], axis=-1)


class Batch:
    """Row r of each array belongs to the step from day `first` + r, or to that day."""

    def __init__(self, forecast: JointForecast, last_day: int, pairs: int, stream: tuple[int, ...]):
        self.forecast, self.first, self.pairs = forecast, forecast.first_step, pairs
        place = zlib.crc32("\n".join(forecast.names).encode())
        generator = np.random.Generator(np.random.SFC64([*stream, place]))
        # Days come first, so that stopping on an earlier day leaves the earlier normals unchanged.
        shape = (last_day - self.first, len(forecast.sites), pairs)
        normals = generator.standard_normal(shape, dtype=np.float32)
        if len(forecast.sites) > 1:
            normals = forecast.mixing.astype(np.float32) @ normals
        self.normals = normals.transpose(1, 0, 2)
        self._noise: dict[int, np.ndarray] = {}
        self._departures: dict[int, np.ndarray] = {}
        self._proxy_departures: dict[int, np.ndarray] = {}

    def noise(self, member: int) -> np.ndarray:
        """(steps, 2 * pairs): the shock e, or else T e. Temperature is linear in it."""
        if member not in self._noise:
            site = self.forecast.sites[member]
            noise = mirrored(self.normals[member])
            if site.shape is not None:
                # A few days at a time, so that the temporaries stay in the processor's cache.
                for row in range(0, len(noise), 8):
                    noise[row : row + 8] = site.shape(noise[row : row + 8])
            if site.proportional:
                self._departures[member] = self._scale_by_temperature(member, noise)
            self._noise[member] = noise
        return self._noise[member]

    def departures(self, member: int) -> np.ndarray:
        """(days, 2 * pairs): temperature less its mean."""
        noise = self.noise(member)
        if member not in self._departures:
            self._departures[member] = self._filter(self.forecast.sites[member], noise)
        return self._departures[member]

    def proxy_departures(self, member: int) -> np.ndarray:
        """(days, pairs): the same for the proxy, whose other half is this one's negative."""
        if member not in self._proxy_departures:
            proxy = self.forecast.proxies[member]
            self._proxy_departures[member] = self._filter(proxy, self.normals[member])
        return self._proxy_departures[member]

    def _scale_by_temperature(self, member: int, shocks: np.ndarray) -> np.ndarray:
        """Turns `shocks` into T e in place, and returns the departures."""
        site, mean = self.forecast.sites[member], self.forecast.means[member]
        departures = np.zeros((len(shocks) + 1, shocks.shape[1]), np.float32)
        terms = np.column_stack([mean[:-1], site.decay, site.scale])[self.first :].tolist()
        for shock, today, tomorrow, (level, decay, scale) in zip(
            shocks, departures, departures[1:], terms, strict=False
        ):
            shock *= today + level
            np.multiply(today, decay, out=tomorrow)
            tomorrow += scale * shock
        return departures

    def _filter(self, site: StateSpace, noise: np.ndarray) -> np.ndarray:
        departures = np.zeros((len(noise) + 1, noise.shape[1]), np.float32)
        factors = site.start.size
        # One small matrix takes (factors, noise) to (tomorrow's factors, tomorrow's departure).
        moves = np.concatenate([site.decay[:, None] * np.eye(factors), site.scale[:, :, None]], 2)
        moves = np.concatenate([moves, site.loading[1:, None] @ moves], axis=1)
        state, following = np.zeros((2, factors + 1, noise.shape[1]), np.float32)
        for move, shock, tomorrow in zip(
            moves[self.first :].astype(np.float32), noise, departures[1:], strict=False
        ):
            state[-1] = shock
            np.dot(move, state, out=following)
            tomorrow[:] = following[-1]
            state, following = following, state
        return departures
