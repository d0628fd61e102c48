import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ela

X = np.random.default_rng(0).random((200, 3))
y = np.round(1024 * (np.sin(7 * X) + X**2).sum(axis=1))  # whole, so that shifts of it are exact
seeds = st.integers(0, 2**32 - 1)


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(
    "changed", [y * 2.0**985, (y - 2000) * 2.0**1012, y * 2.0**-1000, 1e9 + y / 2**20]
)
def test_y_of_any_magnitude_gives_the_same_features(changed):
    assert_close(ela.compute_features(X, changed), ela.compute_features(X, y))


@given(seeds)
def test_the_order_of_rows_and_columns_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.permutation(len(X)), rng.permutation(3)
    shuffled = ela.compute_features(X[rows][:, columns], y[rows], ic_start=int(rows.argmin()))
    assert_close(shuffled, ela.compute_features(X, y))


@given(seeds)
def test_the_fit_of_the_models_ignores_each_axis_unit_and_origin(seed):
    rng = np.random.default_rng(seed)
    moved = (X + rng.uniform(-1e3, 1e3, 3)) * 10 ** rng.uniform(-6, 6, 3)
    first, second = (ela.compute_features(Z, y).filter(regex="adj_r2|cor_") for Z in (X, moved))
    assert_close(second, first)


@given(seeds)
def test_distance_features_ignore_rotation(seed):
    rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    first, second = (
        ela.compute_features(Z, y).filter(regex="^(disp|nbc|ic)") for Z in (X, X @ rotation)
    )
    assert_close(second, first)


def test_the_number_of_threads_changes_no_digit():
    many = np.random.default_rng(0).integers(40, size=(4500, 4))
    one, three = (ela.compute_features(many, np.sin(many).sum(axis=1), jobs=j) for j in (1, 3))
    assert one.equals(three)


@pytest.mark.parametrize("dtype", [np.float32, np.int16, np.uint8])
def test_narrow_types_are_computed_in_double_precision(dtype):
    narrow_X, narrow_y = (X * 250).astype(dtype), (y % 250).astype(dtype)
    wide = ela.compute_features(narrow_X.astype(float), narrow_y.astype(float))
    assert ela.compute_features(narrow_X, narrow_y).equals(wide)


def test_frames_are_matched_by_position_and_left_unchanged():
    frame = pd.DataFrame(X, index=np.arange(200) % 7, columns=["y", 3, "y"])
    series = pd.Series(y, index=[f"run {k}" for k in range(200)], name="mine")
    before = frame.copy(), series.copy()
    assert ela.compute_features(frame, series).equals(ela.compute_features(X, y))
    pd.testing.assert_frame_equal(frame, before[0])
    pd.testing.assert_series_equal(series, before[1])


@pytest.mark.parametrize(
    ("points", "values", "cause"),
    [
        (X, np.ones(200), "y is constant"),
        (X, y[:-1], "200 rows"),
        (X[:3], y[:3], "at least 4 points, got 3"),
        (X, np.where(y > 2000, np.inf, y), "missing or infinite"),
        (X, np.ma.masked_greater(y, 2000), "missing or infinite"),
        (np.where(X > 0.99, np.nan, X), y, "must be finite"),
        (np.ones((200, 3)), y, "the same point"),
        (X + 1j, y, "real numbers"),
        ([["a"]] * 200, y, "real numbers"),
    ],
)
def test_a_sample_without_a_landscape_is_refused(points, values, cause):
    with pytest.raises(ValueError, match=cause):
        ela.compute_features(points, values)


def test_an_undefined_feature_warns_with_its_reason():
    with pytest.warns(UserWarning) as caught:
        found = ela.compute_features(X[:20], y[:20])
    assert any("22 terms and the sample only 20 points" in str(w.message) for w in caught)
    assert np.isnan(found["ela_meta.quad_w_interact.adj_r2"])


def test_the_big_regression_can_be_left_out():
    with pytest.warns(UserWarning, match="left out"):
        found = ela.compute_features(X, y, big_regression=False)
    assert found.dropna().equals(ela.compute_features(X, y).drop("ela_meta.quad_w_interact.adj_r2"))


def test_work_beyond_the_memory_limit_is_refused_with_the_ways_out():
    wide = np.random.default_rng(0).random((15_000, 60))
    with pytest.raises(ValueError, match=r"about 1\.\d GB.*at most .* points.*big regression"):
        ela.compute_features(wide, wide[:, 0], max_memory=1, jobs=1)


def test_a_series_with_the_same_labels_in_another_order_is_matched_by_label():
    with pytest.warns(UserWarning, match="index"):
        found = ela.compute_features(pd.DataFrame(X), pd.Series(y).sort_values())
    assert found.equals(ela.compute_features(X, y))
