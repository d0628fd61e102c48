"""From a user's function or sample to the values that features can be computed from."""

from dataclasses import replace

import numpy as np

from ela._design import Design
from ela._runtime.workers import Workers
from ela._table.observed import Observed
from ela._table.sampling import Sampling
from ela.samples import Sample
from suites import Problem


def observe(
    source: Problem | Sample, design: Design, sampling: Sampling, workers: Workers
) -> Observed:
    """Call a function once at each point of the design, and leave out what failed.

    A sample keeps its own points.
    """
    errors = []
    if isinstance(source, Sample):
        name = source.name
        labels = {"name": name, "title": name, "suite": "user", "family": name}
        design, y = Design.at(source.unit_points(), sampling.seed), source.y
    else:
        labels = {key: getattr(source, key) for key in ("name", "title", "suite", "family")}
        points = design.points()
        if (fixed := source.lower == source.upper).any():
            points = np.where(fixed, 0.5, points)
            design = Design.at(points, design.seed)
        X = np.minimum(source.lower + points * (source.upper - source.lower), source.upper)
        y = np.full(len(X), np.nan)
        for rows in [slice(None)] if source.vectorized else [[k] for k in range(len(X))]:
            y[rows], error = source.attempt(X[rows])
            errors += [error] if error else []
    doubts = getattr(source, "doubts", ())
    found = Observed(
        **labels, lower=source.lower, upper=source.upper, design=design, y=y, doubts=doubts
    )
    users = isinstance(source, Sample) or source.foreign
    failed = ~np.isfinite(y) | (np.abs(y) > ((users and sampling.failed_beyond) or np.inf))
    if not failed.any():
        return found
    told = f"{failed.sum()} of {len(y)} evaluations failed"
    first = errors[0] if errors else f"the value {y[failed][0]}"
    if failed.mean() > 0.5:
        return replace(found, failure=f"{told}; the first: {first}")
    doubt = f"{told} and were left out; the first: {first}"
    return replace(found.without(failed), doubts=(*doubts, doubt))
