"""CPU time and peak memory of checking and filling one site, beside scikit-learn's KNNImputer.

The site has five variables, four neighbours, and about 5% of its values missing in short runs.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from sklearn.impute import KNNImputer

from yieldhedge.data.impute.fill import own_record
from yieldhedge.data.impute.stage import impute_site
from yieldhedge.data.quality.weather import check_weather
from yieldhedge.days import OMEGA, YEAR
from yieldhedge.settings.crop import GapSettings

LEVELS = {"tmin": 22, "tmax": 34, "rain": -1, "sunshine": 7, "humidity": 50}


def make_sites(years: int) -> list[pd.DataFrame]:
    random = np.random.default_rng(0)
    dates = pd.date_range("1750-01-01", periods=years * YEAR)
    shape = (len(dates), len(LEVELS))
    climate = np.sin(OMEGA * np.arange(len(dates)))[:, None] + list(LEVELS.values())
    shared = random.normal(size=shape)
    sites = []
    for _ in range(5):
        anomaly = lfilter([0.5], [1, -0.7], shared + random.normal(size=shape), axis=0)
        missing = lfilter(np.ones(4), [1], random.random(shape) < 0.0125, axis=0) > 0
        sites.append(pd.DataFrame(climate + anomaly, dates, list(LEVELS)).clip(0).mask(missing))
    return sites


def measure(work: Callable[[], object]) -> str:
    start = time.process_time()
    work()
    seconds = time.process_time() - start
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:6.2f} s {peak / 1e6:5.0f} MB"


def compare(years: int, with_baseline: bool) -> None:
    site, *others = make_sites(years)
    neighbours = {str(number): other for number, other in enumerate(others)}
    print(f"{years} years")
    print("  checks           ", measure(lambda: check_weather(site)))
    print("  own record       ", measure(lambda: own_record(site)))
    print(
        "  filling and trial", measure(lambda: impute_site("", site, neighbours, GapSettings(), 0))
    )
    if with_baseline:
        print("  KNNImputer       ", measure(lambda: KNNImputer().fit_transform(site)))


if __name__ == "__main__":
    compare(30, with_baseline=True)
    compare(300, with_baseline=False)
