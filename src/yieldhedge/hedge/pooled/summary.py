"""A zone's design in words and tables: its covers, the months that matter, and the budget curve."""

from collections.abc import Mapping

import numpy as np

from yieldhedge.hedge.pooled.fit import EXIT, Covers
from yieldhedge.hedge.pooled.panel import Fold, Panel
from yieldhedge.hedge.pooled.validation import ZoneOutcome


def cover_names(panel: Panel, covers: Covers) -> list[str]:
    """As in `Low total rain, Jun-Jul`."""
    chosen = [panel.candidates[at] for at in covers.candidate]
    return [
        f"{'High' if side > 0 else 'Low'} {one.index.title}, {one.window.months}"
        for one, side in zip(chosen, covers.side, strict=True)
    ]


def cover_rows(
    fold: Fold, covers: Covers, left_out: Mapping[tuple[int, int], Covers]
) -> list[dict]:
    """Rows of `zone_covers`. `left_out` has the covers of each site and left-out year."""
    candidates = fold.panel.candidates

    def has_alike(other: Covers, k: int) -> bool:
        """Whether it has the cover's index and side, over a window that overlaps."""
        one = candidates[covers.candidate[k]]
        return any(
            side == covers.side[k] and two.index == one.index and two.window.overlaps(one.window)
            for side, two in zip(
                other.side, (candidates[at] for at in other.candidate), strict=True
            )
        )

    standard = fold.weather.standard[fold.farms][:, covers.candidate]
    known = fold.weather.training[fold.farms][:, covers.candidate]
    paid = np.mean(covers.payouts(standard), axis=(0, 2), where=known)
    rows = []
    for k, name in enumerate(cover_names(fold.panel, covers)):
        candidate, side = candidates[covers.candidate[k]], covers.side[k]
        rows.append(
            dict(zip(("start", "end"), candidate.window.month_days, strict=True))
            | {
                "cover": name,
                "index": candidate.index.name,
                "type": "call" if side > 0 else "put",
                "strike_sd": side * covers.strike[k] + 0.0,  # no negative zero
                "exit_sd": side * EXIT,
                "share": paid[k] / paid.sum(),
                "chosen_share": np.mean([has_alike(other, k) for other in left_out.values()]),
            }
        )
    return sorted(rows, key=lambda row: -row["share"])


def index_correlations(fold: Fold) -> list[dict]:
    """Rows of `zone_indices`: each month's index against yield, both detrended, on all years."""
    known = (fold.weather.training & fold.fit_to_use[..., None])[fold.farms]
    weather = np.where(known, fold.weather.standard[fold.farms], 0)
    revenue = np.where(known, fold.revenue.standard[fold.farms, None], 0)
    sizes = np.sqrt((weather**2).sum(axis=2) * (revenue**2).sum(axis=2))
    correlations = (weather * revenue).sum(axis=2) / np.where(sizes > 0, sizes, np.nan)
    return [
        {
            "index": one.index.title[0].upper() + one.index.title[1:],
            "month": one.window.months,
            "order": one.window.first,
            "correlation": np.nanmean(by_farm),
        }
        for one, by_farm in zip(fold.panel.candidates, correlations.T, strict=True)
        if one.window.stop - one.window.first == 1 and np.isfinite(by_farm).any()
    ]


def budget_curve(outcomes: Mapping[float, ZoneOutcome], seed: int, optimism: float) -> list[dict]:
    """Rows of `zone_budget`: the whole procedure, redone and scored at each budget."""
    return [
        dict(zip(("low", "high"), outcome.interval(seed, optimism), strict=True))
        | {
            "max_premium": share,
            "premium_share": outcome.premium_share,
            "variance_reduction": outcome.reduction,
        }
        for share, outcome in sorted(outcomes.items())
    ]
