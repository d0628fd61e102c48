"""From problems to a table of features."""

from ela._table.build import describe_gaps, feature_table
from ela._table.layout import LABELS, feature_columns, row_names, unique_names
from ela._table.measure import Row, Sampling, measure, measure_sample, tabulate
from ela._table.problems import gather, listed, waypoints_for

__all__ = [
    "LABELS",
    "Row",
    "Sampling",
    "describe_gaps",
    "feature_columns",
    "feature_table",
    "gather",
    "listed",
    "measure",
    "measure_sample",
    "row_names",
    "tabulate",
    "unique_names",
    "waypoints_for",
]
