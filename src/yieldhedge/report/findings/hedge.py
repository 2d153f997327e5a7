"""Whether the hedges help, in plain words."""

import pandas as pd

from yieldhedge.contracts.contract import Contract
from yieldhedge.hedge.claims import AGREES, DIFFERS
from yieldhedge.hedge.proposal import recommended_contract
from yieldhedge.report.hedge_wording import (
    DESIGNS,
    INDICES,
    MAIN_DESIGNS,
    day,
    money,
    percent,
    time_to_tell,
)
from yieldhedge.report.results import Results
from yieldhedge.wording import MOST_NAMED, listed

_CLAIMS = {AGREES: "support", DIFFERS: "contradict"}


def findings(results: Results, claims: pd.DataFrame) -> list[str]:
    hedge = results.table("hedge")
    if hedge.empty:
        return ["No hedge was designed: that takes yields and a weather station."]
    sentences = [_headline(hedge)]
    farms = dict(list(hedge.groupby("site", sort=False)))
    helped = hedge.loc[hedge["recommended"], "site"].tolist()
    named = list(farms) if len(farms) <= MOST_NAMED else helped[:MOST_NAMED]
    sentences += [_farm(results, str(site), farms[site]) for site in named]
    if helped and len(farms) > MOST_NAMED:
        sentences.append(
            f"Of {len(farms):,} farms, {len(helped):,} got a recommendation. Where yields ignore "
            "the weather, up to one farm in twenty gets one by chance."
        )
    if results.synthetic:
        return [*sentences, "Synthetic data cannot test the paper's claims about basis risk."]
    return sentences + _claims(claims)


def _headline(hedge: pd.DataFrame) -> str:
    helped = hedge[hedge["recommended"]]
    others = hedge[~hedge["site"].isin(helped["site"])]
    tested = others["site"].isin(others.dropna(subset="variance_reduction")["site"])
    sentences = []
    if len(helped):
        ends = dict.fromkeys(map(percent, helped["variance_reduction"].agg(["min", "max"])))
        sentences.append(
            f"A weather hedge helps at {listed(helped['site'])}: in years that it had not seen, it "
            f"removed {' to '.join(ends)} of the variance of revenue."
        )
    if tested.any():
        sentences.append(
            f"There is no evidence that {'one' if len(helped) else 'a weather hedge'} helps at "
            f"{listed(others.loc[tested, 'site'])}, so no contract is recommended there."
        )
    if not tested.all():
        sentences.append(f"No hedge could be tested for {listed(others.loc[~tested, 'site'])}.")
    return " ".join(sentences)


def _farm(results: Results, site: str, designs: pd.DataFrame) -> str:
    scored = designs.dropna(subset="variance_reduction").set_index("design")
    if scored.empty:
        reason = designs.set_index("design").loc["best", "reason"]
        return f"{site}: {reason} {time_to_tell(designs)}".strip()
    contract = recommended_contract(
        site, results.table("hedge_contracts"), results.table("hedge_weights")
    )
    if contract:
        chosen = str(scored["recommended"].idxmax())
        shown, ending = [chosen, "paper"], _offer(results, site, chosen, contract)
    else:
        shown, ending = [*MAIN_DESIGNS], time_to_tell(designs)
    shown = [name for name in dict.fromkeys(shown) if name in scored.index] or [scored.index[0]]
    scores = (_score(name, scored.loc[name]) for name in shown)
    return f"{site}: {' '.join(scores)} {ending}".strip()


def _score(design: str, row: pd.Series) -> str:
    share, low, high = row[["variance_reduction", "low", "high"]]
    effect = f"removed {percent(share)} of" if share >= 0 else f"added {percent(-share)} to"
    ends = [f"{percent(abs(end))} {'removed' if end >= 0 else 'added'}" for end in (low, high)]
    interval = f"{percent(low)} to {percent(high)}" if low >= 0 else " to ".join(ends)
    return (
        f"Over {row['n_years']} years, {DESIGNS[design]} {effect} the variance (90% interval: "
        f"{interval}); in sample it removed {percent(row['in_sample'])}."
    )


def _offer(results: Results, site: str, design: str, contract: Contract) -> str:
    worth = results.table("hedge_worth")
    worth = worth[(worth["site"] == site) & (worth["design"] == design)]
    buying = worth.loc[worth["indifference_price"] >= worth["loaded_premium"], "risk_aversion"]
    value = "more than it is worth at any risk aversion tried"
    if len(buying):
        value = f"worth paying at a relative risk aversion of {buying.min():g} or more"
    return (
        f"The recommended contract is a {contract.type} on the {INDICES[contract.index][0]} at "
        f"{listed(contract.basket)} from {day(contract.start)} to {day(contract.end)}. Its loaded "
        f"premium, about {money(worth['loaded_premium'].iloc[0], results.study.hedge.currency)}, "
        f"is {value}."
    )


def _claims(claims: pd.DataFrame) -> list[str]:
    """A finding for each verdict, on the claims that had any data."""
    return [
        f"These data {_CLAIMS.get(str(verdict), 'cannot settle')} the paper's "
        f"claim{'s' if len(rows) > 1 else ''} "
        f"{listed(('that ' + claim for claim in rows['paper']), most=len(rows))}."
        for verdict, rows in claims[claims["ours"] != ""].groupby("verdict")
    ]
