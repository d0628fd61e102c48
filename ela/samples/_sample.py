"""A user's own points and values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ela._arrays import Array, as_floats, paired_by_label
from ela.features import checked_points, checked_response
from ela.samples._scale import evened, spans_decades


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
    """Points, the values to minimise at them, and the box that they were drawn from.

    Parameters
    ----------
    X : array-like of shape (n, dim)
    y : array-like of shape (n,)
        Rows with a missing or infinite y are left out.
    bounds : (lower, upper), optional
        Each a number, or one per variable. By default the sample's own range.
    name : str

    Attributes
    ----------
    X, y, lower, upper : ndarray
        Read-only copies.
    notes : tuple of str
        What was assumed or left out on the way here.
    doubts : tuple of str
        What may have been misunderstood, each with its remedy.
    """

    X: Array
    y: Array
    lower: Array
    upper: Array
    name: str
    notes: tuple[str, ...]
    doubts: tuple[str, ...]

    def __init__(
        self,
        X: ArrayLike,
        y: ArrayLike,
        *,
        bounds: tuple[ArrayLike, ArrayLike] | None = None,
        name: str = "sample",
        notes: tuple[str, ...] = (),
        doubts: tuple[str, ...] = (),
    ) -> None:
        suspect = list(doubts)
        y = paired_by_label(X, y, suspect.append)
        points, values = as_floats(X, "X"), as_floats(y, "y")
        if points.ndim and values.shape in ((len(points),), (len(points), 1)):
            finite = np.isfinite(values).ravel()
            if not finite.all():
                left_out = f"{np.count_nonzero(~finite)} of {len(finite)} rows"
                if not finite.any():
                    raise ValueError(f"y is missing or infinite in {left_out}")
                notes += (f"left out {left_out}, where y is missing or infinite",)
                points, values = points[finite], values[finite]
        points = checked_points(points)
        checked_response(values, len(points))
        if bounds is None:
            lower, upper = points.min(axis=0), points.max(axis=0)
            notes += ("no bounds were given, so the box is the sample's range",)
        else:
            lower, upper = _checked_bounds(bounds, points)
        arrays = {"X": points, "y": values.ravel(), "lower": lower, "upper": upper}
        for array in arrays.values():
            array.flags.writeable = False
        vars(self).update(arrays, name=str(name), notes=notes, doubts=tuple(suspect))

    @property
    def dim(self) -> int:
        return self.X.shape[1]

    def unit_points(self) -> Array:
        """X mapped into the unit cube. A variable without any range lies in the middle."""
        width = self.upper - self.lower
        middle = np.full_like(self.X, 0.5)
        return np.divide(self.X - self.lower, width, out=middle, where=width > 0).clip(0, 1)

    def points_as_drawn(self) -> Array:
        """`unit_points`, with variables that span decades on their log scale.

        Those have a doubt of their own, so these are the points to judge for evenness.
        """
        points = self.unit_points()
        for k, values in enumerate(self.X.T):
            if spans_decades(values):
                points[:, k] = evened(values)
        return points

    def __repr__(self) -> str:
        return f"<Sample {self.name!r}: {len(self.y):,} points in dimension {self.dim}>"


def _checked_bounds(bounds: tuple[ArrayLike, ArrayLike], points: Array) -> tuple[Array, Array]:
    dim = points.shape[1]
    try:
        lower, upper = (np.broadcast_to(as_floats(side, "bounds"), dim).copy() for side in bounds)
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds must be (lower, upper), each one number or {dim}, one for each variable"
        ) from None
    if not (np.isfinite(upper - lower) & (lower < upper)).all():
        raise ValueError("bounds must be finite, and each lower one below its upper one")
    slack = 1e-6 * (upper - lower)  # a point on the boundary may have been rounded across it
    outside = np.argwhere((points < lower - slack) | (points > upper + slack))
    if len(outside):
        row, k = outside[0]
        raise ValueError(
            f"variable {k + 1} takes the value {points[row, k]:g}, outside its bounds "
            f"[{lower[k]:g}, {upper[k]:g}]"
        )
    return lower, upper
