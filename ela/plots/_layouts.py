"""Embeddings."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ela._embedding import METHODS
from ela._style import styles
from ela._table import row_names
from ela.plots._canvas import axes_or_new, text
from suites.common.checks import known


def embedding(
    layout: pd.DataFrame,
    *,
    color: str = "suite",
    table: pd.DataFrame | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Scatter an embedding, with a marker for each suite and its trustworthiness in the title.

    Parameters
    ----------
    layout : DataFrame
        From `ela.embed` or `Comparison.layout`.
    color : str
        "suite", or a feature of `table`.
    table : DataFrame, optional
        The feature table of the same problems.
    """
    values = None if color == "suite" else _feature(layout, table, color)
    ax = axes_or_new(ax, 5.2, 4)
    # One extreme problem must not take the whole colour scale.
    scale = None if values is None else Normalize(*values.quantile([0.02, 0.98]))
    for suite, style in styles(layout["suite"]).items():
        own = layout["suite"] == suite
        paint = {"color": style.colour} if values is None else {"c": values[own], "norm": scale}
        dots = ax.scatter(
            layout.loc[own, "x"],
            layout.loc[own, "y"],
            s={"*": 110, "D": 17, "s": 18}.get(style.marker, 24),
            marker=style.marker,
            edgecolors="white" if values is None else "0.25",
            linewidths=0.35,
            plotnonfinite=True,
            label=f"{text(style.label)} ({own.sum()})",
            **paint,  # type: ignore[arg-type]
        )
        dots.set_cmap(dots.get_cmap().with_extremes(bad="0.8"))
    if values is not None:
        ax.figure.colorbar(dots, ax=ax, label=text(color), extend="both")
    if legend:
        key = ax.legend(fontsize="small", framealpha=0.6)
        for handle in key.legend_handles if values is not None else []:
            handle.set(array=None, facecolor="0.4")  # type: ignore[union-attr]
    label_axes(ax, layout)
    return ax


def label_axes(ax: Axes, layout: pd.DataFrame) -> None:
    method = METHODS.get(layout.attrs.get("method", ""), "")
    if "trustworthiness" in layout.attrs:
        ax.set_title(f"{method}, trustworthiness {layout.attrs['trustworthiness']:.2f}")
    if shares := layout.attrs.get("explained_variance"):
        ax.set_xlabel(f"PC 1 ({shares[0]:.0%} of variance)")
        ax.set_ylabel(f"PC 2 ({shares[1]:.0%} of variance)")
    else:  # these axes have no scale worth reading
        ax.set(xlabel=f"{method} 1", ylabel=f"{method} 2", xticks=[], yticks=[])


def _feature(layout: pd.DataFrame, table: pd.DataFrame | None, name: str) -> pd.Series:
    if table is None:
        raise ValueError(f"colouring by {name!r} needs the feature table: pass table=")
    values = table[known(name, table.columns, "feature")].set_axis(row_names(table))
    if not values.index.is_unique:
        raise ValueError("the table has several rows for a problem: select one space")
    return layout["problem"].map(values).astype(float)
