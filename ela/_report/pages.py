"""Fill the templates. Jinja escapes every value, so users' names stay text."""

import base64
from collections.abc import Sequence
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from ela._novelty import Assessment
from ela._report.scatter import HEIGHT, WIDTH, legend, panel
from ela._space import FeatureSpace
from ela._style import SPACE_TITLES
from ela.plots._figures import novelty_layout, render

_templates = Environment(
    loader=PackageLoader("ela._report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.tests["missing"] = pd.isna

SUITE_COLUMNS = {
    "problems": "problems",
    "novel_share": "share novel",
    "purity": "nearest-neighbour purity",
    "silhouette": "silhouette",
    "median_distance_to_other_suite": "median distance to another suite",
}


def comparison_report(
    summary: dict[str, Any],
    findings: Sequence[str],
    layouts: dict[tuple[str, str], pd.DataFrame],
    neighbours: dict[str, pd.DataFrame],
) -> bytes:
    details, problems = {}, next(iter(neighbours.values()))[["problem", "suite"]]
    for space, table in neighbours.items():
        details[space] = {r.problem: f"nearest: {r.nearest}" for r in table.itertuples()}
        headings = {
            "nearest": f"{space}: nearest",
            "distance": f"{space}: distance",
            "nearest_other": f"{space}: nearest of another suite",
            "distance_other": f"{space}: its distance",
        }
        problems = problems.merge(table.rename(columns=headings), on=["problem", "suite"])
    spaces = summary["spaces"]
    suites = pd.DataFrame(
        {"space": space, "suite": suite} | {v: figures[k] for k, v in SUITE_COLUMNS.items()}
        for space in spaces
        for suite, figures in spaces[space]["suites"].items()
    )
    return _page(
        title=f"Landscape comparison in dimension {summary['settings']['dim']}",
        findings=[*findings, *(f"{name} failed: {why}" for name, why in summary["failed"].items())],
        panels=[
            panel(f"In {SPACE_TITLES[space]}", layout, details[space])
            for (space, _), layout in layouts.items()
        ],
        legend=legend(problems["suite"]),
        tables={
            "Suites": suites,
            "Problems": problems,
            "Features": _features({k: (v["kept"], v["dropped"]) for k, v in spaces.items()}),
        },
        summary=summary,
    )


def novelty_report(
    summary: dict[str, Any],
    findings: Sequence[str],
    verdicts: pd.DataFrame,
    groups: dict[str, list[list[Assessment]]],
) -> bytes:
    """`groups` holds, for each space, the candidates of each reference."""
    panels, suites = [], []
    fitted: dict[str, FeatureSpace] = {}
    numbered = [(k, space, group) for space in groups for k, group in enumerate(groups[space])]
    for _, space, group in sorted(numbered, key=lambda entry: entry[0]):  # raw beside unit
        reference, against = group[0].reference.space, group[0].against
        layout = novelty_layout(group)
        details = {
            a.name: f"p = {a.score.p_value:.2g}, nearest: {a.score.nearest}"
            for a in group
            if a.score
        }
        used = "the verdict" if space == summary["settings"]["space"] else "for comparison"
        panels.append(panel(f"Against {against}, in {space} ({used})", layout, details))
        suites += layout["suite"].tolist()
        if space == summary["settings"]["space"]:
            fitted[f"{len(fitted) + 1}: against {against}"] = reference
    shown = verdicts.loc[:, verdicts.ne("").any()]
    return _page(
        title="Novelty test",
        findings=findings,
        panels=panels,
        legend=legend(pd.Series(suites)),
        tables={"Candidates": shown, "Features": _features(_pruning(fitted))},
        summary=summary,
    )


def notebook_card(findings: Sequence[str], figures: Sequence[Figure]) -> str:
    images = [base64.b64encode(render(figure, "png", dpi=130)).decode() for figure in figures]
    return _templates.get_template("card.html").render(findings=findings, images=images)


def _pruning(spaces: dict[str, FeatureSpace]) -> dict[str, tuple[list[str], dict[str, str]]]:
    return {name: (space.kept, space.dropped) for name, space in spaces.items()}


def _features(pruning: dict[str, tuple[list[str], dict[str, str]]]) -> pd.DataFrame:
    columns = {
        f"{name} ({len(kept)} kept)": dict.fromkeys(kept, "kept")
        | {feature: f"dropped: {reason}" for feature, reason in dropped.items()}
        for name, (kept, dropped) in pruning.items()
    }
    return pd.DataFrame(columns).sort_index().rename_axis("feature").reset_index()


def _page(*, tables: dict[str, pd.DataFrame], **content: Any) -> bytes:
    cells = {title: table.to_dict("split") for title, table in tables.items()}
    template = _templates.get_template("report.html")
    return template.render(content, tables=cells, width=WIDTH, height=HEIGHT).encode()
