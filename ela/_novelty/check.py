"""Measure candidates and reference on the same design, and test the one against the other."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ela._design import SPACES, Design, warn_if_uneven
from ela._novelty.reference import Reference, check_alpha
from ela._novelty.verdicts import Assessment, verdict_table
from ela._runtime.workers import Workers
from ela._table import Row, Sampling, describe_gaps, gather, listed, measure, measure_sample
from ela.samples import Sample
from suites import Problem, as_problem
from suites.common.checks import one_of
from suites.common.warning import warn
from suites.common.writing import PathLike

DEFAULT_REFERENCE = ("bbob", "cec", "abs")

Candidate = Problem | Sample


def check_novelty(
    candidates: Any,
    *,
    against: Any = DEFAULT_REFERENCE,
    alpha: float = 0.05,
    space: str = "unit",
    seed: int = 0,
    samples_per_dim: int = 250,
    sampler: str = "uniform",
    big_regression: bool = True,
    jobs: int | None = None,
    client: Any = None,
    cache: PathLike | None = None,
    progress: bool = False,
    max_memory: float | None = None,
) -> pd.DataFrame:
    """Test whether candidates lie farther from a reference than its members do from each other.

    Parameters
    ----------
    candidates
        One or many of: a `suites.Problem`, a problem from ioh or cocoex, a UAV scenario, a
        `Sample`, a pair ``(X, y)``. For a sample, the reference is evaluated at its points.
    against
        The reference: names of suites, problems, or a list of both.
    alpha : float
        A candidate is novel if its p-value is at most this.
    space : {"unit", "raw"}
        In "raw", a change of units alone can make a problem novel.
    seed, samples_per_dim, sampler, big_regression, jobs, client, cache, progress, max_memory
        As in `feature_table`.

    Returns
    -------
    DataFrame
        A row per candidate, in order:

        - ``name, novel, p_value``, and ``p_adjusted`` for their number (Benjamini–Hochberg);
        - ``distance`` to the ``nearest`` reference problem, and the ``features`` in which they
          differ most, in standard deviations of the reference;
        - ``noise_floor``: how far resampling alone moves that nearest problem;
        - ``smallest_p`` that this reference can give, features ``left_out`` as undefined for the
          candidate, the reference it was tested ``against``, and its ``failure``, if any.

    Examples
    --------
    >>> import suites
    >>> dome = suites.Problem.from_function(lambda x: -(x @ x), [-1] * 10, [1] * 10, name="dome")
    >>> check_novelty([dome, suites.get("bbob", 15, dim=10, instance=7)])["novel"].tolist()
    [True, False]
    """
    sampling = Sampling(seed, samples_per_dim, sampler, big_regression=big_regression)
    workers = Workers(jobs, client, cache, progress, max_memory)
    items = [candidates] if _is_pair(candidates) else listed(candidates)
    parsed = [_candidate(item, number) for number, item in enumerate(items, 1)]
    spaces = [one_of(space, "the space", SPACES)]
    return verdict_table(assess(parsed, against, alpha, spaces, sampling, workers)[space], alpha)


def assess(
    candidates: Sequence[Candidate],
    against: Any,
    alpha: float,
    spaces: Sequence[str],
    sampling: Sampling,
    workers: Workers,
) -> dict[str, list[Assessment]]:
    """For each space, an assessment of each candidate, in order."""
    check_alpha(alpha)
    if not candidates:
        raise ValueError("no candidates were given")
    against = listed(against)
    references = {dim: gather(against, dim) for dim in {each.dim for each in candidates}}
    for problems in references.values():
        check_alpha(alpha, [problem.family for problem in problems])

    found: dict[str, dict[int, Assessment]] = {space: {} for space in spaces}
    for design, members in _by_design(candidates, sampling, workers):
        problems = references[design.dim]
        functions = {i: each for i, each in members.items() if isinstance(each, Problem)}
        samples = {i: each for i, each in members.items() if isinstance(each, Sample)}
        rows = measure([*problems, *functions.values()], spaces, design, sampling, workers)
        for sample in samples.values():
            rows += measure_sample(sample, spaces, sampling, workers)
        for space in spaces:
            own = [row for row in rows if row.space == space]
            resample = partial(_resample, problems, space, design, sampling, workers)
            assessments = _judge(own[: len(problems)], own[len(problems) :], alpha, resample)
            found[space].update(zip([*functions, *samples], assessments, strict=True))

    failures = [f"{a.name}: {a.failure}" for a in found[spaces[0]].values() if a.failure]
    if len(failures) == len(candidates):
        raise ValueError(failures[0])
    for failure in failures:
        warn(f"no verdict for {failure}")
    return {space: [each[i] for i in sorted(each)] for space, each in found.items()}


def _is_pair(item: Any) -> bool:
    arrays = (np.ndarray, pd.DataFrame, pd.Series, list)
    return (
        isinstance(item, tuple | list)
        and len(item) == 2
        and all(isinstance(part, arrays) and not _is_pair(part) for part in item)
    )


def _candidate(item: Any, number: int) -> Candidate:
    if _is_pair(item):
        item = Sample(*item, name=f"sample {number}")
        if len(item.notes) > 1:  # a pair never has bounds; the other note is of rows left out
            warn(f"{item.name}: {item.notes[0]}")
    return item if isinstance(item, Sample) else as_problem(item)


def _by_design(
    candidates: Sequence[Candidate], sampling: Sampling, workers: Workers
) -> list[tuple[Design, dict[int, Candidate]]]:
    """Functions of one dimension share the seeded design; a sample brings its own."""
    groups: dict[int | str, tuple[Design, dict[int, Candidate]]] = {}
    for index, candidate in enumerate(candidates):
        key: int | str = candidate.dim
        design = sampling.design(candidate.dim)
        if isinstance(candidate, Sample):
            design = Design.at(candidate.unit_points(), sampling.seed)
            warn_if_uneven(design.points(), candidate.name)
            key = design.digest
        sampling.options(design, workers)
        groups.setdefault(key, (design, {}))[1][index] = candidate
    return list(groups.values())


def _judge(
    known: list[Row],
    rows: list[Row],
    alpha: float,
    resample: Callable[[list[Row]], list[list[Row]]],
) -> list[Assessment]:
    for line in describe_gaps(row for row in known if row.failure):
        warn(f"left out of the reference: {line}")
    against = " + ".join(dict.fromkeys(row.suite for row in known))
    reference = Reference(known, alpha)
    scores = reference.score(rows)
    nearest = {score.nearest for score in scores if score}
    first, second = map(reference.place, resample([r for r in known if r.problem in nearest]))

    assessments = []
    for row, score in zip(rows, scores, strict=True):
        noise, failure = np.nan, row.failure or "none of the reference's features is defined for it"
        if score:
            moved = (first - second).loc[score.nearest, score.position.index]
            noise, failure = float(np.sqrt((moved**2).sum(min_count=1))), ""
        assessments.append(Assessment(row.problem, against, reference, score, noise, failure))
    return assessments


def _resample(
    problems: list[Problem],
    space: str,
    design: Design,
    sampling: Sampling,
    workers: Workers,
    rows: list[Row],
) -> list[list[Row]]:
    """The problems of these rows, on two independent designs as large as the one in use."""
    names = {row.problem for row in rows}
    chosen = [problem for problem in problems if problem.name in names]

    def measured(seed: int) -> list[Row]:
        seeded = Design(design.dim, design.size, sampling.sampler, seed)
        return measure(chosen, [space], seeded, sampling, replace(workers, progress=False))

    return [rows if design.given is None else measured(design.seed), measured(design.seed + 1)]
