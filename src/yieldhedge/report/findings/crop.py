"""What the classifier and the ranking of features say, in plain words."""

import pandas as pd

from yieldhedge.crop.tables import CANNOT_TELL, LEVEL, SKILL, TEMPERATURE_GROUP
from yieldhedge.data.features import FEATURES
from yieldhedge.variables import in_words
from yieldhedge.wording import counted, listed, span

# At 30 years the test finds even a strong link only about nine times in ten.
_FEW_YEARS = 30


def findings(classifier: pd.DataFrame, importance: pd.DataFrame) -> list[str]:
    validated = classifier[classifier["protocol"] == "cross_validated"]
    if validated.empty:
        return [
            "Whether weather tells good harvests from bad was not tested: no site has both "
            "weather and yields for the seasons of the study."
        ]
    untold = validated[validated["verdict"] == CANNOT_TELL]
    tested = validated.drop(untold.index)
    if tested.empty:
        return [_cannot_tell(untold)]
    skilled = tested[tested["verdict"] == SKILL]
    sentences = [
        _headline(tested, skilled, classifier),
        _ranking(importance, skilled.loc[skilled["trending"], "site"]),
        _one_split(classifier),
    ]
    if len(untold):
        sentences.append(_cannot_tell(untold))
    if len(skilled) and (by_chance := len(tested) * LEVEL) >= 1:
        sentences.append(
            f"Of {len(tested)} sites, about {by_chance:.0f} would show skill by chance alone."
        )
    if (tested.drop(skilled.index)["n_years"] < _FEW_YEARS).any():
        sentences.append(
            f'"No evidence" does not mean no link: on fewer than {_FEW_YEARS} years this test '
            "often misses even a strong one."
        )
    return [sentence for sentence in sentences if sentence]


def _cannot_tell(rows: pd.DataFrame) -> str:
    reasons = rows["reason"].unique()
    why = (
        reasons[0] if len(reasons) == 1 else "The notes on the classifier give each site's reason."
    )
    return (
        "We cannot tell whether weather separates good harvests from bad at "
        f"{listed(rows['site'])}. {why}"
    )


def _headline(tested: pd.DataFrame, skilled: pd.DataFrame, classifier: pd.DataFrame) -> str:
    rows = skilled if len(skilled) else tested
    majority = classifier[classifier["protocol"] == "majority"]
    baseline = majority.loc[majority["site"].isin(rows["site"]), "accuracy"]
    scores = (
        f"the classifier is right in {span(rows['accuracy'], '.0%')} of years it has not seen, "
        f"against {span(baseline, '.0%')} for always giving the commoner answer "
        f"(p = {span(rows['p_value'], '.2g')})"
    )
    if skilled.empty:
        return (
            "There is no evidence that the season's weather tells good harvests from bad at "
            f"{listed(tested['site'])}: {scores}."
        )
    text = (
        f"The season's weather tells good harvests from bad at {listed(skilled['site'])}: {scores}."
    )
    if len(drifting := skilled.loc[skilled["trending"], "site"]):
        text += f" Yields have a trend at {listed(drifting)}, so a shared drift could explain this."
    if len(others := tested["site"].drop(skilled.index)):
        text += f" There is no evidence of skill at {listed(others)}."
    return text


def _ranking(importance: pd.DataFrame, drifting: pd.Series) -> str:
    # A site's only feature comes first whatever it is worth.
    importance = importance[importance.duplicated("site", keep=False)]
    first = importance[(importance["rank"] == 1) & (importance["feature"] != TEMPERATURE_GROUP)]
    firm = first[first["meaningful"] & ~first["site"].isin(drifting)]
    leaders = [
        f"{in_words(FEATURES[str(feature)])} at {listed(rows['site'])}"
        for feature, rows in firm.groupby("feature", sort=False)
    ]
    sentences = [f"The feature that counts most is {', and '.join(leaders)}."] if leaders else []
    if len(unclear := importance.loc[~importance["site"].isin(firm["site"]), "site"]):
        cause = "chance or a shared drift" if len(drifting) else "chance"
        sentences.append(
            f"At {listed(unclear)}, the ranking of features could be {cause}: do not choose an "
            "index from it."
        )
    return " ".join(sentences)


def _one_split(classifier: pd.DataFrame) -> str:
    paper = classifier[classifier["protocol"] == "paper"].dropna(subset="accuracy")
    fewest, most = int(paper["n_test"].min()), int(paper["n_test"].max())
    years = ("" if fewest == most else f"{fewest} to ") + counted(most, "test year")
    return (
        f"The paper's single split gives an accuracy of {span(paper['accuracy'], '.0%')}, but on "
        f"only {years}, so one year moves it by at least {100 // most} points."
    )
