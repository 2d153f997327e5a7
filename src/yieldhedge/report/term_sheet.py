"""A printable page for each farm, and its recommended contract as YAML."""

import textwrap
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from yieldhedge import files
from yieldhedge.contracts.contract import Contract
from yieldhedge.hedge.proposal import recommended_contract
from yieldhedge.hedge.tables import HURTS, NEAREST
from yieldhedge.names import slug
from yieldhedge.report import hedge_wording as words
from yieldhedge.report import markup
from yieldhedge.report.results import Results
from yieldhedge.report.templating import render
from yieldhedge.report.term_sheet_offer import offer

_TABLES = ("hedge", "hedge_contracts", "hedge_weights", "hedge_history", "hedge_worth")
# The designs, for a reader who has not seen the paper or the report.
_KINDS = {
    "paper": "Temperature, whole season",
    "best": "Temperature or rain, best months",
    "basket": "All stations, weighted",
    "equal_weights": "All stations, equal shares",
    NEAREST: "The nearest other station",
    "neighbour_basket": "Other stations, weighted",
}


def write_term_sheets(results: Results, folder: Path) -> None:
    """`<slug>.html` for each farm, and `<slug>.yaml` where a contract is recommended."""
    folder.mkdir(parents=True, exist_ok=True)
    table, odd = cache(results.table), words.odd_yields(results)
    for site in table("hedge")["site"].unique():
        rows = {name: table(name)[table(name)["site"] == site] for name in _TABLES}
        contract = recommended_contract(site, rows["hedge_contracts"], rows["hedge_weights"])
        stations = contract.basket if contract else rows["hedge_weights"]["station"]
        caveats = results.caveats[results.caveats["site"].isin([site, *stations])]
        warned = [markup.SYNTHETIC] * results.synthetic + markup.by_text(caveats)
        warned += markup.by_text(odd[odd["site"] == site])
        details = (
            offer(results.study.hedge, contract, rows) if contract else _refusal(rows["hedge"])
        )
        page = render(
            "term_sheet.html",
            site=site,
            study=results.study.name,
            synthetic=results.synthetic,
            warnings=warned,
            recommended=contract is not None,
            **details,
        )
        files.write_text(folder / f"{slug(site)}.html", page)
        if contract:
            files.write_text(folder / f"{slug(site)}.yaml", _as_yaml(contract, warned))


def _refusal(designs: pd.DataFrame) -> dict[str, Any]:
    hurts = words.farm_verdict(designs) == HURTS
    return {
        "answer": "Every contract that was tried made income less steady."
        if hurts
        else "There is no evidence that a weather contract would help this farm.",
        "untried": designs["variance_reduction"].isna().all(),
        "reason": designs.set_index("design").loc["best", "reason"],
        "time_to_tell": words.time_to_tell(designs),
        "tried": [
            (
                _KINDS[row["design"]],
                row["n_years"],
                words.with_interval(row["variance_reduction"], row["low"], row["high"]),
                row["reason"],
            )
            for row in designs.to_dict("records")
        ],
    }


def _as_yaml(contract: Contract, warned: list[str]) -> str:
    about = "Paste this into a study to price it, or give it to `yieldhedge settle`."
    texts = ("".join(c if c.isprintable() else " " for c in text) for text in [*warned, about])
    comments = [f"# {line}\n" for text in texts for line in textwrap.wrap(text, 98)]
    block = {"pricing": {"contracts": [contract.model_dump(exclude_none=True)]}}
    return "".join(comments) + yaml.safe_dump(block, sort_keys=False, allow_unicode=True)
