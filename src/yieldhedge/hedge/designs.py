"""The designs of hedge that a farm's stations allow, and what each may choose from."""

from dataclasses import dataclass

import numpy as np

from yieldhedge.contracts.contract import Contract
from yieldhedge.contracts.payoffs import daily_points
from yieldhedge.hedge.search import LINEAR, OPTIONS, CandidateIndices
from yieldhedge.hedge.seasons import StationSeasons, Window
from yieldhedge.hedge.tables import NEAREST
from yieldhedge.stats.trends import Trend

FEWEST_YEARS = 8
# The share of the years that must be left for one more variable, or one more station, to be used.
_LEFT_BY_VARIABLE, _LEFT_BY_STATION = 1 / 2, 3 / 4
_SLIGHT = 0.05  # standard deviations of an index


@dataclass(frozen=True)
class Choice:
    index: str
    base: float | None
    window: Window
    sources: dict[str, StationSeasons]  # by station


@dataclass(frozen=True)
class Design:
    name: str
    years: np.ndarray
    stations: list[str]
    choices: list[Choice]
    candidates: CandidateIndices | None  # None if the design cannot be scored
    remark: str  # why not, or what it does without


@dataclass(frozen=True)
class DesignRule:
    """A design before it meets the data."""

    name: str
    sources: list[StationSeasons]
    basket: bool = False
    fit_weights: bool = False
    whole_season: bool = False


def design_rules(
    site: str, stations: list[str], sources: list[StationSeasons], years: set[int]
) -> list[DesignRule]:
    """`stations` are in order of nearness. A farm without its own searches over all of them."""
    others = [source for source in sources if source.station != site]
    home = [source for source in sources if source.station == site or site not in stations]
    temperatures = [source for source in home if source.variable == "temperature"]
    rules = [DesignRule("paper", temperatures, whole_season=True), DesignRule("best", home)]
    if len(stations) > 1:
        rules += [
            DesignRule("basket", sources, basket=True, fit_weights=True),
            DesignRule("equal_weights", sources, basket=True),
            DesignRule(NEAREST, nearest(others, years)),
        ]
    if site in stations and len(stations) > 2:
        rules.append(DesignRule("neighbour_basket", others, basket=True, fit_weights=True))
    return rules


def nearest(sources: list[StationSeasons], years: set[int]) -> list[StationSeasons]:
    """The variables of the first station that has enough of these years."""
    long_enough = [source for source in sources if len(source.years & years) >= FEWEST_YEARS]
    first = (long_enough or sources)[:1]
    return [source for source in sources if first and source.station == first[0].station]


def shared_years(
    sources: list[StationSeasons], years: set[int]
) -> tuple[list[StationSeasons], np.ndarray]:
    """The sources that can be compared on the same years without losing many, and those years."""
    longest_first = sorted(sources, key=lambda source: -len(source.years & years))
    kept = longest_first[:1]
    shared = kept[0].years & years if kept else set()
    most = len(shared)
    for source in longest_first[1:]:
        new_variable = all(source.variable != other.variable for other in kept)
        at_hand = any(source.station == other.station for other in kept)
        share = _LEFT_BY_VARIABLE if new_variable and at_hand else _LEFT_BY_STATION
        left = len(shared & source.years)
        if left >= FEWEST_YEARS and (left >= share * most or left == len(shared)):
            shared &= source.years
            kept.append(source)
    return [source for source in sources if source in kept], np.array(sorted(shared), dtype=int)


