"""Each stochastic method beside eleven runs of its authors' code, at 15,000 evaluations."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import benchmarks.reference_problems as reference
import suites
from ela.optimizers import METHODS, minimize

THEIRS = pd.read_csv(Path(reference.__file__).with_name("optimizer_runs.csv"), comment="#")
# How far our median of three may lie outside their range. Between the methods, results differ by
# 13 decades on the first problem and by one on the second.
FACTORS = {"schwefel12": 10, "rastrigin": 1.5}


@pytest.mark.parametrize("problem", FACTORS)
@pytest.mark.parametrize(
    "method", ["de", "pso", "agsk", "apgsk", "ea4eig", "ebowcmar", "lshade", "elshade"]
)
def test_a_method_does_as_well_as_its_authors_code(method, problem):
    row = THEIRS[(THEIRS["method"] == method) & (THEIRS["problem"] == problem)]
    theirs = np.array(row["best"].item().split(), float)
    function = reference.PROBLEMS[problem]
    ours = np.median([minimize(function, method, budget=15_000, seed=s).value for s in range(3)])
    assert theirs.min() / FACTORS[problem] < ours < theirs.max() * FACTORS[problem]


def test_no_method_is_another_one():
    problem = suites.get("bbob", 15, dim=3)
    assert len({minimize(problem, m, budget=1500).history.tobytes() for m in METHODS}) == 12
