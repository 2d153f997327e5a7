"""How often the hedge stage says `helps`, how often its interval holds the truth, and its cost.

    PYTHONPATH=tests python benchmarks/hedge_calibration.py [PART] [SEEDS]

PART is noise, planted, weights or cost; by default all run.

Planted yields fall with July-August temperature. The truth is the variance that the `best` contract
would remove in 400 further seasons.
"""

import sys
import time

import numpy as np
import pandas as pd
from planted_farm import (
    YIELD_DEVIATION,
    by_design,
    records,
    run,
    total,
    weather,
    yields_from,
)
from scipy.signal import lfilter

from yieldhedge.hedge.significance import years_to_tell
from yieldhedge.hedge.tables import HELPS
from yieldhedge.settings.crop import Season

MONTHS = [7, 8]
THREE = ("Farm", "North", "South")
FUTURE = weather(400, seed=10**6, first_year=1701)["Farm"]
FUTURE_MONTHS = {
    variable: pd.DataFrame({month: total(FUTURE, [month], variable) for month in range(5, 11)})
    for variable in ("temperature", "rain")
}


def noise(seeds):
    """Farms, of `seeds`, on which any design helps although yields ignore the weather."""

    def helped(years, names, kind, seed):
        frames = weather(years, seed, names)
        yields = yields_from(total(frames["Farm"], MONTHS), 0, seed)
        random = np.random.default_rng([seed, 3])
        if kind == "one failed harvest":
            yields.iloc[random.integers(years)] = 0.1
        if kind == "slow swings in both":
            swings = lfilter([1], [1, -0.7], random.normal(size=(2, years)))
            yields[:] = 3 + 0.3 * swings[0]
            farm = frames["Farm"]
            shift = 0.5 * swings[1][farm.index.year - farm.index.year[0]]
            frames["Farm"] = farm.assign(tmin=farm["tmin"] + shift, tmax=farm["tmax"] + shift)
        return (run(yields, records(frames), seed=seed)["hedge"]["verdict"] == HELPS).any()

    cases = [(years, THREE[:1], "normal") for years in (10, 17, 30)] + [(17, THREE, "normal")]
    cases += [(25, THREE[:1], kind) for kind in ("one failed harvest", "slow swings in both")]
    for years, names, kind in cases:
        count = sum(helped(years, names, kind, seed) for seed in range(seeds))
        print(f"{years} years, {len(names)} station(s), {kind}: helps in {count} of {seeds}")


def true_reduction(contract, driver, share):
    variable = "rain" if contract["index"] == "RAIN" else "temperature"
    index = FUTURE_MONTHS[variable].loc[:, contract["start"].month : contract["end"].month]
    side = 1 if contract["type"] == "call" else -1
    points = side * (index.sum(axis="columns") - contract["strike"])
    payout = np.clip(contract["tick"] * points, 0, contract["cap"]) / YIELD_DEVIATION
    signal = -np.sqrt(share) * FUTURE_MONTHS["temperature"][MONTHS].sum(axis=1) / driver.std()
    return 1 - ((signal + payout).var() + 1 - share) / (signal.var() + 1 - share)


def one_farm(years, share, seed):
    frames = weather(years, seed)
    driver = total(frames["Farm"], MONTHS)
    tables = run(yields_from(-driver, share, seed), records(frames), seed=seed, price=1)
    best, contracts = by_design(tables).loc["best"], by_design(tables, "hedge_contracts")
    contract = contracts.loc["best"] if "best" in contracts.index else None
    truth = 0 if contract is None else true_reduction(contract, driver, share)
    found = contract is not None and [contract[end].month for end in ("start", "end")] == MONTHS
    return {
        "helps": best["verdict"] == HELPS,
        "exact window": found,
        "in sample": best["in_sample"],
        "measured": best["variance_reduction"],
        "true": truth,
        "covered": best["low"] <= truth <= best["high"],
    }


def planted(seeds):
    """The last two records are as long as `years_to_tell` asks for a half and for a quarter."""
    cases = [(25, 0), (15, 0.7), (25, 0.5), (25, 0.7)]
    cases += [(years_to_tell(0.5), 0.57), (years_to_tell(0.25), 0.28)]
    rows = {
        case: pd.DataFrame([one_farm(*case, seed) for seed in range(seeds)]).mean()
        for case in cases
    }
    print(pd.DataFrame(rows).T.rename_axis(["years", "planted share"]).round(2).to_string())


def weights(seeds):
    mix = pd.Series({"North": 0.6, "East": 0.3, "South": 0.1})
    found = []
    for seed in range(seeds):
        frames = weather(30, seed, tuple(mix.index))
        driver = sum(weight * total(frames[name], MONTHS) for name, weight in mix.items())
        table = run(yields_from(-driver, 0.9, seed), records(frames), seed=seed)["hedge_weights"]
        found.append(table.query("design == 'basket'").set_index("station")["weight"])
    spread = pd.DataFrame(found, columns=mix.index).fillna(0).agg(["mean", "std"]).T
    print(spread.assign(planted=mix).round(2).to_string())


def cost(_):
    """The whole year is the season, which offers the search the most windows."""
    for years, count in [(30, 1), (30, 3), (30, 9), (60, 9)]:
        frames = weather(years, 0, names=["Farm", *map(str, range(count - 1))])
        yields = yields_from(-total(frames["Farm"], MONTHS), 0.8, 0)
        for site in ("Farm", "A farm without a station"):
            started = time.process_time()
            run(yields, records(frames), Season(), site)
            spent = time.process_time() - started
            print(f"{years} years, {count} station(s), {site}: {spent:.2f} CPU s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (noise, planted, weights, cost)}
    for name in sys.argv[1:2] or parts:
        parts[name](int(sys.argv[2]) if len(sys.argv) > 2 else 200)
