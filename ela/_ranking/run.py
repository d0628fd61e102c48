"""Run methods × problems × budgets × seeds."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ela._ranking.study import FORMAT, Study, checkpoints
from ela._runtime.files import stamp
from ela._runtime.memory import memory_limit
from ela._runtime.versions import versions
from ela._runtime.workers import Failure, Workers, can_travel
from ela._table import Sampling, gather, listed, measure, tabulate
from ela.optimizers import METHODS, minimize
from ela.optimizers._minimize import DEFINITIONS, check_budget, check_method, check_run_fits
from suites import Problem
from suites.common.checks import whole_number
from suites.common.warning import warn
from suites.common.writing import PathLike
from suites.uav import UavProblem


@dataclass(frozen=True)
class Run:
    problem: Problem
    budget: int  # per dimension
    method: str
    number: int
    seed: int


def rank_optimizers(
    problems: Any = "uav",
    *,
    dims: Sequence[int] = (15,),
    budgets: Sequence[int] = (1000,),
    methods: Sequence[str] = METHODS,
    runs: int = 1,
    seed: int = 0,
    features: bool = True,
    jobs: int | None = None,
    client: Any = None,
    cache: PathLike | None = None,
    progress: bool = False,
    max_memory: float | None = None,
) -> Study:
    """Run optimisers on problems, and rank them as Shehadeh & Kůdela (2025) do.

    Parameters
    ----------
    problems
        Names of suites and UAV scenarios, taken in each of `dims`; and problems, as they are.
    dims : sequence of int
        For a UAV problem, three times the number of waypoints.
    budgets : sequence of int
        Evaluations per dimension.
    methods : sequence of str
        Of `optimizers.METHODS`.
    runs : int
        Of each method on each problem. Their median is ranked.
    seed : int
        Each problem's runs get their own seeds from it, the same for all methods.
    features : bool
        Also compute landscape features, to test whether they predict the ranking.
    jobs, client, cache, progress, max_memory
        As in `feature_table`.
    """
    methods = list(dict.fromkeys(map(check_method, listed(methods))))
    budgets = sorted(set(map(check_budget, listed(budgets))))
    if len(methods) < 2 or not budgets:
        raise ValueError("a ranking needs at least two methods and a budget")
    whole_number(runs, "runs", least=1)
    by_dim = _by_dim(listed(problems), listed(dims))
    workers, sampling = Workers(jobs, client, cache, progress, max_memory), Sampling(seed)
    designs = {dim: sampling.design(dim) for dim in by_dim}
    for design in designs.values() if features else []:
        sampling.options(design, workers)

    tasks = [
        Run(problem, budget, method, number, _seed(seed, number, problem.name))
        for group in by_dim.values()
        for problem, budget, number, method in product(group, budgets, range(runs), methods)
    ]
    results = _execute(tasks, workers)
    failed = {
        f"{task.method} on {task.problem.name} in dimension {task.problem.dim}": result.reason
        for task, result in zip(tasks, results, strict=True)
        if isinstance(result, Failure)
    }
    if failed and all(isinstance(result, Failure) for result in results):
        raise ValueError("every run failed, first {}: {}".format(*next(iter(failed.items()))))
    for reason, first in {reason: name for name, reason in reversed(failed.items())}.items():
        warn(f"{first} failed, so that problem is not ranked: {reason}")

    tables = _tables(tasks, results)
    if features:
        rows = [
            r for d in by_dim for r in measure(by_dim[d], ["unit"], designs[d], sampling, workers)
        ]
        tables["features"] = tabulate(rows, {})
    settings = {"dims": list(by_dim), "budgets": budgets, "methods": methods}
    settings |= {"runs": runs, "seed": seed}
    summary = stamp(*FORMAT) | {"settings": settings, "versions": versions(), "failed": failed}
    uav = {(p.name, d): p for d in by_dim for p in by_dim[d] if isinstance(p, UavProblem)}
    return Study._of(tables, summary, uav)


def _by_dim(items: list[Any], dims: list[int]) -> dict[int, list[Problem]]:
    wanted: dict[int, list[Any]] = {}
    for item in items:
        for dim in [item.dim] if isinstance(item, Problem) else dict.fromkeys(dims):
            wanted.setdefault(whole_number(dim, "a dimension", least=1), []).append(item)
    if not wanted:
        raise ValueError("no problems were given")
    return {dim: gather(wanted[dim], dim) for dim in sorted(wanted)}


def _seed(seed: int, number: int, name: str) -> int:
    """One seed for all problems would correlate results that the tests take as independent."""
    return int(
        np.random.SeedSequence([seed, number, zlib.crc32(name.encode())]).generate_state(1)[0]
    )


def _execute(tasks: list[Run], workers: Workers) -> list[Any]:
    sizes = {(task.method, task.problem.dim, task.budget * task.problem.dim) for task in tasks}
    need = max(check_run_fits(*size, workers.max_memory) for size in sorted(sizes))
    if workers.client is None:
        workers = replace(
            workers, jobs=min(workers.count, int(memory_limit(workers.max_memory) // need))
        )
    scipy = versions()["scipy"]  # it does the local searches

    def key(task: Run) -> Any:
        problem = task.problem
        what = [problem.fingerprint, problem.lower.tolist(), problem.upper.tolist()]
        how = [DEFINITIONS, scipy, task.method, task.budget, task.seed]
        return ["run", *what, *how] if problem.fingerprint else None

    longest = max(size for *_, size in sizes)
    return workers.run(
        partial(_run_batch, workers.max_memory),
        tasks,
        key=key,
        group=lambda task: task.problem,
        batch=max(1, min(12, 400_000 // longest)),  # an interruption loses seconds, no more
        processes=all(map(can_travel, {task.problem for task in tasks})),
        label="runs",
    )


def _run_batch(max_memory: float | None, tasks: list[Run]) -> list[Any]:
    results: list[Any] = []
    for task in tasks:
        budget = task.budget * task.problem.dim
        try:
            found = minimize(
                task.problem, task.method, budget=budget, seed=task.seed, max_memory=max_memory
            )
        except ValueError as error:
            results.append(Failure.of(error))
            continue
        curve = found.history[np.minimum(checkpoints(budget), found.evaluations) - 1]
        results.append(
            {"evaluations": found.evaluations, "x": found.x.tolist(), "curve": curve.tolist()}
        )
    return results


def _tables(tasks: Iterable[Run], results: Iterable[Any]) -> dict[str, pd.DataFrame]:
    @cache
    def threats(problem: Problem) -> float:
        return len(problem.scenario.threats) if isinstance(problem, UavProblem) else np.nan

    runs, points, curves = [], [], []
    for task, result in zip(tasks, results, strict=True):
        problem, done = task.problem, not isinstance(result, Failure)
        which = {"problem": problem.name, "dim": problem.dim, "budget": task.budget}
        which |= {"method": task.method, "run": task.number}
        runs.append(
            which
            | {
                "seed": task.seed,
                "value": result["curve"][-1] if done else np.nan,
                "evaluations": result["evaluations"] if done else 0,
                "suite": problem.suite,
                "family": problem.family,
                "optimum": np.nan if problem.optimum is None else problem.optimum,
                "threats": threats(problem),
            }
        )
        if done:
            points.append(which | {"x": " ".join(map(repr, result["x"]))})
            at = checkpoints(task.budget * problem.dim).tolist()
            curves += [(*which.values(), *pair) for pair in zip(at, result["curve"], strict=True)]
    return {
        "runs": pd.DataFrame(runs),
        "best_points": pd.DataFrame(points),
        "convergence": pd.DataFrame(curves, columns=[*which, "evaluations", "value"]),
    }
