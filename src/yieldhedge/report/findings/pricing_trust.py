"""For each contract: the price to use, how far other models differ, and whether to trust it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from yieldhedge.backtest.tables import PREFERENCE
from yieldhedge.wording import listed, number

SUPPORTED, ROUGH, UNTESTED = "supported", "rough", "untested"
OPTION_MARGIN = 0.25  # of an option's price
FUTURE_MARGIN = 0.5  # of the standard deviation of a future's index
RARE = 0.05  # a chance of paying beyond the backtest's 90% interval

_DOUBTS = {
    "look_ahead": "the models were fitted on days after the valuation date",
    "short_record": "the record is short",
    "extrapolated": "the contract ends years after the record",
    "biased": "the model's seasonal curve misses the record on the contract's days",
    "imprecise": "its own error is large or unknown",
}
_COLUMNS = [
    *("model", "price", "lowest", "highest", "biased", "lowest_unbiased", "highest_unbiased"),
    *("premium", "verdict", "why", "tested"),
]

Row = dict[str, Any]
Tests = Mapping[str, Mapping[str, Row]]  # the backtest's scores, by site and model


class Priced(NamedTuple):
    """The tables of the pricing stage that a verdict rests on."""

    contracts: pd.DataFrame
    prices: pd.DataFrame
    price_details: pd.DataFrame
    contract_sites: pd.DataFrame
    cautions: pd.DataFrame


def judge_prices(priced: Priced, backtest: pd.DataFrame) -> pd.DataFrame:
    """The rows of `contracts` that have a price, each with the model to use and a verdict."""
    true = priced.prices[priced.prices["method"] != "formula"]
    prices = _rows_by(true.merge(priced.price_details, on=["contract", "model"]), "contract")
    sites, cautions = (_rows_by(t, "contract") for t in (priced.contract_sites, priced.cautions))
    scores = _rows_by(backtest, "site")
    contracts = priced.contracts[priced.contracts["contract"].isin(list(prices))]
    rows = []
    for terms in contracts.to_dict("records"):
        name = terms["contract"]
        weights = {row["site"]: row["weight"] for row in sites[name]}
        # The backtest is of temperature, and says nothing of rain.
        tests = {
            site: {row["model"]: row for row in scores[site] if terms["index"] != "RAIN"}
            for site in weights
        }
        by_model = {row["model"]: row for row in prices[name]}
        rows.append(_judge(terms, by_model, weights, tests, cautions[name]))
    return contracts.reset_index(drop=True).join(pd.DataFrame(rows, columns=_COLUMNS))


def _rows_by(table: pd.DataFrame, column: str) -> dict[str, list[Row]]:
    rows = defaultdict(list)
    for row in table.to_dict("records"):
        rows[row[column]].append(row)
    return rows


def _judge(
    terms: Row,
    prices: Mapping[str, Row],
    weights: Mapping[str, float],
    tests: Tests,
    cautions: list[Row],
) -> Row:
    def votes(model: str) -> float:
        return sum(
            w for site, w in weights.items() if tests[site].get(model, {}).get("recommended")
        )

    # No backtest vouches for a trend in rain, so plain burn is its first choice.
    order = ("burn", "detrended_burn") if terms["index"] == "RAIN" else PREFERENCE
    model = max((name for name in order if name in prices), key=votes)
    untested = [
        site
        for site, scored in tests.items()
        if model not in scored or not any(row["recommended"] for row in scored.values())
    ]
    # The backtest averages over the year, and so can pass a model that misses this very season.
    missing = {row["model"] for row in cautions if row["kind"] == "biased"}
    biased = [name for name in prices if name in missing and model not in missing]
    kept = [row for name, row in prices.items() if name not in biased]
    rivals = [row for row in kept if _unbeaten(row["model"], tests)]
    doubts = [
        *_sample_doubts(terms, prices[model]),
        *_test_doubts(model, tests),
        *_rival_doubts(terms, prices[model], rivals),
    ]
    doubts += [
        _DOUBTS[row["kind"]]
        for row in cautions
        if row["kind"] in _DOUBTS and row["model"] in ("", model)
    ]
    if terms["index"] == "RAIN":
        doubts.insert(0, "rain is priced by burn analysis only")
    elif untested:
        doubts.insert(0, f"too few quarters could be backtested at {listed(untested)}")
    every, sound = ([row["price"] for row in rows] for rows in (prices.values(), kept))
    return {
        "model": model,
        "price": prices[model]["price"],
        "lowest": min(every),
        "highest": max(every),
        "biased": biased,
        "lowest_unbiased": min(sound),
        "highest_unbiased": max(sound),
        "premium": prices[model]["premium"],
        "verdict": UNTESTED if untested else ROUGH if doubts else SUPPORTED,
        "why": "; ".join(dict.fromkeys(doubts)),
        "tested": votes(model) > 0,
    }


def _margin(terms: Row, own: Row) -> float:
    if terms["type"] == "future":
        return FUTURE_MARGIN * own["deviation"]
    return OPTION_MARGIN * own["price"]


def _sample_doubts(terms: Row, own: Row) -> Iterator[str]:
    if (own["high"] - own["low"]) / 2 > _margin(terms, own):
        yield f"{own['seasons']:.0f} past seasons leave a wide interval"
    if terms["type"] != "future" and own["deviation"] > 0 and own["chance_of_paying"] < RARE:
        yield "the option pays too rarely for the record to check"


def _test_doubts(model: str, tests: Tests) -> Iterator[str]:
    scores = {site: own[model] for site, own in tests.items() if model in own}
    if narrow := [site for site, score in scores.items() if score["too_narrow"]]:
        yield f"the model's intervals were too narrow at {listed(narrow)}"
    if beaten := [site for site, score in scores.items() if score["beaten"]]:
        yield f"another model did clearly better at {listed(beaten)}"


def _unbeaten(model: str, tests: Tests) -> bool:
    scored = [own for own in tests.values() if own]
    return bool(scored) and all(model in own and not own[model]["beaten"] for own in scored)


def _rival_doubts(terms: Row, own: Row, rivals: list[Row]) -> Iterator[str]:
    far = max(rivals, key=lambda rival: abs(rival["price"] - own["price"]), default=own)
    if abs(far["price"] - own["price"]) > _margin(terms, own) + 1e-9 * abs(own["price"]):
        yield f"{far['model']} did about as well in the backtest and gives {number(far['price'])}"
