"""From a feature table to a space in which distances mean something."""

from ela._space.pruning import check_threshold
from ela._space.selection import select_diverse
from ela._space.space import FeatureSpace

__all__ = ["FeatureSpace", "check_threshold", "select_diverse"]
