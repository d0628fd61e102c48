"""Self-contained HTML reports."""

from ela._report.former import comparison_report, novelty_report
from ela._report.pages import notebook_card, report
from ela._view import View

__all__ = ["View", "comparison_report", "notebook_card", "novelty_report", "report"]
