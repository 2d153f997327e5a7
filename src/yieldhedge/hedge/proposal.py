"""Turn a fitted hedge into a contract for the next season, with its premium and its past."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np
import pandas as pd

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import daily_points, option_payout
from yieldhedge.contracts.settlement import moved
from yieldhedge.hedge.designs import Choice, Design, levels
from yieldhedge.hedge.premium import Premiums, lowest_level, premiums_for
from yieldhedge.hedge.search import Fit
from yieldhedge.hedge.seasons import StationSeasons
from yieldhedge.names import slug
from yieldhedge.stats.trends import Trend


@dataclass(frozen=True)
class Proposal:
    contract: Contract
    premiums: Premiums
    history: pd.DataFrame  # year, start, end, index, payout, filled_days


def propose(
    design: Design, fit: Fit, last_harvest: int, loading: float, seed: int
) -> Proposal | None:
    """None if the fit found no hedge, or one that the index's trend has put out of reach.

    The strike and the premium follow the index's trend to the next season. They use every
    well-observed season since the first that was scored, with or without a yield.
    """
    choice = design.choices[fit.choice[0]]
    weights = _whole_percents(design.stations, fit.weights[0])
    sources = [choice.sources[station] for station in weights]
    shared = set.intersection(*(source.years for source in sources))
    years = np.array(sorted(year for year in shared if year >= design.years[0]))
    index = np.sum(
        [
            weight * levels(source, choice.index, choice.base, [choice.window], years)[0]
            for source, weight in zip(sources, weights.values(), strict=True)
        ],
        axis=0,
    )
    last_day = max(source.last_day for source in sources if source.last_day)
    next_year = max(last_harvest + 1, last_day.year)
    while choice.window.season.dates(next_year)[0] <= last_day:
        next_year += 1

    trend = Trend(years)
    terms = _terms(fit, trend, index, next_year, lowest_level(choice.index))
    if terms is None:
        return None
    contract = _contract(design.name, choice, weights, next_year, terms)
    premiums = premiums_for(contract, trend, index, next_year, loading, seed)
    if premiums.fair_premium == 0:
        return None
    past = [_past_season(moved(contract, int(year) - next_year), sources) for year in years]
    return Proposal(contract, premiums, pd.DataFrame(past).assign(year=years))


def recommended_contract(
    site: str, contracts: pd.DataFrame, weights: pd.DataFrame
) -> Contract | None:
    """The farm's contract, rebuilt from the tables `hedge_contracts` and `hedge_weights`."""
    chosen = contracts[(contracts["site"] == site) & contracts["recommended"]]
    if chosen.empty:
        return None
    row = chosen.iloc[0].dropna()
    basket = weights[(weights["site"] == site) & (weights["design"] == row["design"])]
    terms = {key: row[key] for key in row.index if key in Contract.model_fields and key != "site"}
    place = _place(dict(zip(basket["station"], basket["weight"], strict=True)))
    return Contract.model_validate({"name": f"{slug(site)}_hedge", **place, **terms})


def _terms(fit: Fit, trend: Trend, index: np.ndarray, year: int, lowest: float) -> dict | None:
    """The fitted payout in round figures, cut to the levels that the index can take."""
    expected, tick = float(trend.at(index, year)), float(fit.tick[0])
    if tick == 0 or expected <= lowest:
        return None
    strike = round(expected + float(fit.offset[0]), _places(trend.anomalies(index).std(), 2))
    cap = float(fit.cap[0])
    if fit.side[0] < 0:
        cap = min(cap, tick * (strike - lowest))
    elif strike < lowest:
        # This part would be paid whatever the weather, and charged for in the premium.
        strike, cap = lowest, cap - tick * (lowest - strike)
    if cap <= 0:
        return None
    return {
        "type": fit.type,
        "strike": strike,
        "tick": round(tick, _places(tick, figures=3)),
        "cap": round(cap, _places(cap, figures=3)),
    }


def _past_season(contract: Contract, sources: list[StationSeasons]) -> dict:
    """A filled day is one that was not observed at every station."""
    spans = [(source, source.span(contract.start, contract.end)) for source in sources]
    weather = [contract.basket[source.station] * source.values[days] for source, days in spans]
    index = daily_points(contract, np.sum(weather, axis=0)).sum()
    return {
        "start": contract.start,
        "end": contract.end,
        "index": index,
        "payout": float(option_payout(contract, index)),
        "filled_days": np.any([source.filled[days] for source, days in spans], axis=0).sum(),
    }


def _contract(
    name: str, choice: Choice, weights: dict[str, float], year: int, terms: dict
) -> Contract:
    start, end = choice.window.dates(year)
    index = {"index": choice.index, "base": choice.base, "start": start, "end": end}
    return Contract.model_validate({"name": name, **_place(weights), **index, **terms})


def _place(weights: dict[str, float]) -> dict:
    return {"weights": weights} if len(weights) > 1 else {"site": next(iter(weights))}


def _whole_percents(stations: list[str], weights: np.ndarray) -> dict[str, float]:
    """Rounded so that they still add to 1; a station that rounds to nothing is left out."""
    percents = np.floor(100 * weights).astype(int)
    most_cut = np.argsort(percents - 100 * weights, kind="stable")
    percents[most_cut[: 100 - percents.sum()]] += 1
    return {name: int(part) / 100 for name, part in zip(stations, percents, strict=True) if part}


def _places(size: float, figures: int) -> int:
    """The decimal places that show `size` to so many significant figures."""
    return figures - 1 - floor(log10(size))
