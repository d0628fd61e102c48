import cocoex
import ioh
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import suites

every_function = pytest.mark.parametrize("number", range(1, 25))


def pair(number, dim, instance):
    ours = suites.get("bbob", number, dim, instance=instance)
    return ours, cocoex.BareProblem("bbob", number, dim, instance)


@every_function
@given(dim=st.integers(2, 40), instance=st.integers(0, 100_000))
def test_equals_coco_in_any_dimension_and_instance(number, dim, instance):
    p, coco = pair(number, dim, instance)
    X = np.random.default_rng(instance).uniform(-5, 5, (10, dim))
    assert_allclose(p(X), coco(X), rtol=1e-9, atol=1e-9)
    assert p.optimum == pytest.approx(coco.best_value(), abs=1e-9)


@every_function
def test_equals_coco_outside_the_box_where_penalties_apply(number):
    p, coco = pair(number, 5, 2)
    X = np.random.default_rng(0).uniform(-12, 12, (200, 5))
    assert_allclose(p(X), coco(X), rtol=1e-9, atol=1e-9)


@every_function
@pytest.mark.parametrize("dim", [2, 10])
def test_equals_coco_at_and_near_the_optimum(number, dim):
    p, coco = pair(number, dim, 4)
    best = np.array(coco.best_parameter())
    X = best + np.logspace(-8, 0, 50)[:, None] * np.random.default_rng(0).normal(size=(50, dim))
    assert p(best) == pytest.approx(p.optimum, abs=1e-11)
    assert_allclose(p(X) - p.optimum, coco(X) - p.optimum, rtol=1e-9, atol=1e-10)


# From dimension 65 the Rosenbrock functions are rescaled. Above 40, ioh has another f13.
@pytest.mark.parametrize("number", [n for n in range(1, 25) if n != 13])
def test_equals_ioh_in_a_dimension_that_coco_cannot_reach(number):
    X = np.random.default_rng(0).uniform(-5, 5, (10, 70))
    expected = ioh.get_problem(number, instance=2, dimension=70)(X)
    assert_allclose(suites.get("bbob", number, 70, instance=2)(X), expected, rtol=1e-9, atol=1e-9)
