"""The former entries, until their callers pass views."""

from typing import Any

from ela._report.pages import report
from ela._view import View


def comparison_report(summary: Any, findings: Any, layouts: Any, neighbours: Any) -> bytes:
    return report("Landscape comparison", findings, [], summary=summary, tables=neighbours)


def novelty_report(summary: Any, findings: Any, verdicts: Any, groups: Any) -> bytes:
    views = [View(name, g[0].reference.space) for name in groups for g in groups[name]]
    stamped = summary | {"format": "uav-ela novelty result"}
    return report("Novelty test", findings, views, summary=stamped, tables={"Candidates": verdicts})
