"""Problems by suite and number."""

from collections.abc import Collection
from itertools import count
from numbers import Integral

from suites import _abs, _bbob, _cec
from suites._problem import Problem
from suites.common.warning import warn
from suites.uav import _suite as _uav

_YEARS = {"cec2014": 2014, "cec2017": 2017}
_SUITES = ("uav", "bbob", "cec", *_YEARS, "abs")
_MAX_DIM = 10**6  # far past real use, and the bounds still fit in memory


def load(name: str, dim: int = 30, *, instance: int = 1) -> list[Problem]:
    """Get every problem of a suite.

    Parameters
    ----------
    name : {"uav", "bbob", "cec", "cec2014", "cec2017", "abs"}
        "cec" is the 47 functions of both years that the UAV paper uses.
    dim : int
        At least 2 for BBOB and CEC, and a multiple of 3 for UAV. CEC functions that are undefined
        at `dim` are left out with a warning.
    instance : int
        COCO's instance number for BBOB. For CEC, 1 is the official instance where there is one,
        and all others are generated. UAV and ABS have only instance 1.

    Examples
    --------
    >>> len(load("cec", dim=30))
    47
    """
    dim, instance = _check(name, dim, instance)
    if name == "cec":
        members = [(year, n) for year, numbers in _cec.IN_PAPER.items() for n in numbers]
    elif name in _YEARS:
        members = [(_YEARS[name], n) for n in _numbers(name)]
    else:
        return [get(name, n, dim, instance=instance) for n in _numbers(name)]

    undefined = [(year, n) for year, n in members if not _is_defined(year, n, dim)]
    if undefined:
        names = ", ".join(f"cec{year}_f{n:02}" for year, n in undefined)
        warn(f"left out of {name}, as undefined at dimension {dim}: {names}")
    return [_cec.problem(*m, dim, instance, suite=name) for m in members if m not in undefined]


def get(suite: str, number: int, dim: int = 30, *, instance: int = 1) -> Problem:
    """Get one problem of a suite.

    Parameters
    ----------
    suite : {"uav", "bbob", "cec2014", "cec2017", "abs"}
    number : int
        The function's number in its suite, from 1.
    dim, instance : int
        As in `load`, but a function that is undefined at `dim` is a ValueError.

    Examples
    --------
    >>> p = get("bbob", 1, dim=2)
    >>> p.name, p.optimum
    ('bbob_f01_i1', 79.48)
    """
    dim, instance = _check(suite, dim, instance)
    number = _check_number(suite, number)
    if suite == "uav":
        return _uav.problem(number, dim)
    if suite == "bbob":
        return _bbob.problem(number, dim, instance)
    if suite == "abs":
        return _abs.problem(number, dim)

    year = _YEARS[suite]
    if not _is_defined(year, number, dim):
        larger = next(d for d in count(dim) if _is_defined(year, number, d))
        raise ValueError(
            f"{suite}_f{number:02} is undefined at dimension {dim}, where one of its parts gets "
            f"too few coordinates; the next dimension that works is {larger}"
        )
    return _cec.problem(year, number, dim, instance, suite=suite)


def _is_defined(year: int, number: int, dim: int) -> bool:
    return _cec.is_defined(_cec.FUNCTIONS[year][number], dim)


def _numbers(suite: str) -> Collection[int]:
    if suite == "uav":
        return range(1, _uav.COUNT + 1)
    if suite in _YEARS:
        return _cec.FUNCTIONS[_YEARS[suite]]
    return _bbob.FUNCTIONS if suite == "bbob" else _abs.FUNCTIONS


def _is_integer(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _check(suite: str, dim: int, instance: int) -> tuple[int, int]:
    """Refuse what no function of the suite accepts, and return plain integers."""
    if not isinstance(suite, str) or suite not in _SUITES:
        raise ValueError(f"unknown suite {suite!r}; choose from {', '.join(_SUITES)}")

    least = {"abs": 1, "uav": 3}.get(suite, 2)
    if not (_is_integer(dim) and least <= dim <= _MAX_DIM):
        kind = "a multiple of 3" if suite == "uav" else "an integer"
        raise ValueError(f"dim must be {kind} from {least} to {_MAX_DIM} for {suite}, got {dim!r}")

    first = 0 if suite == "bbob" else 1  # DIRECTGOLib's BBOB files use instance 0
    if suite in ("uav", "abs") and not (_is_integer(instance) and instance == 1):
        raise ValueError(f"{suite} has only instance 1, got {instance!r}")
    if not (_is_integer(instance) and instance >= first):
        raise ValueError(f"instance must be an integer from {first} for {suite}, got {instance!r}")
    return int(dim), int(instance)


def _check_number(suite: str, number: int) -> int:
    if suite == "cec":
        raise ValueError("'cec' mixes two years, so a number is ambiguous; use cec2014 or cec2017")
    numbers = _numbers(suite)
    if not (_is_integer(number) and number in numbers):
        known = "1 and 3 to 30 (2 was withdrawn)" if suite == "cec2017" else f"1 to {len(numbers)}"
        raise ValueError(f"{suite} has the numbers {known}, got {number!r}")
    return int(number)
