"""Problems to features to spaces to embeddings, once for each space."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ela._comparison import control
from ela._comparison.replicates import sampling_noise, spread
from ela._comparison.result import FORMAT, Comparison
from ela._comparison.separation import novelty, separation
from ela._comparison.verification import verify as verify_rows
from ela._design import SPACES, Design, warn_if_uneven
from ela._embedding import METHODS, MIN_PROBLEMS, embed_by_every_method, warming_up
from ela._runtime.cache import Cache
from ela._runtime.files import plain, stamp
from ela._runtime.versions import versions
from ela._runtime.workers import Workers
from ela._space import FeatureSpace, check_threshold
from ela._table import (
    Row,
    Sampling,
    describe_gaps,
    gather,
    listed,
    measure,
    measure_sample,
    tabulate,
    unique_names,
)
from ela.samples import Sample
from suites import Problem
from suites.common.checks import whole_number
from suites.common.warning import warn
from suites.common.writing import PathLike

PAPER_SUITES = ("uav", "bbob", "cec", "abs")


def compare_suites(
    suites: Any = PAPER_SUITES,
    *,
    dim: int = 30,
    seed: int = 0,
    samples_per_dim: int = 250,
    sampler: str = "uniform",
    engine: str = "fast",
    corr_threshold: float = 0.95,
    replicates: int = 1,
    verify: int = 0,
    big_regression: bool = True,
    jobs: int | None = None,
    client: Any = None,
    cache: PathLike | None = None,
    progress: bool = False,
    max_memory: float | None = None,
) -> Comparison:
    """Compare suites of problems as section 2.3 of Shehadeh & Kůdela (2025) does.

    Parameters
    ----------
    suites
        Names of suites, and any problems, UAV scenarios or `Sample` objects to show among them.
        If the samples share their points, everything is measured at those.
    dim : int
    corr_threshold : float
        As in `FeatureSpace.fit`.
    replicates : int
        Repeat on this many designs, with the seeds ``seed, seed + 1, …``. The first is shown.
    verify : int
        Recompute this many problems with pflacco, and record the deviations in the summary.
    seed, samples_per_dim, sampler, engine, big_regression
    jobs, client, cache, progress, max_memory
        As in `feature_table`.
    """
    whole_number(dim, "the dimension", least=1)
    whole_number(replicates, "replicates", least=1)
    whole_number(verify, "verify", least=0)
    check_threshold(corr_threshold)
    items = listed(suites)
    samples = [item for item in items if isinstance(item, Sample)]
    problems = gather([item for item in items if not isinstance(item, Sample)], dim)
    if len(problems) + len(samples) < MIN_PROBLEMS:
        raise ValueError(f"a comparison needs at least {MIN_PROBLEMS} problems")
    if samples and replicates > 1:
        raise ValueError("a sample cannot be drawn again: leave it out, or do without replicates")
    sampling = Sampling(seed, samples_per_dim, sampler, engine, big_regression)
    workers = Workers(jobs, client, cache, progress, max_memory)
    design = _design(samples, dim, sampling)
    sampling.options(design, workers)
    if verify:
        replace(sampling, engine="pflacco", big_regression=True).options(design, workers)

    with warming_up():
        designs = [design, *(replace(design, seed=seed + k) for k in range(1, replicates))]
        runs = [_measure_all(problems, samples, each, sampling, workers) for each in designs]
        rows, control_rows = runs[0]
        for line in describe_gaps(rows):
            warn(line)
        fits = [
            _fit(own, each, corr_threshold) for (own, _), each in zip(runs, designs, strict=True)
        ]
        figures = [_figures(fit, *run) for fit, run in zip(fits, runs, strict=True)]
        layouts = {
            (name, method): layout
            for name, space in fits[0].items()
            for method, layout in embed_by_every_method(space, seed, Cache(cache)).items()
        }

    settings = {"dim": dim, "suites": list(dict.fromkeys(row.suite for row in rows))}
    settings |= asdict(sampling) | design.describe()
    settings |= {"corr_threshold": corr_threshold, "replicates": replicates}
    summary = stamp(*FORMAT) | {
        "settings": settings,
        "versions": versions(*["pflacco"] * (engine == "pflacco" or verify > 0)),
        "spaces": {
            name: _describe(space, name, layouts, rows) | {"suites": figures[0]["suites"][name]}
            for name, space in fits[0].items()
        },
        "control": figures[0]["control"],
        "generated": [problem.name for problem in problems if problem.generated],
        "failed": {row.problem: row.failure for row in rows if row.failure},
    }
    tables = {"control": tabulate(control_rows, design.describe())} if control_rows else {}
    if replicates > 1:
        repeats = [tabulate(own, {}).assign(replicate=k) for k, (own, _) in enumerate(runs)]
        tables["replicates"] = pd.concat(repeats, ignore_index=True)
        tables["noise"] = sampling_noise(tables["replicates"])
        summary["replicates"] = spread(figures)
    if verify:
        summary["verification"] = verify_rows(problems, rows, verify, design, sampling, workers)

    frames = [frame.assign(space=name, method=method) for (name, method), frame in layouts.items()]
    embedding = pd.concat(frames, ignore_index=True)
    embedding = embedding[["problem", "suite", "space", "method", "x", "y"]]
    return Comparison(tabulate(rows, design.describe()), embedding, fits[0], plain(summary), tables)


def _design(samples: Sequence[Sample], dim: int, sampling: Sampling) -> Design:
    """Features shift with the design, so the suites follow a user's sample where they can."""
    seeded = sampling.design(dim)
    for sample in samples:
        if sample.dim != dim:
            raise ValueError(f"{sample.name} has dimension {sample.dim}, the comparison {dim}")
        warn_if_uneven(sample.unit_points(), sample.name)
    if not samples:
        return seeded
    first, *others = (sample.unit_points() for sample in samples)
    if all(other.shape == first.shape and np.allclose(other, first, 0, 1e-6) for other in others):
        return Design.at(first, sampling.seed)
    warn(
        "the samples have different points, so the suites cannot be measured at theirs: part of "
        "their distance from the suites is due to the design. The novelty test has no such bias"
    )
    return seeded


