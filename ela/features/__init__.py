"""The 46 features: a file for each set, two engines, and in `_shared` the work on X alone.

`ela.compute_features` is the public entrance. The other names here serve the later stages.
"""

from ela.features._engine import Engine, check_engine, open_engine
from ela.features._input import MIN_POINTS, checked_points, checked_response
from ela.features._options import Options, check_fits, estimate_memory
from ela.features._single import compute_features
from ela.features._values import DEFINITIONS, NAMES, Features, describe_undefined

__all__ = [
    "DEFINITIONS",
    "MIN_POINTS",
    "NAMES",
    "Engine",
    "Features",
    "Options",
    "check_engine",
    "check_fits",
    "checked_points",
    "checked_response",
    "compute_features",
    "describe_undefined",
    "estimate_memory",
    "open_engine",
]
