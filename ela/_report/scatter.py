"""The geometry of an embedding drawn in SVG."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from ela._embedding import METHODS
from ela._style import styles

WIDTH, HEIGHT, MARGIN = 460, 360, 16


@dataclass(frozen=True)
class Panel:
    title: str
    method: str
    caption: str
    dots: list[dict[str, Any]]


def outline(marker: str) -> str:
    """The SVG path of a Matplotlib marker, so that a suite looks the same here as in figures."""
    style = MarkerStyle(marker)
    size = {"*": 17, "s": 8, "D": 7}.get(marker, 9.5)
    large = style.get_transform() + Affine2D().scale(100)  # curves are flattened to whole units
    corners = np.asarray(style.get_path().to_polygons(large)[0])
    return "M" + "L".join(f"{x:.1f} {-y:.1f}" for x, y in corners * size / 100) + "Z"


def legend(suites: pd.Series) -> list[dict[str, str]]:
    return [
        {"suite": suite, "label": s.label, "colour": s.colour, "outline": outline(s.marker)}
        for suite, s in styles(suites).items()
    ]


def panel(title: str, layout: pd.DataFrame, details: dict[str, str]) -> Panel:
    """`details` adds a line to the tooltip of each problem that it names."""
    xy = layout[["x", "y"]].to_numpy()
    extent = np.ptp(xy, axis=0)
    unit = np.divide(xy - xy.min(axis=0), extent, out=np.full_like(xy, 0.5), where=extent > 0)
    across = MARGIN + unit[:, 0] * (WIDTH - 2 * MARGIN)
    down = MARGIN + (1 - unit[:, 1]) * (HEIGHT - 2 * MARGIN)
    looks = {entry["suite"]: entry for entry in legend(layout["suite"])}
    dots = [
        looks[suite] | {"name": name, "detail": details.get(name, ""), "at": f"{x:.1f} {y:.1f}"}
        for name, suite, x, y in zip(layout["problem"], layout["suite"], across, down, strict=True)
    ]
    method = METHODS[layout.attrs["method"]]
    caption = f"{method}, trustworthiness {layout.attrs['trustworthiness']:.2f}"
    if shares := layout.attrs.get("explained_variance"):
        caption += f"; the axes explain {shares[0]:.0%} and {shares[1]:.0%} of the variance"
    if pinned := layout.attrs.get("pinned"):
        caption += f". {pinned} of yours lie far beyond the edge, and are drawn on it"
    return Panel(title, method, caption, dots)
