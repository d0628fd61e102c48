"""Self-contained HTML reports."""

from ela._report.pages import comparison_report, notebook_card, novelty_report

__all__ = ["comparison_report", "notebook_card", "novelty_report"]
