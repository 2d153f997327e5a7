"""The pricing engine's efficiency against plain Monte Carlo, its speed on a book, and its errors.

    python benchmarks/pricing.py [efficiency] [book] [memory] [coverage] [study]

Times are CPU seconds on one thread. The engine's include reading and checking the quote file.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from yieldhedge import price_quote
from yieldhedge.data.quality.weather import check_weather
from yieldhedge.data.standin import stand_in
from yieldhedge.pricing.daily_models import MonteCarloSettings, price_contracts
from yieldhedge.pricing.quote import quote_market
from yieldhedge.pricing.study.stage import price_study
from yieldhedge.record import Record
from yieldhedge.settings.crop import GapSettings, Season
from yieldhedge.settings.pricing import PricingSettings
from yieldhedge.settings.quote import Quote, load_quote
from yieldhedge.settings.temperature import TemperatureSettings
from yieldhedge.temperature.stage import fit_site

REFERENCE = Path(__file__).resolve().parents[1] / "tests" / "pricing" / "reference"
PLAIN_PATHS = 50_000


def timed(work: Callable[..., Any], *arguments: Any, repeats: int = 1) -> tuple[Any, float]:
    """The result, and the least time of several runs."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work(*arguments)
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def written(quote: dict[str, Any], folder: Path) -> Path:
    path = folder / "quote.yaml"
    path.write_text(yaml.safe_dump(quote), encoding="utf-8")
    return path


def index_options() -> dict[str, Any]:
    quote = yaml.safe_load((REFERENCE / "single.yaml").read_text(encoding="utf-8"))
    return quote | {"contracts": [c for c in quote["contracts"] if c["type"] in ("call", "put")]}


def plain_errors(quote: Quote) -> np.ndarray:
    """Vectorised over paths, a day at a time. The contracts share paths and a period."""
    market, first = quote_market(quote), quote.contracts[0]
    site, generator = market.state_space(quote.sites[0].name, first.end), np.random.default_rng(0)
    anomaly = np.full(PLAIN_PATHS, site.start[0])
    terms = {(c.index, c.base): c for c in quote.contracts}
    indices = {key: np.zeros(PLAIN_PATHS) for key in terms}
    temperature = site.level[0] + anomaly
    for day in range(1, site.days):
        shock = site.scale[day - 1] * temperature * generator.standard_normal(PLAIN_PATHS)
        anomaly = site.decay[day - 1] * anomaly + site.push[day - 1] + shock
        temperature = site.level[day] + anomaly
        if day >= market.day(first.start):
            for key, contract in terms.items():
                indices[key] += contract.daily_points(temperature)
    paid = [market.discount(c) * c.payoff(indices[c.index, c.base]) for c in quote.contracts]
    return np.std(paid, axis=1) / np.sqrt(PLAIN_PATHS)


def efficiency(folder: Path) -> None:
    """Efficiency is 1 / (standard error² x seconds); this prints ours over the plain one's."""

    def plain_cost(quote: Quote) -> np.ndarray:
        errors, seconds = timed(plain_errors, quote, repeats=5)
        return errors**2 * seconds

    def ratios(given: dict[str, Any]) -> np.ndarray:
        path = written(given, folder)
        table, seconds = timed(price_quote, path, repeats=5)
        errors = table.query("method == 'numerical'")["std_error"].to_numpy()
        return plain_cost(load_quote(path)) / (errors**2 * seconds)

    def each_alone(given: dict[str, Any]) -> np.ndarray:
        return np.hstack([ratios(given | {"contracts": [one]}) for one in given["contracts"]])

    options = index_options()
    rows = {
        "the three together": ratios(options),
        "each alone": each_alone(options),
        "each alone, tolerance 0.001": each_alone(options | {"tolerance": 0.001}),
    }
    # As for baskets, and for the models that the quadrature does not cover.
    quote, settings = (
        load_quote(written(options, folder)),
        MonteCarloSettings(0, np.inf, 2**15, quadrature=False),
    )
    prices, seconds = timed(price_contracts, quote_market(quote), quote.contracts, settings)
    errors = np.array([price.std_error for price in prices.values()])
    rows["together, without quadrature"] = plain_cost(quote) / (errors**2 * seconds)
    print(pd.DataFrame(rows, list(prices)).T.round().astype(int).to_string())


