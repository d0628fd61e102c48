"""Two-dimensional pictures of a feature space. They are for looking, never for deciding."""

import hashlib
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from importlib.metadata import version

import numpy as np
import pandas as pd

from ela._arrays import Array
from ela._runtime.cache import Cache
from ela._runtime.threads import serial_blas
from ela._runtime.workers import process_pool
from ela._space import FeatureSpace
from suites.common.checks import one_of

METHODS = {"pca": "PCA", "tsne": "t-SNE", "umap": "UMAP"}
MIN_PROBLEMS = 4
DEFINITIONS = 1  # part of the cache key: raise it when a layout changes


def embed(space: FeatureSpace, method: str = "pca", *, seed: int = 0) -> pd.DataFrame:
    """Lay out the problems of a feature space in the plane.

    Parameters
    ----------
    space : FeatureSpace
    method : {"pca", "tsne", "umap"}
    seed : int

    Returns
    -------
    DataFrame
        ``problem, suite, x, y``. ``attrs["trustworthiness"]`` is 1 if each problem's five nearest
        in the picture are its nearest in the space, and about 0.5 for a random layout
        (Venna & Kaski 2001).
    """
    one_of(method, "the method", METHODS)
    return _frame(space, method, _lay_out(method, *_inputs(space), seed))


@contextmanager
def embedder(
    cache: Cache, seed: int
) -> Iterator[Callable[[dict[str, FeatureSpace]], dict[tuple[str, str], pd.DataFrame]]]:
    """Yield a function that embeds named spaces by every method.

    UMAP takes many seconds to import and compile, and holds the GIL meanwhile. So another process
    starts on that at once, while the caller computes the features.
    """

    def embed_all(spaces: dict[str, FeatureSpace]) -> dict[tuple[str, str], pd.DataFrame]:
        jobs = {(n, m): (m, *_inputs(spaces[n]), seed) for n in spaces for m in METHODS}
        found = {name: cache.get(_key(*job)) for name, job in jobs.items()}
        missing = {name: job for name, job in jobs.items() if found[name] is None}
        away = {name: pool.submit(_lay_out, *missing[name]) for name in missing if "umap" in name}
        for name in sorted(missing, key=away.__contains__):
            found[name] = (away[name].result() if name in away else _lay_out(*jobs[name])).tolist()
            cache.put(_key(*jobs[name]), found[name])
        return {(n, m): _frame(spaces[n], m, np.array(found[n, m])) for n, m in jobs}

    pool: Executor
    loaded = "umap" in sys.modules
    with ThreadPoolExecutor(1) if loaded else process_pool(1) as pool:
        if not loaded:
            toy = np.random.default_rng(0).random((20, 3))
            pool.submit(_lay_out, "umap", toy, toy[:, :2], 0)
        yield embed_all


def _inputs(space: FeatureSpace) -> tuple[Array, Array]:
    z, pca = space.coordinates.to_numpy(), space.project().to_numpy()
    if len(z) < MIN_PROBLEMS:
        raise ValueError(f"an embedding needs at least {MIN_PROBLEMS} problems, got {len(z)}")
    return np.ascontiguousarray(z), np.ascontiguousarray(pca)


def _key(method: str, z: Array, pca: Array, seed: int) -> list[object]:
    content = hashlib.sha256(z.tobytes() + pca.tobytes()).hexdigest()
    return [method, DEFINITIONS, version("umap-learn"), version("scikit-learn"), content, seed]


def _lay_out(method: str, z: Array, pca: Array, seed: int) -> Array:
    if method == "pca":
        return pca
    # Both start from the principal components, which keeps the overall arrangement. The seed's
    # jitter separates coinciding problems.
    start = pca / pca[:, 0].std() + np.random.default_rng(seed).normal(0, 1e-3, pca.shape)
    if method == "tsne":
        from sklearn.manifold import TSNE

        perplexity = min(30, (len(z) - 1) / 3)
        kind = "exact" if len(z) <= 300 else "barnes_hut"
        tsne = TSNE(perplexity=perplexity, init=1e-4 * start, method=kind, random_state=seed)
        with serial_blas():
            return tsne.fit_transform(np.pad(z, ((0, 0), (0, 1)))).astype(float)  # needs 2 columns
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ImportWarning)  # of TensorFlow, which we do not use
        warnings.filterwarnings("ignore", "compatibility_layout")  # older versions have no other
        from umap import UMAP

        umap = UMAP(n_neighbors=min(15, len(z) - 1), init=start, random_state=seed, n_jobs=1)
        return umap.fit_transform(z).astype(float)


def _frame(space: FeatureSpace, method: str, xy: Array) -> pd.DataFrame:
    from sklearn.manifold import trustworthiness

    frame = space.suites.reset_index().assign(x=xy[:, 0], y=xy[:, 1])
    neighbours = min(5, (len(xy) - 1) // 2)
    trust = trustworthiness(space.coordinates.to_numpy(), xy, n_neighbors=neighbours)
    frame.attrs = {"method": method, "trustworthiness": float(trust)}
    if method == "pca":
        frame.attrs["explained_variance"] = space.explained_variance.tolist()
    return frame
