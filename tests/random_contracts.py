"""Random contracts and weather, and what they pay by plain loops that share no code with ours."""

import math
from datetime import date, timedelta
from itertools import groupby

import numpy as np
import pandas as pd

from yieldhedge import Contract

TESTS = {
    "below": lambda x, at: x < at,
    "at_most": lambda x, at: x <= at,
    "above": lambda x, at: x > at,
    "at_least": lambda x, at: x >= at,
}


def weather(seed, first="1999-09-01", last="2012-12-31"):
    random, days = np.random.default_rng(seed), pd.date_range(first, last)
    mean = 20 + 8 * np.sin(days.day_of_year / 58.1) + random.normal(0, 3, len(days))
    half = random.uniform(0, 8, len(days))
    rain = random.exponential(9, len(days)) * (random.random(len(days)) < 0.3)
    return pd.DataFrame({"tmin": mean - half, "tmax": mean + half, "rain": rain}, days).round(1)


def index_keys(random):
    test = str(random.choice(list(TESTS)))
    choices = [
        {"index": "CAT"},
        {"index": "PRIM", "unit": "F"},
        {"index": "HDD"},
        {"index": "CDD", "unit": "F"},
        {"index": "GDD", "base": 10, "upper": 25},
        {"index": "GDD", "base": 50, "upper": 86, "unit": "F", "method": "clipped"},
        {"index": "GDD", "base": 12, "upper": 27, "method": "sine"},
        {"index": "HEAT", "base": 26},
        {"index": "FROST", "base": 55, "unit": "F"},
        {"index": "RAIN"},
        {"index": "RAIN", "daily_min": 2.5, "daily_max": 20, "dekad_max": 30},
        {"index": "WETTEST", "window": 3},
        {"index": "DAYS", "variable": "tmax", test: 77, "unit": "F"},
        {"index": "DAYS", "variable": "tavg", test: 20},
        {"index": "SPELL", "variable": "rain", test: 2.5},
        {"index": "DEFICIT", "latitude": -20, "capacity": 80, "crop_factor": 1.1, "lead_in": 20},
    ]
    return choices[random.integers(len(choices))]


def payout_keys(random, level):
    """A payout whose marks are near `level`."""
    side, gap = int(random.choice([-1, 1])), max(round(0.05 * abs(level)), 1)
    first, second, third = (round(level) + side * gap * step for step in (-1, 1, 2))
    choices = [
        {"strike": first, "tick": 2},
        {"strike": first, "tick": 2, "cap": 3 * gap},
        {"strike": first, "second": {"strike": second, "tick": 3}, "exit": third, "cap": 9 * gap},
        {"steps": [{"at": first, "pays": 10}, {"at": second, "pays": 25}]},
    ]
    return {"type": "call" if side > 0 else "put"} | choices[random.integers(len(choices))]


