"""The 24 noiseless BBOB functions (Hansen, Finck, Ros and Auger 2009), as COCO computes them."""

from suites._bbob._functions import FUNCTIONS
from suites._bbob._instance import Instance
from suites._bbob._random import uniform
from suites._benchmark import Lazy, Objective, Suite, benchmark
from suites._families import Family
from suites._problem import Problem

__all__ = ["FUNCTIONS", "SUITE", "Instance", "uniform"]

# number: the family, and its variant
_KINDS = {
    1: (Family.SPHERE, ""),
    2: (Family.ELLIPSOID, "separable "),
    3: (Family.RASTRIGIN, "separable "),
    4: (Family.RASTRIGIN, "Büche–"),
    5: (Family.LINEAR, ""),
    6: (Family.ATTRACTIVE_SECTOR, ""),
    7: (Family.STEP_ELLIPSOID, ""),
    8: (Family.ROSENBROCK, ""),
    9: (Family.ROSENBROCK, "rotated "),
    10: (Family.ELLIPSOID, "rotated "),
    11: (Family.DISCUS, ""),
    12: (Family.CIGAR, ""),
    13: (Family.SHARP_RIDGE, ""),
    14: (Family.DIFFERENT_POWERS, ""),
    15: (Family.RASTRIGIN, "rotated "),
    16: (Family.WEIERSTRASS, ""),
    17: (Family.SCHAFFER_F7, ""),
    18: (Family.SCHAFFER_F7, "ill-conditioned "),
    19: (Family.GRIEWANK_ROSENBROCK, ""),
    20: (Family.SCHWEFEL, ""),
    21: (Family.GALLAGHER, "101-peak "),
    22: (Family.GALLAGHER, "21-peak "),
    23: (Family.KATSUURA, ""),
    24: (Family.LUNACEK, ""),
}


def _objective(number: int, dim: int, instance: int) -> Objective:
    formula, p = FUNCTIONS[number], Instance(number, dim, instance)
    return lambda x: formula(x, p) + p.fopt


def _problem(number: int, dim: int, instance: int) -> Problem:
    family, variant = _KINDS[number]
    which = "" if instance == 1 else f" (instance {instance})"
    return benchmark(
        Lazy(_objective, number, dim, instance),
        name=f"bbob_f{number:02}_i{instance}",
        title=f"BBOB f{number}, {variant}{family}{which}",
        suite="bbob",
        family=family,
        dim=dim,
        bound=5.0,
        optimum=Instance(number, dim, instance).fopt,
    )


# DIRECTGOLib's BBOB files use instance 0.
SUITE = Suite(problem=_problem, numbers=list(FUNCTIONS), first_instance=0)
