import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from suites import Problem

X = np.arange(20.0).reshape(10, 2)
both_kinds = pytest.mark.parametrize("vectorized", [False, True])


def wrap(f, **options):
    return Problem.from_function(f, [0, 0], 20, **options)


@both_kinds
def test_a_point_gives_a_float_and_a_batch_an_array(vectorized):
    p = wrap(lambda x: x.sum(axis=-1), vectorized=vectorized)
    assert repr(p([1, 2])) == "3.0"
    assert_array_equal(p(X), np.arange(1.0, 38, 4), strict=True)
    assert p(X[:0]).shape == (0,)


def test_the_name_defaults_to_that_of_the_function():
    assert [wrap(f).name for f in (sum, lambda x: 0)] == ["sum", "mine"]
    p = wrap(sum, name="total")
    assert (p.name, p.family, p.suite, p.fingerprint) == ("total", "total", "user", None)


def test_a_problem_pickles_if_its_function_does():
    assert pickle.loads(pickle.dumps(wrap(sum)))([1, 2]) == 3


def test_bounds_are_copied_and_read_only():
    lower = np.zeros(3)
    p = Problem.from_function(sum, lower, 1)
    lower[0] = -5
    assert_array_equal([p.lower, p.upper], [[0, 0, 0], [1, 1, 1]])
    with pytest.raises(ValueError, match="read-only"):
        p.upper[0] = 2


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        (0, 1, "two vectors"),
        ([], 1, "two vectors"),
        ([0], [1, 1], r"shapes \(1,\) and \(2,\)"),
        ([[0, 0]], 1, "two vectors"),
        ([0, 2], 1, "got 2.0 and 1.0 at index 1"),
        ([0, np.nan], 1, "finite"),
        ([0, 0], np.inf, "finite"),
        (["low"], 1, "real numbers"),
    ],
)
def test_bad_bounds_are_refused(lower, upper, message):
    with pytest.raises(ValueError, match=message):
        Problem.from_function(sum, lower, upper)


def test_a_point_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match=r"length 2, got shape \(3,\)"):
        wrap(sum)([1, 2, 3])


@both_kinds
def test_the_function_cannot_alter_the_points_or_earlier_results(vectorized):
    buffer = np.zeros(10 if vectorized else ())

    def careless(x):
        buffer[...] = x[..., 0]
        x[:] = 0
        return buffer

    p, points = wrap(careless, vectorized=vectorized), X.copy()
    y = p(points)
    p(X + 1)
    assert_array_equal(points, X)
    assert_array_equal(y, X[:, 0])


@both_kinds
def test_an_exception_is_reported_with_the_name_and_the_point(vectorized):
    def mesh(x):
        if (x == 12).any():
            raise RuntimeError("no\nconvergence")
        return x.sum(axis=-1)

    with pytest.raises(ValueError) as caught:
        wrap(mesh, vectorized=vectorized)(X)
    assert str(caught.value) == "mesh raised RuntimeError: no convergence at x = [12.0, 13.0]"
    assert isinstance(caught.value.__cause__, RuntimeError)


def test_a_batch_that_fails_only_as_a_whole_is_reported_as_one():
    with pytest.raises(ValueError, match="on a batch of 10 points"):
        wrap(lambda x: np.zeros(5)[np.arange(len(x))], vectorized=True)(X)


@pytest.mark.parametrize("result", [None, "1.5", 1j, [1, 2], [], [1, [2]], {}, [None], 10**400])
def test_anything_but_one_number_is_refused(result):
    with pytest.raises(ValueError, match=r"mine must return one real number.*x = \[0.0, 1.0\]"):
        wrap(lambda x: result)(X)


@pytest.mark.parametrize("f", [np.sum, np.sqrt, lambda x: x.sum(axis=0)])
def test_a_vectorized_function_must_return_a_value_per_point(f):
    with pytest.raises(ValueError, match=r"shape \(10,\), but returned shape"):
        wrap(f, vectorized=True)(X)


@pytest.mark.parametrize("result", [2, np.float32(2), Fraction(2), Decimal(2), [2], np.array(2)])
def test_any_kind_of_real_number_is_accepted(result):
    assert wrap(lambda x: result)([0, 0]) == 2


@pytest.mark.parametrize("result", [np.uint8(1), True, Decimal(1), [1]])
def test_any_kind_of_number_is_negated_as_a_float(result):
    assert wrap(lambda x: result).negated()([0, 0]) == -1


def test_nan_and_infinity_pass_through():
    results = iter([np.nan, np.inf, -np.inf, np.ma.masked])
    assert_array_equal(wrap(lambda x: next(results))(X[:4]), [np.nan, np.inf, -np.inf, np.nan])


def test_functions_never_run_in_two_threads_at_once():
    running = []

    def overlap(x):
        running.append(x)
        time.sleep(1e-3)  # lets another thread in, if it may
        count = len(running)
        running.pop()
        return count

    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(lambda _: wrap(overlap)(X), range(4))), 1)


def test_one_problem_may_call_another():
    assert wrap(wrap(sum))([1, 2]) == 3
