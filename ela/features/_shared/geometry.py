"""Distances within a sample: its spread, nearest neighbours and greedy tour."""

from dataclasses import dataclass

import numpy as np

from ela._arrays import Array, Indices
from ela._runtime.once import Once
from ela.features._shared.scan import squared_distance
from ela.features._shared.spread import measure_spread
from suites.common.compiled import compiled

LISTED = 12  # neighbours per point; whoever needs one beyond them searches


@dataclass(frozen=True)
class Tour:
    """A walk through the distinct points, always to the nearest one not yet visited."""

    rows: Indices  # each stop's first row in the sample
    stop_of_row: Indices
    steps: Array


class Geometry:
    """All lengths are in multiples of `unit`, a power of two near the sample's extent."""

    def __init__(self, points: Array, *, threads: int = 1) -> None:
        self.unit = float(np.ldexp(1.0, np.frexp(np.ptp(points, axis=0).max())[1]))
        self.points = points / self.unit
        listed = min(LISTED, len(points) - 1)
        spread, scan = measure_spread(self.points, listed=listed, threads=threads)
        if spread is None:
            raise ValueError("all points of the sample coincide")
        self.spread = spread
        self.neighbours = scan.neighbours
        self.neighbour_squares = scan.neighbour_squares
        self._tours = Once(1)

    def tour(self, start: int) -> Tour:
        return self._tours.get(start, lambda: self._walk(start))

    def _walk(self, start: int) -> Tour:
        every = np.arange(len(self.points))
        # A repeated row's nearest neighbour is its first occurrence, unless it is that itself.
        repeated = self.neighbour_squares[:, 0] == 0
        original = np.where(repeated, np.minimum(self.neighbours[:, 0], every), every)
        waiting = original == every
        rows, steps = np.empty(waiting.sum(), np.intp), np.empty(waiting.sum() - 1)
        rows[0] = original[start]
        _greedy_walk(self.points, self.neighbours, every[waiting], waiting, rows, steps)
        stop = np.empty_like(every)
        stop[rows] = np.arange(len(rows))
        return Tour(rows, stop[original], steps)


@compiled()
def _greedy_walk(
    points: Array, neighbours: Indices, pool: Indices, waiting: Array, rows: Indices, steps: Array
) -> None:
    """rows[t + 1] = the waiting point nearest to rows[t], ties to the first row."""
    left = len(pool)
    for t in range(len(steps)):
        here, there = rows[t], -1
        waiting[here] = False
        for j in neighbours[here]:
            if waiting[j]:
                there = j
                break
        if there < 0:  # search the pool, and shrink it on the way
            nearest, size, left = np.inf, left, 0
            for j in pool[:size]:
                if waiting[j]:
                    pool[left] = j
                    left += 1
                    square = squared_distance(points, here, j)
                    if square < nearest:
                        nearest, there = square, j
        rows[t + 1] = there
        steps[t] = np.sqrt(squared_distance(points, here, there))
