"""Time the fast engine beside pflacco, orivex and the machine's arithmetic, in one run."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ela
import suites

DIM, POINTS = 30, 7500
PEERS = [("uav", 1), ("bbob", 15), ("cec2017", 21)]  # pflacco is timed on these, and scaled

# In a new process, so that no terrain, rotation or import is left over. Only kernels are on disk.
TIMER = """
import time, warnings, ela, suites
warnings.simplefilter("ignore")
ela.feature_table([suites.get("uav", 1, dim=3), *suites.load("bbob", dim=3)])
start = time.perf_counter()
ela.feature_table({problems}, space={space!r})
print(time.perf_counter() - start)
"""


class Table(NamedTuple):
    label: str
    problems: str  # as Python
    space: str
    count: int
    shapes: int  # of boxes
    target: str


TABLES = [
    Table(
        "240 BBOB problems in `unit`",
        '[p for i in range(1, 11) for p in suites.load("bbob", 30, instance=i)]',
        space="unit",
        count=240,
        shapes=1,
        target="≥ 2,500×",
    ),
    Table(
        "the 135 problems in `raw`",
        '[p for name in ("uav", "bbob", "cec", "abs") for p in suites.load(name, 30)]',
        space="raw",
        count=135,
        shapes=29,  # 28 UAV missions, and the cube
        target="≥ 1,000×",
    ),
]


def best_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def sample_of(problem: suites.Problem) -> tuple[np.ndarray, np.ndarray]:
    X = np.random.default_rng(0).uniform(problem.lower, problem.upper, (POINTS, DIM))
    return X, problem(X)


def time_orivex(python: Path, X: np.ndarray, y: np.ndarray) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sample.npz"
        np.savez(path, X=X, y=y, names=ela.compute_features(X, y).index.to_numpy(str))
        return json.loads(output_of(python, Path(__file__).with_name("orivex_sample.py"), path))


def peak_flops() -> float:
    A = np.random.default_rng(0).random((3000, 3000))
    return 2 * 3000**3 / best_time(partial(np.matmul, A, A.copy()), 3)


def table_flops(table: Table) -> float:
    """What this method cannot avoid, at three operations for each coordinate of each pair."""
    pairs, terms = POINTS**2 / 2, 2 * DIM**2 + DIM + 1
    subsets = sum(share**2 for share in (0.02, 0.05, 0.1, 0.25))
    distances = 3 * DIM * pairs * (table.shapes + table.count * subsets)
    factorisation = POINTS * terms**2 + terms**3 / 3
    each_fit = 2 * POINTS * terms + terms**2
    return distances + factorisation + table.count * each_fit


def time_table(table: Table) -> float:
    script = TIMER.format(problems=table.problems, space=table.space)
    return min(float(output_of(sys.executable, "-c", script)) for _ in range(3))


def awkward_samples(X: np.ndarray, y: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    rows = np.arange(POINTS)
    mostly_the_best = np.where(rows < POINTS // 10, rows, y.argmin())
    return {
        "95 % of the points on a plateau at the minimum": (X, np.maximum(y, np.quantile(y, 0.95))),
        "each row five times": (X[rows % 1500], y[rows % 1500]),
        "90 % of the rows the same point": (X[mostly_the_best], y[mostly_the_best]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orivex", type=Path, help="a Python that has orivex")
    python = parser.parse_args().orivex
    warnings.simplefilter("ignore")

    samples = [sample_of(suites.get(suite, number, DIM)) for suite, number in PEERS]
    X, y = samples[1]
    ela.compute_features(X[:200, :2], y[:200], engine="pflacco")  # its import is not timed
    pflacco = [best_time(partial(ela.compute_features, *s, engine="pflacco"), 1) for s in samples]
    one, one_core = (best_time(partial(ela.compute_features, X, y, jobs=j), 5) for j in (None, 1))
    tables = {table: time_table(table) for table in TABLES}

    rows = [
        ("one sample, against pflacco", one, pflacco[1], ""),
        ("the same, with ours on one core", one_core, pflacco[1], ""),
    ]
    if python:
        orivex = time_orivex(python, X, y)
        label = f"one sample, against orivex's {orivex['features']} features"
        rows.append((label, one, orivex["seconds"], ""))
    for table, seconds in tables.items():
        peer = table.count * np.mean(pflacco)
        rows.append((f"{table.label}, against pflacco", seconds, peer, table.target))
    print("| work | ours | peer | ratio | target |\n|---|---:|---:|---:|---|")
    for work, ours, peer, target in rows:
        print(f"| {work} | {ours:.2f} s | {peer:,.1f} s | {peer / ours:,.0f}× | {target} |")

    print("\n| sample | against a plain one (target: under 3×) |\n|---|---:|")
    for label, sample in awkward_samples(X, y).items():
        print(f"| {label} | {best_time(partial(ela.compute_features, *sample), 3) / one:.1f}× |")

    peak = peak_flops()
    print(f"\n| table | GFLOP | bound at {peak / 1e9:.0f} GFLOP/s | ours over the bound |")
    print("|---|---:|---:|---:|")
    for table, seconds in tables.items():
        flops = table_flops(table)
        bound = flops / peak
        print(f"| {table.label} | {flops / 1e9:.0f} | {bound:.2f} s | {seconds / bound:.1f}× |")


if __name__ == "__main__":
    main()
