import numpy as np
import pandas as pd
import pytest

import ela
from ela.samples import name_with_bounds

X = np.random.default_rng(0).uniform([0, 20], [10, 30], (60, 2))
y = X.sum(axis=1)
WIDE = np.column_stack([10 ** (-X[:, 0] / 2), X[:, 1]])


def box(sample):
    return sample.lower.tolist(), sample.upper.tolist()


def test_scipys_pairs_are_not_taken_for_lower_and_upper_in_silence():
    assert box(ela.Sample(X, y, bounds=[(0, 10), (20, 30)])) == ([0, 20], [10, 30])
    [doubt] = ela.Sample(X, y, bounds=((0, 10), (20, 30))).doubts
    assert "could also mean [0, 10] × [20, 30]" in doubt


def test_a_fixed_variable_lies_in_the_middle_of_the_cube():
    sample = ela.Sample(np.insert(X, 1, 7, axis=1), y, bounds=([0, 7, 20], [10, 7, 30]))
    assert (set(sample.unit_points()[:, 1]), sample.doubts) == ({0.5}, ())


def test_log_takes_bounds_in_the_users_units_and_leaves_their_data():
    given = WIDE.copy()
    sample = ela.Sample(given, y, bounds=[(1e-5, 1), (20, 30)], log=1)
    np.testing.assert_allclose(sample.X[:, 0], -X[:, 0] / 2)
    assert box(sample) == ([-5, 20], [0, 30])
    assert given.tolist() == WIDE.tolist()


@pytest.mark.parametrize(
    "points", [WIDE, pd.DataFrame(WIDE), pd.DataFrame(WIDE, columns=["lr", "m"])]
)
def test_the_remedy_for_decades_works_as_shown(points):
    [doubt] = ela.Sample(points, y).doubts
    mended = eval(doubt.partition("give ")[2], {"ela": ela, "X": points, "y": y})
    np.testing.assert_allclose(mended.X[:, 0], -X[:, 0] / 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"log": 3}, r"log names 3, but the variables are \[1, 2\]"),
        ({"log": 1, "bounds": (0, 30)}, "column 1 has the lower bound 0, so it has no log scale"),
    ],
)
def test_a_log_scale_that_cannot_be_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        ela.Sample(WIDE, y, **options)


def design():
    names = [name_with_bounds("x1", -1 / 3, 10), name_with_bounds("x2", 1e-7, 3e20)]
    return pd.DataFrame(X, columns=names).assign(**{name_with_bounds("x3", 1 / 3, 1 / 3): 1 / 3})


TRIPS = {
    "pandas.csv": lambda frame, path: frame.to_csv(path),
    "excel.xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "german.csv": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", index=False),
    "script.txt": lambda frame, path: np.savetxt(path, frame, "%g", header=" ".join(frame)),
}
DESIGN_BOX = [-1 / 3, 1e-7, 1 / 3], [10, 3e20, 1 / 3]


@pytest.mark.parametrize("name", TRIPS)
def test_a_design_keeps_its_box(tmp_path, name):
    TRIPS[name](design().assign(y=y), tmp_path / name)
    sample = ela.read_sample(tmp_path / name)
    assert (box(sample), sample.doubts) == (DESIGN_BOX, ())
    assert box(ela.Sample(design(), y)) == DESIGN_BOX


def test_bounds_in_names_that_miss_the_points_are_doubted():
    sample = ela.Sample(-design(), y)
    assert box(sample) == box(ela.Sample(-design().to_numpy(), y))
    assert "the bounds in the columns' names were ignored" in sample.doubts[0]
