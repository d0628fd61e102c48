"""What every method promises."""

import numpy as np
import pytest

import suites
from ela.optimizers import METHODS, minimize
from suites import Problem

pytestmark = [pytest.mark.parametrize("method", METHODS), pytest.mark.filterwarnings("error")]
UAV = suites.get("uav", 2, dim=6)
CASES = {
    "a UAV problem": (UAV, UAV.lower, UAV.upper),
    "a slope out of a far box": (lambda X: -X.sum(axis=1), [500, -1e4, 0], [501, -9e3, 1e-3]),
    "one dimension": (lambda X: np.sin(9 * X[:, 0]) * X[:, 0], [-1], [2]),
    "a fixed variable": (lambda X: (X**2).sum(axis=1), [3, -1, -1], [3, 1, 1]),
    "a plateau": (lambda X: np.zeros(len(X)), [0, 0], [1, 1]),
    "holes": (
        lambda X: np.select([X[:, 0] > 0.5, X[:, 1] > 0.5], [np.nan, -np.inf], X[:, 2]),
        0,
        [1] * 3,
    ),
}


@pytest.mark.parametrize("budget", [1, 137, 4001])
@pytest.mark.parametrize("case", CASES)
def test_a_method_keeps_to_box_and_budget_and_returns_its_best(method, case, budget):
    function, lower, upper = CASES[case]
    calls = []

    def watched(X):
        calls.append(X.copy())
        return function(X)

    problem = Problem.from_function(watched, lower, upper, vectorized=True)
    result = minimize(problem, method, budget=budget, seed=1)
    X = np.vstack(calls)
    values = np.nan_to_num(function(X), nan=np.inf, neginf=np.inf)
    assert len(X) == result.evaluations == budget
    assert ((problem.lower <= X) & (problem.upper >= X)).all()
    assert result.value == values.min()
    assert (result.x == X[values.argmin()]).all()
    assert (result.history == np.minimum.accumulate(values)).all()


def test_a_method_repeats_under_a_seed(method):
    first, again, other = (minimize(UAV, method, budget=1500, seed=s).history for s in (3, 3, 4))
    assert (first == again).all()
    assert (first == other).all() == (method in ("birmin", "i-dtc-gl"))


def test_a_method_solves_a_sphere(method):
    sphere = suites.get("bbob", 1, dim=3)
    assert minimize(sphere, method, budget=30_000).value - sphere.optimum < 1e-6
