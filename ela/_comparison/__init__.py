"""The paper's comparison of suites, in each problem's own coordinates and in the unit cube."""

from ela._comparison.result import Comparison
from ela._comparison.run import PAPER_SUITES, compare_suites

__all__ = ["PAPER_SUITES", "Comparison", "compare_suites"]
