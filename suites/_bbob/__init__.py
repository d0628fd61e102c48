"""The 24 noiseless BBOB functions (Hansen, Finck, Ros and Auger 2009), as COCO computes them."""

from suites._bbob._functions import FUNCTIONS
from suites._bbob._instance import Instance
from suites._benchmark import Lazy, Objective, benchmark
from suites._problem import Problem

__all__ = ["FUNCTIONS", "problem"]


def _objective(number: int, dim: int, instance: int) -> Objective:
    formula, p = FUNCTIONS[number], Instance(number, dim, instance)
    return lambda x: formula(x, p) + p.fopt


def problem(number: int, dim: int, instance: int) -> Problem:
    return benchmark(
        Lazy(_objective, number, dim, instance),
        suite="bbob",
        family=f"bbob_f{number:02}",
        instance=f"_i{instance}",
        dim=dim,
        bound=5.0,
        optimum=Instance(number, dim, instance).fopt,
    )
