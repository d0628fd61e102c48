"""X and y among the named arrays of a .npz or .mat file."""

from collections.abc import Sequence

import numpy as np

from ela._arrays import Array
from ela.samples._choices import Choice
from ela.samples._limits import check_shape
from ela.samples._roles import split
from ela.samples._table import Column, Table
from ela.samples._vocabulary import OBJECTIVES, key
from suites.common.formats import Refusal

POINTS = {"x", "xs", "points", "samples", "inputs"}
BOUNDS = [("lower", "upper"), ("lb", "ub")]


def split_arrays(
    arrays: dict[str, Array], x: Sequence[Choice] | None, y: Choice | None
) -> tuple[Array, Array, list[str]]:
    """A matrix with a vector, a single matrix that is the whole table, or a vector a column."""
    spare = {name for pair in BOUNDS for name in pair} | {"bounds"}
    arrays = {k: a.squeeze() for k, a in arrays.items() if a.size > 1 and key(k) not in spare}
    matrices = [name for name, array in arrays.items() if array.ndim == 2]
    vectors = [name for name, array in arrays.items() if array.ndim == 1]
    if not matrices and not vectors:
        raise Refusal("holds no numeric vector or matrix")

    if x is not None and any(name in vectors for part in x for name in str(part).split(",")):
        matrices = []
    if not matrices:
        length = max(len(arrays[name]) for name in vectors)
        return _split_columns([(k, arrays[k]) for k in vectors if len(arrays[k]) == length], x, y)
    named = x is not None and len(x) == 1 and x[0] in matrices
    matrix = str(x[0]) if x and named else _one(matrices, POINTS, "X", "--x")
    points = arrays[matrix]
    fitting = [name for name in vectors if len(arrays[name]) in points.shape]
    if y is None and not fitting and (key(matrix) in POINTS or vectors):
        sizes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise Refusal(f"no array holds a y for each row of {matrix} (it has {sizes}): name --y")
    if not fitting or str(y).isdigit():
        return _split_columns([(None, column) for column in points.T], None if named else x, y)

    if y is not None and y not in fitting:
        raise Refusal(f"has no vector {y!r} as long as {matrix}, only {', '.join(fitting)}")
    vector = str(y) if y is not None else _one(fitting, OBJECTIVES, "y", "--y")
    turned = len(points) != len(arrays[vector])
    points = points.T if turned else points
    check_shape(*points.shape)
    if x is not None and not named:
        columns = [(None, column) for column in (*points.T, arrays[vector])]
        return _split_columns(columns, x, len(columns))
    return points, arrays[vector], [f"X is {matrix}{', transposed' * turned}; y is {vector}"]


def stored_bounds(arrays: dict[str, Array]) -> tuple[Array, Array] | None:
    by_key = {key(name): array.ravel() for name, array in arrays.items()}
    return next(((by_key[a], by_key[b]) for a, b in BOUNDS if {a, b} <= by_key.keys()), None)


def _one(names: list[str], usual: set[str], role: str, flag: str) -> str:
    likely = [name for name in names if key(name) in usual] or names
    if len(likely) > 1:
        raise Refusal(f"cannot tell which of {', '.join(likely)} is {role}: name it with {flag}")
    return likely[0]


def _split_columns(
    columns: Sequence[tuple[str | None, Array]], x: Sequence[Choice] | None, y: Choice | None
) -> tuple[Array, Array, list[str]]:
    rows = len(columns[0][1])
    check_shape(rows, len(columns))
    named = [Column(k, name, np.asarray(cells)) for k, (name, cells) in enumerate(columns, 1)]
    return split(Table(named, list(range(1, rows + 1)), None, []), x, y)
