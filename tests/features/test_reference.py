"""data/ holds seven samples and their features by pflacco 1.2.2, or by flacco 1.8 where noted."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ela
import suites

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")
DATA = Path(__file__).parent / "data"
EXPECTED = pd.read_csv(DATA / "expected.csv")


@pytest.mark.parametrize("case", EXPECTED["case"].unique())
def test_features_meet_the_reference_values(case):
    sample = np.load(DATA / "samples.npz")[case]
    rows = EXPECTED[(EXPECTED["case"] == case) & (EXPECTED["note"] != "depends on ties")]
    found = ela.compute_features(sample[:, :-1], sample[:, -1])
    assert len(found) == 46
    np.testing.assert_allclose(found[rows["feature"]], rows["expected"], rtol=1e-6, atol=1e-9)
    assert list(found.attrs["undefined"]) == list(rows["feature"][rows["note"] == "undefined"])


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize(
    ("suite", "number"), [("bbob", 12), ("bbob", 21), ("cec2014", 8), ("abs", 3)]
)
def test_the_engines_agree(suite, number, normalize):
    pytest.importorskip("pflacco")
    problem = suites.get(suite, number, dim=3)
    X = np.random.default_rng(number).uniform(problem.lower, problem.upper, (240, 3))
    fast, library = (
        ela.compute_features(X, problem(X), engine=engine, normalize=normalize, ic_start=7)
        for engine in ("fast", "pflacco")
    )
    np.testing.assert_allclose(fast, library, rtol=1e-6, atol=1e-9)


def test_pflacco_leaves_the_global_generator_alone():
    pytest.importorskip("pflacco")
    X = np.random.default_rng(0).random((60, 2))
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    ela.compute_features(X, np.sin(9 * X).sum(axis=1), engine="pflacco")
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_without_pflacco_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr("ela.features._pflacco.find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match=r"pip install .*\[pflacco\]"):
        ela.compute_features(np.eye(5), np.arange(5), engine="pflacco")
