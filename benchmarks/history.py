"""The 40-year history of a three-phase policy at 100 stations, beside a plain pandas loop.

python benchmarks/history.py
"""

import time
from pathlib import Path

import numpy as np
import pandas as pd

import yieldhedge as yh

POLICY = yh.read_contract(Path(__file__).parents[1] / "examples" / "drought_policy.yaml")
YEARS = range(1981, 2021)
STATIONS = 100


def synthetic_station(seed: int) -> pd.DataFrame:
    random, days = np.random.default_rng(seed), pd.date_range(f"{YEARS[0]}", f"{YEARS[-1]}-12-31")
    wet = random.random(len(days)) < 0.35 * np.sin(np.pi * days.day_of_year / 366) ** 2
    tmin = random.normal(22, 1.5, len(days))
    rain = wet * random.exponential(14, len(days))
    return pd.DataFrame({"tmin": tmin, "tmax": tmin + 10, "rain": rain}, days).round(1)


def plain_year(rain: pd.Series, year: int) -> float:
    """The example policy, as an analyst would write it."""
    onset = rain[f"{year}-05-10" : f"{year}-07-05"].rolling(3).sum().round(6)
    if not (onset >= 25).any():
        return 60.0
    season = rain[onset[onset >= 25].index[0] + pd.Timedelta(days=1) :]

    dry = season.iloc[:30] < 2
    spell = dry.groupby((~dry).cumsum()).sum().max()
    paid = 45 if spell >= 14 else 20 if spell >= 10 else 0

    days = season.iloc[30:70]
    dekads = [days.index.month, np.minimum((days.index.day - 1) // 10, 2)]
    useful = round(days.groupby(dekads).sum().clip(upper=70).sum(), 6)
    ramp = 0.6 * max(130 - useful, 0) + 0.6 * max(90 - useful, 0)
    paid += 100 if useful <= 50 else min(ramp, 100)

    days = season.iloc[70:105]
    useful = days.where(days >= 2, 0).clip(upper=45).sum()
    return min(paid + min(0.5 * max(150 - useful, 0), 50), 150)


def main() -> None:
    stations = [synthetic_station(seed) for seed in range(STATIONS)]
    ways = {
        "plain pandas loop": lambda one: [plain_year(one["rain"], year) for year in YEARS],
        "yieldhedge.history": lambda one: yh.history(POLICY, one)["payout"].to_numpy(),
    }
    seconds, payouts = {}, {}
    for name, way in ways.items():
        way(stations[0])
        began = time.process_time()
        payouts[name] = np.array([way(one) for one in stations])
        seconds[name] = time.process_time() - began
        print(f"{name}: {seconds[name]:.3f} s of processor time")
    np.testing.assert_allclose(*payouts.values(), atol=1e-9)
    plain, ours = seconds.values()
    print(f"The same {STATIONS * len(YEARS):,} payouts, {plain / ours:.0f} times as fast.")


if __name__ == "__main__":
    main()
