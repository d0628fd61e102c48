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

import numpy as np

import ela
import suites

DIM, POINTS = 30, 7500
PEERS = [("uav", 1), ("bbob", 15), ("cec2017", 21)]  # pflacco is timed on these, and scaled

# In a new process, so that no terrain, rotation or import is left over. Only kernels are on disk.
TABLE = """
import time, warnings, ela, suites
warnings.simplefilter("ignore")
ela.feature_table([suites.get("uav", 1, dim=3)])
start = time.perf_counter()
ela.feature_table([p for name in ("uav", "bbob", "cec", "abs") for p in suites.load(name, 30)])
print(time.perf_counter() - start)
"""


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


def table_flops() -> float:
    """What this method cannot avoid, at three operations for each coordinate of each pair."""
    pairs, terms = POINTS**2 / 2, 2 * DIM**2 + DIM + 1
    shapes = 29  # of boxes: 28 UAV missions, and the cube
    subsets = sum(share**2 for share in (0.02, 0.05, 0.1, 0.25))
    return 3 * DIM * pairs * (shapes + 135 * subsets) + POINTS * terms**2 + terms**3 / 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orivex", type=Path, required=True, help="a Python that has orivex")
    python = parser.parse_args().orivex
    warnings.simplefilter("ignore")

    samples = [sample_of(suites.get(suite, number, DIM)) for suite, number in PEERS]
    X, y = samples[1]
    ela.compute_features(X[:200, :2], y[:200], engine="pflacco")  # its import is not timed
    pflacco = [best_time(partial(ela.compute_features, *s, engine="pflacco"), 1) for s in samples]
    one, one_core = (best_time(partial(ela.compute_features, X, y, jobs=j), 5) for j in (None, 1))
    orivex = time_orivex(python, X, y)
    table = min(float(output_of(sys.executable, "-c", TABLE)) for _ in range(3))
    peak = peak_flops()

    print("| work | ours | peer | ratio |\n|---|---:|---:|---:|")
    for work, ours, peer in [
        ("one sample, against pflacco", one, pflacco[1]),
        ("one sample on one core, against pflacco", one_core, pflacco[1]),
        (f"one sample, against orivex's {orivex['features']} features", one, orivex["seconds"]),
        ("table of 135, against pflacco (mean of 3, × 135)", table, 135 * np.mean(pflacco)),
    ]:
        print(f"| {work} | {ours:.2f} s | {peer:,.2f} s | {peer / ours:.1f}× |")
    bound = table_flops() / peak
    print(
        f"\nMatrix products reach {peak / 1e9:.0f} GFLOP/s. The table's {table_flops() / 1e9:.0f} "
        f"GFLOP would take {bound:.1f} s at that rate; it takes {table / bound:.1f} times as long."
    )


if __name__ == "__main__":
    main()
