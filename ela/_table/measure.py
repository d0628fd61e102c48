"""Evaluate problems on a design and compute their features, on whichever workers there are."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from ela import features
from ela._arrays import Array
from ela._design import Design
from ela._runtime.memory import memory_limit
from ela._runtime.once import Once
from ela._runtime.threads import serial_blas
from ela._runtime.workers import Failure, Workers, can_travel
from ela._table.layout import LABELS
from ela.samples import Sample
from suites import Problem

Task = tuple[Problem, str]  # and the space

# A worker keeps its engine from batch to batch, and with it the work on the design.
_engines = Once(1)


@dataclass(frozen=True)
class Sampling:
    """Every choice that affects a problem's features."""

    seed: int = 0
    samples_per_dim: int = 250
    sampler: str = "uniform"
    engine: str = "fast"
    big_regression: bool = True

    def design(self, dim: int) -> Design:
        return Design.seeded(dim, self.samples_per_dim, self.sampler, self.seed)

    def options(self, design: Design, workers: Workers) -> features.Options:
        """The engine's options. Refuses at once what cannot work."""
        options = features.Options(
            engine=self.engine, big_regression=self.big_regression, max_memory=workers.max_memory
        )
        features.check_engine(options)
        if design.size < features.MIN_POINTS:
            raise ValueError(
                f"features need at least {features.MIN_POINTS} points, got {design.size}: "
                "raise the samples per dimension"
            )
        features.check_fits(design.size, design.dim, options)
        if workers.client is not None:
            return options
        # Use as many of the cores as the memory allows.
        for threads in range(workers.count, 1, -1):
            need = features.estimate_memory(
                design.size, design.dim, wider := replace(options, threads=threads)
            )
            if need <= memory_limit(workers.max_memory):
                return wider
        return options


@dataclass(frozen=True)
class Row:
    """One problem in one space. If it failed, all its features are NaN."""

    problem: str
    suite: str
    family: str
    dim: int
    space: str
    values: dict[str, float]
    undefined: dict[str, str]
    failure: str | None = None


def measure(
    problems: Sequence[Problem],
    spaces: Sequence[str],
    design: Design,
    sampling: Sampling,
    workers: Workers,
) -> list[Row]:
    """A row for each problem in each space, problem by problem."""
    options = sampling.options(design, workers)
    slow = options.engine == "pflacco"
    definitions = [features.DEFINITIONS, options.engine, slow and version("pflacco")]
    shared = ["features", *definitions, options.big_regression, design.digest]

    def key(task: Task) -> Any:
        problem, space = task
        box = [problem.lower.tolist(), problem.upper.tolist()]
        return [*shared, problem.fingerprint, box, space] if problem.fingerprint else None

    def shape(task: Task) -> bytes:
        width = task[0].upper - task[0].lower
        return (width / width.max()).tobytes()

    tasks = [(problem, space) for problem in problems for space in spaces]
    try:
        results = replace(workers, jobs=options.threads).run(
            partial(_measure_batch, design, options),
            tasks,
            key=key,
            group=shape,
            batch=len(spaces) * (1 if slow else 6),
            # Our kernels release the GIL; pflacco does not.
            processes=slow and all(map(can_travel, problems)),
            label="features",
        )
    finally:
        _engines.clear()
    return [
        _row(problem.name, problem.suite, problem.family, design.dim, space, result)
        for (problem, space), result in zip(tasks, results, strict=True)
    ]


def measure_sample(
    sample: Sample, spaces: Sequence[str], sampling: Sampling, workers: Workers
) -> list[Row]:
    design = Design.at(sample.unit_points(), sampling.seed)
    options = replace(sampling.options(design, workers), single_use=True)
    engine = features.open_engine(design.points(), options)
    results = [_features(engine, sample.y, sample.lower, sample.upper, space) for space in spaces]
    return [
        _row(sample.name, "user", sample.name, design.dim, space, result)
        for space, result in zip(spaces, results, strict=True)
    ]


def tabulate(rows: Iterable[Row], design: dict[str, Any]) -> pd.DataFrame:
    """The rows as a table, which remembers its design in ``attrs``."""
    records = [{label: getattr(row, label) for label in LABELS} | row.values for row in rows]
    table = pd.DataFrame(records, columns=[*LABELS, *features.NAMES])
    table.attrs["design"] = design
    return table


def _measure_batch(design: Design, options: features.Options, tasks: list[Task]) -> list[Any]:
    def prepare() -> tuple[Array, features.Engine]:
        points = design.points()
        return points, features.open_engine(points, options)

    points, engine = _engines.get((design.digest, options), prepare)
    evaluated = Once(1)  # both spaces use the same y

    def evaluate(problem: Problem) -> Array | Failure:
        try:
            X = problem.lower + points * (problem.upper - problem.lower)
            with serial_blas():
                return problem(np.minimum(X, problem.upper, out=X))
        except Exception as error:
            return Failure.of(error)

    results = []
    for problem, space in tasks:
        y = evaluated.get(problem, partial(evaluate, problem))
        failed = isinstance(y, Failure)
        results.append(y if failed else _features(engine, y, problem.lower, problem.upper, space))
    return results


def _features(engine: features.Engine, y: Any, lower: Array, upper: Array, space: str) -> Any:
    if space == "unit":
        lower, upper = np.zeros_like(lower), np.ones_like(upper)
    try:
        return asdict(engine.features(features.checked_response(y, len(y)), lower, upper - lower))
    except (ValueError, MemoryError) as error:
        return Failure.of(error)


def _row(name: str, suite: str, family: str, dim: int, space: str, result: Any) -> Row:
    if isinstance(result, Failure):
        blank = dict.fromkeys(features.NAMES, math.nan)
        return Row(name, suite, family, dim, space, blank, {}, result.reason)
    return Row(name, suite, family, dim, space, **result)