def _measure_all(
    problems: list[Problem],
    samples: Sequence[Sample],
    design: Design,
    sampling: Sampling,
    workers: Workers,
) -> tuple[list[Row], list[Row]]:
    """The rows of the comparison, space by space, and those of its control."""
    stretched = control.stretched_bbob(problems)
    measured = measure([*problems, *stretched], SPACES, design, sampling, workers)
    rows, control_rows = measured[: 2 * len(problems)], measured[2 * len(problems) :]
    names = unique_names([p.name for p in problems] + [s.name for s in samples])[len(problems) :]
    for sample, name in zip(samples, names, strict=True):
        found = measure_sample(sample, SPACES, sampling, workers)
        rows += [replace(row, problem=name) for row in found]
    return sorted(rows, key=lambda row: row.space), sorted(control_rows, key=lambda row: row.space)


def _fit(rows: list[Row], design: Design, threshold: float) -> dict[str, FeatureSpace]:
    table = tabulate((row for row in rows if not row.failure), design.describe())
    return {
        space: FeatureSpace.fit(table[table["space"] == space], corr_threshold=threshold)
        for space in SPACES
    }


def _figures(
    spaces: dict[str, FeatureSpace], rows: list[Row], control_rows: list[Row]
) -> dict[str, dict[str, Any]]:
    figures: dict[str, dict[str, Any]] = {"suites": {}, "control": {}, "features_kept": {}}
    for name, space in spaces.items():
        own = [row for row in rows if row.space == name]
        figures["suites"][name] = separation(space, own)
        figures["features_kept"][name] = len(space.kept)
        if stretched := [row for row in control_rows if row.space == name]:
            benchmarks = [row for row in own if row.suite in control.BENCHMARKS]
            figures["control"][name] = novelty(stretched, benchmarks)
    return figures


def _describe(
    space: FeatureSpace, name: str, layouts: dict[tuple[str, str], pd.DataFrame], rows: list[Row]
) -> dict[str, Any]:
    return {
        "kept": space.kept,
        "dropped": space.dropped,
        "undefined": {r.problem: r.undefined for r in rows if r.space == name and r.undefined},
        "explained_variance": space.explained_variance,
        "trustworthiness": {m: layouts[name, m].attrs["trustworthiness"] for m in METHODS},
    }
