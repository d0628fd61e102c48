"""What every adapter tells of another package's problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from suites._catalog import get
from suites._problem import Array


@dataclass(frozen=True, kw_only=True)
class Outside:
    """The arguments of `Problem.from_function`, with labels. An open side is infinite."""

    function: Callable[[Array], Any]
    lower: ArrayLike
    upper: ArrayLike
    name: str
    suite: str
    family: str
    title: str = ""
    vectorized: bool = False
    optimum: float | None = None


def check_plain(
    name: str,
    *,
    several_objectives: bool = False,
    constraints: bool = False,
    integers: bool = False,
) -> None:
    """Refuse a problem that is more than one function of real variables over a box."""
    extras = {
        "several objectives": several_objectives,
        "constraints": constraints,
        "integer variables": integers,
    }
    for extra, present in extras.items():
        if present:
            raise ValueError(
                f"{name} has {extra}; only unconstrained real problems with one objective work"
            )


def bbob_family(number: int, *, boxed: bool = False) -> str:
    """That of our own BBOB function. SBOX, whose optima reach the walls, has its own."""
    family = get("bbob", number, dim=2).family
    return f"SBOX {family}" if boxed else family
