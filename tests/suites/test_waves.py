import math
from fractions import Fraction

import numpy as np
import pytest

from suites import _waves


@pytest.mark.parametrize("size", [1e-200, 2, 1e4, 2e8, 1e15])
@pytest.mark.parametrize("name", ["sin", "cos"])
def test_sines_match_the_c_library_to_the_last_digits(name, size):
    x = np.random.default_rng(0).uniform(-size, size, (30, 200)).T[:, 1:]
    expected = np.vectorize(getattr(math, name))(x)
    np.testing.assert_allclose(getattr(_waves, name)(x), expected, rtol=1e-15, atol=0)


def test_sines_are_exact_at_the_origin_and_pass_nan_on():
    x = np.array([0, np.nan])
    np.testing.assert_array_equal([_waves.sin(x), _waves.cos(x)], [[0, np.nan], [1, np.nan]])


def test_the_fractal_sums_follow_their_formulas_in_exact_arithmetic():
    z = np.random.default_rng(0).uniform(-9, 9, (4, 5)).T

    def weierstrass(value):
        turns = [Fraction(value) * 3**k % 1 for k in range(12)]
        return sum((1 - math.cos(2 * math.pi * turn)) / 2**k for k, turn in enumerate(turns))

    def katsuura(value):
        multiples = {k: Fraction(value) * 2**k for k in range(1, 33)}
        return float(sum(abs(m - round(m)) / 2**k for k, m in multiples.items()))

    np.testing.assert_allclose(_waves.weierstrass_sum(z, 12), np.vectorize(weierstrass)(z), 1e-12)
    np.testing.assert_allclose(_waves.katsuura_sum(z), np.vectorize(katsuura)(z), 1e-15)
