"""COCO's random numbers. Every call starts afresh from its seed."""

import math
from collections.abc import Iterator

import numpy as np

from suites._problem import Array
from suites._rotation import orthonormalize

_MODULUS = 2**31 - 1


def _park_miller(state: int) -> Iterator[int]:
    while True:
        state = 16807 * state % _MODULUS
        yield state


def _shuffled(seed: int) -> Iterator[float]:
    """Park–Miller numbers through a Bays–Durham table of 32, scaled to (0, 1)."""
    states = _park_miller(seed)
    table = [next(states) for _ in range(40)][:7:-1]
    last = table[0]
    for state in states:
        slot = last // 67108865
        last, table[slot] = table[slot], state
        yield last / _MODULUS or 1e-99


def uniform(n: int, seed: int) -> Array:
    return np.fromiter(_shuffled(seed), np.float64, n)


def normal(n: int, seed: int) -> Array:
    # Box–Muller with the C library's log and cos, as NumPy's can differ in the last bit.
    pairs = zip(*uniform(2 * n, seed).reshape(2, n), strict=True)
    values = (math.sqrt(-2 * math.log(u)) * math.cos(2 * math.pi * v) for u, v in pairs)
    return np.fromiter(values, np.float64, n)


def rotation(dim: int, seed: int) -> Array:
    return orthonormalize(normal(dim * dim, seed).reshape(dim, dim).T)
