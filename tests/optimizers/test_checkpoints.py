"""(Evaluations, best value) at the end of three iterations of the authors' code, under Octave.

On uav-flat only the first is used. After it the trace hangs on ties between paths of equal length,
and rounding the cost in its 15th digit already changes it.
"""

from contextlib import suppress

import pytest

from benchmarks.reference_problems import PROBLEMS
from ela.optimizers import minimize
from ela.optimizers._birmin import birmin
from ela.optimizers._objective import BudgetSpent, Objective
from suites import Problem

I_DTC_GL = {  # iterations 10, 30 and 60
    "ellipsoid": [(113, 7650947.639), (1199, 142650.3179), (5767, 753.4642471)],
    "rastrigin": [(117, 143.7668593), (1239, 103.6538323), (4977, 76.66403648)],
    "schwefel12": [(79, 67.03886402), (455, 40.85792547), (1849, 20.52131986)],
    "rosenbrock": [(113, 29324.19611), (1147, 449.6709753), (4677, 105.3543796)],
    "uav-flat": [(87, 4721.45344)],
}
BIRMIN = {  # iterations 10, 50 and 200, without the local search
    "ellipsoid": [(42, 1796569.96), (290, 671263.7081), (1970, 12.09122572)],
    "rastrigin": [(48, 201.4583881), (488, 62.42183827), (3850, 24.89274357)],
    "schwefel12": [(48, 233.4253354), (466, 70.9135558), (2718, 25.4887175)],
    "rosenbrock": [(48, 41933.77561), (764, 262.9486849), (7214, 75.97961859)],
    "uav-flat": [(58, 17637.68644)],
}


def traced(name):
    """The problem, and a list that gets an entry for each call, which is for each iteration."""
    problem, trace = PROBLEMS[name], []

    def function(X):
        values, (count, best) = problem(X), trace[-1] if trace else (0, float("inf"))
        trace.append((count + len(X), min(best, values.min())))
        return values

    return Problem.from_function(function, problem.lower, problem.upper, vectorized=True), trace


def assert_meets(found, expected):
    found = found[: len(expected)]
    assert [count for count, _ in found] == [count for count, _ in expected]
    assert [best for _, best in found] == pytest.approx([best for _, best in expected], rel=1e-9)


@pytest.mark.parametrize("name", I_DTC_GL)
def test_i_dtc_gl_meets_its_checkpoints(name):
    problem, trace = traced(name)
    minimize(problem, "i-dtc-gl", budget=8000)
    assert_meets([trace[k] for k in (10, 30, 60)], I_DTC_GL[name])


@pytest.mark.parametrize("name", BIRMIN)
def test_birmin_meets_its_checkpoints(name):
    problem, trace = traced(name)
    with suppress(BudgetSpent):
        birmin(Objective(problem, 9000), None, polish=False)
    assert_meets([trace[k] for k in (10, 50, 200)], BIRMIN[name])


def test_birmin_polishes_beyond_its_partition():
    assert minimize(PROBLEMS["schwefel12"], "birmin", budget=15_000).value < 1e-9
