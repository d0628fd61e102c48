"""The one type that every suite produces and every stage consumes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from suites._foreign import Foreign

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """A function to minimise over a box.

    Get one from `suites.get`, `suites.load` or `Problem.from_function`.

    Attributes
    ----------
    name, suite : str
        Labels in tables and figures.
    title : str
        What a reader would call it, as in "BBOB f5, linear slope". By default the name.
    lower, upper : ndarray of shape (dim,)
        The box, read-only.
    family : str
        Shared by all problems of one formula. The novelty test leaves a family out together.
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
    title: str = field(default="", repr=False)
    optimum: float | None = field(default=None, repr=False)
    generated: bool = field(default=False, repr=False)
    fingerprint: str | None = field(default=None, repr=False)
    # C-contiguous float64 (n, dim) -> (n,). Picklable, and leaves its argument alone.
    _evaluate: Callable[[Array], Array] = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or self.name)
        object.__setattr__(self, "lower", read_only(self.lower))
        object.__setattr__(self, "upper", read_only(self.upper))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()  # pickling and copying make arrays writeable again

    @classmethod
    def from_function(
        cls,
        f: Callable[[Array], Any],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        name: str | None = None,
        vectorized: bool = False,
        suite: str = "user",
        optimum: float | None = None,
        fingerprint: str | None = None,
    ) -> Self:
        """Make a problem of your own function.

        Parameters
        ----------
        f : callable
            Maps a point, (dim,), to the number to minimise. It gets a copy of the point and is
            never called from two threads at once. If it raises or returns anything else,
            evaluation ends in a ValueError that names the problem and the point.
        lower, upper : array_like of shape (dim,)
            Finite, with lower < upper. One of the two may be a scalar.
        name : str, optional
            By default the function's own name, or "mine" if it has none.
        vectorized : bool
            Whether `f` maps (n, dim) to (n,) instead. If it raises, it is called again on parts
            of the batch to find the point.
        suite, optimum, fingerprint
            See `Problem`.

        Examples
        --------
        >>> p = Problem.from_function(lambda x: x @ x, [-1, -1], 1, name="bowl")
        >>> p([0.5, 0.5])
        0.5
        """
        if not callable(f):
            raise TypeError(f"f must be callable, got {type(f).__name__}")
        if name is None:
            own = getattr(f, "__name__", "")
            name = own if own.isidentifier() else "mine"
        if not (isinstance(name, str) and name):
            raise ValueError(f"name must be a non-empty string, got {name!r}")
        low, high = _box(lower, upper, name)
        return cls(
            name=name,
            suite=suite,
            lower=low,
            upper=high,
            family=name,
            optimum=None if optimum is None else float(optimum),
            fingerprint=fingerprint,
            _evaluate=Foreign(f, name, vectorized),
        )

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


def read_only(values: Array) -> Array:
    """The array itself if it cannot be written to, else a copy that cannot."""
    if values.flags.writeable:
        values = values.copy()
        values.flags.writeable = False
    return values


def _box(lower: ArrayLike, upper: ArrayLike, name: str) -> tuple[Array, Array]:
    """Check a user's bounds, and copy them to two vectors of one length."""
    try:
        low, high = np.asarray(lower, dtype=np.float64), np.asarray(upper, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the bounds of {name} must be real numbers: {error}") from None
    shapes = {low.shape, high.shape} - {()}
    if len(shapes) != 1 or max(low.ndim, high.ndim) > 1 or (0,) in shapes:
        raise ValueError(
            f"the bounds of {name} must be two vectors of length dim, or one and a scalar, "
            f"got shapes {low.shape} and {high.shape}"
        )
    low, high = np.array(np.broadcast_arrays(low, high))
    valid = np.isfinite(low) & np.isfinite(high) & (low < high)
    if not valid.all():
        j = np.argmin(valid)
        raise ValueError(
            f"the bounds of {name} must be finite with lower < upper, "
            f"got {low[j]} and {high[j]} at index {j}"
        )
    return low, high
