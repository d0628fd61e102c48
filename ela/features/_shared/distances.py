"""Squared distances, and which of several points is the nearest.

They come from coordinate differences, never from dot products, so close points keep their digits
and repeated points are at exactly 0.
"""

import numpy as np

from ela._arrays import Array, Indices
from suites.common.compiled import compiled

TILE = 1024  # points whose coordinates stay in the processor's cache
UNROLL = 6  # coordinates added per sweep over a tile


def as_columns(points: Array) -> Array:
    """The points as `fill_two_rows` reads them: transposed, and padded with zeros."""
    n, dim = points.shape
    columns = np.zeros((dim + -dim % UNROLL, n + 1))
    columns[:dim, :n] = points.T
    return columns


@compiled(fastmath={"reassoc", "contract"})
def squared_distance(points: Array, i: int, j: int) -> float:
    """Σ_k (x_ik − x_jk)²."""
    total = 0.0
    for k in range(points.shape[1]):
        step = points[i, k] - points[j, k]
        total += step * step
    return total


@compiled(fastmath={"contract"})
def fill_two_rows(
    columns: Array, a: int, b: int, start: int, stop: int, from_a: Array, from_b: Array
) -> None:
    """from_a[j − start] = Σ_k (x_jk − x_ak)² for start ≤ j < stop, and likewise from_b."""
    for j in range(stop - start):
        from_a[j] = from_b[j] = 0.0
    for k in range(0, len(columns), UNROLL):
        # Named one by one, these stay in registers while the loop over j runs in vectors.
        a0, a1, a2 = columns[k, a], columns[k + 1, a], columns[k + 2, a]
        a3, a4, a5 = columns[k + 3, a], columns[k + 4, a], columns[k + 5, a]
        b0, b1, b2 = columns[k, b], columns[k + 1, b], columns[k + 2, b]
        b3, b4, b5 = columns[k + 3, b], columns[k + 4, b], columns[k + 5, b]
        for j in range(stop - start):
            at = np.uintp(start + j)  # unsigned, which spares the test for a negative index
            x0, x1, x2 = columns[k, at], columns[k + 1, at], columns[k + 2, at]
            x3, x4, x5 = columns[k + 3, at], columns[k + 4, at], columns[k + 5, at]
            s = from_a[j] + (x0 - a0) * (x0 - a0) + (x1 - a1) * (x1 - a1) + (x2 - a2) * (x2 - a2)
            t = from_b[j] + (x0 - b0) * (x0 - b0) + (x1 - b1) * (x1 - b1) + (x2 - b2) * (x2 - b2)
            from_a[j] = s + (x3 - a3) * (x3 - a3) + (x4 - a4) * (x4 - a4) + (x5 - a5) * (x5 - a5)
            from_b[j] = t + (x3 - b3) * (x3 - b3) + (x4 - b4) * (x4 - b4) + (x5 - b5) * (x5 - b5)


@compiled()
def nearest_of(rows: Indices, squares: Array, count: int, tie: float, precedence: Indices) -> int:
    """The place of the least of `count` squares, or −1 if there is none.

    Those within the factor `tie` of the least are equal to it, and `precedence` picks a row.
    """
    least = np.inf
    for place in range(count):
        if squares[place] < least:
            least = squares[place]
    chosen = -1
    for place in range(count):
        is_tied = squares[place] <= least * tie
        if is_tied and (chosen < 0 or precedence[rows[place]] < precedence[rows[chosen]]):
            chosen = place
    return chosen


@compiled()
def nearest_listed(
    neighbours: Indices,
    squares: Array,
    i: int,
    levels: Array,
    ceiling: float,
    tie: float,
    precedence: Indices,
) -> int:
    """The place on i's list of its nearest j with levels[j] < ceiling, with ties as `nearest_of`.

    It is −1 if the list cannot tell: it holds no such j, or it ends amid the ties.
    """
    chosen, farthest_tie = -1, np.inf
    for place in range(neighbours.shape[1]):
        if squares[i, place] > farthest_tie:
            return chosen
        j = neighbours[i, place]
        if levels[j] >= ceiling:
            continue
        if chosen < 0:
            chosen, farthest_tie = place, squares[i, place] * tie
        elif precedence[j] < precedence[neighbours[i, chosen]]:
            chosen = place
    return -1
