"""The table of feature sets. A new set is its file and one row here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ela.features import (
    _cm_angle,
    _cm_conv,
    _cm_grad,
    _disp,
    _distr,
    _fitness_distance,
    _ic,
    _level,
    _limo,
    _meta,
    _nbc,
    _pca,
)
from ela.features._landscape import Landscape
from ela.features._values import Feature, Values
from suites.common.checks import one_of


@dataclass(frozen=True)
class FeatureSet:
    """What a set's file provides."""

    features: Mapping[str, Feature]  # by full name, in the order of the columns
    compute: Callable[[Landscape], Values]
    in_pflacco: Callable[[Landscape], Mapping[str, float | None]]  # the library's own call
    default: bool = False


SETS = {
    "ela_distr": FeatureSet(_distr.FEATURES, _distr.distribution, _distr.in_pflacco, default=True),
    "ela_meta": FeatureSet(_meta.FEATURES, _meta.meta_models, _meta.in_pflacco, default=True),
    "disp": FeatureSet(_disp.FEATURES, _disp.dispersion, _disp.in_pflacco, default=True),
    "nbc": FeatureSet(_nbc.FEATURES, _nbc.nearest_better, _nbc.in_pflacco, default=True),
    "pca": FeatureSet(_pca.FEATURES, _pca.principal_components, _pca.in_pflacco, default=True),
    "ic": FeatureSet(_ic.FEATURES, _ic.information_content, _ic.in_pflacco, default=True),
    "ela_level": FeatureSet(_level.FEATURES, _level.level_sets, _level.in_pflacco),
    "fitness_distance": FeatureSet(
        _fitness_distance.FEATURES, _fitness_distance.fitness_distance, _fitness_distance.in_pflacco
    ),
    "limo": FeatureSet(_limo.FEATURES, _limo.linear_models, _limo.in_pflacco),
    "cm_angle": FeatureSet(_cm_angle.FEATURES, _cm_angle.cell_angles, _cm_angle.in_pflacco),
    "cm_grad": FeatureSet(_cm_grad.FEATURES, _cm_grad.gradient_homogeneity, _cm_grad.in_pflacco),
    "cm_conv": FeatureSet(_cm_conv.FEATURES, _cm_conv.cell_convexity, _cm_conv.in_pflacco),
}

FEATURES = {name: words for row in SETS.values() for name, words in row.features.items()}


def chosen_sets(sets: str | Iterable[str] | None) -> tuple[str, ...]:
    """The names of these sets in the table's order. None stands for the default ones."""
    if sets is None:
        return tuple(name for name, row in SETS.items() if row.default)
    given = [sets] if isinstance(sets, str) else list(sets)
    if not given:
        raise ValueError(f"name at least one feature set: {', '.join(SETS)}")
    for name in given:
        one_of(name, "a feature set", SETS)
    return tuple(name for name in SETS if name in given)


def names_of(sets: str | Iterable[str] | None) -> tuple[str, ...]:
    """The features of these sets, in the order of a table's columns."""
    return tuple(name for chosen in chosen_sets(sets) for name in SETS[chosen].features)


NAMES = names_of(None)
