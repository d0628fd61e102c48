"""The versions that a result was computed with."""

import platform
from importlib.metadata import PackageNotFoundError, version

from ela import __version__

PACKAGES = "numpy scipy pandas scikit-learn umap-learn numba minionpy"


def versions(*more: str) -> dict[str, str]:
    found = {"python": platform.python_version(), "uav-ela": __version__}
    for package in (*PACKAGES.split(), *more):
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "not installed"
    return found
