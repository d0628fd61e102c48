"""Measure the novelty test: its false alarms, its power, and its invariance to units."""

import argparse
import warnings
from collections import defaultdict
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import qmc

import ela
import suites
from suites import Problem

# Functions of v in [−1, 1]^dim that are unlike any benchmark function.
STRANGERS = {
    "dome": lambda v: -(v**2).sum(axis=1),
    "step": lambda v: (v[:, 0] > 0) + 0.01 * v[:, 1],
    "cliff": lambda v: -np.exp(3 * v[:, :3].sum(axis=1)),
    "saddle": lambda v: v[:, 0] * v[:, 1],
    "parity": lambda v: np.sign(v[:, :3]).prod(axis=1),
    "needle": lambda v: -np.exp(-30 * (v[:, :3] ** 2).sum(axis=1)),
    "terraces": lambda v: np.floor(2 * v[:, 0]) + 1e-3 * v.sum(axis=1),
    "ring": lambda v: np.abs(np.hypot(v[:, 0], v[:, 1]) - 0.7),
}


def strangers(dim: int) -> list[Problem]:
    box = [-1] * dim, [1] * dim
    return [Problem.from_function(f, *box, name=k, vectorized=True) for k, f in STRANGERS.items()]


def in_other_units(problem: Problem, rng: np.random.Generator) -> Problem:
    """Each axis and y get a unit between 0.001 and 1,000 times their own, and another origin."""
    unit = 10 ** rng.uniform(-3, 3, problem.dim + 1)
    origin = unit * rng.uniform(-100, 100, problem.dim + 1)
    return Problem.from_function(
        lambda X: origin[-1] + unit[-1] * problem((X - origin[:-1]) / unit[:-1]),
        origin[:-1] + unit[:-1] * problem.lower,
        origin[:-1] + unit[:-1] * problem.upper,
        vectorized=True,
    )


def samples(problems: list[Problem], unit_points: np.ndarray) -> list[tuple]:
    """As a user would bring them: X and y, without bounds."""
    points = [problem.lower + unit_points * (problem.upper - problem.lower) for problem in problems]
    return [(X, problem(X)) for problem, X in zip(problems, points, strict=True)]


def trial(dim: int, seed: int) -> dict[str, list[bool]]:
    rng = np.random.default_rng([dim, seed])
    check = partial(ela.check_novelty, seed=seed)
    unseen, unlike = suites.load("bbob", dim, instance=2 + seed), strangers(dim)
    paper = {problem.family for problem in suites.load("cec", dim)}
    cec = [p for year in ("cec2014", "cec2017") for p in suites.load(year, dim)]
    groups = {
        "false alarms: unseen BBOB instances": unseen,
        "false alarms: the 12 CEC functions outside the reference": [
            problem for problem in cec if problem.family not in paper
        ],
        **{f"power: {problem.name}": [problem] for problem in unlike},
        "UAV instances novel, unit": suites.load("uav", dim // 3 * 3) if dim % 3 == 0 else [],
        "rescaled": [in_other_units(problem, rng) for problem in (*unseen, *unlike)],
    }
    verdicts = iter(check([problem for group in groups.values() for problem in group])["novel"])
    found = {name: [next(verdicts) for _ in group] for name, group in groups.items()}
    before = [
        v for name in found if name.startswith("power") or "BBOB" in name for v in found[name]
    ]
    found["verdicts changed by other units"] = list(np.not_equal(before, found.pop("rescaled")))

    for name, points in {
        "Latin hypercube samples": qmc.LatinHypercube(dim, seed=rng).random(250 * dim),
        "samples of 50·dim points": rng.random((50 * dim, dim)),
    }.items():
        found[f"false alarms: {name}"] = list(check(samples(unseen, points))["novel"])
    if dim % 3 == 0:
        found["UAV instances novel, raw"] = list(
            check(suites.load("uav", dim), space="raw")["novel"]
        )
        new = [
            suites.uav.generate_problem(100 * seed + k, threats=15 + k % 2 * 15, waypoints=dim // 3)
            for k in range(24)
        ]
        found["false alarms: new scenarios against the 56"] = list(
            check(new, against="uav")["novel"]
        )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = range(parser.parse_args().seeds)
    warnings.simplefilter("ignore")
    cells: dict[str, dict[str, str]] = defaultdict(dict)
    for dim in (10, 30):
        trials = [trial(dim, seed) for seed in seeds]
        for name in trials[0]:
            if verdicts := [verdict for each in trials for verdict in each[name]]:
                share = f"{sum(verdicts)} of {len(verdicts)} ({np.mean(verdicts):.1%})"
                cells[f"dimension {dim}"][name] = share
    print(pd.DataFrame(cells).sort_index().to_string(na_rep="-"))


if __name__ == "__main__":
    main()
