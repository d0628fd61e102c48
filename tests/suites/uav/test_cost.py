import csv
import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from suites.uav import Scenario

NORTH, EAST = 0.0, math.pi / 2
seeds = st.integers(0, 2**32)


def flat(**changes):
    """A 3-4-5 flight of length 500 over level ground."""
    ends = {"start": (1, 1, 150), "goal": (301, 401, 150)}
    return Scenario(**{"terrain": np.zeros((500, 400)), "threats": [], **ends, **changes})


def due_north(**changes):
    return flat(start=(100, 1, 150), goal=(100, 401, 150), **changes)


def plain_path(s, x):
    """(x, y, height) of each point, and its altitude."""
    points = [s.start]
    low, high = np.transpose([s.x_range, s.y_range, s.height_band])
    for r, psi, phi in np.reshape(x, (-1, 3)):
        step = [np.cos(psi) * np.sin(phi), np.cos(psi) * np.cos(phi), np.sin(psi)]
        points.append(np.clip(points[-1] + r * np.array(step), low, high))
    points = np.array([*points, s.goal])
    return points, points[:, 2] + ground(s, points[:, 0], points[:, 1])


def ground(s, x, y):
    return s.terrain[np.floor(y + 0.5).astype(int) - 1, np.floor(x + 0.5).astype(int) - 1]


def plain_cost(s, x):
    """The definition written out with complex numbers, sharing nothing with the kernels."""
    points, altitude = plain_path(s, x)
    places = [complex(*point[:2]) for point in points]
    steps, gains = np.diff(places), np.diff(altitude)
    total = 5 * np.hypot(abs(steps), gains).sum()
    total += 10 * abs(points[1:-1, 2] - np.mean(s.height_band)).sum()
    for (a, b), (cx, cy, _, radius) in itertools.product(itertools.pairwise(places), s.threats):
        centre = complex(cx, cy)
        d = min(abs(centre - a), abs(centre - b))
        if a != b and 0 < (w := (centre - a) / (b - a)).real < 1:
            d = abs(w.imag * (b - a))
        clearance = d - radius - s.drone_size
        total += s.penalty if clearance < 0 else max(0, s.danger_distance - clearance)
    for j in range(1, len(steps)):
        incoming = next((step for step in steps[j - 1 :: -1] if step), 0)
        outgoing = next((step for step in steps[j:] if step), 0)
        turn = np.angle(outgoing / incoming) if incoming and outgoing else 0
        climb = math.atan2(gains[j], abs(outgoing)) - math.atan2(gains[j - 1], abs(incoming))
        total += sum(angle for angle in np.degrees(np.abs([turn, climb])) if angle > 45)
    return total


def random_scenario(rng, relief):
    count = rng.integers(20)
    return Scenario(
        terrain=rng.uniform(0, relief, (50, 60)),
        threats=rng.uniform([12, 12, 0, 0], [45, 35, 9, 6], (count, 4)),
        start=rng.uniform([3, 3, 0], [5, 5, 40]),
        goal=rng.uniform([53, 43, 0], [55, 45, 40]),
        height_band=(10, 30),
        x_range=(2, 58),
        drone_size=rng.uniform(0, 2),
        danger_distance=rng.uniform(0, 5),
        penalty=777,
    )


def reference_point(p, dim):
    j = np.arange(dim)
    if p >= 0:
        return (((p + 1) * 0.6180339887498949) * (j + 1) + 0.137 * (p + 1)) % 1
    return {-1: 0.0, -2: 1.0, -3: 0.5, -4: np.where(j % 6, 0.75, 0)}[p]


def test_meets_the_values_of_the_matlab_code(waves):
    lines = (Path(__file__).parent / "data" / "waves_values.csv").read_text().splitlines()
    rows = list(csv.DictReader(lines[1:]))
    assert len(rows) == 56
    for row in rows:
        p = waves.problem(int(row["waypoints"]))
        x = p.lower + reference_point(int(row["point"]), p.dim) * (p.upper - p.lower)
        assert p(x) == pytest.approx(float(row["value"]), rel=1e-12), row


@given(seeds, st.integers(1, 8))
def test_agrees_with_a_plain_implementation_in_and_outside_the_box(seed, waypoints):
    rng = np.random.default_rng(seed)
    s = random_scenario(rng, relief=30)
    p = s.problem(waypoints)
    X = rng.uniform(p.lower, p.upper, (12, p.dim))
    X[6:] *= rng.uniform(-3, 3, (6, p.dim))
    X[:, ::3] *= rng.random((12, waypoints)) < 0.7  # segments without extent
    np.testing.assert_allclose(p(X), [plain_cost(s, x) for x in X], rtol=1e-11)
    points, altitude = plain_path(s, X[0])
    np.testing.assert_allclose(p.path(X[0]), np.c_[points[:, :2], altitude], rtol=1e-12)


def test_a_batch_gives_the_same_bits_as_single_points(waves):
    p = waves.problem(5)
    X = np.random.default_rng(0).uniform(p.lower, p.upper, (50, 15))
    X.flags.writeable = False
    assert p(X).tolist() == [p(x) for x in X]
    assert p(X[:0]).shape == (0,)