def contract(seed, days):
    """A contract or a policy that begins in 2003, often across New Year or 29 February."""
    random = np.random.default_rng(seed)
    start = date(2003, 1, 1) + timedelta(int(random.integers(365)))

    def cover(first, last):
        keys = index_keys(random)
        return keys | payout_keys(random, plain_index(keys, days, first, last))

    if seed % 2:
        end = start + timedelta(int(random.integers(5, 150)))
        return Contract(start=start, end=end, **cover(start, end))
    covers = []
    for number in range(random.integers(1, 4)):
        first, last = sorted(map(int, random.choice(range(1, 90, 5), 2, replace=False)))
        dates = start + timedelta(first), start + timedelta(last)
        when = {"days": [first, last]} if number != 1 else {"start": dates[0], "end": dates[1]}
        covers.append({"name": f"c{number}", "sold": random.random() < 0.2} | when | cover(*dates))
    sowing = {"rain": 25, "window": 3, "latest": start + timedelta(25)}
    extra = [{}, {"sowing": sowing, "cap": 60}, {"sowing": sowing | {"failure_pays": 7}}]
    end = start + timedelta(120)
    return Contract(type="policy", start=start, end=end, covers=covers, **extra[seed // 2 % 3])


def above_on_sine(low, high, base):
    hours = (np.arange(4000) + 0.5) / 4000
    curve = (low + high) / 2 + (high - low) / 2 * np.sin(2 * np.pi * hours)
    return np.maximum(curve - base, 0).mean()


def plain_index(keys, days, first, last):
    name, rows = keys["index"], days.loc[str(first) : str(last)]
    scale = (lambda x: x * 9 / 5 + 32) if keys.get("unit") == "F" else (lambda x: x)
    lows, highs, rain = scale(rows["tmin"].values), scale(rows["tmax"].values), rows["rain"].values
    means = (lows + highs) / 2
    base, upper = keys.get("base", 65 if "unit" in keys else 18), keys.get("upper")
    if name in ("CAT", "PRIM"):
        return sum(means) / (len(means) if name == "PRIM" else 1)
    if name in ("HDD", "CDD"):
        return sum(max(base - t if name == "HDD" else t - base, 0) for t in means)
    if name == "FROST":
        return sum(above_on_sine(-high, -low, -base) for low, high in zip(lows, highs, strict=True))
    if name == "HEAT" or keys.get("method") == "sine":
        pairs = zip(lows, highs, strict=True)
        return sum(above_on_sine(*day, base) - above_on_sine(*day, upper or 999) for day in pairs)
    if name == "GDD":
        counted = [*lows, *highs] if keys.get("method") == "clipped" else [*means, *means]
        return sum(min(max(t, base), upper) - base for t in counted) / 2
    if name == "RAIN":
        dekads = {}
        for day, mm in zip(rows.index, rain, strict=True):
            mm = 0 if mm < keys.get("daily_min", 0) else min(mm, keys.get("daily_max", math.inf))
            dekads.setdefault((day.year, day.month, min((day.day - 1) // 10, 2)), []).append(mm)
        return sum(min(sum(mm), keys.get("dekad_max", math.inf)) for mm in dekads.values())
    if name == "WETTEST":
        return max(sum(rain[at : at + 3]) for at in range(len(rain) - 2))
    if name in ("DAYS", "SPELL"):
        test = next(test for test in TESTS if test in keys)
        values = {"rain": rain, "tmax": highs, "tavg": means}[keys["variable"]]
        met = [TESTS[test](round(value, 6), keys[test]) for value in values]
        runs = [len(list(run)) for holds, run in groupby(met) if holds]
        return sum(runs) if name == "DAYS" else max(runs, default=0)
    soil, lacking = keys["capacity"] / 2, 0
    for day, low, high, mm in days.loc[str(first - timedelta(20)) : str(last)].itertuples():
        need = keys["crop_factor"] * plain_et0(day, low, high, keys["latitude"])
        soil = min(soil + mm, keys["capacity"])
        used = min(soil, need * min(1, 2 * soil / keys["capacity"]))
        soil -= used
        lacking += (need - used) * (day.date() >= first)
    return lacking


def plain_et0(day, low, high, latitude):
    angle, north = 2 * math.pi * day.day_of_year / 365, math.radians(latitude)
    tilt = 0.409 * math.sin(angle - 1.39)
    sunset = math.acos(-math.tan(north) * math.tan(tilt))
    sky = sunset * math.sin(north) * math.sin(tilt)
    sky += math.cos(north) * math.cos(tilt) * math.sin(sunset)
    radiation = 24 * 60 / math.pi * 0.082 * (1 + 0.033 * math.cos(angle)) * sky
    return 0.0023 * ((low + high) / 2 + 17.8) * math.sqrt(high - low) * 0.408 * radiation


def plain_cover(keys, level):
    def past(mark):
        return (1 if keys["type"] == "call" else -1) * (round(level, 8) - mark)

    if "steps" in keys:
        return max([step["pays"] for step in keys["steps"] if past(step["at"]) >= 0], default=0)
    paid = keys.get("tick", 1) * max(past(keys["strike"]), 0)
    if "second" in keys and past(keys["second"]["strike"]) > 0:
        paid = abs(keys["strike"] - keys["second"]["strike"])
        paid += keys["second"]["tick"] * past(keys["second"]["strike"])
    if "exit" in keys and past(keys["exit"]) >= 0:
        return keys["cap"]
    return min(paid, keys.get("cap", math.inf))


def plain_payout(contract, days):
    keys = contract.model_dump(exclude_defaults=True)
    day_one = keys["start"]
    if sowing := keys.get("sowing"):
        rain = days.loc[str(day_one) : str(sowing["latest"]), "rain"].tolist()
        wet = [at for at in range(3, len(rain) + 1) if round(sum(rain[at - 3 : at]), 8) >= 25]
        if not wet and "failure_pays" in sowing:
            return sowing["failure_pays"]
        day_one += timedelta(wet[0] if wet else len(rain))
    total = 0
    for cover in keys.get("covers", [keys]):
        counted = [day_one + timedelta(day - 1) for day in cover.get("days", ())]
        level = plain_index(cover, days, *(counted or (cover["start"], cover["end"])))
        total += plain_cover(cover, level) * (-1 if cover.get("sold") else 1)
    return min(total, keys.get("cap", math.inf))
