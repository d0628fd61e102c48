"""What turns a formula of BBOB, CEC or ABS into a Problem."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from suites._problem import Array, Problem, read_only

Objective = Callable[[Array], Array]

# Part of every fingerprint: raise it when a change alters any value, so that caches expire.
DEFINITIONS = 1

# Coordinates evaluated at once. Temporaries then stay in the cache, however many points come.
_BLOCK = 2**13


class Lazy:
    """The objective `build(*args)`, built at the first call and pickled as that recipe."""

    def __init__(self, build: Callable[..., Objective], *args: int) -> None:
        self._build, self._args = build, args

    def __reduce__(self) -> tuple[Any, ...]:
        return Lazy, (self._build, *self._args)

    @cached_property
    def _objective(self) -> Objective:
        # Threads that race here build equal objectives, so either may win.
        return self._build(*self._args)

    def __call__(self, X: Array) -> Array:
        y = np.empty(len(X))
        rows = max(_BLOCK // X.shape[1], 64)
        for start in range(0, len(X), rows):
            y[start : start + rows] = self._objective(X[start : start + rows])
        return y


def benchmark(
    objective: Lazy,
    *,
    suite: str,
    family: str,
    instance: str = "",
    dim: int,
    bound: float,
    optimum: float,
    generated: bool = False,
) -> Problem:
    """The problem named `family + instance` on the cube [−bound, bound]^dim."""
    return Problem(
        name=family + instance,
        suite=suite,
        lower=_corner(-bound, dim),
        upper=_corner(bound, dim),
        family=family,
        optimum=optimum,
        generated=generated,
        fingerprint=f"{family}{instance}_d{dim}_v{DEFINITIONS}",
        _evaluate=objective,
    )


@lru_cache(maxsize=4)
def _corner(value: float, dim: int) -> Array:
    return read_only(np.full(dim, value))
