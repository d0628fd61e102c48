"""The data that the report's script draws, as JSON.

Numbers that are only drawn are rounded, which keeps 1,000 problems within 3 MB.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D
from scipy.spatial.distance import cdist

from ela._arrays import Array
from ela._runtime.files import plain
from ela._style import Style, family_styles, marker_area, styles
from ela._view import View
from ela.features import FEATURES
from ela.plots._layouts import axis_labels, method_name

NEIGHBOURS = 3
SCRIPT_MARKERS = "*osD"  # those of verdicts and profiles

Json = dict[str, Any]


def content(views: Sequence[View], tables: Mapping[str, pd.DataFrame]) -> Json:
    problems = pd.concat([view.problems[["suite", "family"]] for view in views])
    suites = styles(problems["suite"])
    families = family_styles(problems["family"][problems["family"] != ""])
    markers = {style.marker for style in (*suites.values(), *families.values())}
    markers |= set(SCRIPT_MARKERS)
    return plain(
        {
            "views": [_view(view) for view in views],
            "tables": [_table(title, table) for title, table in tables.items()],
            "suites": [_style(*entry) for entry in suites.items()],
            "families": [_style(*entry) for entry in families.items()],
            "outlines": {marker: _outline(marker) for marker in sorted(markers)},
        }
    )


def _view(view: View) -> Json:
    problems = view.problems.assign(
        p_value=_rounded(view.problems["p_value"], 6),
        distance=_rounded(view.problems["distance"], 6),
        position=[[*map(_hundredths, row)] for row in view.positions.to_numpy()],
        **_neighbours(view),
    )
    feature_space = view.feature_space
    return {
        "title": view.title,
        "problems": problems.to_dict("list"),
        "layouts": [_layout(layout) for layout in view.complete_layouts()],
        "features": [
            _feature(view, name) for name in (*feature_space.kept, *feature_space.dropped)
        ],
    }


def _feature(view: View, name: str) -> Json:
    """Without a feature table, a kept feature's values are the standardised ones."""
    values = view.positions.get(name) if view.features is None else view.table.get(name)
    varies = values is not None and values.nunique() > 1
    words = FEATURES.get(name)  # a user's own table may hold other features
    return {
        "name": name,
        "meaning": words.meaning if words else "",
        "high": words.high if words else "it is higher",
        "low": words.low if words else "it is lower",
        "dropped": view.feature_space.dropped.get(name),
        "values": _rounded(values, 3) if varies else None,
    }


def _layout(layout: pd.DataFrame) -> Json:
    method = method_name(layout)
    caption = f"{method}, trustworthiness {layout.attrs['trustworthiness']:.2f}."
    if pinned := layout.attrs["pinned"]:
        caption += f" Far beyond the edge, and drawn on it: {pinned}."
    return {
        "method": method,
        "caption": caption,
        "labels": axis_labels(layout),
        "scaled": "explained_variance" in layout.attrs,
        "x": _rounded(layout["x"], 5),
        "y": _rounded(layout["y"], 5),
    }


def _neighbours(view: View) -> dict[str, list]:
    """For each problem, [row, distance] of the nearest fitted ones, and of one of another suite."""
    z, suites = view.positions.to_numpy(), view.problems["suite"].to_numpy()
    fitted = np.flatnonzero(~view.problems["candidate"].to_numpy() & np.isfinite(z).all(axis=1))
    nearest, foreign = [], []
    for row, position in enumerate(z):
        defined = np.isfinite(position)
        others = fitted[fitted != row] if defined.any() else fitted[:0]
        distances = cdist([position[defined]], z[others][:, defined])[0]
        order = distances.argsort(kind="stable")
        of_another_suite = order[suites[others[order]] != suites[row]]
        nearest.append([[others[k], round(distances[k], 3)] for k in order[:NEIGHBOURS]])
        foreign.append([[others[k], round(distances[k], 3)] for k in of_another_suite[:1]])
    return {"neighbours": nearest, "foreign": foreign}


def _table(title: str, table: pd.DataFrame) -> Json:
    return {
        "title": title,
        "note": table.attrs.get("note", ""),
        "columns": [str(column) for column in table],
        "rows": table.to_dict("split")["data"],
    }


def _style(key: str, style: Style) -> Json:
    return {"key": key, "area": marker_area(style)} | vars(style)


def _outline(marker: str) -> Array:
    """The corners of a Matplotlib marker of width 1, so that a suite looks as in figures."""
    style = MarkerStyle(marker)
    large = style.get_transform() + Affine2D().scale(100)  # curves are flattened to whole units
    return (np.asarray(style.get_path().to_polygons(large)[0]) / [100, -100]).round(3)


def _rounded(values: pd.Series, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values.to_numpy(float, na_value=np.nan)]


def _hundredths(value: float) -> int | None:
    return round(100 * value) if np.isfinite(value) else None
