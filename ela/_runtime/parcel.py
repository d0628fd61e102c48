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
    y, errors = problem.attempt(X)
    return Parcel(y, [errors.get(row) for row in range(len(X))], time.perf_counter() - start)
