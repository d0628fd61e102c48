"""Some points, evaluated together. Workers import this, so it imports nothing heavy."""

import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from suites import Problem


class Parcel(NamedTuple):
    y: NDArray[np.float64]
    errors: list[str | None]  # one for each point
    seconds: float


def evaluate_parcel(problem: Problem, X: NDArray[np.float64]) -> Parcel:
    start = time.perf_counter()
    y, errors = [], []
    for points in [X] if problem.vectorized else X[:, None]:
        values, error = problem.attempt(points)
        y.append(values)
        errors += [error] * len(points)
    return Parcel(np.concatenate(y), errors, time.perf_counter() - start)
