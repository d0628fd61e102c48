"""The random parameters of a BBOB instance, each drawn when a formula first needs it."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from suites._bbob._random import normal, rotation, uniform
from suites._formulas import ramp
from suites._problem import Array


class Peaks(NamedTuple):
    """Gallagher's peaks, one a row, the highest first."""

    heights: Array
    centres: Array  # rotated by Q
    weights: Array  # of the squared distance along each axis


class Instance:
    """R and Q are transposed, so that `x @ R` rotates the rows of x."""

    def __init__(self, number: int, dim: int, instance: int) -> None:
        self.number, self.dim = number, dim
        # f4 and f18 are variants of f3 and f17, and share their instances.
        self.seed = {4: 3, 18: 17}.get(number, number) + 10_000 * instance

    @cached_property
    def fopt(self) -> float:
        hundredths = 100 * 100 * normal(1, self.seed)[0] / normal(1, self.seed + 1)[0]
        return min(max(math.floor(hundredths + 0.5) / 100, -1000.0), 1000.0)

    @cached_property
    def xopt(self) -> Array:
        """The shift."""
        u = uniform(self.dim, self.seed + (1_000_000 if self.number == 12 else 0))
        x = 8 * np.floor(1e4 * u) / 1e4 - 4
        x[x == 0] = -1e-5
        if self.number == 4:
            x[::2] = np.abs(x[::2])
        return 0.75 * x if self.number == 8 else x

    @cached_property
    def minimiser(self) -> Array:
        """Where the function has the value `fopt`."""
        match self.number:
            case 5:
                return 5 * np.sign(self.xopt)
            case 9 | 19:
                return np.full(self.dim, 0.5 / max(1, math.sqrt(self.dim) / 8)) @ self.Q.T
            case 20:
                return self.signs * 4.2096874637 / 2
            case 21 | 22:
                return self.peaks.centres[0] @ self.Q.T
            case 24:
                return 1.25 * self.signs
        return self.xopt

    @cached_property
    def signs(self) -> Array:
        """The orthant that holds the optimum of f20 or f24."""
        if self.number == 20:
            return np.where(uniform(self.dim, self.seed) < 0.5, -1.0, 1.0)
        return np.where(normal(self.dim, self.seed) < 0, -1.0, 1.0)

    @cached_property
    def R(self) -> Array:
        return rotation(self.dim, self.seed + 1_000_000).T

    @cached_property
    def Q(self) -> Array:
        return rotation(self.dim, self.seed).T

    @cached_property
    def peaks(self) -> Peaks:
        count, width, first = (101, 10.0, math.sqrt(1000)) if self.number == 21 else (21, 9.8, 1000)
        order = np.argsort(uniform(count - 1, self.seed))
        conditions = np.append(first, 1000 ** ramp(count - 1)[order])
        axes = np.argsort([uniform(self.dim, self.seed + 1000 * k) for k in range(count)])
        centres = width * uniform(count * self.dim, self.seed).reshape(count, -1) - width / 2
        centres[0] *= 0.8
        return Peaks(
            heights=np.append(10, 1.1 + 8 * ramp(count - 1)),
            centres=centres @ self.Q,
            weights=conditions[:, None] ** (ramp(self.dim)[axes] - 0.5),
        )
