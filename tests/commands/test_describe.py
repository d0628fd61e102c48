import json

import numpy as np
import pytest

import ela

X = np.random.default_rng(0).uniform(-5, 5, (80, 2))
y = X @ [1.0, 2.0]


@pytest.fixture
def sample(tmp_path):
    np.savetxt(tmp_path / "sample.txt", np.column_stack([X, y]))
    return "sample.txt"


@pytest.mark.filterwarnings("ignore:.*undefined")
def test_json_alone_is_on_stdout_with_null_and_a_reason(command, sample):
    outcome = command("describe", sample, "--json", "--maximize")
    printed = json.loads(outcome.out)
    assert printed["features"].pop("ela_meta.quad_simple.cond") is None
    assert "rounding" in printed["undefined"]["ela_meta.quad_simple.cond"]
    assert printed["features"] == ela.compute_features(X, -y).dropna().to_dict()
    assert "X is column 1, column 2; y is column 3" in outcome.err
    assert "the sample's range" in outcome.err


@pytest.mark.parametrize("bounds", ["-5 5", "-5,5", "-5:5 -5e0:5", "-5 5 -5 5"])
def test_bounds_define_the_unit_cube(command, sample, bounds):
    printed = json.loads(
        command("describe", sample, "--json", "--space", "unit", "--bounds", *bounds.split()).out
    )
    assert printed["features"]["ela_meta.lin_simple.coef.max"] == pytest.approx(20 / np.ptp(y))


def test_points_outside_the_bounds_are_refused(command, sample):
    assert command("describe", sample, "--bounds", 0, 5).refused("outside its bounds")


def test_a_missing_file_gets_one_line(command):
    assert command("describe", "nowhere.csv").refused("nowhere.csv: No such file")