def test_a_straight_level_flight_costs_five_times_its_length():
    assert flat().problem(3)([100, 0, math.atan2(3, 4)] * 3) == pytest.approx(2500, rel=1e-14)


def test_a_right_angle_costs_ninety():
    assert flat().problem(1)([400, 0, NORTH]) == pytest.approx(5 * 700 + 90, rel=1e-14)


def test_a_turn_of_exactly_45_degrees_is_free():
    cost = flat().problem(1)([100, 0, NORTH])
    assert cost == pytest.approx(5 * (100 + 300 * math.sqrt(2)), rel=1e-14)


def test_a_resting_waypoint_pays_for_the_turn_again():
    assert flat().problem(2)([400, 0, NORTH, 0, 0, 0]) == pytest.approx(3500 + 180, rel=1e-14)


def test_a_vertical_flight_pays_for_reversing():
    p = flat(start=(50, 50, 150), goal=(50, 50, 160)).problem(1)
    assert p([30, math.pi / 2, 0]) == pytest.approx(5 * 50 + 10 * 30 + 180, rel=1e-14)


@pytest.mark.parametrize(
    ("distance", "extra"), [(0, 1e4), (20.99, 1e4), (21, 10), (25, 6), (31, 0), (40, 0)]
)
def test_a_threat_costs_by_its_distance(distance, extra):
    p = due_north(threats=[(100 + distance, 200, 0, 20)]).problem(1, true_bearing=True)
    assert p([0, 0, NORTH]) == 2000 + extra


def test_an_infinite_penalty_is_paid_only_on_collision():
    p = due_north(threats=[(100, 200, 0, 20)], penalty=math.inf).problem(1, true_bearing=True)
    assert p([0, 0, NORTH]) == math.inf
    assert math.isfinite(p([200, 0, EAST]))


def test_halves_round_up_to_the_next_cell():
    terrain = np.add.outer(100 * np.arange(1, 6), np.arange(1, 6))
    s = Scenario(terrain=terrain, threats=[], start=(2.5, 1.5, 0), goal=(4.49, 4.5, 0))
    assert s.problem(1).path([0, 0, 0])[[0, -1], 2].tolist() == [203, 504]


@pytest.mark.parametrize("ground_check", [False, True])
def test_a_coordinate_that_is_not_finite_gives_nan_for_its_row_alone(ground_check):
    p = flat().problem(2, ground_check=ground_check)
    for bad in (math.nan, math.inf, -math.inf):
        values = p(np.where(np.eye(7, 6), bad, 0))
        np.testing.assert_array_equal(values, [math.nan] * 6 + [2500])
    assert np.isfinite(p(np.where(np.eye(6), 1.7e308, -1e300))).all()
    with pytest.raises(ValueError, match="finite"):
        p.path([math.nan] * 6)


@pytest.mark.parametrize(("peak", "extra"), [(149.99, 0), (150, 1e4), (900, 1e4)])
def test_the_ground_check_finds_a_spike_of_one_cell(peak, extra):
    terrain = np.zeros((500, 400))
    terrain[200, 150] = peak  # at x = 151, y = 201, on the straight line
    s = flat(terrain=terrain)
    assert s.problem(1)([0, 0, 0]) == 2500
    assert s.problem(1, ground_check=True)([0, 0, 0]) == 2500 + extra


def touches_ground(s, a, b):
    """Cut the segment at every cell border, and look at both ends of each piece."""
    borders = np.arange(0.5, 61)
    cuts = [(borders - a[i]) / (b[i] - a[i]) for i in (0, 1) if a[i] != b[i]]
    t = np.unique(np.concatenate([[0, 1], *cuts]).clip(0, 1))
    along = a + t[:, None] * (b - a)
    x, y, _ = ((along[1:] + along[:-1]) / 2).T
    return (np.minimum(along[1:, 2], along[:-1, 2]) <= ground(s, x, y)).any()


@given(seeds)
def test_the_ground_check_adds_a_penalty_for_each_segment_that_touches(seed):
    rng = np.random.default_rng(seed)
    s = random_scenario(rng, relief=40)
    free, checked = s.problem(6), s.problem(6, ground_check=True)
    for x in rng.uniform(free.lower, free.upper, (5, 18)) * rng.uniform(-3, 3, (5, 18)):
        touching = sum(touches_ground(s, *ends) for ends in itertools.pairwise(free.path(x)))
        assert checked(x) == pytest.approx(free(x) + 777 * touching, rel=1e-13)


@given(seeds)
def test_raising_the_ground_or_reordering_threats_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    s = random_scenario(rng, relief=30)
    p = s.problem(4)
    X = rng.uniform(p.lower, p.upper, (20, 12))
    other = replace(s, terrain=s.terrain + 64, threats=rng.permutation(s.threats))
    np.testing.assert_allclose(other.problem(4)(X), p(X), rtol=1e-12)
