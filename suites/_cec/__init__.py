"""The CEC 2014 and CEC 2017 competition functions, as the organisers' code computes them."""

from suites._benchmark import Lazy, Objective, benchmark
from suites._cec import _generated, _official
from suites._cec._forms import Frame, evaluate, is_defined
from suites._cec._tables import FUNCTIONS, IN_PAPER
from suites._problem import Problem

__all__ = ["FUNCTIONS", "IN_PAPER", "is_defined", "problem"]


def _is_official(year: int, number: int, dim: int, instance: int) -> bool:
    return instance == 1 and _official.exists(year, number, dim)


def _frames(year: int, number: int, dim: int, instance: int) -> list[Frame]:
    if _is_official(year, number, dim, instance):
        return _official.frames(year, number, dim)
    return _generated.frames(year, number, dim, instance)


def _objective(year: int, number: int, dim: int, instance: int) -> Objective:
    function, frames = FUNCTIONS[year][number], _frames(year, number, dim, instance)
    return lambda x: evaluate(function, frames, x) + 100 * number


def problem(year: int, number: int, dim: int, instance: int, *, suite: str) -> Problem:
    generated = not _is_official(year, number, dim, instance)
    return benchmark(
        Lazy(_objective, year, number, dim, instance),
        suite=suite,
        family=f"cec{year}_f{number:02}",
        instance=f"_generated_i{instance}" if generated else "",
        dim=dim,
        bound=100.0,
        optimum=100.0 * number,
        generated=generated,
    )
