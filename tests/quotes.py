"""Small quotes for the tests of pricing, as dictionaries that a test may change."""

from pathlib import Path

import yaml

from yieldhedge.pricing.daily_models import MonteCarloSettings, price_contracts
from yieldhedge.pricing.quote import quote_market
from yieldhedge.settings.quote import Quote

REFERENCE = Path(__file__).parent / "pricing" / "reference"

SHOCKS = {"zeta": 1.5, "rho": -0.5}
DYNAMICS = {
    "paper": {"beta": {"const": -0.25, "sin": 0.05, "cos": -0.08}, "sigma": 0.06},
    "alaton": {"beta": {"const": -0.3}, "monthly_sigma": [1 + month / 10 for month in range(12)]},
    "benth": {"beta": {"const": -0.3}, "log_sigma": [0.3, 0.1, -0.2]},
    "levy": {"beta": {"const": -0.3}, "log_sigma": [0.3, 0.1, -0.2], "shocks": SHOCKS},
    "two_factor": {
        "factors": {"beta_fast": -0.4, "beta_slow": -0.02, "slow_share": 0.2},
        "log_spread": [0.6, 0.1, 0.0],
        "shocks": SHOCKS,
    },
}
BASKET = {"site": None, "weights": {"A": 0.7, "B": 0.3}}


def contract(name="c", **terms):
    """By default a CAT future on three weeks that average about 24.5 °C."""
    given = {"site": "A", "index": "CAT", "type": "future"}
    return {"name": name, **given, "start": "2018-06-01", "end": "2018-06-21", **terms}


def quote(*contracts, model="paper", site=None, **settings):
    seasonal = {"A": 22.5, "C": 2.0, "theta": -1.2}
    common = {"seasonal": seasonal, "temperature": 26.0, "lambda": 0.05, **DYNAMICS[model]}
    return {
        "origin": "1992-01-01",
        "valuation_date": "2018-05-27",
        "model": model,
        "sites": [
            {"name": "A", **common, **(site or {})},
            {"name": "B", **common, "seasonal": {**seasonal, "A": 21.0}, **(site or {})},
        ],
        "correlation": [[1, 0.6], [0.6, 1]],
        "contracts": list(contracts or [contract()]),
        **settings,
    }


def parsed(given):
    checked = Quote.model_validate(given)
    return quote_market(checked), checked.contracts


def priced(given, **settings):
    return price_contracts(*parsed(given), MonteCarloSettings(**settings))


def written(given, folder):
    path = folder / "quote.yaml"
    path.write_text(yaml.safe_dump(given, sort_keys=False), encoding="utf-8")
    return path
