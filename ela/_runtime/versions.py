"""The versions that a result was computed with."""

import platform
from importlib.metadata import PackageNotFoundError, version

PACKAGES = "uav-ela numpy scipy pandas scikit-learn umap-learn numba minionpy"


def versions(*more: str) -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in (*PACKAGES.split(), *more):
        try:
            found[package] = version(package)
        except PackageNotFoundError:  # uav-ela itself, run from a bare checkout
            found[package] = "not installed"
    return found