def build_design(
    rule: DesignRule, harvests: set[int], windows: list[Window], gdd_base: float
) -> Design:
    offered = _shared_variables(rule.sources) if rule.basket else rule.sources
    kept, years = shared_years(offered, harvests)
    kept = _shared_variables(kept) if rule.basket else kept
    problem = _problem(rule, offered, kept, len(years))
    if problem:
        return Design(rule.name, years, [], [], None, problem)

    stations = list(dict.fromkeys(source.station for source in kept))
    windows = windows[:1] if rule.whole_season else windows
    choices, blocks = [], []
    for group in _groups(kept, rule.basket):
        sources = {source.station: source for source in group}
        for index, base, fitting in _indices(group, windows, years, gdd_base):
            choices += [Choice(index, base, window, sources) for window in fitting]
            block = np.zeros((len(fitting), len(stations), len(years)))
            for station, source in sources.items():
                block[:, stations.index(station)] = levels(source, index, base, fitting, years)
            blocks.append(block)
    members = np.array([[name in choice.sources for name in stations] for choice in choices])
    shares = members / members.sum(axis=1, keepdims=True)
    shapes = LINEAR if rule.whole_season else OPTIONS
    candidates = CandidateIndices(years, np.concatenate(blocks), shares, shapes, rule.fit_weights)
    return Design(rule.name, years, stations, choices, candidates, _left_out(offered, kept))


def levels(
    source: StationSeasons, index: str, base: float | None, windows: list[Window], years: np.ndarray
) -> np.ndarray:
    """An index by window and year."""
    if index == "PRIM":
        return source.means(windows, years)
    start, end = windows[0].dates(years[0])
    terms = {"index": index, "base": base, "type": "future", "start": start, "end": end}
    future = Contract.model_validate({"name": index, "site": source.station, **terms})
    return source.totals(daily_points(future, source.values), windows, years)


def _indices(
    group: list[StationSeasons], windows: list[Window], years: np.ndarray, gdd_base: float
) -> list[tuple[str, float | None, list[Window]]]:
    """Each index of a group's variable, with its base and the windows over which it is offered.

    A leap day can add more to a sum of temperatures than the weather does. So a window that holds
    one takes the mean in place of CAT, and GDD only where late February adds next to nothing.
    A basket's GDD is not a weighted sum of its stations', so baskets go without.
    """
    source, *others = group
    if source.variable == "rain":
        return [("RAIN", None, windows)]
    leaping = [window for window in windows if window.has_leap_day]
    steady = [window for window in windows if window not in leaping]
    offers: list = [("PRIM", None, leaping), ("CAT", None, steady)]
    if not others:
        leap_day = np.maximum(source.late_february - gdd_base, 0).mean() if leaping else 0.0
        spread = Trend(years).anomalies(levels(source, "GDD", gdd_base, windows, years)).std(axis=1)
        unmoved = [
            window
            for window, deviation in zip(windows, spread, strict=True)
            if window in steady or leap_day <= _SLIGHT * deviation
        ]
        offers.append(("GDD", gdd_base, unmoved))
    return [offer for offer in offers if offer[2]]


def _groups(sources: list[StationSeasons], basket: bool) -> list[list[StationSeasons]]:
    if not basket:
        return [[source] for source in sources]
    variables = dict.fromkeys(source.variable for source in sources)
    return [[source for source in sources if source.variable == name] for name in variables]


def _shared_variables(sources: list[StationSeasons]) -> list[StationSeasons]:
    """Those whose variable another station has too."""
    return [source for group in _groups(sources, True) if len(group) > 1 for source in group]


def _problem(
    rule: DesignRule, offered: list[StationSeasons], kept: list[StationSeasons], years: int
) -> str:
    if not offered and rule.basket:
        return "No contract can be built: no two stations record the same variable."
    if not offered:
        needs = "temperature" if rule.whole_season else "temperature or rain"
        return f"No contract can be built: there is no record of {needs} to write it on."
    if years < FEWEST_YEARS:
        return (
            f"Too few years have both a yield and well-observed weather: {years or 'none'}, where "
            f"it takes {FEWEST_YEARS}."
        )
    if not kept:
        return "No contract can be built: no two stations share enough well-observed seasons."
    return ""


def _left_out(offered: list[StationSeasons], kept: list[StationSeasons]) -> str:
    """A station that is used for its other variable is named with the one that is not."""
    used = {source.station for source in kept}
    names = {
        f"{source.variable} at {source.station}" if source.station in used else source.station
        for source in offered
        if source not in kept
    }
    return f"There are too few shared years to use {', '.join(sorted(names))}." if names else ""
