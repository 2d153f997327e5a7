"""The backtest's scores against their targets, and what fitting and backtesting cost.

    python benchmarks/backtest.py [STUDY ...]

Studies must read their weather from files. By default: studies/england.yaml, and the Tamale and
Georgia studies if ../shared holds them.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from yieldhedge.backtest.quarterly import backtest_site
from yieldhedge.data.quality.weather import check_weather
from yieldhedge.days import OMEGA, YEAR
from yieldhedge.pipeline.sources import site_weather
from yieldhedge.record import Record
from yieldhedge.settings.loading import load_study
from yieldhedge.settings.temperature import BASELINES, MODELS, BacktestSettings, TemperatureSettings
from yieldhedge.temperature.correlation import correlate
from yieldhedge.temperature.stage import fit_site

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared/studies"
STUDIES = [SHARED / "tamale-long.yaml", SHARED / "georgia.yaml", ROOT / "studies/england.yaml"]
COVERAGE = (0.85, 0.95)
BELOW_PAPER = 0.15


def score_study(path: Path) -> None:
    study = load_study(path).study
    for site in study.sites:
        if (reading := site_weather(site, Path(), Path())) is None:
            continue
        days = check_weather(reading.days)[0]
        settings = study.temperature, study.backtest, study.seed
        table = backtest_site(site.name, Record(days, days), *settings)["backtest"]
        table = table.set_index("model")
        crps, coverage = table["crps"], table["coverage_90"]
        targets = {
            "coverage": COVERAGE[0] <= coverage["two_factor"] <= COVERAGE[1],
            "burn": crps["two_factor"] <= crps[list(BASELINES)].min(),
            "paper": crps["two_factor"] <= (1 - BELOW_PAPER) * crps.get("paper", np.inf),
        }
        cells = [
            f"{crps[model]:.1f} / {coverage[model]:.3f}" if model in crps else "-"
            for model in ("paper", "benth", *BASELINES, "two_factor")
        ]
        missed = ", ".join(name for name, met in targets.items() if not met) or "none"
        print(f"| {site.name} | {table['n'].iloc[0]} | {' | '.join(cells)} | {missed} |")


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def time_site(years: int) -> None:
    t = np.arange(years * YEAR)
    anomaly = lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=len(t)))
    dates = pd.date_range("1750", periods=len(t))
    days = pd.DataFrame({"tavg": 27 + 2 * np.sin(OMEGA * t) + anomaly}, dates)
    record, settings = Record(days, days), TemperatureSettings()
    fit = seconds(fit_site, "site", record, settings)
    backtest = seconds(backtest_site, "site", record, settings, BacktestSettings(), 0)
    print(f"{years} synthetic years: fit {fit:.1f} s, backtest {backtest:.1f} s")


def time_correlation(sites: int, years: int = 30) -> None:
    """Each site has a different half of the period, so the matrix has to be reconciled."""
    random, dates = np.random.default_rng(0), pd.date_range("1990", periods=years * YEAR)
    common, residuals = random.normal(size=len(dates)), {}
    for site in range(sites):
        kept = slice(first := random.integers(len(dates) // 2), first + len(dates) // 2)
        values = dict.fromkeys(["anomaly", *MODELS], common + random.normal(0, 0.3, len(dates)))
        residuals[str(site)] = pd.DataFrame({"date": dates, **values})[kept]
    wide = pd.DataFrame({site: own.set_index("date")["anomaly"] for site, own in residuals.items()})
    ours, baseline = seconds(correlate, residuals), 2 * seconds(wide.corr)
    print(f"{sites} sites: two valid matrices {ours:.1f} s; two from pandas {baseline:.1f} s")


if __name__ == "__main__":
    print("CRPS / coverage of the 90% interval")
    print("| site | quarters | paper | benth | burn | detrended_burn | two_factor | missed |")
    for study_path in [Path(given) for given in sys.argv[1:]] or filter(Path.exists, STUDIES):
        score_study(study_path)
    print("CPU time (at 25 years, the budgets are 2.5 s to fit and 3 s to backtest)")
    for length in (25, 75):
        time_site(length)
    time_correlation(300)
