"""The many ways to name problems, turned into one list."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import suites
from ela._table.layout import unique_names
from suites import Problem
from suites.uav import Scenario


def listed(items: Any) -> list[Any]:
    """One thing or many, as a list. Foreign problems are wrapped, and anything else is kept."""
    single = isinstance(items, str) or callable(items) or not isinstance(items, Iterable)
    # One at a time: a cocoex suite frees each problem when it goes on to the next.
    return [suites.as_problem(i) if callable(i) else i for i in ([items] if single else items)]


def gather(items: Any, dim: int | None = None) -> list[Problem]:
    """Problems with distinct names. Given `dim`, suites may be named, and all must have it."""
    problems: list[Problem] = []
    seen = set()
    for item in listed(items):
        if isinstance(item, str) and dim is not None:
            # Suites overlap (cec, cec2014); a problem belongs to the first that has it.
            problems += [p for p in suites.load(item, dim) if p.fingerprint not in seen]
            seen = {problem.fingerprint for problem in problems}
        elif isinstance(item, Scenario) and dim is not None:
            problems.append(item.problem(waypoints=waypoints_for(dim)))
        else:
            problems.append(suites.as_problem(item))
    for problem in problems:
        if dim is not None and problem.dim != dim:
            raise ValueError(f"{problem.name} has dimension {problem.dim}, where {dim} is needed")
    if not problems:
        raise ValueError("no problems were given")
    names = unique_names(problem.name for problem in problems)
    return [p if p.name == n else replace(p, name=n) for p, n in zip(problems, names, strict=True)]


def waypoints_for(dim: int) -> int:
    if dim % 3 or dim < 3:
        nearest = 3 * max(1, round(dim / 3))
        raise ValueError(f"a UAV scenario needs a multiple of 3 such as {nearest}, not dim {dim}")
    return dim // 3
