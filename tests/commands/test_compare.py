import json
import signal
import time

import numpy as np
import pandas as pd
import psutil
import pytest

import suites


def test_compare_writes_its_tables_figures_and_finding(command, umap_loaded, tmp_path):
    outcome = command("compare", "--dim", 3, "--suites", "uav,bbob", "--samples-per-dim", 50)
    folder = tmp_path / "results" / "compare-d3"
    features, embedding = (pd.read_csv(folder / f"{n}.csv") for n in ("features", "embedding"))
    summary = json.loads((folder / "summary.json").read_text())
    assert outcome.status == 0
    assert features.shape == (2 * 80, 4 + 46)
    assert list(embedding) == ["problem", "suite", "space", "method", "x", "y"]
    assert len(embedding) == 2 * 3 * 80
    assert len(summary["spaces"]["raw"]["kept"]) + len(summary["spaces"]["raw"]["dropped"]) == 46
    assert (folder / "figure5.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "figure5-unit.pdf").read_bytes().startswith(b"%PDF")
    assert "(raw), UAV" in outcome.out
    assert "(unit), UAV" in outcome.out
    assert "bbob_f05_i1: ela_meta.quad_simple.cond undefined" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--dim 0", "at least 1, got 0"),
        ("--dim 31", "use 30 or 33"),
        ("--dim 3000", "go down to dimension"),
        ("--dim x", "invalid int"),
        ("--suites bbbo", "no suite (uav, bbob"),
        ("--seed -1", "the seed"),
        ("--jobs 0", "jobs"),
        ("--corr-threshold 2", "(0, 1]"),
        ("--samples-per-dim 0", "samples per dimension"),
        ("--add missing.csv", "missing.csv"),
    ],
)
def test_what_cannot_work_is_refused_before_any_work(command, tmp_path, words, cause):
    assert command("compare", *words.split()).refused(cause)
    assert list(tmp_path.iterdir()) == []


def test_verification_prints_a_deviation_for_each_set(command, umap_loaded, tmp_path):
    pytest.importorskip("pflacco")
    outcome = command("compare", "--dim", 2, "--suites", "abs", "--verify", 1, "--out", ".")
    deviations = json.loads((tmp_path / "summary.json").read_text())["verification"]
    assert list(deviations["largest_deviation"]) == [
        "ela_distr",
        "ela_meta",
        "disp",
        "nbc",
        "pca",
        "ic",
    ]
    assert 0 < max(deviations["largest_deviation"].values()) < 1e-6
    assert "deviation from pflacco" in outcome.out


def test_added_samples_and_scenarios_are_drawn_among_the_suites(command, umap_loaded, tmp_path):
    X = np.random.default_rng(0).uniform(-5, 5, (200, 3))
    np.savez(tmp_path / "mine.npz", X=X, y=suites.get("bbob", 3, 3)(X), lower=-5, upper=5)
    suites.uav.generate(1).save(tmp_path / "site.npz")
    assert command("compare", "--suites", "bbob", "--add", "mine.npz", "site.npz").status == 0
    table = pd.read_csv(tmp_path / "results/compare-d3/features.csv", index_col="problem")
    assert list(table.loc["site", "suite"]) == ["user", "user"]
    mine, twin = (table.loc[name].iloc[:, 3:] for name in ("mine", "bbob_f03_i1"))
    np.testing.assert_allclose(mine, twin, rtol=1e-7, atol=1e-10)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes_to_the_same_tables(command, spawn, umap_loaded, tmp_path, stop):
    words = "compare", "--dim", 9, "--suites", "uav", "--jobs", 1, "--out"
    process = spawn("-m", "ela", *words, "resumed", "--cache", "kept")
    while not (done := list((tmp_path / "kept").glob("*/[0-9a-f]*"))) and process.poll() is None:
        time.sleep(0.01)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    _, errors = process.communicate(timeout=120)  # its children hold the pipe until they end
    written = done[0].stat().st_mtime_ns
    assert process.returncode == {signal.SIGINT: 130, signal.SIGKILL: -9}[stop]
    assert children
    assert "Traceback" not in errors

    assert command(*words, "resumed", "--cache", "kept").status == 0
    assert command(*words, "whole", "--no-cache").status == 0
    assert done[0].stat().st_mtime_ns == written
    for name in ("features.csv", "embedding.csv"):
        assert (tmp_path / "resumed" / name).read_text() == (tmp_path / "whole" / name).read_text()


def test_help_and_import_load_no_heavy_library(spawn):
    script = """
import contextlib, io, sys, ela, suites
from ela.__main__ import COMMANDS, main
for name in COMMANDS:
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
        main([name, "--help"])
print(sorted({"numba", "pandas", "scipy", "sklearn", "umap", "matplotlib"} & set(sys.modules)))
"""
    assert spawn("-c", script).communicate() == ("[]\n", "")
