"""A small study with every awkward thing in it, which the tests of whole runs share."""

import numpy as np
import pandas as pd
import yaml
from made_up import write_station, yields_for

AWKWARD = "=../São <script>_&% $x$"
CONTRACT = "+call/<b>{1}"
PERIOD = {"start": "2014-06-01", "end": "2014-08-31"}
INPUTS = {"study.yaml", "station {1}.csv", "maize.csv", "broken.csv", "index.csv"}


def write_study(folder):
    """A station with yields, a download, a farm without weather, and a file beyond reading."""
    yields_for(write_station(folder / "station {1}.csv")).to_csv(folder / "maize.csv", index=False)
    (folder / "broken.csv").write_text("nothing,here\nat,all\n")
    months = pd.period_range("1998-01", "2013-12", freq="M", name="date")
    noise = np.random.default_rng(0).normal(size=len(months)).round(2)
    pd.Series(noise, months, name="value").to_csv(folder / "index.csv")
    download = {"source": "nasa-power", "latitude": 9.4, "longitude": -0.8}
    call = {"index": "CAT", "type": "call", "strike": 2450, **PERIOD}
    settings = {
        "name": "awkward <i>",
        "on_bad_site": "skip",
        "sites": [
            {
                "name": AWKWARD,
                "latitude": 9.0,
                "longitude": -1.0,
                "weather": {"path": "station {1}.csv", "kind": "synthetic"},
                "yields": {"path": "maize.csv", "note": "Made <up>."},
            },
            {"name": "NA", "weather": download | {"start": "2008-01-01", "end": "2013-12-31"}},
            {"name": "farm", "latitude": 9.1, "longitude": -1.2, "yields": "maize.csv"},
            {"name": "broken", "weather": "broken.csv"},
        ],
        "compare_with_paper": True,
        "predictors": [{"name": "noise", "path": "index.csv"}],
        "crop": {"permutations": 99},
        "temperature": {"models": ["paper", "two_factor"]},
        "pricing": {
            "contracts": [
                {"name": CONTRACT, "site": AWKWARD, **call},
                {"name": "basket", "weights": {AWKWARD: 0.5, "NA": 0.5}, **call},
                {"name": "orphan", "site": "broken", **call},
            ]
        },
        "scenarios": [{"name": "dearer risk", "set": {"pricing.lambda": 0.05}}],
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(settings))
    return folder / "study.yaml"
