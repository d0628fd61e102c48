"""An interactive view of a comparison, for Jupyter."""

from html import escape
from typing import Any

import pandas as pd

from ela._comparison import Comparison
from ela._embedding import METHODS, MIN_PROBLEMS, embed
from ela._space import FeatureSpace
from ela._style import styles
from ela.features import NAMES

try:
    import ipywidgets as widgets
    import plotly.graph_objects as go
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        'the explorer needs the notebook extra: run `pip install ".[notebook]"` in the checkout'
    ) from None

SYMBOLS = {"o": "circle", "s": "square", "D": "diamond", "P": "cross", "X": "x", "*": "star"}
SYMBOLS |= {"^": "triangle-up", "v": "triangle-down", "p": "pentagon"}
SYMBOLS |= {"<": "triangle-left", ">": "triangle-right"}


def explore(comparison: Comparison) -> widgets.VBox:
    """Explore a comparison in a notebook: hover for a problem's name, click for its profile.

    A change of the suites or the pruning threshold fits the space again. No feature is recomputed.
    """
    return Explorer(comparison)


class Explorer(widgets.VBox):
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._settings = comparison, comparison.summary["settings"]
        self._styles = styles(comparison.features["suite"])
        self._selected: str | None = None
        self._views: dict[tuple, tuple[FeatureSpace, pd.DataFrame]] = {}

        self.method = widgets.Dropdown(
            description="embedding", options=[(label, key) for key, label in METHODS.items()]
        )
        self.space = widgets.Dropdown(description="space", options=list(comparison.spaces))
        self.color = widgets.Dropdown(description="colour", options=["suite", *NAMES])
        self.threshold = widgets.FloatSlider(
            self._settings["corr_threshold"],
            description="prune |r| >",
            min=min(0.5, self._settings["corr_threshold"]),
            max=1,
            step=0.01,
            continuous_update=False,
        )
        self.suites = widgets.SelectMultiple(
            description="suites", options=list(self._styles), value=list(self._styles), rows=4
        )
        self.status = widgets.HTML()
        frame = {"template": "simple_white", "height": 520, "margin": {"t": 40, "r": 10, "b": 10}}
        below = {"legend": {"orientation": "h", "y": -0.15}}
        self.picture = go.FigureWidget(layout=frame | below | {"width": 520})
        self.profile = go.FigureWidget(layout=frame | below | {"width": 480})
        self.profile.update_xaxes(title="standard deviations from the mean", zeroline=True)
        self.profile.update_yaxes(tickfont_size=10, dtick=1)
        for suite, style in self._styles.items():
            self.picture.add_scatter(
                name=escape(style.label),
                mode="markers",
                marker={"symbol": SYMBOLS[style.marker], "size": 9},
                hovertemplate="%{text}<extra></extra>",
                meta=suite,
            )
            self.picture.data[-1].on_click(self._clicked)

        for control in (self.method, self.space, self.color, self.threshold, self.suites):
            control.observe(self._redraw, "value")
        left = widgets.VBox([self.method, self.space, self.color])
        controls = widgets.HBox([left, widgets.VBox([self.suites, self.threshold])])
        plots = widgets.HBox([self.picture, self.profile], layout={"flex_flow": "row wrap"})
        super().__init__([controls, self.status, plots])
        self._redraw()

    def _table(self) -> pd.DataFrame:
        table = self._comparison.table(self.space.value)
        measured = table[list(NAMES)].notna().any(axis=1)
        return table[measured & table["suite"].isin(self.suites.value)]

    def _view(self) -> tuple[FeatureSpace, pd.DataFrame]:
        name, method, threshold = self.space.value, self.method.value, self.threshold.value
        everything = len(self.suites.value) == len(self._styles)
        if everything and threshold == self._settings["corr_threshold"]:
            return self._comparison.spaces[name], self._comparison.layout(name, method)
        if (key := (name, method, threshold, self.suites.value)) not in self._views:
            self.status.value = "Fitting… UMAP takes some seconds the first time."
            space = FeatureSpace.fit(self._table(), corr_threshold=threshold)
            self._views[key] = space, embed(space, method, seed=self._settings["seed"])
        return self._views[key]

    def _redraw(self, _: Any = None) -> None:
        table = self._table().set_index("problem")
        if len(table) < MIN_PROBLEMS:
            self.status.value = f"Choose suites with at least {MIN_PROBLEMS} problems."
            return
        space, layout = self._view()
        feature = None if self.color.value == "suite" else table[self.color.value]
        with self.picture.batch_update():
            for trace in self.picture.data:
                own = layout[layout["suite"] == trace.meta]
                names = own["problem"].tolist()
                trace.update(x=own["x"].tolist(), y=own["y"].tolist(), visible=bool(names))
                trace.update(customdata=names, text=[escape(name) for name in names])
                by_suite = {"color": self._styles[trace.meta].colour, "coloraxis": None}
                by_value = feature is not None and {"color": feature[names].tolist()}
                trace.marker.update(by_value | {"coloraxis": "coloraxis"} if by_value else by_suite)
            if feature is not None:
                low, high = feature.quantile([0.02, 0.98])
                self.picture.update_coloraxes(cmin=low, cmax=high, colorscale="viridis")
            label = METHODS[self.method.value]
            shares = [f" ({share:.0%})" for share in layout.attrs.get("explained_variance", [])]
            for k, axis in enumerate(("xaxis", "yaxis")):
                self.picture.layout[axis].title = f"{label} {k + 1}{shares[k] if shares else ''}"
        self.status.value = (
            f"{len(layout)} problems, {len(space.kept)} features kept. {label} has trustworthiness "
            f"{layout.attrs['trustworthiness']:.2f} (1: neighbours here are true neighbours)."
        )
        self._draw_profile(space)

    def _clicked(self, trace: Any, points: Any, _: Any) -> None:
        if points.point_inds:  # every trace is told of every click
            self._selected = trace.customdata[points.point_inds[0]]
            self._draw_profile(self._view()[0])

    def _draw_profile(self, space: FeatureSpace) -> None:
        self.profile.data = []
        if self._selected is None or self._selected not in space.suites:
            self.profile.layout.title = "Click a problem to see its profile"
            return
        rows = pd.concat([space.nearest(self._selected), space.coordinates.loc[[self._selected]]])
        for name, values in rows.iterrows():
            style = self._styles[space.suites[name]]
            marker = {"symbol": f"{SYMBOLS[style.marker]}-open", "color": style.colour, "size": 8}
            if name == self._selected:
                marker = {"symbol": "star", "color": "black", "size": 10}
            self.profile.add_scatter(
                x=values.tolist(), y=space.kept, name=escape(name), mode="markers", marker=marker
            )
        self.profile.layout.title = f"{escape(self._selected)} and its nearest neighbours"
