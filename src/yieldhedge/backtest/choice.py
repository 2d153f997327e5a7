"""Compare the models on the same quarters, and recommend one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import bdtr, stdtrit

from yieldhedge.backtest.scores import COVERAGE
from yieldhedge.backtest.tables import PREFERENCE
from yieldhedge.errors import CannotTell
from yieldhedge.wording import listed

MIN_QUARTERS = 12  # to recommend a model
MIN_SHARE = 0.5  # of the quarters, that a model must have forecast to be compared
SIGNIFICANCE = 0.05


def compare(
    forecasts: pd.DataFrame, names: Sequence[str], failures: dict[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """The scores of each model on the quarters that all of them forecast, and notes."""
    made = forecasts.pivot(index="quarter", columns="model", values="crps")
    made = made.reindex(columns=names).notna()
    # A model that no longer applies by the last quarter is of no use for the next.
    kept = [name for name in names if made[name].mean() >= MIN_SHARE and made[name].iloc[-1]]
    notes = [f"The backtest leaves out {n}: {failures[n]}." for n in names if n not in kept]
    if not kept:
        raise CannotTell(f"no model could forecast most quarters: {failures[names[0]]}")
    common = made.index[made[kept].all(axis=1)]
    if dropped := len(made) - len(common):
        why = next(f"{name} ({failures[name]})" for name in kept if not made[name].all())
        notes.append(f"The backtest leaves out {dropped} quarters not forecast by {why}.")

    wide = forecasts.set_index(["quarter", "model"]).drop(columns="site").unstack().loc[common]
    scores, outcome, profit = (
        wide[column][kept] for column in ("crps", "outcome", "seller_profit")
    )
    gaps = scores.sub(scores[scores.mean().idxmin()], axis=0)
    table = pd.DataFrame(
        {
            "n": len(common),
            "crps": scores.mean(),
            "coverage_90": (
                (wide["low"][kept] <= outcome) & (outcome <= wide["high"][kept])
            ).mean(),
            "crps_gap": gaps.mean(),
            "crps_gap_std_error": _std_error(gaps),
            "bias": (wide["mean"][kept] - outcome).mean(),
            "premium": wide["premium"][kept].mean(),
            "seller_profit": profit.mean(),
            "seller_profit_std_error": _std_error(profit),
        }
    )
    noise = stdtrit(common.year.nunique() - 1, 1 - SIGNIFICANCE / 2) * table["crps_gap_std_error"]
    table["beaten"] = table["crps_gap"] > noise
    covered = np.rint(table["coverage_90"] * len(common)).astype(int)
    table["too_narrow"] = bdtr(covered, len(common), COVERAGE) < SIGNIFICANCE / 2
    if len(common) < MIN_QUARTERS:
        choice, reason = None, ""
        notes.append(
            f"The backtest has only {len(common)} quarters, and needs {MIN_QUARTERS} to recommend "
            "a model."
        )
    else:
        choice, reason = _recommend(table)
    table["recommended"] = table.index == choice
    table["clear"] = table["recommended"] & (0 < table["beaten"].sum() == len(table) - 1)
    table["reason"] = np.where(table["recommended"], reason, "")
    return table.rename_axis("model").reset_index(), notes


def _std_error(values: pd.DataFrame) -> pd.Series:
    """Of each column's mean. Quarters of one year err together, so years are the units.

    A few years can agree by luck, so it is never less than if the quarters were independent.
    """
    yearly = (values - values.mean()).groupby(values.index.year).sum()
    return np.maximum(np.sqrt(len(yearly) * yearly.var()) / len(values), values.sem())


def _recommend(table: pd.DataFrame) -> tuple[str, str]:
    """The preferred model among those close to the best, and why.

    One whose interval is clearly too narrow is passed over if another will do.
    """
    count, best = int(table["n"].iloc[0]), table["crps"].idxmin()
    close = [name for name in PREFERENCE if name in table.index and not table["beaten"][name]]
    narrow = table["too_narrow"]
    choice = next((name for name in close if not narrow[name]), close[0])

    own = table.loc[choice]
    if len(table) == 1:
        reason = f"It is the only model that could be scored (CRPS {own['crps']:.1f} °C·day)."
    elif choice != best:
        sounder = narrow[best] and not narrow[choice]
        why = "has a sounder interval" if sounder else "allows for more sources of error"
        reason = (
            f"Its forecast error over {count} quarters (CRPS {own['crps']:.1f} °C·day) is within "
            f"noise of the lowest ({best}, {table['crps'][best]:.1f}), and it {why}."
        )
    else:
        reason = f"It has the lowest forecast error over {count} quarters "
        reason += f"(CRPS {own['crps']:.1f} °C·day)"
        rivals = listed((name for name in close if name != choice), most=len(PREFERENCE))
        reason += (
            f", but its lead over {rivals} is within noise." if rivals else ", by a clear margin."
        )
    reason += f" Its 90% interval held {own['coverage_90']:.0%} of outcomes"
    return choice, reason + (", too few: its options are too cheap." if narrow[choice] else ".")
