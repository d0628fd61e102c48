"""The atlas: the benchmarks, and their formulas in the placements that people give them.

BBOB and CEC hold a formula once or twice, rotated and with the optimum scattered at random. People
write it plainly, centred or shifted alike along every axis, on a box of their choosing. Landscape
features move with all that, so a reference needs many placements to know a formula again.
"""

import re
import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import PCG64, RandomState

from suites import _abs, _bbob, _cec
from suites import _formulas as g
from suites._benchmark import Lazy, Loan, Objective, Suite, benchmark
from suites._cec import _bases as cec
from suites._families import Family
from suites._problem import Array, Problem
from suites._rotation import orthonormalize


class Placement(NamedTuple):
    """Where a formula's origin lies in the box [−1, 1]^dim, and whether its axes are turned."""

    offset: float  # along every axis; if scattered, at most this far either way
    scattered: bool = False
    rotated: bool = False

    def describe(self) -> str:
        if self.scattered:
            where = f"scattered by {self.offset:g}"
        else:
            where = f"shifted by {self.offset:g}" if self.offset else "centred"
        return f"{where} and rotated" if self.rotated else where


class Entry(NamedTuple):
    family: str
    half_width: float  # of the box in the formula's own coordinates
    placement: Placement


def _different_powers(z: Array) -> Array:
    return np.sqrt((np.abs(z) ** (2 + 4 * g.ramp(z.shape[1]))).sum(axis=1))


def _sharp_ridge(z: Array) -> Array:
    return z[:, 0] ** 2 + 100 * np.sqrt(g.sphere(z[:, 1:]))


def _schwefel(z: Array) -> Array:
    return -(z * np.sin(np.sqrt(np.abs(z)))).sum(axis=1)


# family: its formula, and the half-widths of its boxes, the usual one first
FORMULAS: dict[str, tuple[Callable[[Array], Array], tuple[float, ...]]] = {
    Family.SPHERE: (g.sphere, (5,)),
    Family.ELLIPSOID: (g.ellipsoid, (5,)),
    Family.CIGAR: (g.bent_cigar, (5,)),
    Family.DISCUS: (g.discus, (5,)),
    Family.LINEAR: (lambda z: z.sum(axis=1), (5,)),
    Family.SHARP_RIDGE: (_sharp_ridge, (5,)),
    Family.DIFFERENT_POWERS: (_different_powers, (5, 1)),
    Family.ROSENBROCK: (g.rosenbrock, (3, 1, 15)),
    Family.ZAKHAROV: (g.zakharov, (7.5,)),
    Family.RASTRIGIN: (g.rastrigin, (5.12, 1.5)),
    Family.ACKLEY: (g.ackley, (30, 5, 100)),
    Family.GRIEWANK: (g.griewank, (600, 10)),
    Family.LEVY: (g.levy, (10, 3)),
    Family.SCHWEFEL: (_schwefel, (500, 100)),
    Family.SCHAFFER_F6: (cec.SCHAFFER_F6.formula, (100, 10)),
    Family.SCHAFFER_F7: (g.schaffer_f7, (100,)),
    Family.WEIERSTRASS: (cec.WEIERSTRASS.formula, (0.5,)),
    Family.KATSUURA: (g.katsuura, (5,)),
    Family.LUNACEK: (cec.LUNACEK.formula, (5,)),
    Family.HAPPY_CAT: (cec.HAPPY_CAT.formula, (5,)),
    Family.HGBAT: (cec.HGBAT.formula, (5,)),
    Family.GRIEWANK_ROSENBROCK: (cec.GRIEWANK_ROSENBROCK.formula, (5,)),
}

PLAIN = [
    *map(Placement, (0, 0.15, -0.3, 0.45, -0.6, -1)),
    Placement(0.4, scattered=True),
    Placement(0.8, scattered=True),
]
ROTATED = [placement._replace(rotated=True) for placement in PLAIN]

ENTRIES = [
    Entry(family, half_width, placement)
    for family, (_, half_widths) in FORMULAS.items()
    for half_width in half_widths
    for placement in (PLAIN + ROTATED if half_width == half_widths[0] else PLAIN)
]


def _title(entry: Entry) -> str:
    usual_width = FORMULAS[entry.family][1][0]
    box = "" if entry.half_width == usual_width else f" on ±{entry.half_width:g}"
    return f"{entry.family[0].upper()}{entry.family[1:]}{box}, {entry.placement.describe()}"


def _objective(number: int, dim: int) -> Objective:
    entry = ENTRIES[number - 1]
    formula, placement = FORMULAS[entry.family][0], entry.placement
    # NumPy promises never to change the streams of RandomState, but not those of Generator.
    rng = RandomState(PCG64([zlib.crc32(_title(entry).encode()), dim]))
    origin = placement.offset * (rng.uniform(-1, 1, dim) if placement.scattered else 1)
    if not placement.rotated:
        return lambda x: formula(entry.half_width * (x - origin))
    matrix = entry.half_width * orthonormalize(rng.standard_normal((dim, dim)))
    return lambda x: formula((x - origin) @ matrix)


def _problem(number: int, dim: int, instance: int) -> Problem:
    entry = ENTRIES[number - 1]
    title = _title(entry)
    words = re.findall(r"-?[\w.]+", title.lower())
    return benchmark(
        Lazy(_objective, number, dim),
        name="_".join(word for word in words if word not in ("by", "and")),
        title=title,
        suite="atlas",
        family=entry.family,
        dim=dim,
        bound=1.0,
        optimum=None,
    )


SUITE = Suite(
    problem=_problem,
    numbers=range(1, len(ENTRIES) + 1),
    loans=[
        *(Loan("bbob", _bbob.SUITE.numbers, instance) for instance in (1, 2, 3)),
        *_cec.SUITE_OF_PAPER.loans,
        Loan("abs", _abs.SUITE.numbers),
    ],
    tells_of_gaps=False,  # its many other problems cover for a few hybrids
)
