import io

import pandas as pd
import pytest
from planted_seasons import planted_seasons

from yieldhedge.crop.stage import classify_site
from yieldhedge.report.figures.crop import importances, roc_curves
from yieldhedge.report.pages.crop import findings
from yieldhedge.settings.crop import CropSettings

ODD_NAME = "_$\\frac{$ <b>"


@pytest.fixture(scope="module")
def tables():
    sites = {
        ODD_NAME: planted_seasons(30, 0, share=0.9),
        "Noise": planted_seasons(12, 0),
        "Short": planted_seasons(5, 0),
    }
    parts = [classify_site(*site, CropSettings(permutations=39), 0) for site in sites.items()]
    return {
        name: pd.concat([part[name] for part in parts if len(part[name])], ignore_index=True)
        for name in ("classifier", "importance", "roc")
    }


def said(tables, *sites, **columns):
    classifier, importance = (
        tables[name][tables[name]["site"].isin(sites)] for name in ("classifier", "importance")
    )
    return findings(classifier.assign(**columns), importance)


def test_each_site_gets_its_own_verdict(tables):
    headline, ranking, *_ = said(tables, ODD_NAME, "Noise", "Short")
    assert f"skill at {ODD_NAME}, and none elsewhere. It cannot tell at Short. Only 5" in headline
    assert f"average temperature at {ODD_NAME}. At Noise, the ranking" in ranking


def test_the_headline_claims_no_more_than_was_found(tables):
    assert "was not tested" in said(tables)[0]
    assert said(tables, "Short")[0].startswith("The paper's classifier cannot tell")
    assert "no evidence of skill" in said(tables, "Noise")[0]
    assert "trend" not in said(tables, ODD_NAME)[0]
    headline, ranking, *_ = said(tables, ODD_NAME, trending=True)
    assert "trend" in headline and "luck" in ranking and "counts most" not in ranking


def test_a_zone_leads_and_is_not_taken_for_a_site_of_its_name(tables):
    alone = tables["classifier"].query("site == 'Noise'")
    zone = alone[:1].assign(protocol="pooled", verdict="skill", auc=0.82)
    headline = findings(pd.concat([alone, zone], ignore_index=True), tables["importance"][:0])[0]
    assert headline.startswith("Yes") and "82% of the time" in headline
    assert headline.endswith("shows no evidence of skill.")


def test_a_lone_feature_is_not_said_to_count_most(tables):
    lone = tables | {"importance": tables["importance"].query("feature == 'aveT'")}
    assert all(line and "counts most" not in line for line in said(lone, ODD_NAME))


def test_many_sites_are_summed_up_with_a_word_on_chance(tables):
    classifier, importance = (
        pd.concat(
            [tables[name].assign(site=tables[name]["site"] + str(copy)) for copy in range(100)],
            ignore_index=True,
        )
        for name in ("classifier", "importance")
    )
    text = " ".join(findings(classifier, importance))
    assert "Of 200 sites, about 10 would show skill by luck" in text
    assert len(text) < 1200


def test_figures_draw_the_tables_values_under_any_name(tables):
    curves = roc_curves(tables["roc"])
    points = tables["roc"].query("site == 'Noise' and protocol == 'cross_validated'")
    assert list(curves.axes[1].lines[2].get_ydata()) == list(points["true_positive_rate"])
    ranking = importances(tables["importance"])
    dots = list(ranking.axes[0].collections[-1].get_offsets()[:, 0])
    assert dots == list(tables["importance"].query("site == 'Noise'")["importance"])
    for figure in (curves, ranking):
        figure.savefig(io.BytesIO(), dpi=30)
