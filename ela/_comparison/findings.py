"""A comparison's summary, in words."""

from typing import Any

from ela._comparison.control import BENCHMARKS
from ela._comparison.separation import ALPHA

PLACES = {"raw": "In each problem's own coordinates (raw)", "unit": "In the unit cube (unit)"}


def findings(summary: dict[str, Any]) -> list[str]:
    """Whether UAV and users' suites stand apart in each space; without those, every suite."""
    lines = []
    for space, figures in summary["spaces"].items():
        suites = figures["suites"]
        if len(suites) == 1:
            return [f"Only one suite, {next(iter(suites))}: there is none to stand apart from."]
        for suite in [name for name in suites if name not in BENCHMARKS] or suites:
            lines.append(f"{PLACES[space]}, {_standing(suite, suites[suite])}")
    shares = {space: figures["novel_share"] for space, figures in summary["control"].items()}
    if shares and None not in shares.values():
        lines.append(
            f"Control: of the BBOB functions merely stretched onto a UAV box, {shares['raw']:.0%} "
            f"are novel in raw and {shares['unit']:.0%} in unit."
        )
    return lines + _replicates(summary)


def _standing(suite: str, figures: dict[str, Any]) -> str:
    name = suite.upper() if suite in (*BENCHMARKS, "uav") else suite
    count, share = figures["problems"], figures["novel_share"]
    cluster = f"{figures['purity']:.0%} have their nearest neighbour within the suite"
    if figures["silhouette"] is not None:
        cluster += f", silhouette {figures['silhouette']:.2f}"
    if share is None:
        return f"{name} has too few other problems to be tested against; {cluster}."
    if share > 0.5:
        verdict = "stands apart"
    else:
        verdict = "partly stands apart" if share > 0.2 else "does not stand apart"
    novel = f"{round(share * count)} of {count} novel against the other suites at α = {ALPHA}"
    return f"{name} {verdict}: {novel}" + (f"; {cluster}." if count > 1 else ".")


def _replicates(summary: dict[str, Any]) -> list[str]:
    lines = []
    for space, suites in summary.get("replicates", {}).get("suites", {}).items():
        ranges = [
            f"{suite} {share['min']:.0%} to {share['max']:.0%}"
            for suite, figures in suites.items()
            if (share := figures["novel_share"])["mean"] is not None
        ]
        if ranges:
            count = summary["settings"]["replicates"]
            lines.append(f"Novel in {space} over {count} designs: {', '.join(ranges)}.")
    return lines
