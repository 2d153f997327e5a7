"""Terms that cannot be meant are refused, and the others are put into words."""

import pytest
import yaml
from conftest import ROOT

import yieldhedge as yh
from yieldhedge.contracts.description import headline, terms_in_words

PERIOD = "start: 2020-05-01, end: 2020-08-31"
RAIN = "index: RAIN, type: put, strike: 300"
CALL = "type: call, strike: 5"
PHASE = f"covers: [{{name: a, days: [1, 70], {RAIN}}}]"
SOWING = "sowing: {rain: 20, window: 3, latest: 2020-06-30"


def contract(keys):
    return yh.Contract(**yaml.safe_load(f"{{{PERIOD}, {keys}}}"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"{RAIN}, exit: 350, cap: 9", "`exit` 350 is on the wrong side.*move it below"),
        (f"index: RAIN, {CALL}, exit: 4, cap: 9", "`exit` 4 is on the wrong side.*move it above"),
        (f"{RAIN}, exit: 250, cap: 9, second: {{strike: 200, tick: 2}}", "`exit` 250.*`second`"),
        (f"{RAIN}, exit: 200", "`exit`.*add a `cap`"),
        (f"{RAIN}, second: {{strike: 310, tick: 2}}", "`second`.*move it below"),
        ("index: RAIN, type: call, steps: [{at: 9, pays: 1}, {at: 7, pays: 2}]", "out of order"),
        ("index: RAIN, type: put, steps: [{at: 9, pays: 2}, {at: 7, pays: 1}]", "out of order"),
        (f"{RAIN}, steps: [{{at: 9, pays: 1}}]", "`strike` is unused; remove it"),
        ("index: RAIN, type: put", "needs a `strike`, or `steps`"),
        ("index: RAIN, type: future, exit: 3", "a future has no `exit`"),
        (f"{RAIN}, base: 10", "RAIN has no `base`; remove it"),
        (f"{RAIN}, unit: F", "RAIN has no `unit`"),
        (f"{RAIN}, daily_min: 9, daily_max: 2", "swap them"),
        (f"index: HEAT, base: 29, upper: 35, {CALL}", "HEAT has no `upper`"),
        (f"index: CAT, variable: rain, {CALL}", "CAT has no `variable`"),
        (f"index: HEAT, {CALL}", "HEAT needs a `base`"),
        (f"index: WETTEST, window: 200, {CALL}", "`window` 200 is longer"),
        (f"index: SPELL, variable: rain, {CALL}", "just one of `below`"),
        (f"index: DAYS, variable: rain, below: 1, above: 0, {CALL}", "just one of `below`"),
        (f"index: DAYS, variable: rain, below: 0, {CALL}", "`at_most: 0`"),
        (f"index: DAYS, variable: rain, below: 1, unit: F, {CALL}", "`unit` is for temperatures"),
        (f"index: CDD, base: 65, {CALL}", "`base` 65 looks like Fahrenheit; add `unit: F`"),
        (f"index: GDD, base: 50, {CALL}", "`base` 50 looks like Fahrenheit"),
        (f"index: GDD, base: 10, upper: 86, {CALL}", "`upper` 86 looks like Fahrenheit"),
        (f"index: HEAT, base: 84, {CALL}", "looks like Fahrenheit"),
        (f"index: FROST, base: 32, {CALL}", "looks like Fahrenheit"),
        (f"index: DAYS, variable: tmax, above: 90, {CALL}", "`above` 90 looks like Fahrenheit"),
        (f"index: DAYS, variable: tmin, below: 32, {CALL}", "looks like Fahrenheit"),
        (f"index: CDD, base: 18, unit: F, {CALL}", "looks like Celsius"),
        (f"index: SNOW, {CALL}", "no index 'SNOW'; choose one of CAT"),
        (f"{RAIN}, tik: 2", "tik: unknown key; did you mean `tick`"),
        (f"{RAIN}, {PHASE}", "only `type: policy` has `covers`"),
        ("type: policy", "needs `covers`"),
        (f"type: policy, strike: 3, {PHASE}", "a policy has no `strike`"),
        (f"type: policy, {SOWING}}}, {PHASE}", "latest sowing, runs to 2020-09-08.*move `end`"),
        (f"type: policy, cap: 5, {SOWING}, failure_pays: 9}}, {PHASE}", "`sowing.failure_pays`"),
        (f"type: policy, {SOWING.replace('06-30', '05-01')}}}, {PHASE}", "`sowing.latest`"),
        (f"type: policy, covers: [{{name: a, {RAIN}}}]", "covers.1: give either `start`"),
        (f"type: policy, covers: [{{name: a, days: [9, 2], {RAIN}}}]", r"as \[first, last\]"),
        (f"type: policy, {PHASE.replace('70', '124')}", "runs to 2020-09-01"),
    ],
)
def test_terms_that_cannot_be_meant(keys, message):
    with pytest.raises(yh.InputError, match=message):
        contract(keys)


def test_a_hot_base_in_celsius_can_be_insisted_on():
    assert contract(f"index: CDD, base: 41, unit: C, {CALL}").weather_index.base == 41
    assert contract(f"index: CDD, unit: F, {CALL}").base == 65


def test_a_refusal_in_a_file_names_its_line_and_cover(tmp_path):
    text = (ROOT / "examples/drought_policy.yaml").read_text("utf-8")
    (tmp_path / "c.yaml").write_text(text.replace("exit: 50", "exit: 150"))
    with pytest.raises(yh.InputError, match=r"c.yaml, line 20, covers\[flowering\]: `exit` 150"):
        yh.read_contract(tmp_path / "c.yaml")


def test_every_term_of_a_policy_is_in_its_words():
    policy = yh.read_contract(ROOT / "examples/drought_policy.yaml")
    words = dict(terms_in_words(policy, "GHS"))
    assert "25 mm of rain in 3 days in a row" in words["Sowing"]
    assert "by 5 July, the policy pays 60 GHS and ends" in words["Sowing"]
    assert "20 GHS at 10 days or more, or 45 GHS at 14 days or more" in words["Establishment"]
    assert words["Flowering"].endswith(
        "at most 70 mm. It pays 0.6 GHS for each mm below 130 mm. Below 90 mm, each further "
        "mm pays 1.2 GHS instead. The most is 100 GHS, paid in full at 50 mm or less."
    )
    assert words["In all"] == "The covers are added up, to at most 150 GHS."
    assert "too little rain (days 31 to 70; days 71 to 105)" in headline(policy)
    assert "<b>" not in policy.model_copy(update={"name": "<b>"})._repr_html_()
