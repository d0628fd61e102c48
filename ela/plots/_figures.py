"""Whole figures, as the commands save them. None of them touches pyplot's state."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ela._embedding import embed
from ela._novelty import Assessment
from ela._style import SPACE_TITLES
from ela.plots._canvas import axes_or_new, text
from ela.plots._features import draw_profile
from ela.plots._layouts import embedding

PAGE_WIDTH = 7.2  # inches: two columns of a journal
PROFILES = 3  # candidates whose features are drawn, the farthest first


class PaperFigure(Figure):
    """Shows itself in a notebook, also before pyplot has set up a backend."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=130)


@contextmanager
def paper_figure(height: float, width: float = PAGE_WIDTH) -> Iterator[Figure]:
    sizes = {"font.size": 8, "axes.titlesize": 8.5, "figure.titlesize": 9, "axes.linewidth": 0.6}
    with mpl.rc_context(sizes):  # type: ignore[arg-type]
        figure = PaperFigure(figsize=(width, height), layout="constrained")
        yield figure
        for ax in figure.axes:  # ticks are made at drawing time, when the context is gone
            ax.tick_params(labelsize=7, width=0.6)


def render(figure: Figure, kind: str, *, dpi: int = 300) -> bytes:
    buffer = io.BytesIO()
    undated = {"CreationDate": None} if kind == "pdf" else None
    with mpl.rc_context({"pdf.fonttype": 42}):  # publishers refuse Type 3 fonts
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated)
    return buffer.getvalue()


def figure_files(figure: Figure, stem: str) -> dict[str, bytes]:
    return {f"{stem}.{kind}": render(figure, kind) for kind in ("png", "pdf")}


def embeddings_figure(layouts: Sequence[pd.DataFrame], space: str, dim: int) -> Figure:
    with paper_figure(2.9) as figure:
        for layout, ax in zip(layouts, figure.subplots(1, len(layouts)), strict=True):
            embedding(layout, legend=False, ax=ax)
        handles, labels = ax.get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=5, frameon=False)
        figure.suptitle(f"Landscape features in {SPACE_TITLES[space]}, dimension {dim}")
    return figure


def novelty_layout(assessments: Sequence[Assessment]) -> pd.DataFrame:
    """The PCA of one reference, followed by its tested candidates.

    A candidate so far out that the reference would shrink to a dot is pinned to the edge.
    """
    space = assessments[0].reference.space
    layout, weights = embed(space), space.loadings
    scored = [(a.name, a.score.position) for a in assessments if a.score]
    xy = np.array([position @ weights.loc[position.index] for _, position in scored])
    reach = 3 * layout[["x", "y"]].abs().to_numpy().max()
    shrink = np.maximum(1, np.abs(xy).max(axis=1) / reach)
    points = pd.DataFrame(xy / shrink[:, None], columns=["x", "y"])
    both = pd.concat([layout, points.assign(problem=[name for name, _ in scored], suite="user")])
    both.attrs = layout.attrs | {"pinned": int(np.sum(shrink > 1))}
    return both.reset_index(drop=True)


def novelty_figure(assessments: Sequence[Assessment]) -> Figure:
    """Candidates of one reference in its PCA, beside the features that set the farthest apart."""
    space = assessments[0].reference.space
    scored = [(a.name, a.score) for a in assessments if a.score]
    farthest = sorted(range(len(scored)), key=lambda k: -scored[k][1].distance)[:PROFILES]
    layout = novelty_layout(assessments)
    points = layout[["x", "y"]].to_numpy()[-len(scored) :]
    pinned = f" ({layout.attrs['pinned']} far beyond the edge)" if layout.attrs["pinned"] else ""
    with paper_figure(max(3.3, 1.45 * len(farthest))) as figure:
        grid = figure.add_gridspec(len(farthest), 2, width_ratios=[1.55, 1])
        picture = embedding(layout, legend=False, ax=figure.add_subplot(grid[:, 0]))
        figure.legend(loc="outside lower center", ncols=5, frameon=False)
        figure.suptitle(f"Against {text(assessments[0].against)}{pinned}")
        for number, k in enumerate(farthest, 1):
            name, score = scored[k]
            angle = np.pi / 4 + (number - 1) * 2 * np.pi / PROFILES  # apart even if the points meet
            picture.annotate(
                str(number),
                tuple(points[k]),
                (9 * np.cos(angle), 9 * np.sin(angle)),
                textcoords="offset points",
                ha="center",
                va="center",
                weight="bold",
            )
            ax = axes_or_new(figure.add_subplot(grid[number - 1, 1]), 0, 0)
            shown = score.differences.index[: 5 if len(farthest) > 1 else 10][::-1]
            nearest = space.coordinates.loc[[score.nearest]]
            draw_profile(ax, score.position[shown].rename(name), nearest, space)
            title = f"{number}: {text(name, 28)}, p = {score.p_value:.2g}"
            ax.set_title(f"{title}\nbeside {text(score.nearest, 28)}", loc="right")
            ax.set_xlabel("standard deviations" if number == len(farthest) else "")
    return figure
