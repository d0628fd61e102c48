"""One entrance to all the methods."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ela._arrays import Array
from ela._runtime.memory import check_memory
from ela._runtime.threads import serial_blas
from ela.optimizers._agsk import agsk
from ela.optimizers._apgsk import apgsk
from ela.optimizers._birmin import birmin
from ela.optimizers._de import de
from ela.optimizers._ea4eig import ea4eig
from ela.optimizers._ebowcmar import ebowcmar
from ela.optimizers._elshade import elshade
from ela.optimizers._idtcgl import i_dtc_gl
from ela.optimizers._lshade import lshade
from ela.optimizers._nm import nelder_mead
from ela.optimizers._objective import BudgetSpent, Objective
from ela.optimizers._swarms import pso, spso
from suites import as_problem
from suites.common.checks import one_of, whole_number

DEFINITIONS = 1  # part of the cache key: raise it when a method's results change

_METHODS: dict[str, Callable[[Objective, np.random.Generator], None]] = {
    "nm": nelder_mead,
    "birmin": birmin,
    "i-dtc-gl": i_dtc_gl,
    "de": de,
    "pso": pso,
    "spso": spso,
    "agsk": agsk,
    "apgsk": apgsk,
    "ea4eig": ea4eig,
    "ebowcmar": ebowcmar,
    "lshade": lshade,
    "elshade": elshade,
}
METHODS = tuple(_METHODS)


@dataclass(frozen=True, eq=False)
class Result:
    """The best point `x` that was evaluated, and its `value`.

    ``history[k]`` is the best value after k + 1 of the `evaluations`.
    """

    x: Array
    value: float
    evaluations: int
    history: Array = field(repr=False)


def minimize(
    problem: Any, method: str, *, budget: int, seed: int = 0, max_memory: float | None = None
) -> Result:
    """Minimise a problem within its box and a budget of evaluations.

    Parameters
    ----------
    problem : suites.Problem
        Or anything that `suites.as_problem` takes. A NaN counts as the worst value.
    method : str
        One of `METHODS`.
    budget : int
    seed : int
        "birmin" and "i-dtc-gl" need none.
    max_memory : float, optional
        Refuse a run estimated to need more GB than this (default: 8).

    Examples
    --------
    >>> import suites
    >>> sphere = suites.get("bbob", 1, dim=5)
    >>> minimize(sphere, "lshade", budget=10_000, seed=1).value - sphere.optimum < 1e-8
    True
    """
    problem, method = as_problem(problem), check_method(method)
    budget, seed = check_budget(budget), whole_number(seed, "the seed", least=0)
    check_run_fits(method, problem.dim, budget, max_memory)
    f = Objective(problem, budget)
    with serial_blas(), suppress(BudgetSpent):
        _METHODS[method](f, np.random.default_rng(seed))
    history = np.minimum.accumulate(np.fmin(f.values[: f.used], np.inf))
    return Result(f.best_x, f.best, f.used, history)


def check_method(method: str) -> str:
    return one_of(str(method).lower(), "the method", METHODS)


def check_budget(budget: float) -> int:
    """Budgets are customarily written as 1e3."""
    whole = isinstance(budget, float) and budget.is_integer()
    return whole_number(int(budget) if whole else budget, "the budget", least=1)


def check_run_fits(method: str, dim: int, budget: int, max_memory: float | None) -> float:
    """The bytes that a run needs. The two DIRECT methods keep every point."""
    per_evaluation = 24 + (8 * dim + 150) * (method in ("birmin", "i-dtc-gl"))
    need = 0.3e9 + budget * per_evaluation + 3000 * dim**2
    work = f"{method} with {budget:,} evaluations in dimension {dim}"
    check_memory(need, max_memory, work=work, remedy="lower the budget")
    return need
