import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import ela
import suites

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")


def bbob_table(dim=3, **options):
    return ela.feature_table(suites.load("bbob", dim), **{"samples_per_dim": 50} | options)


@pytest.fixture(scope="module")
def space():
    return ela.FeatureSpace.fit(bbob_table(), tame_tails=True)


def test_every_dropped_feature_has_its_reason():
    a, b, c = np.random.default_rng(0).normal(size=(3, 500))
    columns = {"hub": a + 0.2 * b, "a": a, "b": b, "c": c, "flat": 2.0, "pca.expl_var.cov_x": c**3}
    table = pd.DataFrame(columns).assign(gap=np.where(np.arange(500) == 4, np.nan, c**2))
    fitted = ela.FeatureSpace.fit(table)
    assert fitted.kept == ["a", "b", "c"]  # the hub is also correlated with b
    assert [reason.split(" (")[0] for reason in fitted.dropped.values()] == [
        "correlated with a",
        "constant",
        "depends on the sample alone, not on the function",
        "not finite for 4",
    ]


def test_scaling_and_components_are_those_of_scikit_learn():
    table = bbob_table()
    fitted = ela.FeatureSpace.fit(table, corr_threshold=0.9)
    z = scale(table[fitted.kept])
    pca = PCA(2, svd_solver="full").fit(z)
    assert np.abs(np.corrcoef(z.T) - np.eye(z.shape[1])).max() <= 0.9
    np.testing.assert_allclose(fitted.coordinates, z, atol=1e-7)
    np.testing.assert_allclose(fitted.project().abs(), np.abs(pca.transform(z)), atol=1e-7)
    np.testing.assert_allclose(fitted.explained_variance, pca.explained_variance_ratio_)


def test_a_saved_space_places_a_problem_the_same_alone_or_in_a_batch(space, tmp_path):
    space.save(tmp_path / "space.json")
    loaded = ela.FeatureSpace.load(tmp_path / "space.json")
    later = ela.feature_table(suites.load("abs", 3), samples_per_dim=50)
    assert loaded.dropped == space.dropped
    assert loaded.transform(later[5:6]).equals(space.transform(later)[5:6])
    assert loaded.project(later[5:6]).equals(space.project(later)[5:6])


@pytest.mark.parametrize(
    ("options", "difference"),
    [
        ({"dim": 2}, "dimension 2, but this space was fitted with 3"),
        ({"space": "unit"}, "space unit, but this space was fitted with raw"),
        ({"samples_per_dim": 60}, "sample size per dimension 60, but .* with 50"),
    ],
)
def test_a_table_made_otherwise_is_refused(space, options, difference):
    with pytest.raises(ValueError, match=difference):
        space.transform(bbob_table(**options))


def test_a_table_that_lost_its_design_warns(space):
    table = bbob_table()
    table.attrs = {}
    with pytest.warns(UserWarning, match="does not record its sample size"):
        space.transform(table)


def test_a_table_of_two_spaces_is_refused():
    with pytest.raises(ValueError, match="mixes spaces raw and unit"):
        ela.FeatureSpace.fit(pd.concat([bbob_table(), bbob_table(space="unit")]))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: "[]", "not a saved feature space"),
        (lambda text: text.replace('"axes"', '"axis"'), "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 2}), "upgrade"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": "1"}), "damaged: '1'"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 0}), "damaged: 0"),
    ],
)
def test_a_bad_file_is_refused(space, tmp_path, damage, cause):
    (tmp_path / "bad.json").write_text(damage(space.to_json()))
    with pytest.raises(ValueError, match=cause):
        ela.FeatureSpace.load(tmp_path / "bad.json")


def test_format_version_1_opens():
    """The file holds a = 1, 2, 3 and b = 0, 6, 0 for the problems p, q and r."""
    loaded = ela.FeatureSpace.load(Path(__file__).parent / "data" / "space-v1.json")
    placed = loaded.transform(pd.DataFrame({"a": [4.0], "b": [2.0]}))
    np.testing.assert_allclose(placed, [[2 / np.sqrt(2 / 3), 0]])
    assert list(loaded.coordinates.index) == ["p", "q", "r"]


def test_selection_keeps_away_from_what_exists_and_from_itself():
    pool = pd.DataFrame({"size": [5.0, 30.0, 29.0, -8.0, np.nan, 18.0]}, index=list("abcdef"))
    picked = ela.select_diverse(pool, 3, existing=pd.DataFrame({"size": np.arange(10.0)}))
    assert list(picked.index) == ["b", "f", "d"]
    distances = np.array(list(picked.attrs["distances"].values()))
    np.testing.assert_allclose(distances * np.arange(10).std(), [21, 9, 8])
    with pytest.warns(match="no features: e"), pytest.raises(ValueError, match="from 1 to 5"):
        ela.select_diverse(pool, 6)


@pytest.mark.parametrize("method", ["pca", "tsne", "umap"])
@pytest.mark.parametrize("count", [4, 24])
def test_embeddings_repeat_under_a_seed_even_for_a_handful(method, count):
    fitted = ela.FeatureSpace.fit(bbob_table()[:count])
    first, second = (ela.embed(fitted, method, seed=2) for _ in range(2))
    assert first.equals(second)
    assert np.isfinite(first[["x", "y"]].to_numpy()).all()


def test_a_plane_is_embedded_with_full_trustworthiness():
    plane = pd.DataFrame(np.random.default_rng(0).random((30, 2)), columns=["a", "b"])
    assert ela.embed(ela.FeatureSpace.fit(plane)).attrs["trustworthiness"] == 1
