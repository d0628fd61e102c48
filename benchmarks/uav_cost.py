"""Time the UAV cost beside a plain NumPy version: ``python benchmarks/uav_cost.py``."""

import functools
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from suites import uav

Array = NDArray[np.float64]

PATHS = 7500
CASES = [(15, 5), (15, 10), (30, 10), (30, 20)]  # threats, waypoints


def numpy_cost(s: uav.Scenario, X: Array) -> Array:
    """The same cost, vectorised over paths, segments and threats."""
    r, psi, phi = X[:, 0::3].T, X[:, 1::3].T, X[:, 2::3].T
    reach = r * np.cos(psi)
    moves = np.stack([reach * np.sin(phi), reach * np.cos(phi), r * np.sin(psi)], axis=1)
    low, high = np.transpose([s.x_range, s.y_range, s.height_band])[..., None]
    points = np.empty((len(moves) + 2, 3, len(X)))
    points[0], points[-1] = s.start[:, None], s.goal[:, None]
    for j, move in enumerate(moves):
        points[j + 1] = np.clip(points[j] + move, low, high)
    x, y, height = points.transpose(1, 0, 2)
    altitude = height + s.terrain[(y - 0.5).astype(int), (x - 0.5).astype(int)]
    dx, dy, gain = np.diff([x, y, altitude], axis=1)
    squared = dx**2 + dy**2
    length = np.sqrt(squared + gain**2).sum(axis=0)

    cx, cy, _, radius = s.threats.T[..., None, None]
    cx, cy = cx - x[:-1], cy - y[:-1]
    along = np.clip((cx * dx + cy * dy) / np.where(squared > 0, squared, 1), 0, 1)
    clearance = np.sqrt((cx - along * dx) ** 2 + (cy - along * dy) ** 2) - (radius + s.drone_size)
    exposure = np.where(clearance < 0, s.penalty, np.maximum(s.danger_distance - clearance, 0))

    incoming = carried_on(dx + 1j * dy)[:-1]
    outgoing = carried_on((dx + 1j * dy)[::-1])[::-1][1:]
    turn = np.angle(outgoing * incoming.conj() + 0.0)  # adding 0 clears the sign of a zero
    climb = np.arctan2(gain[1:], abs(outgoing)) - np.arctan2(gain[:-1], abs(incoming))
    angles = np.degrees(np.abs([turn, climb]))
    bends = (angles * (angles > 45)).sum(axis=(0, 1))

    height_error = abs(height[1:-1] - np.mean(s.height_band)).sum(axis=0)
    return 5 * length + exposure.sum(axis=(0, 1)) + 10 * height_error + bends


def carried_on(steps: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Each zero replaced by the last non-zero step before it."""
    index = np.arange(len(steps))[:, None] * (steps != 0)
    return np.take_along_axis(steps, np.maximum.accumulate(index), axis=0)


def seconds(*cases: tuple[Callable[[Array], object], Array, int]) -> Array:
    """The best time per call. The cases take turns, so that a busy moment slows them alike."""
    rounds = [
        [timeit.timeit(functools.partial(f, X), number=calls) / calls for f, X, calls in cases]
        for _ in range(25)
    ]
    return np.min(rounds, axis=0)


def main() -> None:
    print(f"UAV cost on one core, {PATHS:,} paths at once and one at a time; best of 25\n")
    print("| threats | waypoints | paths/s | NumPy paths/s | ratio | one path | NumPy | ratio |")
    print("|---:" * 8 + "|")
    for threats, waypoints in CASES:
        scenario = uav.generate(0, threats=threats)
        problem, plain = scenario.problem(waypoints), functools.partial(numpy_cost, scenario)
        X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (PATHS, problem.dim))
        np.testing.assert_allclose(problem(X), plain(X), rtol=1e-10)
        batch, plain_batch, one, plain_one = seconds(
            (problem, X, 5), (plain, X, 1), (problem, X[0], 1000), (plain, X[:1], 20)
        )
        print(
            f"| {threats} | {waypoints} | {PATHS / batch:,.0f} | {PATHS / plain_batch:,.0f} "
            f"| {plain_batch / batch:.1f}× | {one * 1e6:.1f} µs | {plain_one * 1e6:.0f} µs "
            f"| {plain_one / one:.0f}× |"
        )


if __name__ == "__main__":
    main()
