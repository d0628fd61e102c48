"""Arithmetic on eight numbers at a time, for the loops over all pairs of points.

Left to itself the compiler keeps their sums in memory, and reaches half the processor's rate. Here
is what each operation means; inside a `@kernel`, `lanes_llvm` makes it one vector instruction.
Lanes can also be added and subtracted. A set of lanes is an integer with a bit for each.
"""

import numpy as np

from ela._arrays import Array
from suites.common.compiled import compiled

WIDTH = 8
Lanes = Array

kernel = compiled(requires=f"{__name__}_llvm")
inline_kernel = compiled(requires=f"{__name__}_llvm", inline=True)


def load(array: Array, start: int) -> Lanes:
    """From a contiguous array, counting as if it were flat. Bounds are not checked."""
    return array.ravel()[start : start + WIDTH].copy()


def store(array: Array, start: int, lanes: Lanes) -> None:
    array.ravel()[start : start + WIDTH] = lanes


def each(value: float) -> Lanes:
    return np.full(WIDTH, value)


def add_square(total: Lanes, lanes: Lanes) -> Lanes:
    return total + lanes * lanes


def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


def add_up(lanes: Lanes) -> float:
    return float(lanes.sum())


def less(a: Lanes, b: Lanes) -> int:
    """The set of lanes in which a < b."""
    return sum(1 << lane for lane in range(WIDTH) if a[lane] < b[lane])


def only(chosen: int, lanes: Lanes) -> Lanes:
    """Zero outside the chosen set."""
    return np.where(chosen >> np.arange(WIDTH) & 1, lanes, 0.0)


def size_of(chosen: int) -> int:
    return int(chosen).bit_count()


def first_of(chosen: int) -> int:
    return int(chosen & -chosen).bit_length() - 1
