import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import qmc

import ela
import suites
from ela._novelty import Reference
from ela._novelty.verdicts import _adjust
from ela._table import Row
from ela.features import NAMES
from suites import Problem

DIM = 10
STRANGERS = [
    Problem.from_function(f, [-1] * DIM, [1] * DIM, name=name, vectorized=True)
    for name, f in {
        "dome": lambda v: -(v**2).sum(axis=1),
        "step": lambda v: (v[:, 0] > 0) + 0.01 * v[:, 1],
        "cliff": lambda v: -np.exp(3 * v[:, :3].sum(axis=1)),
    }.items()
]
UNSEEN = suites.load("bbob", DIM, instance=7)


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("rows")


def row(family, first, second=0.0):
    values = dict.fromkeys(NAMES, 1.0) | {"ic.m0": first, "ic.h_max": second}
    return Row(f"{family} at {first}", "toy", family, 2, "unit", values, {})


def test_the_p_value_ranks_the_distance_among_scores_without_the_own_family():
    known = [row("a", 0.0), row("a", 0.1), row("b", 2.0), row("c", 3.0), row("d", 7.0)]
    # Their scores are 2, 1.9, 1, 1 and 4.
    scores = Reference(known, 0.2).score([row("new", at) for at in (2.4, 8.5, 10.0, 12.0)])
    assert [score.p_value for score in scores] == pytest.approx([6 / 6, 4 / 6, 2 / 6, 1 / 6])
    assert scores[2].nearest == "d at 7.0"
    assert scores[2].distance == pytest.approx(3 / np.std([0, 0.1, 2, 3, 7]))


def test_a_feature_undefined_for_the_candidate_is_left_out_on_both_sides():
    known = [row("a", 0.0, 9.0), row("b", 1.0, -9.0), row("c", 2.0, 8.0), row("d", 3.0, -7.0)]
    (score,) = Reference(known, 0.2).score([row("new", 4.5, np.nan)])
    assert (score.left_out, score.p_value) == (["ic.h_max"], 1 / 5)


def test_p_values_are_adjusted_as_benjamini_and_hochberg_do():
    adjusted = _adjust(np.array([0.04, 0.01, np.nan, 0.03, 0.5]))
    np.testing.assert_allclose(adjusted, [0.16 / 3, 0.04, np.nan, 0.16 / 3, 0.5])


def test_strangers_are_found_and_unseen_instances_are_not(cache):
    verdicts = ela.check_novelty([*STRANGERS, *UNSEEN], cache=cache)
    assert verdicts["name"].tolist() == [problem.name for problem in (*STRANGERS, *UNSEEN)]
    assert verdicts["novel"][:3].all()
    assert verdicts["novel"][3:].mean() <= 0.05
    assert (verdicts["smallest_p"] == 1 / 80).all()
    assert (verdicts["noise_floor"][:3] < verdicts["distance"][:3]).all()


@pytest.mark.parametrize(
    "unit",
    [qmc.LatinHypercube(DIM, seed=1).random(2500), np.random.default_rng(1).random((500, DIM))],
)
def test_users_samples_keep_the_false_alarm_rate(unit):
    samples = [(10 * unit - 5, problem(10 * unit - 5)) for problem in UNSEEN]
    assert ela.check_novelty(samples)["novel"].mean() <= 0.05


def test_the_reference_is_evaluated_at_the_points_of_a_sample():
    X = np.random.default_rng(5).uniform(-5, 5, (300, DIM))
    sample = ela.Sample(X, suites.get("bbob", 17, DIM)(X), bounds=(-5, 5))
    verdict = ela.check_novelty(sample, against="bbob").iloc[0]
    assert verdict["nearest"] == "bbob_f17_i1"
    assert verdict["distance"] < 1e-9


@settings(max_examples=5)
@given(st.integers(0, 2**32 - 1), st.sampled_from([STRANGERS[0], UNSEEN[14], UNSEEN[20]]))
def test_units_and_origins_change_no_verdict(cache, seed, problem):
    rng = np.random.default_rng(seed)
    unit, origin = 10 ** rng.uniform(-3, 3, DIM), rng.uniform(-10, 10, DIM)
    moved = Problem.from_function(
        lambda X: 1e4 + 37 * problem(X / unit - origin),
        (problem.lower + origin) * unit,
        (problem.upper + origin) * unit,
        vectorized=True,
    )
    before, after = ela.check_novelty([problem, moved], cache=cache).to_dict("records")
    assert (after["p_value"], after["nearest"]) == (before["p_value"], before["nearest"])
    assert after["distance"] == pytest.approx(before["distance"], rel=1e-6)


def test_a_trace_is_warned_of():
    X = np.random.default_rng(0).normal(size=(300, 2)) * 0.98 ** np.arange(300)[:, None]
    with pytest.warns(UserWarning, match="far from filling the box"):
        ela.check_novelty((X, (X**2).sum(axis=1)), against="bbob")


def test_a_reference_too_small_for_alpha_is_refused():
    with pytest.raises(ValueError, match=r"8 problems gives no p below 0\.111.*at least 19"):
        ela.check_novelty(UNSEEN[0], against="abs")


def test_a_failing_candidate_gets_no_verdict_and_the_others_do(cache):
    broken = Problem.from_function(lambda x: 1 / 0, [0] * DIM, [1] * DIM, name="broken")
    with pytest.warns(UserWarning, match="no verdict for broken"):
        verdicts = ela.check_novelty([broken, STRANGERS[0]], cache=cache)
    assert verdicts["novel"].isna().tolist() == [True, False]
    assert "division by zero" in verdicts["failure"][0]
