"""The second engine: the pflacco library itself."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

import numpy as np
import pandas as pd

from ela._arrays import Array
from ela.features._input import Response
from ela.features._options import Options
from ela.features._values import SETS, Features, Values

_lock = threading.Lock()


def require_pflacco() -> None:
    if find_spec("pflacco") is None:
        raise ModuleNotFoundError(
            'pflacco is not installed: run `pip install ".[pflacco]"` in the uav-ela checkout, '
            "under Python 3.11 (it supports no later one)"
        )


class PflaccoEngine:
    def __init__(self, points: Array, options: Options) -> None:
        self._points, self._start = points, options.ic_start

    def features(self, response: Response, lower: Array, width: Array) -> Features:
        from pflacco import classical_ela_features as pflacco

        X, y = lower + self._points * width, response.y
        merged_X, merged_y, start = _merge_repeats(X, y, self._start)
        calls = {
            "ela_distr": lambda: pflacco.calculate_ela_distribution(X, y),
            "ela_meta": lambda: pflacco.calculate_ela_meta(X, y),
            "disp": lambda: pflacco.calculate_dispersion(X, y),
            "nbc": lambda: pflacco.calculate_nbc(X, y, dist_tie_breaker="first"),
            "pca": lambda: pflacco.calculate_pca(X, y),
            "ic": lambda: pflacco.calculate_information_content(
                merged_X, merged_y, ic_nn_start=start
            ),
        }
        found: Values = {}
        for prefix, call in calls.items():
            try:
                with _isolated():
                    values = call()
            except Exception as error:  # pflacco raises the bare class
                reason = f"pflacco failed: {error}"
                values = {f"{prefix}.{name}": reason for name in SETS[prefix]}
            found |= {k: "pflacco gives no value" if v is None else v for k, v in values.items()}
        return Features.of(found)


def _merge_repeats(X: Array, y: Array, start: int) -> tuple[Array, Array, int]:
    """Average y over repeated rows, which pflacco means to do but fails at where their y differ."""
    frame = pd.DataFrame(X)
    stop = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
    first = np.unique(stop, return_index=True)[1]
    return X[first], pd.Series(y).groupby(stop).mean().to_numpy(), int(stop[start])


@contextmanager
def _isolated() -> Iterator[None]:
    """Seed the global generator, which pflacco's PCA draws from, and put it back afterwards."""
    with _lock, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what they warn of becomes an undefined feature
        state = np.random.get_state()  # noqa: NPY002
        np.random.seed(0)  # noqa: NPY002
        try:
            yield
        finally:
            np.random.set_state(state)  # noqa: NPY002
