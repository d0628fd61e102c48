"""Self-contained HTML reports."""

from ela._report.pages import notebook_card, report
from ela._view import View

__all__ = ["View", "notebook_card", "report"]
