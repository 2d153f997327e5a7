"""The hedge stage: design hedges for one farm, score them, and recommend one or none."""

from collections import defaultdict
from dataclasses import asdict

import pandas as pd

from yieldhedge.data.features import FEATURES
from yieldhedge.errors import CannotTell
from yieldhedge.fields import FIRST_YEAR, LAST_YEAR
from yieldhedge.hedge import comparisons
from yieldhedge.hedge.designs import Design, build_design, nearest, plans_for
from yieldhedge.hedge.evidence import Chance, against_chance, judge, years_to_tell
from yieldhedge.hedge.notes import design_notes, station_notes
from yieldhedge.hedge.proposal import Proposal, propose
from yieldhedge.hedge.scores import Trial, run_trial
from yieldhedge.hedge.seasons import Seasons, windows_of
from yieldhedge.hedge.tables import HEDGE, HELPS, NEAREST, NO_EVIDENCE
from yieldhedge.hedge.worth import worth
from yieldhedge.record import Record
from yieldhedge.schema import Tables
from yieldhedge.settings.crop import CropSettings, GapSettings
from yieldhedge.settings.hedge import HedgeSettings

Rows = dict[str, list[dict]]


def hedge_farm(
    site: str,
    yields: pd.Series,
    stations: dict[str, Record],
    crop: CropSettings,
    gaps: GapSettings,
    hedge: HedgeSettings,
    loading: float,
    seed: int,
    *,
    located: bool = False,
) -> Tables:
    """The tables of `tables.HEDGE`, and notes.

    `stations` holds the farm's own, under `site`, if it has one, and then the others: nearest
    first if `located`, and otherwise in the study's order.
    """
    if not stations:
        raise CannotTell("No hedge can be designed, because the study has no weather station.")
    yields = yields.dropna().sort_index().astype(float)
    allowed = set(range(crop.first_year or FIRST_YEAR, (crop.last_year or LAST_YEAR) + 1))
    revenue = yields[yields.index.isin(allowed)] * hedge.price * hedge.area
    harvests = set(revenue.index)
    sources = [
        source
        for station in stations
        for source in _recorded(station, stations, ("temperature", "rain"), crop, gaps)
    ]
    windows = windows_of(crop.season)
    designs = [
        build_design(plan, harvests, windows, hedge.gdd_base)
        for plan in plans_for(site, list(stations), sources, harvests)
    ]
    menus = {
        design.name: design.menu
        for design in designs
        if design.menu and comparisons.worth_hedging(revenue[design.years].to_numpy(), design.years)
    }
    trials = {
        name: run_trial(menu, revenue[menu.years].to_numpy(), seed) for name, menu in menus.items()
    }
    chances = against_chance(menus, revenue, seed) if menus else {}

    rows: Rows = defaultdict(list)
    proposals = {}
    for design in designs:
        trial = trials.get(design.name)
        if trial is None:
            rows["hedge"].append(_unscored(design))
            continue
        rows["hedge"].append(_scored(design, trial, chances[design.name]))
        rows["hedge_years"] += _years(design, trial)
        if proposal := propose(design, trial.fit, int(yields.index[-1]), loading, seed):
            proposals[design.name] = proposal
            rows["hedge_worth"] += _worth(proposal, trial, revenue)
    _recommend(rows, proposals, yields)

    others = [source for source in sources if source.station != site]
    neighbour = next((source.station for source in nearest(others, harvests)), None)
    home = site if site in stations or neighbour is None else neighbour
    features = _recorded(home, stations, tuple(FEATURES.values()), crop, gaps)
    rows["hedge_variables"] = comparisons.compare_variables(features, revenue, windows[0], seed)
    rows["hedge_geography"] = comparisons.compare_on_revenue(trials, site in stations, seed)
    for own in (source for source in sources if source.station == site):
        rows["hedge_geography"] += comparisons.compare_on_weather(
            own, others, allowed, windows[0], seed
        )

    notes = station_notes(site, list(stations), neighbour if NEAREST in trials else None, located)
    notes += design_notes(designs, harvests, gaps.max_filled)
    tables = {
        name: pd.DataFrame(rows[name], columns=list(table.columns)).assign(site=site)
        for name, table in HEDGE.items()
    }
    return tables | {"notes": pd.DataFrame({"site": site, "text": pd.Series(notes, dtype=str)})}


