"""Run umap-learn in a process of its own, which compiles only what a small layout needs.

Imported plainly, umap-learn compiles for up to two minutes, for a layout that takes 0.2 s: on
import every kernel that declares its types, and most of them for many threads. In our process a
kernel is compiled when it is first called, for one thread, and is kept on disk. Nothing here names
a private part of umap-learn, and the caller's own `import umap` is not affected.
"""

import atexit
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from platformdirs import user_cache_path
from scipy.spatial import KDTree

from ela._arrays import Array
from ela._runtime.processes import ProcessPool
from suites.common.warning import warn


def lay_out(z: Array, start: Array, neighbours: int, seed: int) -> Array:
    """UMAP's layout of the rows of `z`."""
    # The compiled code on disk may be damaged, so a second process does without it.
    for folder in (_folder_for_compiled_code(), None):
        try:
            return _process.submit(_fit_quickly, folder, z, start, neighbours, seed).result()
        except Exception as error:
            cause = type(error).__name__
            _process.stop()
    warn(f"the process for UMAP failed ({cause}); running it here, which can take two minutes")
    return _fit(z, start, neighbours, seed)


@contextmanager
def warming_up() -> Iterator[None]:
    """Import and compile UMAP on another core, while the block computes something else."""
    toy = np.random.default_rng(0).random((20, 3))
    warm_up = _process.submit(_fit_quickly, _folder_for_compiled_code(), toy, toy[:, :2], 5, 0)
    try:
        yield
    finally:
        if not warm_up.done():  # Python would wait for it on exit
            _process.stop()


class _Process:
    """A worker that starts when it is first needed, and stays for later layouts."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pool: ProcessPool | None = None

    def submit(self, function: Callable[..., Array], *arguments: Any) -> Future[Array]:
        with self._lock:
            if self._pool is None:
                self._pool = ProcessPool(1)
            return self._pool.submit(function, *arguments)

    def stop(self) -> None:
        with self._lock:
            if self._pool is not None:
                self._pool.shutdown()
            self._pool = None


_process = _Process()
atexit.register(_process.stop)


def _folder_for_compiled_code() -> Path | None:
    """Never numba's default, where umap-learn would take our one-thread kernels for its own."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("uav-ela")) / "compiled-umap"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else None


def _fit_quickly(folder: Path | None, z: Array, start: Array, neighbours: int, seed: int) -> Array:
    if "umap" not in sys.modules:
        _import_umap_lazily(folder)
    return _fit(z, start, neighbours, seed)


def _import_umap_lazily(folder: Path | None) -> None:
    import numba

    if folder is not None:
        os.environ["NUMBA_CACHE_DIR"] = str(folder)
        numba.config.reload_config()  # type: ignore[attr-defined]
    compile_with = numba.njit

    def lazy_njit(function_or_types: Any = None, **options: Any) -> Any:
        decorate = compile_with(**options | {"parallel": False, "cache": folder is not None})
        is_function = hasattr(function_or_types, "__code__")
        return decorate(function_or_types) if is_function else decorate

    with patch.object(numba, "njit", lazy_njit), warnings.catch_warnings(action="ignore"):
        import umap  # noqa: F401


def _fit(z: Array, start: Array, neighbours: int, seed: int) -> Array:
    # Exact neighbours, as umap-learn would find them after compiling for four more seconds.
    distances, indices = KDTree(z).query(z, neighbours)
    nearest = indices.astype(np.int32), distances.astype(np.float32)
    with warnings.catch_warnings(action="ignore"):  # about TensorFlow, and embedding new rows
        from umap import UMAP

        umap = UMAP(neighbours, init=start, precomputed_knn=nearest, random_state=seed, n_jobs=1)
        return umap.fit_transform(z).astype(float)
