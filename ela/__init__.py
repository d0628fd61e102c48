"""Exploratory landscape analysis: is your problem really unlike the benchmarks?

problems ─► samples ─► feature table ─► feature space ─► embeddings, verdicts ─► figures
problems ─► optimiser runs ─► rankings ─► figures
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ela import optimizers as optimizers
    from ela import plots as plots
    from ela._comparison import Comparison as Comparison
    from ela._comparison import compare_suites as compare_suites
    from ela._embedding import embed as embed
    from ela._explorer import explore as explore
    from ela._novelty import Verdicts as Verdicts
    from ela._novelty import check_novelty as check_novelty
    from ela._novelty import load_verdicts as load_verdicts
    from ela._points import make_design as make_design
    from ela._ranking import Study as Study
    from ela._ranking import rank_optimizers as rank_optimizers
    from ela._space import FeatureSpace as FeatureSpace
    from ela._space import select_diverse as select_diverse
    from ela._space.scaler import FeatureScaler as FeatureScaler
    from ela._table import feature_table as feature_table
    from ela.features import compute_features as compute_features
    from ela.samples import Sample as Sample
    from ela.samples import read_sample as read_sample
    from suites.common.warning import ElaWarning as ElaWarning

__version__ = "0.2.0"

# Each name is imported on first use, which keeps `import ela` and --help instant.
_HOMES = {
    "Sample": "ela.samples",
    "read_sample": "ela.samples",
    "make_design": "ela._points",
    "compute_features": "ela.features",
    "feature_table": "ela._table",
    "FeatureSpace": "ela._space",
    "FeatureScaler": "ela._space.scaler",
    "select_diverse": "ela._space",
    "embed": "ela._embedding",
    "check_novelty": "ela._novelty",
    "Verdicts": "ela._novelty",
    "load_verdicts": "ela._novelty",
    "compare_suites": "ela._comparison",
    "Comparison": "ela._comparison",
    "explore": "ela._explorer",
    "rank_optimizers": "ela._ranking",
    "Study": "ela._ranking",
    "ElaWarning": "suites.common.warning",
    "plots": "ela.plots",
    "optimizers": "ela.optimizers",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ela' has no attribute {name!r}")
    home = import_module(_HOMES[name])
    is_module = home.__name__ == f"ela.{name}"
    return home if is_module else getattr(home, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
