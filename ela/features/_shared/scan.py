"""One pass over all pairs of points, without an n × n matrix. All distances here are squared."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ela._arrays import Array, Indices
from ela._runtime.threads import thread_map
from ela.features._shared.distances import TILE, as_columns, fill_two_rows
from suites.common.compiled import compiled

KEPT_PER_POINT = 128  # room for the distances around the median
ZEROS, BELOW, AT_LOW, INSIDE, AT_HIGH = range(5)  # the counts, as in `Scan`

# A byte for each entry of a row, the same bytes as words of eight, and room for two lists
Marks = tuple[NDArray[np.uint8], NDArray[np.uint64], Indices, Indices]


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
    neighbours: Indices  # each point's nearest, ordered by (distance, row)
    neighbour_squares: Array


def scan_pairs(points: Array, low: float, high: float, *, listed: int, threads: int) -> Scan:
    """Tally all pairs against a bracket, and list each point's `listed` nearest neighbours."""
    n = len(points)
    columns = as_columns(points)
    row_totals = np.zeros(n)  # summed by row, so that the thread count changes no digit
    room = KEPT_PER_POINT * n // threads

    def scan_stripe(stripe: int) -> tuple[Indices, Array, Indices, Array]:
        counts, kept = np.zeros(5, np.intp), np.empty(room + 1)
        neighbours, squares = np.full((n, listed), n, np.intp), np.full((n, listed), np.inf)
        lists = neighbours, squares, np.full(n, np.inf)
        flags = np.zeros(TILE + 8, np.uint8)
        marks = flags, flags.view(np.uint64), np.empty(TILE, np.intp), np.empty(TILE + 8, np.intp)
        rows = np.empty(TILE), np.empty(TILE)
        _scan(columns, stripe, threads, low, high, rows, marks, row_totals, counts, kept, lists)
        return counts, kept[: min(counts[INSIDE], room)], neighbours, squares

    stripes = thread_map(scan_stripe, range(threads), threads)
    counts, kept, neighbour_lists, square_lists = zip(*stripes, strict=True)
    neighbours, squares = np.hstack(neighbour_lists), np.hstack(square_lists)
    if threads > 1:
        nearest = np.lexsort((neighbours, squares))[:, :listed]
        neighbours = np.take_along_axis(neighbours, nearest, 1)
        squares = np.take_along_axis(squares, nearest, 1)
    zeros, below, at_low, inside, at_high = sum(counts).tolist()
    total = float(row_totals.sum())
    return Scan(
        total, zeros, below, at_low, inside, at_high, np.concatenate(kept), neighbours, squares
    )


@compiled()
def _scan(
    columns: Array,
    stripe: int,
    stripes: int,
    low: float,
    high: float,
    rows: tuple[Array, Array],
    marks: Marks,
    row_totals: Array,
    counts: Indices,
    kept: Array,
    lists: tuple[Indices, Array, Array],
) -> None:
    """Visit the pairs i < j whose row i lies in this stripe, a tile of j at a time."""
    n = len(row_totals)
    neighbours, squares, reach = lists
    for tile in range(0, n, TILE):
        stop = min(tile + TILE, n)
        for even in range(2 * stripe, stop - 1, 2 * stripes):
            start = max(tile, even + 1)
            fill_two_rows(columns, even, even + 1, start, stop, rows[0], rows[1])
            for i in range(even, even + 2):
                first = max(start, i + 1)
                row = rows[i - even][first - start : stop - start]
                row_totals[i] += _tally(row, low, high, marks[0], counts)
                _keep(row, low, high, marks, counts, kept)
                if neighbours.shape[1]:
                    _offer(row, i, first, marks, neighbours, squares, reach)


@compiled(fastmath={"reassoc"})
def _tally(row: Array, low: float, high: float, flags: NDArray[np.uint8], counts: Indices) -> float:
    """Σ √row. Counts the zeros and the entries below low, and flags those in the bracket."""
    total, zeros, below = 0.0, 0, 0
    for j in range(len(row)):
        square = row[j]
        total += np.sqrt(square)
        zeros += square == 0.0
        below += square < low
        flags[j] = (square >= low) & (square <= high)
    counts[ZEROS] += zeros
    counts[BELOW] += below
    return total


@compiled()
def _list_flagged(marks: Marks, length: int) -> int:
    """Write the places of the flags into the last array of `marks`, and return their number.

    Flags are few and fall at random, so a branch on them would often be mispredicted. Instead every
    place is written down, and the list grows only if it is flagged.
    """
    flags, words, flagged_words, places = marks
    for past_the_end in range(length, length + 8):
        flags[past_the_end] = 0
    word_count = count = 0
    for word in range((length + 7) // 8):
        flagged_words[np.uintp(word_count)] = word
        word_count += words[word] != 0
    for k in range(word_count):
        for byte in range(8):
            place = 8 * flagged_words[k] + byte
            places[np.uintp(count)] = place
            count += flags[np.uintp(place)]
    return count


@compiled()
def _keep(row: Array, low: float, high: float, marks: Marks, counts: Indices, kept: Array) -> None:
    """Count the flagged entries at either end of the bracket, and keep those inside it."""
    places, spare = marks[3], len(kept) - 1
    at_low, inside, at_high = counts[AT_LOW], counts[INSIDE], counts[AT_HIGH]
    for k in range(_list_flagged(marks, len(row))):
        square = row[places[k]]
        kept[min(inside, spare)] = square
        at_low += square == low
        inside += (square > low) & (square < high)
        at_high += (square > low) & (square == high)
    counts[AT_LOW], counts[INSIDE], counts[AT_HIGH] = at_low, inside, at_high


@compiled()
def _offer(
    row: Array, i: int, first: int, marks: Marks, neighbours: Indices, squares: Array, reach: Array
) -> None:
    """Offer i and each j = first, first + 1, … to the other's list. Its last square is its reach.

    A list meets its candidates in the order of their rows, so one that only ties stays behind.
    """
    flags, places, own_reach = marks[0], marks[3], reach[i]
    last = squares.shape[1] - 1
    for at in range(len(row)):
        flags[at] = (row[at] < own_reach) | (row[at] < reach[np.uintp(first + at)])
    for k in range(_list_flagged(marks, len(row))):
        j, square = first + places[k], row[places[k]]
        for owner, other in ((i, j), (j, i)):
            if square >= reach[owner]:
                continue
            place = last
            while place > 0 and square < squares[owner, place - 1]:
                squares[owner, place] = squares[owner, place - 1]
                neighbours[owner, place] = neighbours[owner, place - 1]
                place -= 1
            squares[owner, place], neighbours[owner, place] = square, other
            reach[owner] = squares[owner, last]
