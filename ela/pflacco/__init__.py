"""pflacco's modules on our engine: put ``ela.`` before the import, and a script is ported.

The functions have the signatures, keys and values of pflacco 1.2.2, which need not be installed.
docs/pflacco.md lists where they depart from it.

Examples
--------
>>> from ela.pflacco.classical_ela_features import calculate_ela_meta
>>> from ela.pflacco.sampling import create_initial_sample
>>> X = create_initial_sample(2, seed=1)
>>> y = X.apply(lambda x: sum(x**2), axis=1)
>>> print(round(calculate_ela_meta(X, y)["ela_meta.quad_simple.adj_r2"], 9))
1.0
"""

from importlib import import_module
from types import ModuleType

__all__ = ["classical_ela_features", "local_optima_network_features", "misc_features", "sampling"]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
