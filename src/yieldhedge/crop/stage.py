"""Classify a site's years as good or bad from its weather, and rank the features (Tables 1-2)."""

from math import comb
from typing import Any

import numpy as np
import pandas as pd

from yieldhedge.crop.cross_validation import CrossValidation
from yieldhedge.crop.folds import YieldSeries, rarer_count
from yieldhedge.crop.importance import rank_features
from yieldhedge.crop.scores import ClassifierScore, roc_curve
from yieldhedge.crop.tables import (
    BASELINE,
    CANNOT_TELL,
    CLASSIFY,
    LEVEL,
    NO_EVIDENCE,
    PROTOCOLS,
    SKILL,
)
from yieldhedge.data.features import FEATURES
from yieldhedge.errors import CannotTell
from yieldhedge.schema import Tables
from yieldhedge.settings.crop import CropSettings

# With fewer, some fold of the stack would have no year of one class to learn from.
MIN_OF_A_CLASS = 3
MIN_YEARS = 10
# A trend that explains this share of the yields' variance decides too many of the labels.
STRONG_TREND = 0.3


def classify_site(site: str, yearly: pd.DataFrame, crop: CropSettings, seed: int) -> Tables:
    """The tables `classifier`, `roc` and `importance`, from the table `yearly`.

    Where the years cannot support a classifier, its rows vote "cannot tell" and hold no score.
    """
    seasons = yearly.dropna(subset="yield").sort_values("year")
    harvests = YieldSeries(
        seasons["year"].to_numpy(float), seasons["yield"].to_numpy(float), crop.threshold
    )
    weather = seasons.reindex(columns=list(FEATURES)).astype(float).dropna(axis="columns")
    varying = weather.loc[:, weather.max() - weather.min() > 1e-9]
    try:
        _check(harvests, varying)
    except CannotTell as reason:
        rows = {"protocol": PROTOCOLS, "verdict": CANNOT_TELL, "reason": str(reason)}
        tables = {"classifier": pd.DataFrame(rows).assign(trending=False)}
        notes = [f"Cannot tell whether weather predicts yields. {reason}"]
    else:
        tables = _classify(harvests, varying, crop.permutations, seed)
        notes = _trend_notes(harvests)
        tables["classifier"]["trending"] = bool(notes)
        notes += [
            f"The classifier does without {feature}, which is the same in every year."
            for feature in weather.columns.drop(varying.columns)
        ]
    tables["classifier"]["n_years"] = len(seasons)
    return {
        name: tables.get(name, pd.DataFrame()).assign(site=site).reindex(columns=[*table.columns])
        for name, table in CLASSIFY.items()
    } | {"notes": pd.DataFrame({"site": site, "text": pd.Series(notes, dtype=str)})}


def _check(harvests: YieldSeries, weather: pd.DataFrame) -> None:
    years = len(harvests.years)
    if years < MIN_YEARS:
        count = {0: "No year has", 1: "Only 1 year has"}.get(years, f"Only {years} years have")
        raise CannotTell(f"{count} both weather and a yield; at least {MIN_YEARS} are needed.")
    good = harvests.good()
    if good.all():
        raise CannotTell(
            f"All {years} years are of one class: no yield is below the {harvests.threshold}."
        )
    if rarer_count(good) < MIN_OF_A_CLASS:
        raise CannotTell(
            f"The years divide into {good.sum()} good and {(~good).sum()} bad; at least "
            f"{MIN_OF_A_CLASS} of each are needed."
        )
    if weather.empty:
        raise CannotTell("No weather feature differs from year to year.")


def _classify(harvests: YieldSeries, weather: pd.DataFrame, permutations: int, seed: int) -> Tables:
    # Only a site with enough years pays for importing scikit-learn.
    from yieldhedge.crop.paper_protocol import score_as_paper

    split, folds, shuffles, ranking = np.random.default_rng(seed).spawn(4)
    x, good = weather.to_numpy(), harvests.good()
    validation = CrossValidation(harvests, x.shape[1], folds)
    paper = score_as_paper(x, good, split)
    validated = validation.score(x, permutations, shuffles)
    majority = ClassifierScore(np.full(len(good), good.mean()), good, len(good), np.nan)

    verdict = _verdict(validated, f"{permutations} shuffles of the years")
    rows = [
        _row(paper) | _split_verdict(paper),
        _row(validated) | verdict,
        _row(majority) | _majority_verdict(good),
    ]
    tables = {"classifier": pd.DataFrame(rows).assign(protocol=PROTOCOLS)}
    curves = [
        _curve(protocol, score)
        for protocol, score in zip(PROTOCOLS, (paper, validated), strict=False)
        if not np.isnan(score.auc)
    ]
    if curves:
        tables["roc"] = pd.concat(curves, ignore_index=True)
    if not np.isnan(validated.auc):
        ranked = rank_features(validation, x, list(weather.columns), ranking)
        tables["importance"] = ranked.assign(
            meaningful=(verdict["verdict"] == SKILL) & (ranked["low"] > 0)
        )
    return tables


def _row(score: ClassifierScore) -> dict[str, Any]:
    return {
        "n_test": score.years,
        "accuracy": score.accuracy,
        **dict(zip(("accuracy_low", "accuracy_high"), score.accuracy_interval, strict=True)),
        "auc": score.auc,
        **dict(zip(("auc_low", "auc_high"), score.auc_interval, strict=True)),
        "p_value": score.p_value,
    }


def _curve(protocol: str, score: ClassifierScore) -> pd.DataFrame:
    false, true = roc_curve(score.probability, score.good)
    return pd.DataFrame(
        {"protocol": protocol, "false_positive_rate": false, "true_positive_rate": true}
    )


def _verdict(score: ClassifierScore, trials: str) -> dict[str, str]:
    if np.isnan(score.auc):
        reason = "The test years are all of one class, so there is no AUC to test."
        return {"verdict": CANNOT_TELL, "reason": reason}
    return {
        "verdict": SKILL if score.p_value <= LEVEL else NO_EVIDENCE,
        "reason": f"Against {trials}, an AUC this high has p = {score.p_value:.2g}.",
    }


def _split_verdict(score: ClassifierScore) -> dict[str, str]:
    verdict = _verdict(score, f"other labellings of the {score.years} test years")
    least = 1 / comb(score.years, int(score.good.sum()))
    if LEVEL < least < 1:
        verdict["reason"] = (
            f"{score.years} test years cannot show skill: a perfect score has p = {least:.2g}."
        )
    return verdict


def _majority_verdict(good: np.ndarray) -> dict[str, Any]:
    commoner = "good" if good.mean() >= 0.5 else "bad"
    return {
        # A constant answer has an AUC of one half by definition.
        "auc_low": np.nan,
        "auc_high": np.nan,
        "verdict": BASELINE,
        "reason": f"Always says {commoner}; {good.sum()} of {len(good)} years are good.",
    }


def _trend_notes(harvests: YieldSeries) -> list[str]:
    share = np.corrcoef(harvests.years, harvests.yields)[0, 1] ** 2
    if harvests.threshold == "trend" or share < STRONG_TREND:
        return []
    return [
        f"A trend explains {share:.0%} of the variance of yields, so any weather that also drifts "
        "can seem to predict them. Set crop.threshold to trend, to judge each year against it."
    ]
