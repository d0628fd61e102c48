"""Tables as tools and people write them: the right columns, and no doubt about a clean one."""

import itertools

import numpy as np
import pandas as pd
import pytest

import ela
import suites

rng = np.random.default_rng(0)
a, b, noise = rng.uniform(1, 5, (3, 60))
y = (a - 2) ** 2 + (b - 3) ** 2
LABELS = [f"5a{k:03x}_{k}" for k in range(60)]


def read(tmp_path, columns, header=True, **options):
    pd.DataFrame(columns).to_csv(tmp_path / "s.csv", index=False, header=header)
    return ela.read_sample(tmp_path / "s.csv", **options)


# In each, X is a and b.
MINIMISED = {
    "differential evolution": {"F": a, "CR": b, "error": y},
    "a real-valued ID": {"OD": a, "ID": b, "cost": y},
    "coordinates": {"x": a, "y": b, "RMSE [mm]": y},
    "a weight of a loss": {"loss_weight": a, "error_tolerance": b, "val_loss": y},
    "Ray Tune": {"loss": y, "done": True, "training_iteration": 9, "time_total_s": noise}
    | {"hostname": ["p", "q"] * 30, "config/a": a, "config/b": b, "logdir": LABELS},
    "Weights & Biases": {"Name": LABELS, "a": a, "b": b, "_runtime": noise, "val/loss": y},
    "MLflow": {"status": "FINISHED", "metrics.rmse": y, "params.a": a, "params.b": b},
    "Ax": {"arm_name": [f"{k}_0" for k in range(60)], "branin": y, "x1": a, "x2": b},
    "Minitab": {"StdOrder": rng.permutation(60), "PtType": 1, "A": a, "B": b, "Response 1": y},
    "JMP": {"Pattern": ["+-", "0-", "00"] * 20, "A": a, "B": b, "Y": y},
    "Optuna, with one choice": {"value": y, "params_a": a, "params_b": b, "params_c": "rbf"},
    "a design, y added": {"time[1:5]": a, "y[1:5]": b, "y": None, "drag": y},
}


@pytest.mark.parametrize("form", MINIMISED)
def test_a_tools_table_is_read_without_doubt(tmp_path, form):
    sample = read(tmp_path, MINIMISED[form])
    assert (sample.X.T.tolist(), sample.y.tolist()) == ([list(a), list(b)], list(y))
    assert (sample.doubts, "y is minimised" in sample.notes) == ((), True)


@pytest.mark.parametrize("options", [{}, {"maximize": True}, {"y": "mean_test_score"}])
def test_scikit_learns_score_is_maximised_once(tmp_path, options):
    columns = {"mean_fit_time": noise, "param_C": a, "param_gamma": b, "params": "{'C': 1, 'g': 2}"}
    columns |= {"split0_test_score": y, "mean_test_score": y, "std_test_score": noise}
    sample = read(tmp_path, columns | {"rank_test_score": rng.permutation(60)}, **options)
    assert (sample.X.T.tolist(), sample.y.tolist()) == ([list(a), list(b)], list(-y))
    assert sample.doubts == ()
    assert "y is maximised, so the features are those of −y" in sample.notes


def test_every_column_is_named_however_many(tmp_path):
    names = [f"x{k}" for k in range(12)]
    sample = read(tmp_path, dict(zip(names, rng.random((12, 60)), strict=True)) | {"y": y})
    assert f"X is {', '.join(names)}; y is y" in sample.notes


def test_where_keeps_the_rows_of_one_kind(tmp_path):
    columns = {"kind": ["p", "q"] * 30, "size": [1.0, 1.0, 2.0] * 20, "a": a, "b": b, "y": y}
    sample = read(tmp_path, columns, where={"kind": "p", "size": 2})
    assert (sample.dim, sample.y.tolist()) == (2, y[2::6].tolist())
    with pytest.raises(ValueError, match="kind is never 'r', only p, q"):
        read(tmp_path, columns, where={"kind": "r"})


def test_crashed_runs_are_left_out_with_a_doubt(tmp_path):
    sample = read(tmp_path, {"State": ["finished", "crashed"] * 30, "a": a, "b": b, "loss": y})
    assert sample.y.tolist() == y[::2].tolist()
    assert sample.doubts[0].startswith("30 of 60 rows failed")


@pytest.mark.parametrize(("dim", "count"), [(2, 100), (5, 60)])
def test_no_bbob_function_raises_a_doubt(tmp_path, dim, count):
    for number in range(1, 25):
        X = np.random.default_rng(number).uniform(-5, 5, (count, dim))
        values = suites.get("bbob", number, dim=dim)(X)
        assert read(tmp_path, np.column_stack([X, values]), header=False).doubts == (), number


DESIGNS = {
    "uniform": rng.random((80, 3)),
    "normal": rng.normal(size=(80, 3)),
    "integers": rng.integers(1, 12, (80, 3)),
    "a grid": np.array(list(itertools.product(range(1, 4), range(2), range(25)))),
    "a fraction": np.array([[p, q, p * q] for p in (-1, 1) for q in (-1, 1)] * 4),
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize("weights", [(1, 2, 3), (0, 0, 1), (1, 1e-3, 1e-6)])
def test_no_linear_function_raises_a_doubt(tmp_path, design, weights):
    X = DESIGNS[design]
    sample = read(tmp_path, dict(zip("abc", X.T, strict=True)) | {"cost": X @ weights})
    assert (sample.dim, sample.doubts) == (3, ())


def test_a_prefix_that_people_write_too_leaves_the_other_variables_in(tmp_path):
    sample = read(tmp_path, {"length": noise, "param_a": a, "param_b": b, "cost": y})
    assert (sample.X.T.tolist(), sample.doubts) == ([list(noise), list(a), list(b)], ())
