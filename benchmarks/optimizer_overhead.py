"""Each optimiser's own time per evaluation on a UAV problem, beside SciPy's DE in the same run."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import differential_evolution

import suites
from ela.optimizers import METHODS, minimize

DIMS = (15, 30, 60)


def overhead(problem: suites.Problem, run: Callable[[suites.Problem], object]) -> float:
    """Microseconds an evaluation outside the objective; the best of three runs."""
    inside = count = 0

    def timed(X: np.ndarray) -> np.ndarray:
        nonlocal inside, count
        start = time.perf_counter()
        values = problem(X)
        inside, count = inside + time.perf_counter() - start, count + len(X)
        return values

    times = []
    for _ in range(3):
        inside, count, start = 0, 0, time.perf_counter()
        run(replace(problem, _evaluate=timed))
        times.append((time.perf_counter() - start - inside) / count)
    return 1e6 * min(times)


def scipy_de(problem: suites.Problem) -> None:
    start = np.random.default_rng(0).uniform(problem.lower, problem.upper, (100, problem.dim))
    differential_evolution(
        lambda X: problem(X.T),
        np.column_stack([problem.lower, problem.upper]),
        strategy="rand1bin",
        init=start,
        maxiter=100,
        polish=False,
        vectorized=True,
        updating="deferred",
        seed=0,
    )


def main() -> None:
    problems = [suites.get("uav", 10, dim) for dim in DIMS]
    peer = [overhead(problem, scipy_de) for problem in problems]
    print(f"| method | {' | '.join(f'dimension {d}' for d in DIMS)} |\n|---|{'---:|' * len(DIMS)}")
    for method in METHODS:
        own = [overhead(p, partial(minimize, method=method, budget=1000 * p.dim)) for p in problems]
        cells = [
            f"{ours:.1f} µs ({ours / theirs:.2f})" for ours, theirs in zip(own, peer, strict=True)
        ]
        print(f"| {method} | {' | '.join(cells)} |", flush=True)
    print(f"| SciPy's vectorised DE | {' | '.join(f'{value:.1f} µs' for value in peer)} |")


if __name__ == "__main__":
    main()
