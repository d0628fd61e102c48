import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import suites


@pytest.mark.parametrize("dim", [1, 30])
def test_the_minimum_is_zero_at_the_origin(dim):
    for p in suites.load("abs", dim):
        assert p(np.zeros(dim)) == p.optimum == 0


def test_only_the_smooth_term_remains_where_the_zigzag_touches_zero():
    assert suites.get("abs", 1, dim=1)([32]) == pytest.approx(10 * abs(math.sin(3.2)), rel=1e-14)


@given(st.integers(1, 8), st.lists(st.floats(-100, 100), min_size=1, max_size=8))
def test_functions_are_sums_over_the_coordinates(number, x):
    terms = suites.get("abs", number, dim=1)(np.c_[x])
    assert terms.min() >= 0
    assert suites.get("abs", number, dim=len(x))(x) == pytest.approx(terms.sum(), rel=1e-12)
