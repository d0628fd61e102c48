"""The one type that every suite produces and every stage consumes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """A function to minimise over a box.

    Get one from `suites.get`, `suites.load` or `Problem.from_function`.

    Attributes
    ----------
    name, suite : str
        Labels in tables and figures.
    lower, upper : ndarray of shape (dim,)
        The box.
    family : str
        Shared by all instances of one function. The novelty test leaves a family out together.
    optimum : float or None
        The lowest value, where it is known.
    generated : bool
        True for a seeded look-alike of an instance that has no official data.
    fingerprint : str or None
        Changes whenever the function's values do. Only a problem that has one is cached.
    """

    name: str
    suite: str
    lower: Array = field(repr=False)
    upper: Array = field(repr=False)
    family: str = field(repr=False)
    optimum: float | None = field(default=None, repr=False)
    generated: bool = field(default=False, repr=False)
    fingerprint: str | None = field(default=None, repr=False)
    # C-contiguous float64 (n, dim) -> (n,). Picklable, and leaves its argument alone.
    _evaluate: Callable[[Array], Array] = field(repr=False)

    @property
    def dim(self) -> int:
        return len(self.lower)

    def __call__(self, X: ArrayLike) -> Any:
        """Evaluate one point, (dim,) -> float, or many, (n, dim) -> (n,)."""
        points = np.asarray(X, dtype=np.float64, order="C")
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise ValueError(
                f"{self.name} takes points of length {self.dim}, got shape {points.shape}"
            )
        if points.ndim == 1:
            return float(self._evaluate(points[None])[0])
        return self._evaluate(points)
