"""The simulation stops at its tolerance, with an error that can be believed."""

import tracemalloc

import numpy as np
import pytest
from quotes import BASKET, contract, priced, quote, written
from scipy import stats

from yieldhedge import price_quote
from yieldhedge.pricing.engines.monte_carlo import normals
from yieldhedge.pricing.quote import ToleranceWarning

CALL = {"index": "GDD", "base": 24, "type": "call", "strike": 25}
BOOK = [
    contract("call", **CALL),
    contract("basket call", **CALL, **BASKET),
    contract("far put", type="put", strike=440),
    contract("on future", **CALL | {"type": "call_on_future", "exercise": "2018-05-31"}),
]


@pytest.mark.parametrize("model", ["paper", "two_factor"])
def test_two_standard_errors_hold_the_price_for_most_seeds(model):
    given = quote(*BOOK, model=model, site={"lambda": 0})
    truth = priced(given, seed=1000, tolerance=np.inf, paths=2**18)
    runs = [priced(given, seed=seed, tolerance=0.03) for seed in range(60)]
    for name, true in truth.items():
        price, error = np.array([(run[name].numerical, run[name].std_error) for run in runs]).T
        scores = (price - true.numerical) / np.hypot(error, true.std_error)
        assert (np.abs(scores) < 2).mean() >= 0.85, name
        assert scores.std() > (0.1 if name == "far put" else 0.5), f"{name}: the error is padded"


def test_a_call_that_seldom_pays_keeps_its_value_in_a_small_sample():
    given = quote(contract(type="call", strike=590), site={"lambda": 0})
    truth = priced(given, tolerance=np.inf, paths=2**16)["c"].numerical
    runs = [priced(given, seed=seed)["c"] for seed in range(40)]
    assert truth > 10 * runs[0].std_error
    assert max(abs(run.numerical - truth) / run.std_error for run in runs) < 3


def test_a_tighter_tolerance_is_reached_with_more_paths():
    loose, tight = (priced(quote(BOOK[1]), tolerance=t)["basket call"] for t in (0.02, 0.002))
    assert tight.std_error <= 0.002 < loose.std_error <= 0.02
    assert tight.paths > 4 * loose.paths


def test_a_tolerance_out_of_reach_is_given_up_with_a_warning(tmp_path):
    with pytest.warns(ToleranceWarning, match="'call'.*131,072 paths.*raise `tolerance`"):
        table = price_quote(written(quote(BOOK[0], tolerance=1e-9), tmp_path))
    assert table["std_error"].iloc[1] > 1e-9


def test_the_seed_decides_the_price_and_another_contracts_strike_does_not():
    first = priced(quote(*BOOK), seed=1)
    restruck = priced(quote(BOOK[0] | {"strike": 40, "tick": 50}, *BOOK[1:]), seed=1)
    assert all(first[name] == restruck[name] for name in list(first)[1:])
    assert first["call"].numerical != priced(quote(*BOOK), seed=2)["call"].numerical


def test_contracts_share_paths_so_parity_holds_far_inside_the_error():
    def gap(strike):
        terms = CALL | BASKET | {"strike": strike}
        given = quote(contract("call", **terms), contract("put", **terms | {"type": "put"}), rate=0)
        call, put = priced(given, tolerance=np.inf).values()
        return call.numerical - put.numerical + strike, call.std_error

    (low, error), (high, _) = gap(20), gap(21)
    assert abs(high - low) < error / 2


def test_memory_does_not_grow_with_the_paths():
    def peak(paths):
        tracemalloc.start()
        priced(quote(*BOOK), tolerance=np.inf, paths=paths)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(2**16) < 1.2 * peak(2**12)


def test_windows_give_independent_normal_days_and_uncorrelated_paths():
    generator = np.random.default_rng(0)
    sums = []
    for _ in range(200):
        windows = normals.windows(normals.stratified_sample(generator), 2048)
        sums.append(windows[generator.integers(normals.STRATA, size=9)].sum(axis=0) / 3)
    assert stats.kstest(np.ravel(sums), "norm").pvalue > 0.01
    # A batch's mean varies as that of independent paths, which its standard error assumes.
    for values in np.array(sums), np.square(sums), np.clip(sums, 1, None):
        assert values.mean(axis=1).std() == pytest.approx(values.std() / 2048**0.5, rel=0.2)
