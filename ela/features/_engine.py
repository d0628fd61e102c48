"""The interface of the two engines."""

from typing import Protocol

from ela._arrays import Array
from ela.features._input import Response
from ela.features._options import Options
from ela.features._pflacco import PflaccoEngine, require_pflacco
from ela.features._values import Features


class Engine(Protocol):
    """Bound to one set of points. Several threads may call it at once."""

    def features(self, response: Response, lower: Array, width: Array) -> Features:
        """The features of the sample (lower + points · width, y)."""


def check_engine(options: Options) -> None:
    if options.engine not in ("fast", "pflacco"):
        raise ValueError(f"the engine must be 'fast' or 'pflacco', got {options.engine!r}")
    if options.engine == "pflacco":
        require_pflacco()
        if not options.big_regression:
            raise ValueError("only the fast engine can leave out the big regression")


def open_engine(points: Array, options: Options) -> Engine:
    if options.engine == "pflacco":
        return PflaccoEngine(points, options)
    from ela.features._fast import FastEngine  # imports numba

    return FastEngine(points, options)
