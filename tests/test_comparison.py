import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import ela
import suites

pytestmark = pytest.mark.filterwarnings("ignore:.*undefined")


def test_separation_follows_its_definitions(comparison):
    space = comparison.spaces["unit"]
    z, suite = space.coordinates.to_numpy(), space.suites.to_numpy()
    distances = cdist(z, z)[suite == "abs"]
    inside = distances[:, suite == "abs"].sum(axis=1) / 7
    outside = np.min([distances[:, suite == other].mean(axis=1) for other in ("uav", "bbob")], 0)
    figures = comparison.summary["spaces"]["unit"]["suites"]["abs"]
    assert figures["silhouette"] == pytest.approx(
        np.mean((outside - inside) / np.maximum(inside, outside))
    )
    assert figures["purity"] == np.mean(suite[distances.argsort(axis=1)[:, 1]] == "abs")
    assert figures["min_distance_to_other_suite"] == pytest.approx(
        distances[:, suite != "abs"].min()
    )


def test_the_novel_share_is_that_of_the_novelty_test(comparison):
    verdicts = ela.check_novelty(suites.load("uav", 6), against=["bbob", "abs"], samples_per_dim=60)
    share = comparison.summary["spaces"]["unit"]["suites"]["uav"]["novel_share"]
    assert share == verdicts["novel"].mean()


def test_stretching_moves_bbob_in_raw_and_not_in_unit(comparison):
    control = comparison.summary["control"]
    assert control["unit"]["median_distance"] < 1e-9
    assert control["unit"]["novel_share"] == 0
    assert control["raw"]["novel_share"] > 0.5


def test_a_saved_comparison_loads_to_the_last_digit(comparison, tmp_path):
    comparison.save(tmp_path)
    loaded = ela.Comparison.load(tmp_path)
    for name in ("features", "embedding"):
        pd.testing.assert_frame_equal(
            getattr(loaded, name), getattr(comparison, name), check_exact=True
        )
    assert str(loaded) == str(comparison)
    assert (
        loaded.spaces["raw"].transform(loaded.table()).equals(comparison.spaces["raw"].coordinates)
    )
    assert "stands apart" in loaded._repr_html_()


def test_format_version_1_opens():
    folder = Path(__file__).parent / "data" / "comparison-v1"
    loaded = ela.Comparison.load(folder)
    assert loaded.table("unit")["problem"].tolist() == ["abs_f1", "abs_f2", "abs_f3", "abs_f4"]
    assert loaded.features.shape == (8, 50)
    assert set(loaded.tables) == {"replicates", "noise"}
    assert loaded.summary == json.loads((folder / "summary.json").read_text())
    assert len(loaded.figure().axes) == 3


def test_replicates_measure_the_noise_between_independent_designs(umap_loaded):
    result = ela.compare_suites(["bbob", "abs"], dim=2, seed=4, replicates=3)
    problems = suites.load("bbob", 2) + suites.load("abs", 2)
    repeats = [ela.feature_table(problems, seed=seed)["ic.m0"] for seed in (4, 5, 6)]
    noise = result.tables["noise"].set_index(["space", "feature"]).loc["raw", "ic.m0"]
    assert noise["noise_sd"] == pytest.approx(np.sqrt(np.var(repeats, axis=0, ddof=1).mean()))
    spread = result.summary["replicates"]["suites"]["raw"]["abs"]["silhouette"]
    assert spread["min"] < spread["mean"] < spread["max"]


def test_a_failed_problem_is_reported_and_costs_no_feature(umap_loaded):
    broken = suites.Problem.from_function(lambda x: 1 / 0, [0, 0], [1, 1], name="broken")
    with pytest.warns(UserWarning, match="broken: failed"):
        result = ela.compare_suites(["abs", broken], dim=2)
    assert list(result.summary["failed"]) == ["broken"]
    assert result.spaces["raw"].kept == ela.compare_suites("abs", dim=2).spaces["raw"].kept
