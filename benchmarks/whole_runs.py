"""Time and peak memory of whole processes: `compare`, and one sample of growing size."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time

import psutil

SAMPLE = """
import sys, time, numpy as np, ela
X = np.random.default_rng(0).uniform(-5, 5, (int(sys.argv[1]), 30))
y = (X**2 - 10 * np.cos(2 * np.pi * X)).sum(axis=1)
ela.compute_features(X[:500, :2], y[:500])
start = time.perf_counter()
ela.compute_features(X, y)
print(time.perf_counter() - start)
"""


def watch(*arguments: str, **environment: str) -> tuple[float, float, str]:
    """Seconds, peak GB resident in the process and all its children together, and its output."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env=os.environ | environment,
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        raise SystemExit(f"{arguments} failed")
    return time.perf_counter() - start, peak / 1e9, process.stdout.read()


def main() -> None:
    print("| run | seconds | GB |\n|---|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        compare = ("-m", "ela.compare", "--out", folder)
        for label, arguments in [
            ("`compare --dim 30`, nothing compiled", ("--dim", "30", "--no-cache")),
            ("`compare --dim 30`, compiled, cache empty", ("--dim", "30", "--cache", folder)),
            ("`compare --dim 30`, from the cache", ("--dim", "30", "--cache", folder)),
            ("`compare --dim 60`, compiled", ("--dim", "60", "--no-cache")),
        ]:
            seconds, memory, _ = watch(*compare, *arguments, NUMBA_CACHE_DIR=folder)
            print(f"| {label} | {seconds:.0f} | {memory:.2f} |", flush=True)
    for points in (7_500, 25_000, 75_000):
        _, memory, seconds = watch("-c", SAMPLE, str(points))
        print(f"| features of one {points:,} × 30 sample | {float(seconds):.2f} | {memory:.2f} |")


if __name__ == "__main__":
    main()
