"""Choose a zone's covers: a ridge regression of all its losses, distilled into a few options.

Picking covers straight from the losses follows the noise of a few dozen years. So a ridge
regression on all the covers first estimates the loss that each farm's weather implies, and forward
selection then finds the few covers that follow that estimate best within the budget. This is the
preconditioning of Paul, Bair, Hastie and Tibshirani (2008).

Losses are in standard deviations of the farm's revenue, and indices in those of its station.
"""

from dataclasses import dataclass

import numpy as np

from yieldhedge.contracts.payoffs import option_payoff
from yieldhedge.hedge.anomalies import ROUNDING
from yieldhedge.hedge.budget import Budget
from yieldhedge.hedge.pooled.panel import INDICES, Fold

MOST_COVERS = 4
# Where a payout may start and where it stops growing, in standard deviations from the trend.
STRIKES, EXIT = (0.0, 0.5, 1.0, 1.5), 3.0
_RIDGE_STRIKES = (0.0, 1.0)
# The prior variance of what the weather leaves unexplained, over that of what it explains: the
# part that a zone's farms share, and each farm's own, which averages out.
_SHARED_NOISE, _OWN_NOISE = 0.15, 0.85
_LEAST_GAIN = 0.01  # of what the policy explains, for one more cover to be worth reading
# Of each year's mean over the zone, taken out while covers are chosen: differences between farms
# show many more kinds of season than the years do.
_YEAR_EFFECT = 0.5
_DOMINANT = 8  # times the log of the number of covers: the squared t at which one stands out
_EXCHANGE_PASSES = 3
_COLLINEAR = 1e-4


@dataclass(frozen=True)
class Covers:
    """Options on candidate indices, in standard units. Each array has an entry a cover."""

    candidate: np.ndarray
    side: np.ndarray
    strike: np.ndarray
    tick: np.ndarray

    def __len__(self) -> int:
        return len(self.candidate)

    def take(self, positions: list[int], tick: np.ndarray) -> "Covers":
        return Covers(self.candidate[positions], self.side[positions], self.strike[positions], tick)

    def payouts(self, anomalies: np.ndarray) -> np.ndarray:
        """From each cover's standardised index, by (..., covers, cases)."""
        side, strike, tick = (terms[:, None] for terms in (self.side, self.strike, self.tick))
        return option_payoff(anomalies, side, side * strike, tick, tick * (EXIT - strike))


