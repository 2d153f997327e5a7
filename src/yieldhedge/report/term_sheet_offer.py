"""What a term sheet says of a recommended contract."""

import io
import warnings
from typing import Any

import pandas as pd

from yieldhedge.contracts.contract import Contract
from yieldhedge.hedge.scores import third
from yieldhedge.names import slug
from yieldhedge.report import hedge_wording as words
from yieldhedge.report import markup
from yieldhedge.settings.hedge import HedgeSettings

MOST_SEASONS = 60  # that fit on the page
_BLOCKS = 4  # of past seasons, side by side
_MODERATE_AVERSION = 2.0
_MULTIPLES = {1: "", 10**3: "thousands of ", 10**6: "millions of "}
_DAILY = (
    "A day's temperature is halfway between its highest and lowest, in °C; if the station gives "
    "neither, its own daily mean is used."
)
_DEFINITIONS = {
    "CAT": f"Add up the temperature of every day in the period; each °C is a point. {_DAILY}",
    "GDD": f"Add up the degrees above {{base:g}} °C on every day; each is a point. {_DAILY}",
    "PRIM": f"Average the temperature of all the days in the period. {_DAILY}",
    "RAIN": "Add up the rain of every day in the period, in mm.",
}


def offer(farm: HedgeSettings, contract: Contract, rows: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """The template's fields. `rows` holds the farm's part of each table of the hedge stage."""
    history = rows["hedge_history"]
    score, premiums = (
        rows[name].query("recommended").iloc[0] for name in ("hedge", "hedge_contracts")
    )
    worth = rows["hedge_worth"].set_index(["design", "risk_aversion"])["indifference_price"]
    income = history["yield"].mean() * farm.price * farm.area
    name, unit = words.INDICES[contract.index]
    # Large amounts would not fit the columns.
    largest = history["payout"].max()
    multiple = max((size for size in _MULTIPLES if largest >= 1000 * size), default=1)
    return {
        "answer": (
            f"This kind was tried on {score['n_years']} past seasons, each with terms set from the "
            f"others. It removed {words.percent(score['variance_reduction'])} of the variance of "
            "income, a measure of its swings from year to year (likely range: "
            f"{words.percent(score['low'])} to {words.percent(score['high'])})."
        ),
        **_advice(worth[score["design"], _MODERATE_AVERSION], premiums, farm.currency),
        "terms": _terms(contract, premiums, farm.currency),
        "cover": (
            f"Amounts are for {farm.area:,g} ha, with the crop at {farm.price:,g} {farm.currency} "
            f"a tonne. An average past season brought in {words.money(income, farm.currency)}."
        ),
        "cautions": _cautions(score, premiums, len(history), farm.currency),
        "diagram": _diagram(contract, history, f"{name.capitalize()} ({unit})", farm.currency),
        "blocks": _blocks(history.tail(MOST_SEASONS), contract, multiple),
        "payout_unit": _MULTIPLES[multiple] + farm.currency,
        "any_filled": history["filled_days"].tail(MOST_SEASONS).any(),
        "seasons_cut": max(len(history) - MOST_SEASONS, 0),
        "yaml_name": f"{slug(score['site'])}.yaml",
    }


def _terms(contract: Contract, premiums: pd.Series, currency: str) -> dict[str, str]:
    assert contract.strike is not None and contract.cap is not None
    unit = words.INDICES[contract.index][1]
    direction = "above" if contract.side > 0 else "below"
    full_at = contract.strike + contract.side * contract.cap / contract.tick
    stations = next(iter(contract.basket))
    if contract.weights:
        shares = (f"{name} ({words.percent(weight)})" for name, weight in contract.basket.items())
        stations = f"Each day's weighted mean of {', '.join(shares)}"
    return {
        "Station": stations,
        "Period": (
            f"{words.day(contract.start)} {contract.start.year} to {words.day(contract.end)} "
            f"{contract.end.year}, both included: the next season after the records end"
        ),
        "Index": _DEFINITIONS[contract.index].format(base=contract.base),
        "Trigger": f"It pays if the index ends {direction} {words.exact(contract.strike)} {unit}.",
        "Payout": (
            f"{words.exact(contract.tick)} {currency} for each {unit.removesuffix('s')} "
            f"{direction} the trigger, and in proportion for a part of one"
        ),
        "Cap": (
            f"At most {words.exact(contract.cap)} {currency}, reached at about "
            f"{_level(full_at, contract)} {unit}"
        ),
        "Premium": (
            f"About {words.money(premiums['loaded_premium'], currency)}: the expected payout of "
            f"{words.money(premiums['fair_premium'], currency)}, plus a margin for the seller's "
            "risk. A seller's costs come on top."
        ),
    }


def _advice(most: float, premiums: pd.Series, currency: str) -> dict[str, str]:
    asked = premiums["loaded_premium"]
    return {
        "advice": "It is worth its premium, as estimated here."
        if most >= asked
        else "But it is not worth its premium, unless that is subsidised or a bad year is ruinous.",
        "advice_reason": (
            f"A moderately cautious farmer would pay up to {words.money(most, currency)}, and the "
            f"premium is about {words.money(asked, currency)}."
        ),
    }


def _cautions(score: pd.Series, premiums: pd.Series, seasons: int, currency: str) -> list[str]:
    low, high = (words.money(premiums[f"fair_premium_{end}"], currency) for end in ("low", "high"))
    count = third(score["n_years"])
    unpaid, paid = (round(count * score[key]) for key in ("bad_years_unpaid", "good_years_paid"))
    before, after, windfall = (
        words.money(score[key], currency)
        for key in ("shortfall_unhedged", "shortfall_hedged", "good_years_payout")
    )
    return [
        f"The premium is uncertain. It rests on {seasons} seasons, from which the expected payout "
        f"could be anywhere from {low} to {high}. Get a seller's quote before you decide.",
        f"In the worst fifth of the seasons, income was {before} below normal on average. With "
        f"the contract, bought at its expected payout, the shortfall would have been {after}.",
        "It pays on the weather at the station, not on the harvest. In the trial it paid in "
        f"{count - unpaid} of the {count} worst seasons, and in {paid} of the {count} best"
        + (f", which got {windfall} on average." if paid else "."),
    ]


def _blocks(history: pd.DataFrame, contract: Contract, multiple: int) -> list[list[tuple]]:
    decimals = 0 if history["payout"].max() >= 1000 else 2
    rows = [
        (
            f"{row['year']}{'*' if row['filled_days'] else ''}",
            markup.cell(row["yield"], ".2f"),
            _level(row["index"], contract),
            f"{row['payout'] / multiple:,.{decimals}f}" if row["payout"] else "0",
        )
        for row in history.to_dict("records")
    ]
    height = -(-len(rows) // _BLOCKS)
    return [rows[first : first + height] for first in range(0, len(rows), height)]


def _diagram(contract: Contract, history: pd.DataFrame, index_label: str, currency: str) -> str:
    # Slow to import, and a study that recommends nothing never needs it.
    import matplotlib

    from yieldhedge.report.figures.hedge import payouts

    content = io.StringIO()
    repeatable: Any = {"svg.hashsalt": "term sheet", "svg.fonttype": "none"}
    with matplotlib.rc_context(repeatable), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        bare = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure = payouts(contract, history, index_label, currency)
        figure.savefig(content, format="svg", metadata=bare)
    svg = content.getvalue()
    return svg[svg.index("<svg") :]


def _level(index: float, contract: Contract) -> str:
    return f"{index:,.{2 if contract.index == 'PRIM' else 1}f}"
