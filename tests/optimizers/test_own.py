"""A user's method is held to the contract, whatever it tries."""

import numpy as np
import pytest
from scipy.optimize import Bounds, differential_evolution

import suites
from ela.optimizers import minimize


def greedy(f, lower, upper, budget, seed):
    rng = np.random.default_rng(seed)
    while True:
        try:
            f(rng.normal(0, 100, len(lower)))
            f(rng.normal(0, 100, (7, len(lower))).tolist())
        except Exception:
            continue


def scipy_de(f, lower, upper, budget, seed):
    differential_evolution(f, Bounds(lower, upper), maxiter=budget, tol=0, seed=seed)


def cma_es(f, lower, upper, budget, seed):
    import cma

    options = {"bounds": [0, 1], "seed": seed + 1, "verbose": -9}
    cma.fmin2(
        lambda u: f(lower + u * (upper - lower)), [0.5] * len(lower), 0.3, options, restarts=9
    )


@pytest.mark.parametrize("method", [greedy, scipy_de, cma_es])
def test_a_users_method_keeps_to_box_and_budget(method, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    calls = []
    problem = suites.Problem.from_function(
        lambda x: calls.append(x) or x @ x, [-1, 3, 1], [1, 3, 2]
    )
    result = minimize(problem, method, budget=301, seed=2)
    X = np.array(calls)
    assert len(X) == result.evaluations == 301
    assert ((problem.lower <= X) & (problem.upper >= X)).all()
    assert result.value == min(x @ x for x in X) == problem(result.x)
    assert minimize(problem, method, budget=301, seed=2).value == result.value


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (lambda f, lower, upper, budget, seed: None, "without calling f"),
        (lambda f, lower, upper, budget, seed: f([0]), "points of length 2"),
        (lambda f: None, "must take the arguments"),
    ],
)
def test_a_method_that_breaks_the_contract_is_told_how(method, cause):
    with pytest.raises(ValueError, match=cause):
        minimize(suites.get("bbob", 1, dim=2), method, budget=10)
