"""pflacco's further feature sets, of which one needs only a sample.

There is no ``__all__``: scripts that import ``*`` also rely on the modules that come along.
"""

# ruff: noqa: F401

import random
import time
import warnings
from datetime import timedelta

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist, squareform

from ela.features import _fitness_distance
from ela.pflacco import _call
from ela.pflacco.sampling import create_initial_sample


def calculate_fitness_distance_correlation(
    X: ArrayLike,
    y: ArrayLike,
    f_opt: float | None = None,
    proportion_of_best: float = 0.1,
    minimize: bool = True,
    minkowski_p: float = 2,
) -> _call.Result:
    """Whether the best points get worse with their distance from the very best.

    Parameters
    ----------
    X : array-like of shape (n, dim)
    y : array-like of shape (n,)
    f_opt : float, optional
        If one of the best points has this value, the distances are measured to that one.
    proportion_of_best : float
        The share of the points that is used.
    minimize : bool
        False negates y first.
    minkowski_p : float
        The norm in which distances are measured.

    Returns
    -------
    dict
        Six ``fitness_distance`` features, and ``costs_runtime``.

    Examples
    --------
    A perfect cone scores (m − 1) / m on its m best points.

    >>> X = np.arange(200)
    >>> features = calculate_fitness_distance_correlation(X, 3 * X)
    >>> print(round(features["fitness_distance.fd_correlation"], 9))
    0.95
    """
    if not 0 < proportion_of_best <= 1:
        raise ValueError(f"proportion_of_best must lie in (0, 1], got {proportion_of_best}")
    call = _call.Call(X, y, minimize=minimize, allow_infinite=True, missing_is_worst=True)
    if reason := _fitness_distance.too_few_kept(call.count, proportion_of_best):
        raise ValueError(reason)
    found = call.run(
        _fitness_distance.fitness_distance,
        share=proportion_of_best,
        p=minkowski_p,
        optimum=f_opt if minimize or f_opt is None else -f_opt,
        ranking=np.argsort(call.landscape.y),  # not stable: equal values fall as in pflacco
    )
    return call.result(found, "fitness_distance")


calculate_hill_climbing_features = _call.left_out("calculate_hill_climbing_features")
calculate_gradient_features = _call.left_out("calculate_gradient_features")
calculate_length_scales_features = _call.left_out("calculate_length_scales_features")
calculate_sobol_indices_features = _call.left_out("calculate_sobol_indices_features")
