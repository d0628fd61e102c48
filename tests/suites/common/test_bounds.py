from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy.optimize import Bounds

from suites import Problem
from suites.common.bounds import read_bounds, read_box

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("bounds", "dim", "box"),
    [
        ((-5, 5), 3, [[-5] * 3, [5] * 3]),
        ([(-5, 5)], 2, [[-5, -5], [5, 5]]),
        (([0, 1, 2], 2), 3, [[0, 1, 2], [2, 2, 2]]),
        ([(0, 1), (2, 3), (4, 4)], None, [[0, 2, 4], [1, 3, 4]]),
        (np.array([[0, 1], [2, 3], [4, 5]]), 3, [[0, 2, 4], [1, 3, 5]]),
        (pd.DataFrame({"low": [0, 2, 4], "high": [1, 3, 5]}), 3, [[0, 2, 4], [1, 3, 5]]),
        (Bounds([0, 20], [10, 30]), 2, [[0, 20], [10, 30]]),
        (Bounds(0, 1), 2, [[0, 0], [1, 1]]),
        ([(-5, 5), (-5, 5)], 2, [[-5, -5], [5, 5]]),
        (([-5, -5], [5, 5]), 2, [[-5, -5], [5, 5]]),
        ([(0, 9), (1, 2)], 2, [[0, 1], [9, 2]]),
        ((np.array([0, 10]), np.array([20, 30])), 2, [[0, 10], [20, 30]]),
        ((Fraction(1, 2), [Decimal(1), np.uint8(200)]), 2, [[0.5, 0.5], [1, 200]]),
        ((np.int8(-100), np.int8(100)), 1, [[-100], [100]]),
    ],
)
def test_bounds_with_one_meaning_are_read_in_silence(bounds, dim, box):
    assert_array_equal(read_bounds(bounds, dim=dim), np.array(box, float), strict=True)


@pytest.mark.parametrize(
    ("bounds", "taken", "other"),
    [
        ([(0, 10), (20, 30)], "[0, 10] × [20, 30]", "[0, 20] × [10, 30]"),
        (([0, 10], [20, 30]), "[0, 20] × [10, 30]", "[0, 10] × [20, 30]"),
        (np.array([[0, 1], [0, 5]]), "[0, 0] × [1, 5]", "[0, 1] × [0, 5]"),
    ],
)
def test_bounds_with_two_meanings_are_doubted(bounds, taken, other):
    doubts = []
    read_bounds(bounds, doubt=doubts.append)
    assert f"read as the box {taken}, but could also mean {other}." in doubts[0]


def test_points_decide_between_two_meanings():
    box = read_bounds([(0, 10), (20, 30)], points=np.array([[15.0, 12.0]]))
    assert_array_equal(box, [[0, 10], [20, 30]])


@pytest.mark.parametrize("pairs", [[(0, 10), (20, 30)], [[0, 1], [0, 5]]])
def test_pairs_spread_over_two_arguments_are_doubted(pairs):
    with pytest.warns(UserWarning, match="the bounds of sum were read as the box"):
        Problem.from_function(sum, *pairs)


def test_two_lists_are_lower_and_upper():
    assert_array_equal(read_box([0, 10], [20, 30]), [[0, 10], [20, 30]])


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, None)] * 3, "finite"),
        (Bounds(0, np.inf), "finite"),
        ((-1e308, 1e308), "finite"),
        ([(0, 1)] * 4, "each one number or 3"),
        ([(0, 1), (0, 5)], "each one number or 3"),
        ([0, 1, 2], "a pair .* for each variable"),
        ({"a": (0, 1), "b": (0, 1)}, "got dict"),
        (5, "got int"),
        ((0, 1j), "real numbers"),
        ((0, 10**400), "real numbers"),
        ((1, 1), "fix every variable"),
    ],
)
def test_bad_bounds_are_refused(bounds, message):
    with pytest.raises(ValueError, match=message):
        read_bounds(bounds, dim=3)
