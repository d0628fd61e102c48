"""One pass over all pairs of points, without an n × n matrix.

All distances here are squared. They come from coordinate differences, never from dot products,
so close points keep their digits and repeated points are at exactly 0.
"""

from dataclasses import dataclass

import numpy as np

from ela._arrays import Array, Indices
from ela._runtime.threads import thread_map
from suites.common.compiled import compiled

TILE = 512  # points whose coordinates stay in the processor's cache
UNROLL = 6  # coordinates added per sweep over a tile
KEPT_PER_POINT = 128  # room for the distances around the median
SLACK = 1 + 1e-12  # covers the difference between fused and plain arithmetic


@dataclass(frozen=True)
class Scan:
    """What one pass learns, given a bracket [low, high]."""

    total: float  # of the distances, not squared
    zeros: int
    below: int  # pairs below low, zeros included
    at_low: int
    inside: int  # pairs strictly inside the bracket
    at_high: int
    kept: Array  # the pairs inside, as many as there was room for
    neighbours: Indices  # each point's nearest, ties to the first row
    neighbour_squares: Array


def scan_pairs(points: Array, low: float, high: float, *, listed: int, threads: int) -> Scan:
    """Tally all pairs against a bracket, and list each point's `listed` nearest neighbours."""
    n, dim = points.shape
    columns = np.zeros((-(-dim // UNROLL) * UNROLL, n + 1))
    columns[:dim, :n] = points.T
    row_totals = np.zeros(n)  # summed by row, so that the thread count changes no digit

    def scan_stripe(stripe: int) -> tuple[Indices, Array, Indices, Array]:
        counts = np.zeros(5, np.intp)
        kept = np.empty(KEPT_PER_POINT * n // threads)
        neighbours, squares = np.full((n, listed), n, np.intp), np.full((n, listed), np.inf)
        reach = np.full(n, np.inf if listed else -1.0)
        rows, flag_words = np.empty((2, TILE)), np.zeros(TILE // 8, np.uint64)
        outputs = row_totals, counts, kept, neighbours, squares, reach
        _scan(points, columns, stripe, threads, low, high, rows, flag_words, *outputs)
        return counts, kept[: counts[3]], neighbours, squares

    stripes = thread_map(scan_stripe, range(threads), threads)
    counts, kept, neighbour_lists, square_lists = zip(*stripes, strict=True)
    neighbours, squares = np.hstack(neighbour_lists), np.hstack(square_lists)
    if threads > 1:
        nearest = np.lexsort((neighbours, squares))[:, :listed]
        neighbours = np.take_along_axis(neighbours, nearest, 1)
        squares = np.take_along_axis(squares, nearest, 1)
    zeros, below, at_low, inside, at_high = np.sum(counts, axis=0).tolist()
    total = float(row_totals.sum())
    return Scan(
        total, zeros, below, at_low, inside, at_high, np.concatenate(kept), neighbours, squares
    )


@compiled()
def squared_distance(points: Array, i: int, j: int) -> float:
    """Σ_k (x_ik − x_jk)² in plain arithmetic, so that every machine finds the same ties."""
    total = 0.0
    for k in range(points.shape[1]):
        step = points[i, k] - points[j, k]
        total += step * step
    return total


@compiled(fastmath={"contract"})
def _fill_two_rows(columns: Array, i: int, start: int, stop: int, rows: Array) -> None:
    """rows[r, j − start] = Σ_k (x_jk − x_(i+r)k)² for r = 0, 1 and start ≤ j < stop."""
    first, second = rows[0], rows[1]
    for j in range(stop - start):
        first[j] = second[j] = 0.0
    for k in range(0, len(columns), UNROLL):
        # Named one by one, these stay in registers while the loop over j runs in vectors.
        a0, a1, a2 = columns[k, i], columns[k + 1, i], columns[k + 2, i]
        a3, a4, a5 = columns[k + 3, i], columns[k + 4, i], columns[k + 5, i]
        b0, b1, b2 = columns[k, i + 1], columns[k + 1, i + 1], columns[k + 2, i + 1]
        b3, b4, b5 = columns[k + 3, i + 1], columns[k + 4, i + 1], columns[k + 5, i + 1]
        for j in range(stop - start):
            at = np.uintp(start + j)  # unsigned, which spares the test for a negative index
            x0, x1, x2 = columns[k, at], columns[k + 1, at], columns[k + 2, at]
            x3, x4, x5 = columns[k + 3, at], columns[k + 4, at], columns[k + 5, at]
            a = first[j] + (x0 - a0) * (x0 - a0) + (x1 - a1) * (x1 - a1) + (x2 - a2) * (x2 - a2)
            b = second[j] + (x0 - b0) * (x0 - b0) + (x1 - b1) * (x1 - b1) + (x2 - b2) * (x2 - b2)
            first[j] = a + (x3 - a3) * (x3 - a3) + (x4 - a4) * (x4 - a4) + (x5 - a5) * (x5 - a5)
            second[j] = b + (x3 - b3) * (x3 - b3) + (x4 - b4) * (x4 - b4) + (x5 - b5) * (x5 - b5)


@compiled(fastmath={"reassoc"})
def _tally(
    row: Array, low: float, high: float, own_reach: float, reach: Array, flags: np.ndarray
) -> tuple[float, int, int]:
    """Σ √row, and the counts of zeros and of entries below low. Flags the few that need a look."""
    total, zeros, below = 0.0, 0, 0
    for j in range(len(row)):
        square = row[j]
        total += np.sqrt(square)
        zeros += square == 0.0
        below += square < low
        bracketed = (square >= low) & (square <= high)
        flags[j] = bracketed | (square <= own_reach) | (square <= reach[j])
    return total, zeros, below


@compiled()
def _enlist(i: int, j: int, square: float, neighbours: Indices, squares: Array) -> float:
    """Put j on i's list if it belongs there, ordered by (distance, row). Returns i's new reach."""
    last = place = squares.shape[1] - 1
    while place >= 0 and (
        square < squares[i, place] or (square == squares[i, place] and j < neighbours[i, place])
    ):
        if place < last:
            squares[i, place + 1] = squares[i, place]
            neighbours[i, place + 1] = neighbours[i, place]
        squares[i, place], neighbours[i, place] = square, j
        place -= 1
    return squares[i, last] * SLACK


@compiled()
def _scan(
    points: Array,
    columns: Array,
    stripe: int,
    stripes: int,
    low: float,
    high: float,
    rows: Array,
    flag_words: np.ndarray,
    row_totals: Array,
    counts: Indices,
    kept: Array,
    neighbours: Indices,
    squares: Array,
    reach: Array,
) -> None:
    """Visit the pairs i < j whose row i lies in this stripe, a tile of j at a time."""
    flags = flag_words.view(np.uint8)
    zeros = below = at_low = inside = at_high = 0
    for tile in range(0, len(points), TILE):
        stop = min(tile + TILE, len(points))
        for even in range(2 * stripe, stop - 1, 2 * stripes):
            start = max(tile, even + 1)
            _fill_two_rows(columns, even, start, stop, rows)
            for i in range(even, even + 2):
                first = max(start, i + 1)
                row = rows[i - even, first - start : stop - start]
                tally = _tally(row, low, high, reach[i], reach[first:stop], flags)
                row_totals[i] += tally[0]
                zeros += tally[1]
                below += tally[2]
                for word in range((len(row) + 7) // 8):
                    if flag_words[word] == 0:  # eight flags at a glance
                        continue
                    for at in range(8 * word, min(8 * word + 8, len(row))):
                        if not flags[at]:
                            continue
                        j, square = first + at, row[at]
                        if square == low:
                            at_low += 1
                        elif square == high:
                            at_high += 1
                        elif low < square < high:
                            if inside < len(kept):
                                kept[inside] = square
                            inside += 1
                        if square <= reach[i] or square <= reach[j]:
                            square = squared_distance(points, i, j)
                            reach[i] = _enlist(i, j, square, neighbours, squares)
                            reach[j] = _enlist(j, i, square, neighbours, squares)
    counts[0], counts[1], counts[2], counts[3], counts[4] = zeros, below, at_low, inside, at_high