def _recorded(
    station: str,
    stations: dict[str, Record],
    variables: tuple[str, ...],
    crop: CropSettings,
    gaps: GapSettings,
) -> list[Seasons]:
    if station not in stations:
        return []
    record = stations[station]
    found = (Seasons(station, record, name, crop.season, gaps.max_filled) for name in variables)
    return [source for source in found if source.last_day]


def _unscored(design: Design) -> dict:
    row = {"design": design.name, "n_years": len(design.years), "verdict": NO_EVIDENCE}
    if design.menu:
        return row | {"reason": "Yields never leave their trend, so there is nothing to hedge."}
    needed = years_to_tell(years=len(design.years)) if len(design.years) else None
    return row | {"reason": design.remark, "years_to_tell": needed}


def _scored(design: Design, trial: Trial, chance: Chance) -> dict:
    scores, count = trial.scores(), len(trial.years)
    reduction = scores["variance_reduction"]
    verdict, reason = judge(reduction, scores["low"], scores["high"], chance.p_value)
    needed = None if verdict == HELPS else years_to_tell(reduction, count, chance.lucky_share)
    return scores | {
        "design": design.name,
        "n_years": count,
        "verdict": verdict,
        "reason": reason,
        "p_value": chance.p_value,
        "years_to_tell": needed,
    }


def _years(design: Design, trial: Trial) -> list[dict]:
    rows, outcome = [], trial.outcome
    for position, (year, fit) in enumerate(zip(trial.years, trial.replayed.fits, strict=True)):
        choice = design.choices[fit.choice[0]]
        start, end = choice.window.dates(year)
        rows.append(
            {
                "design": design.name,
                "year": year,
                "exposure": outcome.exposure[position],
                "index": choice.index,
                "window": f"{start:%m-%d} to {end:%m-%d}",
                "type": fit.type,
                "strike": trial.replayed.strike[0, position],
                "tick": fit.tick[0],
                "cap": fit.cap[0],
                "premium": outcome.premium[position],
                "payout": outcome.payout[position],
            }
        )
    return rows


def _worth(proposal: Proposal, trial: Trial, revenue: pd.Series) -> list[dict]:
    prices = worth(trial.outcome, revenue[trial.years].mean(), proposal.premiums.fair_premium)
    shared = {"design": proposal.contract.name, **asdict(proposal.premiums)}
    return [
        shared | {"risk_aversion": aversion, "indifference_price": price}
        for aversion, price in prices.items()
    ]


def _recommend(rows: Rows, proposals: dict[str, Proposal], yields: pd.Series) -> None:
    """List the contracts, and mark the one whose gain is surest among the designs that help."""
    helping = [row for row in rows["hedge"] if row["verdict"] == HELPS]
    sound = [row for row in helping if row["design"] in proposals]
    chosen = max(sound, key=lambda row: round(row["low"], 9))["design"] if sound else None
    for row in rows["hedge"]:
        row["recommended"] = row["design"] == chosen
        if row["verdict"] == HELPS and row["design"] not in proposals:
            row["reason"] += " But the index's trend leaves no contract for the next season."
    for name, proposal in proposals.items():
        rows["hedge_contracts"].append(
            proposal.contract.model_dump()
            | {"design": name, "recommended": name == chosen}
            | asdict(proposal.premiums)
        )
        rows["hedge_weights"] += [
            {"design": name, "station": station, "weight": weight}
            for station, weight in proposal.contract.basket.items()
        ]
    if chosen:
        history = proposals[chosen].history.join(yields.rename("yield"), on="year")
        rows["hedge_history"] = history.to_dict("records")
