"""Time one script with pflacco's imports and with ela.pflacco's, and compare their values."""

import argparse
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pandas as pd

import suites

CLASSICAL = ["ela_meta", "ela_distribution", "pca", "nbc", "dispersion", "ela_level"]
# points, dimension, the samples timed with pflacco and with ours, and the speed-up aimed at
SIZES = [(250, 5, 5, 25, 10), (7500, 30, 1, 3, 40)]
INEXACT_IN_PFLACCO = "costs_runtime|expl_var_PC1"


def script(package: str, X: pd.DataFrame, y: pd.Series) -> dict[str, float]:
    classical = import_module(f"{package}.classical_ela_features")
    misc = import_module(f"{package}.misc_features")
    features = {}
    for name in CLASSICAL:
        features |= getattr(classical, f"calculate_{name}")(X, y)
    features |= classical.calculate_information_content(X, y, seed=1)
    return features | misc.calculate_fitness_distance_correlation(X, y)


def run(
    package: str, points: int, dim: int, samples: int, clock: Callable[[], float]
) -> tuple[float, pd.Series]:
    """The median time and the first values. Every sample is new, so that no work carries over."""
    create = import_module(f"{package}.sampling").create_initial_sample
    problem = suites.get("bbob", 15, dim)
    times, values = [], []
    for seed in range(samples):
        X = create(dim, points, lower_bound=-5, upper_bound=5, seed=seed)
        y = pd.Series(problem(X.to_numpy()))
        start = clock()
        values.append(script(package, X, y))
        times.append(clock() - start)
    return float(np.median(times)), pd.Series(values[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    if find_spec("pflacco") is None:
        print("pflacco is not installed, so there is nothing to compare with")
        return
    warnings.simplefilter("ignore")
    for package in ("pflacco", "ela.pflacco"):
        run(package, 150, 3, 1, clock)  # imports and compiled kernels are not timed

    print("| sample | ela.pflacco | pflacco | ratio | target | largest relative difference |")
    print("|---|---:|---:|---:|---:|---:|")
    for points, dim, their_samples, our_samples, target in SIZES:
        ours, our_values = run("ela.pflacco", points, dim, our_samples, clock)
        theirs, their_values = run("pflacco", points, dim, their_samples, clock)
        differences = (our_values / their_values - 1).abs()
        difference = differences[~differences.index.str.contains(INEXACT_IN_PFLACCO)].max()
        print(
            f"| {points:,} × {dim} | {ours:.3f} s | {theirs:.2f} s | {theirs / ours:.0f}× "
            f"| {target}× | {difference:.0e} |"
        )


if __name__ == "__main__":
    main()
