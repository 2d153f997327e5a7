"""The hedge stage: design hedges for one farm, score them, and recommend one or none."""

from collections import defaultdict
from dataclasses import asdict

import pandas as pd

from yieldhedge.data.features import FEATURES
from yieldhedge.errors import CannotTell
from yieldhedge.fields import FIRST_YEAR, LAST_YEAR
from yieldhedge.hedge import comparisons
from yieldhedge.hedge.designs import Design, build_design, design_rules, nearest
from yieldhedge.hedge.indifference import indifference_prices
from yieldhedge.hedge.notes import design_notes, station_notes
from yieldhedge.hedge.proposal import Proposal, propose
from yieldhedge.hedge.scores import Evaluation, evaluate
from yieldhedge.hedge.seasons import StationSeasons, windows_of
from yieldhedge.hedge.significance import Significance, permutation_test, verdict_of, years_to_tell
from yieldhedge.hedge.tables import HEDGE, HELPS, NEAREST, NO_EVIDENCE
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
        build_design(rule, harvests, windows, hedge.gdd_base)
        for rule in design_rules(site, list(stations), sources, harvests)
    ]
    searches = {
        design.name: design.candidates
        for design in designs
        if design.candidates
        and comparisons.has_variation(revenue[design.years].to_numpy(), design.years)
    }
    evaluations = {
        name: evaluate(candidates, revenue[candidates.years].to_numpy(), seed)
        for name, candidates in searches.items()
    }
    tests = permutation_test(searches, revenue, seed) if searches else {}

    rows: Rows = defaultdict(list)
    proposals = {}
    for design in designs:
        evaluation = evaluations.get(design.name)
        if evaluation is None:
            rows["hedge"].append(_unscored(design))
            continue
        rows["hedge"].append(_scored(design, evaluation, tests[design.name]))
        rows["hedge_years"] += _years(design, evaluation)
        if proposal := propose(design, evaluation.fit, int(yields.index[-1]), loading, seed):
            proposals[design.name] = proposal
            rows["hedge_worth"] += _indifference_rows(proposal, evaluation, revenue)
    _recommend(rows, proposals, yields)

    others = [source for source in sources if source.station != site]
    neighbour = next((source.station for source in nearest(others, harvests)), None)
    home = site if site in stations or neighbour is None else neighbour
    features = _recorded(home, stations, tuple(FEATURES.values()), crop, gaps)
    rows["hedge_variables"] = comparisons.compare_variables(features, revenue, windows[0], seed)
    rows["hedge_geography"] = comparisons.compare_on_revenue(evaluations, site in stations, seed)
    for own in (source for source in sources if source.station == site):
        rows["hedge_geography"] += comparisons.compare_on_weather(
            own, others, allowed, windows[0], seed
        )

    notes = station_notes(
        site, list(stations), neighbour if NEAREST in evaluations else None, located
    )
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
) -> list[StationSeasons]:
    if station not in stations:
        return []
    record = stations[station]
    found = (
        StationSeasons(station, record, name, crop.season, gaps.max_filled) for name in variables
    )
    return [source for source in found if source.last_day]


def _unscored(design: Design) -> dict:
    row = {"design": design.name, "n_years": len(design.years), "verdict": NO_EVIDENCE}
    if design.candidates:
        return row | {"reason": "Yields never leave their trend, so there is nothing to hedge."}
    needed = years_to_tell(years=len(design.years)) if len(design.years) else None
    return row | {"reason": design.remark, "years_to_tell": needed}


def _scored(design: Design, evaluation: Evaluation, test: Significance) -> dict:
    scores, count = evaluation.scores(), len(evaluation.years)
    reduction = scores["variance_reduction"]
    verdict, reason = verdict_of(reduction, scores["low"], scores["high"], test.p_value)
    needed = None if verdict == HELPS else years_to_tell(reduction, count, test.null_reduction)
    return scores | {
        "design": design.name,
        "n_years": count,
        "verdict": verdict,
        "reason": reason,
        "p_value": test.p_value,
        "years_to_tell": needed,
    }


def _years(design: Design, evaluation: Evaluation) -> list[dict]:
    rows, outcome = [], evaluation.outcome
    for position, (year, fit) in enumerate(
        zip(evaluation.years, evaluation.validation.fits, strict=True)
    ):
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
                "strike": evaluation.validation.strike[0, position],
                "tick": fit.tick[0],
                "cap": fit.cap[0],
                "premium": outcome.premium[position],
                "payout": outcome.payout[position],
            }
        )
    return rows


def _indifference_rows(
    proposal: Proposal, evaluation: Evaluation, revenue: pd.Series
) -> list[dict]:
    prices = indifference_prices(
        evaluation.outcome, revenue[evaluation.years].mean(), proposal.premiums.fair_premium
    )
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
