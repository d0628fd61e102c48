import pickle

import cocoex
import ioh
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import suites

X = np.random.default_rng(0).uniform(-5, 5, (7, 5))


def coco_suite(name):
    return cocoex.Suite(name, "instances: 3,77", "dimensions: 5 function_indices: 1,15")


def test_a_problem_is_returned_as_it_is():
    p = suites.get("abs", 1)
    assert suites.as_problem(p) is p


def test_a_scenario_becomes_its_default_problem():
    scenario = suites.uav.generate(seed=5, threats=15)
    assert suites.as_problem(scenario).fingerprint == scenario.problem().fingerprint


def test_an_ioh_problem_keeps_its_values_box_and_optimum():
    p = suites.as_problem(ioh.get_problem(15, instance=3, dimension=5))
    ours = suites.get("bbob", 15, 5, instance=3)
    assert_allclose(p(X), ours(X), rtol=1e-9)
    assert_array_equal([p.lower, p.upper], [ours.lower, ours.upper])
    assert (p.name, p.optimum) == (f"{p.family}_i3", ours.optimum)


def test_an_ioh_maximisation_problem_is_negated():
    source = ioh.wrap_problem(sum, "total", optimization_type=ioh.OptimizationType.MAX, lb=-5, ub=5)
    p = suites.as_problem(source)
    assert_allclose(p(X), -X.sum(axis=1))
    assert p.optimum is None


def test_an_ioh_problem_with_integer_variables_is_refused():
    with pytest.raises(ValueError, match="OneMax has integer variables"):
        suites.as_problem(ioh.get_problem(1, 1, 4, ioh.ProblemClass.PBO))


def test_cocoex_problems_outlive_the_iteration_over_their_suite():
    problems = [suites.as_problem(p) for p in coco_suite("bbob")]
    expected = [suites.get("bbob", f, 5, instance=i)(X) for f in (1, 15) for i in (3, 77)]
    assert_allclose([p(X) for p in problems], expected, rtol=1e-9)
    assert_allclose([p(X) for p in pickle.loads(pickle.dumps(problems))], expected, rtol=1e-9)
    assert (problems[0].name, problems[0].family) == ("bbob_f001_i03_d05", "bbob_f001")


def test_a_live_cocoex_problem_counts_the_evaluations():
    for source in coco_suite("bbob"):
        suites.as_problem(source)(X)
        assert source.evaluations == len(X)


def test_a_freed_cocoex_problem_is_refused_with_the_remedy():
    first, *_ = coco_suite("bbob")
    with pytest.raises(ValueError, match="convert each one as it comes"):
        suites.as_problem(first)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("biobj", "several objectives"), ("constrained", "constraints"), ("mixint", "integer")],
)
def test_other_kinds_of_cocoex_problem_are_refused(name, reason):
    suite = coco_suite(f"bbob-{name}")
    with pytest.raises(ValueError, match=f"has {reason}"):
        suites.as_problem(suite[0])


@pytest.mark.parametrize(("obj", "message"), [("bbob", "got str$"), (sum, "from_function")])
def test_anything_else_is_a_type_error(obj, message):
    with pytest.raises(TypeError, match=message):
        suites.as_problem(obj)
