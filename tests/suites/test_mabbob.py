import pickle

import ioh
import numpy as np
import pytest
from numpy.testing import assert_allclose

import suites


def points(dim):
    return np.random.default_rng(dim).uniform(-5, 5, (20, dim))


@pytest.mark.parametrize("dim", [2, 5, 30])
@pytest.mark.parametrize("number", [1, 2, 3, 7, 19, 100, 99_999])
def test_a_numbered_blend_equals_iohs(number, dim):
    ours, theirs = suites.get("mabbob", number, dim), ioh.problem.ManyAffine(number, dim)
    assert_allclose(ours(points(dim)), theirs(points(dim)), rtol=1e-10)
    assert ours.optimum == pytest.approx(theirs(theirs.optimum.x), rel=1e-9, abs=0)


@pytest.mark.parametrize("alone", range(24))
def test_own_weights_locations_and_instances_give_iohs_values(alone):
    weights = np.eye(24)[alone] + np.eye(24)[0] / 3
    weights /= weights.sum()
    location, instances = [1.0, -2.0, 3.5], list(range(1, 25))
    theirs = ioh.problem.ManyAffine(location, weights.tolist(), instances, 3)
    ours = pickle.loads(pickle.dumps(suites.mabbob(7 * weights, location, instances=instances)))
    assert_allclose(ours(points(3)), theirs(points(3)), rtol=1e-10)


def test_each_blend_is_a_family_and_its_title_names_its_parts():
    assert len({p.family for p in suites.load("mabbob", 2)}) == 100
    assert suites.get("mabbob", 1, 2).title == "MA-BBOB 1, blend of f5, f13, f16, f23"


def test_blends_of_one_name_keep_their_own_fingerprints():
    here, there = (suites.mabbob(np.ones(24), at, name="mine") for at in ([0, 0], [1, 0]))
    assert (here.name, here.family) == (there.name, there.family)
    assert here.fingerprint != there.fingerprint


@pytest.mark.parametrize(
    ("weights", "location", "instances", "message"),
    [
        ([1, 1], [0, 0], 1, "needs 24 numbers"),
        ([0] * 24, [0, 0], 1, "not all zero"),
        ([-1] + [1] * 23, [0, 0], 1, "none negative"),
        ([1] * 24, [0], 1, "two or more"),
        ([1] * 24, [0, 6], 1, "within ±5"),
        ([1] * 24, [0, 0], [1, 2], "1 or 24"),
        ([1] * 24, [0, 0], 1.5, "whole number"),
    ],
)
def test_bad_blends_are_refused(weights, location, instances, message):
    with pytest.raises(ValueError, match=message):
        suites.mabbob(weights, location, instances=instances)
