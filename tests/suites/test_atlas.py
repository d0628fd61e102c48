import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import rosen

import suites

ATLAS = {problem.title: problem for problem in suites.load("atlas", 10)}
V = np.random.default_rng(0).uniform(-1, 1, (20, 10))


def rastrigin(x):
    return (x**2 + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Rastrigin, centred", rastrigin(5.12 * V)),
        ("Rastrigin, shifted by -0.3", rastrigin(5.12 * (V + 0.3))),
        ("Rosenbrock on ±15, shifted by 0.45", rosen(15 * (V.T - 0.45))),
        ("Schwefel, centred", -(500 * V * np.sin(np.sqrt(np.abs(500 * V)))).sum(axis=1)),
        ("Sphere, shifted by -1", 25 * ((V + 1) ** 2).sum(axis=1)),
    ],
)
def test_a_title_tells_the_formula_and_its_placement(title, expected):
    assert_allclose(ATLAS[title](V), expected, rtol=1e-10)


def test_a_rotation_keeps_lengths_and_mixes_the_axes():
    slopes = ATLAS["Linear slope, centred and rotated"](np.eye(10))
    assert np.linalg.norm(slopes) == pytest.approx(5 * np.sqrt(10))
    assert np.ptp(slopes) > 1


def test_it_holds_the_benchmarks_under_their_own_names_and_fingerprints():
    benchmarks = [p for suite in ("bbob", "cec", "abs") for p in suites.load(suite, 10)]
    labels = {(p.name, p.fingerprint) for p in ATLAS.values()}
    assert {(p.name, p.fingerprint) for p in benchmarks} <= labels
    assert len(labels) == len({p.name for p in suites.load("atlas", 10)}) == len(ATLAS)


def test_a_family_is_a_formula_across_suites():
    kin = [("bbob", 3), ("bbob", 4), ("bbob", 15), ("cec2014", 8), ("cec2014", 9), ("cec2017", 8)]
    families = {suites.get(*each, 10).family for each in kin}
    assert families == {ATLAS["Rastrigin, centred"].family}
    assert suites.get("cec2014", 17, 10).family not in families  # a hybrid with Rastrigin in it
    assert "BBOB f5, linear slope" in ATLAS


@pytest.mark.filterwarnings("error")
def test_it_works_without_a_word_where_some_hybrids_are_undefined():
    assert all(np.isfinite(p(V[:, :2])).all() for p in suites.load("atlas", 2))
