"""COCO's random numbers. Every call starts afresh from its seed."""

import math
from functools import cache
from itertools import accumulate, repeat

import numpy as np
from numpy.typing import NDArray

from suites._problem import Array
from suites._rotation import orthonormalize

_MODULUS = 2**31 - 1


@cache
def _multipliers(count: int) -> NDArray[np.int64]:
    """16807, 16807², …: times a seed, they are the states of Park and Miller's generator."""
    powers = accumulate(repeat(16807, count), lambda power, factor: power * factor % _MODULUS)
    return np.fromiter(powers, np.int64, count)


def uniform(n: int, seed: int) -> Array:
    """Park–Miller numbers through a Bays–Durham table of 32, scaled to (0, 1)."""
    multipliers = _multipliers(2 ** int(n + 40).bit_length())[: n + 40]
    states = (multipliers * (seed % _MODULUS) % _MODULUS).tolist()
    table = states[39:7:-1]
    last, drawn = table[0], []
    for state in states[40:]:
        slot = last // 67108865
        last, table[slot] = table[slot], state
        drawn.append(last)
    return np.maximum(np.array(drawn, np.float64) / _MODULUS, 1e-99)


def normal(n: int, seed: int) -> Array:
    # Box–Muller with the C library's log and cos, as NumPy's can differ in the last bit.
    u, v = uniform(2 * n, seed).reshape(2, n)
    logarithms = np.fromiter(map(math.log, u.tolist()), np.float64, n)
    cosines = np.fromiter(map(math.cos, (2 * math.pi * v).tolist()), np.float64, n)
    return np.sqrt(-2 * logarithms) * cosines


def rotation(dim: int, seed: int) -> Array:
    return orthonormalize(normal(dim * dim, seed).reshape(dim, dim).T)
