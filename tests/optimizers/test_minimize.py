import pytest

import ela
import suites
from ela.optimizers import minimize


def test_errors_of_the_function_are_counted_and_the_first_is_shown():
    half = suites.Problem.from_function(lambda x: x[int(x[0] > 0)], [-1], 1)
    with pytest.warns(ela.ElaWarning, match=r"\d+ of 100 evaluations failed.*IndexError"):
        result = minimize(half, "de", budget=100)
    assert 30 < result.failures < 70
    assert result.value < -0.9


def test_a_function_that_always_raises_is_an_error():
    with pytest.raises(ValueError, match=r"10 of 10 evaluations failed.*IndexError"):
        minimize(suites.Problem.from_function(lambda x: x[7], [-1], 1), "nm", budget=10)
