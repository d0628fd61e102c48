import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ela
import suites
from ela._ranking import statistics
from ela._ranking.landscapes import neighbour_test


def runs(values, optimum=np.nan, dim=15, budget=1000):
    """`values` maps each method to its value on each problem."""
    common = {"suite": "toy", "dim": dim, "budget": budget, "optimum": optimum, "threats": 15}
    return pd.DataFrame(
        common | {"problem": f"p{k}", "family": f"p{k}", "method": method, "value": float(value)}
        for method, column in values.items()
        for k, value in enumerate(column)
    )


def test_errors_wins_and_ranks_of_a_worked_example():
    table = statistics.results(runs({"a": [10, 4, 5], "b": [15, 2, 5], "c": [20, 3, 6]}))
    ranking = statistics.ranking(table)
    assert ranking["mean_error"].tolist() == pytest.approx([1 / 3, 0.5 / 3, 1.7 / 3])
    assert ranking["wins"].tolist() == [2, 2, 0]
    assert ranking["friedman_rank"].tolist() == pytest.approx([5.5 / 3, 4.5 / 3, 8 / 3])
    assert ranking["p_value"].isna().tolist() == [False, True, False]


def test_with_a_known_optimum_the_error_is_the_distance_to_it():
    table = statistics.results(runs({"a": [-100 + 1e-9, -98], "b": [-100, -95]}, optimum=-100))
    assert table["error"].tolist() == [0, 2, 0, 5]
    assert table["win"].tolist() == [True, True, True, False]


def test_a_best_value_below_zero_is_never_divided_by():
    table = statistics.results(runs({"a": [-4, 1], "b": [-1, 3]}))
    assert (table["measure"][0], table["error"].tolist()) == ("gap to best", [0, 0, 3, 2])


def test_a_problem_with_a_failed_run_is_not_ranked():
    table = statistics.results(runs({"a": [1, np.nan], "b": [2, 3]}))
    assert set(table["problem"]) == {"p0"}


def test_losing_on_all_56_gives_the_papers_p_values():
    values = {f"m{k}": 1 + k * np.arange(1, 57) for k in range(12)}
    losers = statistics.ranking(statistics.results(runs(values)))[1:]
    assert {f"{p:.2e}" for p in losers["p_value"]} == {"7.55e-11"}
    assert {f"{p:.2e}" for p in losers["p_holm"]} == {"8.30e-10"}


@pytest.mark.parametrize(("count", "digits", "method"), [(9, 9, "exact"), (60, 1, "approx")])
def test_wilcoxon_is_that_of_scipy(count, digits, method):
    differences = np.random.default_rng(0).normal(0.3, size=count).round(digits)
    expected = stats.wilcoxon(differences, method=method).pvalue
    assert statistics.wilcoxon(pd.Series(differences)) == pytest.approx(expected)


def test_holm_steps_down():
    adjusted = statistics.holm(pd.Series([0.04, 0.01, 0.03, 0.7])).sort_index()
    assert adjusted.tolist() == pytest.approx([0.09, 0.04, 0.09, 0.7])


def test_waypoints_and_budget_gains_of_a_worked_example():
    parts = [
        runs({"a": [10, 30], "b": [20, 20]}),
        runs({"a": [15, 10], "b": [40, 40]}, dim=30),
        runs({"a": [9, 15], "b": [5, 20]}, budget=10_000),
    ]
    table = statistics.results(pd.concat(parts))
    by_waypoints = statistics.waypoints(table)[["waypoints", "mean_error", "wins"]]
    assert by_waypoints.to_numpy().tolist() == [[5, 0.5, 1], [10, 0.25, 1]]
    gains = statistics.budget_gains(table).set_index("method")["mean_gain"].to_dict()
    assert gains == pytest.approx({"best": 0.375, "a": 0.3, "b": 0.375})


def test_the_permutation_test_tells_a_real_link_from_none():
    rng = np.random.default_rng(0)
    z = np.repeat([[0.0], [9.0]], 10, axis=0) + rng.random((20, 1))
    ranks, families = np.repeat([[1, 2, 3], [3, 2, 1]], 10, axis=0), np.arange(20)
    linked = neighbour_test(z, ranks, families, seed=0)
    assert linked["neighbours"] == pytest.approx(1)
    assert linked["any_pair"] == pytest.approx(-1 / 19)
    assert linked["p_value"] < 0.001
    assert neighbour_test(z, rng.permutation(ranks), families, seed=0)["p_value"] > 0.05


def test_each_run_can_be_repeated_from_its_row():
    problem = suites.get("bbob", 15, dim=2)
    study = ela.rank_optimizers(
        problem, methods=["de", "pso"], budgets=[200], runs=2, features=False
    )
    assert study.runs["seed"].nunique() == 2
    for row in study.runs.itertuples():
        assert (
            ela.optimizers.minimize(problem, row.method, budget=400, seed=row.seed).value
            == row.value
        )


def test_the_command_writes_the_papers_tables_and_figures(command, tmp_path):
    words = "rank", "--suites", *(f"uav:{k}" for k in range(1, 18, 2)), "--methods", "de,lshade,nm"
    words += "--waypoints", 1, 2, "--budgets", 50, "2e2", "--out"
    outcome = command(*words, "first")
    study = ela.Study.load(tmp_path / "first")
    assert len(study.runs) == 9 * 3 * 2 * 2
    assert (study.runs["evaluations"] == study.runs["dim"] * study.runs["budget"]).all()
    assert {"waypoints", "budget_gains", "predictability"} <= set(study.tables)
    assert str(study) in outcome.out
    kinds = {path.name.split("-")[0] for path in (tmp_path / "first").glob("*.png")}
    assert kinds == {"errors", "convergence", "paths", "waypoints", "winners"}

    local = ela.rank_optimizers(
        [suites.get("uav", 3, dim=6)], methods=["de", "nm"], budgets=[50], features=False, jobs=1
    )
    assert (
        len(local.runs.merge(study.runs, on=["problem", "method", "dim", "budget", "value"])) == 2
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--methods de cma", "one of nm"),
        ("--methods de", "two methods"),
        ("--dims 16", "use 15 or 18"),
        ("--budgets 0.5", "whole number"),
        ("--budgets 1e9", "lower the budget"),
    ],
)
def test_a_study_that_cannot_work_is_refused(command, words, cause):
    assert command("rank", *words.split()).refused(cause)


def test_format_version_1_opens():
    folder = Path(__file__).parent / "data" / "study-v1"
    study = ela.Study.load(folder)
    assert list(study.tables) == json.loads((folder / "study.json").read_text())["tables"]
    assert study.runs[["problem", "method", "evaluations"]].to_numpy().tolist() == [
        ["abs_f1", "de", 20],
        ["abs_f1", "nm", 20],
    ]
    assert len(study.figures()) == 2
