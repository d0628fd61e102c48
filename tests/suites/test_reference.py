from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import suites

ROWS = pd.read_csv(Path(__file__).with_name("reference_values.csv"), comment="#")


def reference_point(problem, index):
    t = (index + 1) * 0.6180339887498949 * np.arange(1, problem.dim + 1) + 0.137 * (index + 1)
    return problem.lower + t % 1 * (problem.upper - problem.lower)


@pytest.mark.parametrize("row", list(ROWS.itertuples()), ids=lambda r: f"{r.suite}-{r.function}")
def test_meets_the_reference_value(row):
    p = suites.get(row.suite, row.function, row.dim, instance=row.instance)
    assert p(reference_point(p, row.point)) == pytest.approx(row.value, rel=1e-9, abs=1e-9)
