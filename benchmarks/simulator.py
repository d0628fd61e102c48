"""A slow function in pure Python: the gain from `parallel=True`, and what our bookkeeping costs.

python benchmarks/simulator.py
"""

import math
import tempfile
import time
from multiprocessing import Pool

import ela
from suites import Problem

STEPS = 100_000  # about 10 ms a call
DIM, SAMPLES_PER_DIM = 4, 250


def pendulum(x):
    """The energy left in a damped pendulum, by Euler's method."""
    angle, speed, damping, gravity = map(float, x)
    for _ in range(STEPS):
        speed -= 1e-5 * (gravity * math.sin(angle) + damping * speed)
        angle += 1e-5 * speed
    return speed**2 / 2 + gravity * (1 - math.cos(angle))


def seconds(function, *, parallel=False, keep=False):
    problem = Problem.from_function(function, [0.1] * DIM, 2, parallel=parallel, fingerprint="1")
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        cache = folder if keep else None
        ela.feature_table(problem, samples_per_dim=SAMPLES_PER_DIM, jobs=2, cache=cache)
        return time.perf_counter() - start


def main():
    def instant(x):
        return math.sin(x @ x)

    points = DIM * SAMPLES_PER_DIM
    seconds(instant)  # loads the compiled kernels
    for keep in (False, True):
        each = 1e6 * seconds(instant, keep=keep) / points
        print(
            f"overhead, {'kept' if keep else 'not kept'}: {each:.0f} µs a point, features included"
        )
    serial = seconds(pendulum)
    print(f"{points:,} calls, one at a time: {serial:.1f} s")
    for keep in (False, True):
        spread = seconds(pendulum, parallel=True, keep=keep)
        label = "two processes, every evaluation kept" if keep else "two processes"
        print(f"{label}: {spread:.1f} s, {serial / spread:.2f}× (target: 1.7×)")
    start = time.perf_counter()
    with Pool(2) as pool:
        pool.map(pendulum, [[1, 1, 1, 1]] * points, chunksize=5)
    print(f"a bare multiprocessing.Pool(2): {serial / (time.perf_counter() - start):.2f}×")


if __name__ == "__main__":
    main()
