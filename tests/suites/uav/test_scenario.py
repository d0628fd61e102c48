import math
import pickle
import subprocess
import sys
import warnings
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import numpy as np
import pytest

import suites
from suites.uav import Scenario


def test_import_and_making_a_problem_load_no_heavy_library():
    code = (
        "import sys, suites.uav; suites.uav._suite.problem(1, 30);"
        "print(*{'numba', 'scipy', 'matplotlib', 'h5py', 'tifffile', 'ela'} & set(sys.modules))"
    )
    root = Path(suites.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b""


def test_the_callers_arrays_are_neither_shared_nor_locked():
    terrain, start = np.zeros((9, 9)), np.array([1.0, 1, 150])
    s = Scenario(terrain=terrain, threats=[], start=start, goal=(9, 9, 150))
    terrain += 1
    start += 1
    assert not s.terrain.any()
    assert s.start.tolist() == [1, 1, 150]


def test_a_scenario_cannot_be_changed_even_after_pickling(small):
    for s in (small, pickle.loads(pickle.dumps(small))):
        with pytest.raises(FrozenInstanceError):
            s.name = "other"
        with pytest.raises(ValueError, match="read-only"):
            s.terrain[0, 0] = 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"start": (4, 2.6, 15)}, r"start \(4, 2.6\) is inside the threat at \(4, 2\)"),
        ({"goal": (2, 4, 15)}, "goal .* inside the threat"),
        ({"start": (1, 1, 15)}, "start .* off the map"),
        ({"goal": (5, 40, 15)}, "goal .* off the map"),
        ({"goal": (5, 4, -1)}, "under the ground"),
        ({"goal": (2, 1, 15)}, "same point"),
        ({"goal": (5, 4)}, "goal must be 3 numbers, got 2"),
        ({"terrain": np.zeros(30)}, "terrain must be a grid"),
        ({"terrain": np.full((5, 6), np.nan)}, "terrain must be finite"),
        ({"terrain": np.ma.masked_equal(np.eye(6), 1)}, "6 of 36"),
        ({"terrain": np.ones((5, 6), complex)}, "real numbers"),
        ({"threats": [(1, 2, 3)]}, "rows x, y, z, radius"),
        ({"threats": [(1, 2, 3, 4), (1, 2)]}, "equal length"),
        ({"threats": [(4, 2, 0, -1)]}, "radius"),
        ({"x_range": (1, 7)}, r"x_range .* within \[1, 6\]"),
        ({"height_band": (20, 10)}, "height_band"),
        ({"penalty": math.nan}, "penalty"),
        ({"drone_size": -1}, "drone_size"),
        ({"waypoints": 2.5}, "waypoints"),
        ({"name": ""}, "name"),
    ],
)
def test_an_invalid_scenario_is_refused(small, changes, cause):
    with pytest.raises(ValueError, match=cause):
        replace(small, **changes)


def test_the_box_is_the_published_one(waves):
    p = waves.problem(4)
    centre, quarter = math.atan2(715, 770), math.pi / 4
    np.testing.assert_allclose(p.lower, [0, -quarter, centre - quarter] * 4)
    np.testing.assert_allclose(p.upper, [math.hypot(770, 715) / 2, quarter, centre + quarter] * 4)
    assert (p.name, p.family, p.suite, p.scenario) == ("waves", "waves", "user", waves)


def test_waypoints_default_to_the_scenarios(waves, small):
    assert (waves.problem().dim, small.problem().dim) == (30, 9)
    with pytest.raises(ValueError, match="waypoints must be a whole number"):
        small.problem(0)


@pytest.mark.parametrize("degrees", range(0, 360, 15))
def test_the_true_bearing_cone_points_at_the_goal_and_the_default_warns_if_it_misses(degrees):
    heading = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0])
    start = np.array([50, 50, 150])
    s = Scenario(terrain=np.zeros((99, 99)), threats=[], start=start, goal=start + 40 * heading)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        p = s.problem(2, true_bearing=True)
        assert not caught
        s.problem(2)
    np.testing.assert_allclose(p.path((p.lower + p.upper) / 2)[1], start + 20 * heading)
    near_diagonal = abs(degrees % 180 - 45) < 22.5
    assert [(w.filename, "true_bearing=True" in str(w.message)) for w in caught] == (
        [] if near_diagonal else [(__file__, True)]
    )


def test_the_fingerprint_follows_all_that_affects_values_and_nothing_else(small):
    changes = {
        "terrain": small.terrain + np.eye(5, 6),
        "threats": small.threats[:1],
        "start": (2, 1, 16),
        "goal": (5, 4, 13),
        "height_band": (10, 21),
        "x_range": (2, 6),
        "y_range": (1, 5),
        "drone_size": 0.25,
        "danger_distance": 3,
        "penalty": 5,
        "waypoints": 4,
    }
    problems = [replace(small, **{key: value}).problem() for key, value in changes.items()]
    problems += [
        small.problem(),
        small.problem(true_bearing=True),
        small.problem(ground_check=True),
    ]
    assert len({p.fingerprint for p in problems}) == len(problems)
    same = replace(small, name="other", terrain=np.asfortranarray(small.terrain, np.int16))
    assert same.problem().fingerprint == small.problem().fingerprint


def test_a_problem_survives_pickling(small):
    p = replace(small, penalty=9).problem()
    assert pickle.loads(pickle.dumps(p))(p.upper) == p(p.upper)


@pytest.mark.parametrize("ground_check", [False, True])
def test_a_coarse_cell_counts_as_the_fine_cells_that_it_covers(ground_check):
    rng = np.random.default_rng(0)
    coarse = rng.uniform(0, 130, (20, 30))
    # Cell k of size 3 spans 3k ± 1.5, which is the fine cells 3k − 1 to 3k + 1.
    fine = np.pad(np.kron(coarse, np.ones((5, 3))), [(2, 0), (1, 0)])
    rest = {"threats": [(40, 50, 0, 9)], "start": (5, 7, 150), "goal": (85, 96, 150)}
    scenarios = [
        Scenario(terrain=coarse, cell_size=(3, 5), **rest),
        Scenario(terrain=fine, x_range=(3, 90), y_range=(5, 100), **rest),
    ]
    p, q = (s.problem(4, ground_check=ground_check) for s in scenarios)
    X = rng.uniform(p.lower, p.upper, (200, 12))
    np.testing.assert_array_equal(p(X), q(X))


def test_the_cell_size_is_checked_and_part_of_the_fingerprint(small):
    assert replace(small, cell_size=(2, 1)).problem().fingerprint != small.problem().fingerprint
    for size in (0, (1, -1), (1, 2, 3)):
        with pytest.raises(ValueError, match="cell_size must be one or two positive numbers"):
            replace(small, cell_size=size)