class CoverSearch:
    """Every cover's payouts at these `farms` in a fold's training years, and the loss to follow."""

    def __init__(self, fold: Fold, farms: np.ndarray) -> None:
        self.covers = _offered(fold, farms)
        training = fold.revenue.training[farms]
        farm, year = np.nonzero(training)
        payouts = self.covers.payouts(
            _anomalies(fold, farms)[farm, :, year].T[self.covers.candidate]
        )
        counts = training.sum(axis=1)
        means = np.add.reduceat(payouts, np.cumsum(counts) - counts, axis=1) / counts
        self._pays = payouts > 0
        self._means = means.mean(axis=1)
        # Scaled so that products of rows are covariances.
        self._payouts = (payouts - np.repeat(means, counts, axis=1)) / np.sqrt(len(farm))
        loss = -fold.revenue.standard[farms][training] / np.sqrt(len(farm))
        in_year = year[:, None] == np.unique(year)
        self._expected = self._expected_loss(loss, in_year.shape[1], len(farm) / in_year.shape[1])

        both = np.vstack([self._expected, self._payouts])
        both -= (_YEAR_EFFECT * (both @ in_year) / in_year.sum(axis=0)) @ in_year.T
        both *= np.linalg.norm(self._expected) / np.maximum(np.linalg.norm(both[0]), ROUNDING)
        self._contrasts, self._target = both[1:], both[1:] @ both[0]
        self._variances = _squares(self._contrasts)
        self._gram: dict[int, np.ndarray] = {}
        self._revenue = float(np.median(fold.revenue.mean[farms] / fold.revenue.deviation[farms]))

    def select(self, budget: Budget, candidates: np.ndarray | None = None) -> Covers:
        """Forward selection, and then exchanges, among covers on the marked `candidates`.

        Each farm's budget has yet to scale the ticks.
        """
        allowed = np.ones(len(self.covers), dtype=bool)
        if candidates is not None:
            allowed = candidates[self.covers.candidate]
        chosen: list[int] = []
        gain = 0.0
        while len(chosen) < MOST_COVERS and allowed.any():
            more, more_gain = self._add_best(chosen, budget, allowed)
            if more_gain <= gain * (1 + _LEAST_GAIN):
                break
            chosen, gain = more, more_gain
            for _ in range(_EXCHANGE_PASSES * len(chosen) * (len(chosen) > 1)):
                other, other_gain = self._add_best(chosen[1:], budget, allowed)
                if other_gain >= gain * (1 - ROUNDING):
                    chosen, gain = other, other_gain
        return self._with_ticks(chosen, budget)

    def _with_ticks(self, chosen: list[int], budget: Budget) -> Covers:
        """Least squares subject to the budget, by a search over its Lagrange multiplier.

        A tight budget favours the covers that cost least for the variance that they remove.
        """
        payouts, means = self._payouts[chosen], self._means[chosen]
        gram, target = payouts @ payouts.T, payouts @ self._expected
        multipliers = np.linspace(0, 1, 41)[:-1] * np.max(target / means, initial=0)
        mixes = np.maximum(np.linalg.solve(gram, target[:, None] - np.outer(means, multipliers)), 0)
        mixes *= target @ mixes / np.maximum((mixes * (gram @ mixes)).sum(axis=0), 1e-300)
        gains = self._gains(np.maximum(target @ mixes, 0), means @ mixes, budget)
        ticks = mixes[:, np.argmax(gains >= gains.max() * (1 - ROUNDING))]
        return self.covers.take([*np.compress(ticks > 0, chosen)], ticks[ticks > 0])

    def _gains(self, explained: np.ndarray, mean: np.ndarray, budget: Budget) -> np.ndarray:
        """The variance that a least-squares hedge removes at the size that the budget buys."""
        size = budget.affordable(budget.premium(mean, np.sqrt(explained)), self._revenue)
        return size * (2 - size) * explained

    def _expected_loss(self, loss: np.ndarray, years: int, farms: float) -> np.ndarray:
        """The fitted values of a ridge regression, whose penalty counts years, not farm-years.

        Ridge would smear one dominant cover over its neighbours, so a cover that stands far above
        chance is fitted first, by the non-negative garrote.
        """
        if not len(self.covers):
            return 0 * loss
        covariance = np.maximum(self._payouts @ loss, 0)
        slopes = covariance / np.maximum(_squares(self._payouts), ROUNDING)
        best = int(np.argmax(slopes * covariance))
        share = slopes[best] * covariance[best] / (loss @ loss)
        by_chance = _DOMINANT * np.log(len(self.covers)) * (1 - share)
        kept = max(0.0, 1 - by_chance / max((years - 3) * share, ROUNDING))
        dominant = kept * slopes[best] * self._payouts[best]

        basis = self._payouts[np.isin(self.covers.strike, _RIDGE_STRIKES)]
        rest = loss - dominant
        penalty = (_SHARED_NOISE + _OWN_NOISE / farms) / years * _squares(basis).sum()
        if len(loss) < len(basis):
            kernel = basis.T @ basis
            return dominant + kernel @ np.linalg.solve(kernel + penalty * np.eye(len(loss)), rest)
        gram = basis @ basis.T + penalty * np.eye(len(basis))
        return dominant + np.linalg.solve(gram, basis @ rest) @ basis

    def _add_best(
        self, chosen: list[int], budget: Budget, allowed: np.ndarray
    ) -> tuple[list[int], float]:
        """The best set of one more cover, and the variance that it removes.

        Each set is judged at the size that the budget buys. Sets with a negative tick are out, and
        so are those that pay too often.
        """
        for cover in chosen:
            if cover not in self._gram:
                self._gram[cover] = self._contrasts @ self._contrasts[cover]
        gram = np.array([self._gram[cover] for cover in chosen]).reshape(-1, len(self.covers))
        inverse = np.linalg.inv(gram[:, chosen])
        before, overlap = inverse @ self._target[chosen], inverse @ gram
        new_variance = self._variances - (overlap * gram).sum(axis=0)
        unexplained = self._target - before @ gram
        tick = unexplained / np.maximum(new_variance, _COLLINEAR)
        others = before[:, None] - overlap * tick
        explained = np.maximum(before @ self._target[chosen] + tick * unexplained, 0)
        gains = self._gains(explained, self._means[chosen] @ others + self._means * tick, budget)
        fresh = (self.covers.candidate != self.covers.candidate[chosen, None]) | (
            self.covers.side != self.covers.side[chosen, None]
        )
        sound = (tick > 0) & (new_variance > _COLLINEAR) & ((others > 0) & fresh).all(axis=0)
        if budget.paying < 1:
            sound &= (self._pays | self._pays[chosen].any(axis=0)).mean(axis=1) <= budget.paying
        gains = np.where(allowed & sound, gains, 0)
        best = int(np.argmax(gains >= gains.max() * (1 - ROUNDING)))
        return [*chosen, best], float(gains[best])


def _squares(rows: np.ndarray) -> np.ndarray:
    return np.einsum("kn,kn->k", rows, rows)


def _offered(fold: Fold, farms: np.ndarray) -> Covers:
    """Every side and strike of the candidates that suit half of the farms that can settle them."""
    suited = fold.fit_to_use[farms].sum(axis=0)
    offered = (suited > 0) & (2 * suited >= fold.available[farms].sum(axis=0))
    terms = [
        (at, side, strike)
        for at in np.flatnonzero(offered)
        for side in INDICES[fold.panel.candidates[at].index]
        for strike in STRIKES
    ]
    candidate, side, strike = np.array(terms).reshape(-1, 3).T
    return Covers(candidate.astype(int), side.astype(int), strike, np.ones(len(terms)))


def _anomalies(fold: Fold, farms: np.ndarray) -> np.ndarray:
    """(farms, candidates, years), where a station's gap takes the zone's mean of that year.

    That serves only to choose covers. No payout that is scored or priced rests on it.
    """
    available = fold.available[farms, :, None]
    standard = fold.weather.standard[farms]
    known = available & np.isfinite(standard)
    mean = np.sum(standard, axis=0, where=known) / np.maximum(known.sum(axis=0), 1)
    return np.where(known, standard, mean * available)
