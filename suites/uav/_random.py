"""Random numbers that are the same on every NumPy."""

import math

import numpy as np

from suites._problem import Array


class Stream:
    """Uniform numbers for one seed and purpose.

    NumPy promises a fixed sequence for its bit generators but not for the methods of `Generator`,
    so the doubles are made here from the raw bits.
    """

    def __init__(self, seed: int, *purpose: int) -> None:
        self._bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose))

    def uniform(self, low: float, high: float, *shape: int) -> Array:
        mantissas = self._bits.random_raw(math.prod(shape)) >> np.uint64(11)
        return low + (high - low) * 2.0**-53 * mantissas.astype(np.float64).reshape(shape)