def random_book(contracts: int, basket_share: float, model: str) -> dict[str, Any]:
    """Ten sites. Hardly two contracts have the same period, base and weights."""
    rng, valuation = np.random.default_rng(1), date(2018, 4, 25)
    names = [f"site {number}" for number in range(10)]
    dynamics: dict[str, Any] = {"beta": {"const": -0.3, "cos": -0.08}, "sigma": 0.06}
    if model == "two_factor":
        factors = {"beta_fast": -0.4, "beta_slow": -0.01, "slow_share": 0.1}
        dynamics = {"factors": factors, "log_spread": [0.5], "shocks": {"zeta": 2, "rho": -0.4}}
    sites = [
        {"name": name, "seasonal": {"A": 22 + rng.random(), "C": 2, "theta": -1.2}}
        | {"temperature": 24, "lambda": 0.05, **dynamics}
        for name in names
    ]
    book = []
    for number in range(contracts):
        start = valuation + timedelta(days=int(rng.integers(7, 70)))
        days, base = int(rng.integers(30, 120)), int(rng.integers(20, 25))
        terms: dict[str, Any] = {"name": f"c{number}", "site": str(rng.choice(names))}
        if rng.random() < basket_share:
            members = rng.choice(names, rng.integers(2, 11), replace=False).tolist()
            shares = rng.dirichlet(np.ones(len(members))).tolist()
            terms |= {"site": None, "weights": dict(zip(members, shares, strict=True))}
        index = str(rng.choice(["CAT", "PRIM", "GDD", "CDD", "HDD"]))
        kind = str(rng.choice(["future", "call", "put", "call_on_future", "put_on_future"]))
        warmth = {"CAT": 24.5, "PRIM": 24.5 / days, "HDD": max(base - 23.5, 0.1)}
        terms |= {"index": index, "type": kind, "start": start}
        terms |= {"end": start + timedelta(days=days - 1)}
        if index.endswith("DD"):
            terms["base"] = base
        if kind != "future":
            terms["strike"] = days * warmth.get(index, 24.8 - base) * rng.uniform(0.98, 1.02)
        if kind.endswith("_on_future"):
            terms["exercise"] = start - timedelta(days=1)
        book.append(terms)
    correlation = (0.7 + 0.3 * np.eye(10)).tolist()
    market = {"origin": date(1992, 1, 1), "valuation_date": valuation, "model": model}
    return market | {"sites": sites, "correlation": correlation, "contracts": book}


def book(folder: Path) -> None:
    for model, share in (("paper", 0), ("paper", 0.2), ("paper", 1), ("two_factor", 0.2)):
        seconds = timed(price_quote, written(random_book(1000, share, model), folder))[1]
        print(f"1,000 contracts on 10 sites, {share:.0%} baskets, {model}: {seconds:.1f} s")


def memory(_: Path) -> None:
    quote = load_quote(REFERENCE / "basket.yaml")
    for pairs in (2**11, 2**15, 2**18):
        tracemalloc.start()
        price_contracts(quote_market(quote), quote.contracts, MonteCarloSettings(0, np.inf, pairs))
        print(f"{2 * pairs:>9,} paths: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB at most")
        tracemalloc.stop()


def coverage(_: Path, seeds: int = 200) -> None:
    """How often two standard errors hold the price from a run with a tenth of the tolerance."""
    for name in ("single", "basket"):
        quote = load_quote(REFERENCE / f"{name}.yaml")
        market = quote_market(quote)
        runs = [
            price_contracts(market, quote.contracts, MonteCarloSettings(seed))
            for seed in range(seeds)
        ]
        truth = price_contracts(market, quote.contracts, MonteCarloSettings(seeds, 0.001, 2**18))
        for contract, true in truth.items():
            if true.paths:
                own = [run[contract] for run in runs]
                held = np.mean([abs(p.numerical - true.numerical) <= 2 * p.std_error for p in own])
                print(f"{contract:20} {held:.3f}")


def study(_: Path) -> None:
    """Default contracts under all seven models, on copies of one synthetic site."""
    observed = check_weather(stand_in(2019).weather["Bole"].set_index("date"))[0]
    record, settings = Record(observed, observed.interpolate()), TemperatureSettings()
    fit = fit_site("Bole", record, settings)
    for count in (3, 10, 30):
        names = [f"site {number}" for number in range(count)]
        inputs = dict.fromkeys(names, record), dict.fromkeys(names, fit)
        rest = PricingSettings(), settings, Season(), GapSettings(), 0
        print(f"{count:3} sites: {timed(price_study, *inputs, *rest)[1]:.1f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (efficiency, book, memory, coverage, study)}
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1:] or parts:
            print(f"\n{chosen}")
            parts[chosen](Path(scratch))
