"""From problems to a table of features."""

from ela._table.batch import keeping_engine
from ela._table.build import describe_gaps, feature_table
from ela._table.columns import LABELS, feature_columns, row_names, unique_names
from ela._table.measure import Row, measure, tabulate
from ela._table.observe import observe
from ela._table.observed import Observed, without_sentinels
from ela._table.problems import Problems, gather, listed, waypoints_for
from ela._table.sampling import Sampling

__all__ = [
    "LABELS",
    "Observed",
    "Problems",
    "Row",
    "Sampling",
    "describe_gaps",
    "feature_columns",
    "feature_table",
    "gather",
    "keeping_engine",
    "listed",
    "measure",
    "observe",
    "row_names",
    "tabulate",
    "unique_names",
    "waypoints_for",
    "without_sentinels",
]
