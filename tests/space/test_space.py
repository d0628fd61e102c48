import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import ela
import suites

pytestmark = pytest.mark.filterwarnings("ignore:.*(undefined|unknown meaning)")
DATA = Path(__file__).parents[1] / "data"
COND = "ela_meta.quad_simple.cond"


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


def test_a_table_whose_peaks_were_counted_otherwise_warns():
    fitted, later = bbob_table(), bbob_table()
    fitted.attrs["peaks"], later.attrs["peaks"] = "pflacco", "flacco"
    with pytest.warns(ela.ElaWarning, match="rule that counts peaks: flacco, not pflacco"):
        ela.FeatureSpace.fit(fitted).transform(later)


def test_too_few_problems_with_features_are_refused():
    with pytest.raises(ValueError, match="got 1; every feature is undefined for 3 of 4"):
        ela.FeatureSpace.fit(pd.DataFrame({"ic.m0": [0.5, np.nan, np.nan, np.nan]}))


def test_a_table_of_two_spaces_is_refused():
    with pytest.raises(ValueError, match="mixes spaces raw and unit"):
        ela.FeatureSpace.fit(pd.concat([bbob_table(), bbob_table(space="unit")]))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: "[]", "not a saved feature space"),
        (lambda text: text.replace('"axes"', '"axis"'), "damaged"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 3}), "upgrade"),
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
    loaded = ela.FeatureSpace.load(DATA / "space-v1.json")
    placed = loaded.transform(pd.DataFrame({"a": [4.0], "b": [2.0]}))
    np.testing.assert_allclose(placed, [[2 / np.sqrt(2 / 3), 0]])
    assert list(loaded.coordinates.index) == ["p", "q", "r"]


def test_format_version_2_opens():
    """The file holds the conditions 1, 2, NaN and 4, tamed: in octaves 0, 1, 1 and 2."""
    loaded = ela.FeatureSpace.load(DATA / "space-v2.json")
    placed = loaded.transform(pd.DataFrame({COND: [8.0, np.nan], "ic.m0": [1.0, 3.0]}))
    np.testing.assert_allclose(placed, [[2 / np.sqrt(0.5), -1], [0, 1]], atol=1e-12)
    assert loaded.settings["pruning"] == "paper"
    assert "undefined for r" in loaded.notes[0]


def test_the_papers_rule_is_signed_ordered_and_counts_dropped_features():
    a, b, c = np.sin(np.outer([1, 2, 3], np.arange(400) * 2 * np.pi / 400))  # uncorrelated
    turned = [np.cos(angle) * a + np.sin(angle) * b for angle in (0, 0.25, 0.5)]  # r = cos(angle)
    table = pd.DataFrame(
        {
            "ic.h.max": turned[2],  # r = 0.88 with the skewness, 0.97 with the dropped one
            "nbc.nn_nb.cor": -a,
            "disp.ratio_mean_02": turned[1],
            "ela_distr.skewness": turned[0],
            "ic.eps.s": np.append(c[1:], -np.inf),
        }
    )
    fitted = ela.FeatureSpace.fit(table, pruning="paper")
    assert fitted.kept == ["nbc.nn_nb.cor", "ela_distr.skewness"]
    assert fitted.dropped == {
        "ic.h.max": "correlated with disp.ratio_mean_02 (r = 0.969)",
        "disp.ratio_mean_02": "correlated with ela_distr.skewness (r = 0.969)",
        "ic.eps.s": "not finite for 399",
    }
    with pytest.raises(ValueError, match="pruning must be one of default, paper, got 'Paper'"):
        ela.FeatureSpace.fit(table, pruning="Paper")


def test_the_papers_rule_gives_the_linear_slope_a_stated_stand_in(tmp_path):
    table = bbob_table()
    slope = table["problem"][4]
    median = np.median(np.delete(table[COND].to_numpy(), 4))
    assert COND in ela.FeatureSpace.fit(table).dropped
    ela.FeatureSpace.fit(table, pruning="paper").save(tmp_path / "space.json")
    loaded = ela.FeatureSpace.load(tmp_path / "space.json")

    assert loaded.notes == [
        f"{COND} is undefined for {slope}; "
        f"the median of the other problems, {median:.4g}, stands in"
    ]
    expected = scale(table[COND].fillna(median))
    np.testing.assert_allclose(loaded.coordinates[COND], expected)
    np.testing.assert_allclose(loaded.transform(table[4:5])[COND], expected[4])
    failed = table[4:5].assign(**dict.fromkeys(loaded.kept, np.nan))
    assert loaded.transform(failed).isna().all(axis=None)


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
