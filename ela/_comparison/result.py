"""A finished comparison: to look at, to save and to load."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ela._comparison.findings import findings
from ela._comparison.separation import neighbours
from ela._embedding import METHODS
from ela._runtime.files import csv_bytes, json_bytes, read_csv, read_document
from ela._space import FeatureSpace
from suites.common.checks import one_of
from suites.common.writing import PathLike, write_files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = ("comparison", 1)
TEXT = ("problem", "suite", "space", "method", "feature")
TABLES = ("control", "replicates", "noise")
FIGURE_NAMES = {"raw": "figure5", "unit": "figure5-unit"}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare_suites`.

    Attributes
    ----------
    features : DataFrame
        ``problem, suite, dim, space``, then the features; a row per problem and space.
    embedding : DataFrame
        ``problem, suite, space, method, x, y``.
    spaces : dict
        The fitted `FeatureSpace` for "raw" and for "unit".
    summary : dict
        The content of ``summary.json``.
    tables : dict of DataFrame
        Those of "control", "replicates" and "noise" that the run produced.
    """

    features: pd.DataFrame
    embedding: pd.DataFrame
    spaces: dict[str, FeatureSpace]
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]

    def table(self, space: str = "raw") -> pd.DataFrame:
        """The feature table of one space."""
        one_of(space, "the space", self.spaces)
        return self.features[self.features["space"] == space].reset_index(drop=True)

    def layout(self, space: str = "raw", method: str = "pca") -> pd.DataFrame:
        """One embedding, as `embed` returns it."""
        figures = self.summary["spaces"][one_of(space, "the space", self.spaces)]
        one_of(method, "the method", METHODS)
        chosen = (self.embedding["space"] == space) & (self.embedding["method"] == method)
        frame = self.embedding.loc[chosen, ["problem", "suite", "x", "y"]].reset_index(drop=True)
        frame.attrs = {"method": method, "trustworthiness": figures["trustworthiness"][method]}
        if method == "pca":
            frame.attrs["explained_variance"] = figures["explained_variance"]
        return frame

    def neighbours(self, space: str = "raw") -> pd.DataFrame:
        """Each problem's nearest neighbour in feature space: in any suite, and in another."""
        return neighbours(self.spaces[one_of(space, "the space", self.spaces)])

    def figure(self, space: str = "raw") -> "Figure":
        """The paper's Figure 5: PCA, t-SNE and UMAP side by side."""
        from ela.plots._figures import embeddings_figure

        layouts = [self.layout(space, method) for method in METHODS]
        return embeddings_figure(layouts, space, self.summary["settings"]["dim"])

    def save(self, folder: PathLike, *, command: str | None = None) -> None:
        """Write the tables, the summary, the spaces, the figures and ``report.html``.

        `command` is shown in the report as the way to reproduce it.
        """
        from ela._report import comparison_report
        from ela.plots._figures import figure_files

        summary = self.summary | {"tables": list(self.tables)}
        if command is not None:
            summary["command"] = command
        tables = {"features": self.features, "embedding": self.embedding} | self.tables
        files = {f"{name}.csv": csv_bytes(table) for name, table in tables.items()}
        for name, space in self.spaces.items():
            files[f"space-{name}.json"] = space.to_json().encode()
            files |= figure_files(self.figure(name), FIGURE_NAMES[name])
        layouts = {(s, m): self.layout(s, m) for m in METHODS for s in self.spaces}
        nearest = {space: self.neighbours(space) for space in self.spaces}
        files["report.html"] = comparison_report(summary, findings(summary), layouts, nearest)
        write_files(folder, files | {"summary.json": json_bytes(summary)})

    @classmethod
    def load(cls, folder: PathLike) -> "Comparison":
        """Read what `save` or ``python -m ela.compare`` wrote, computing nothing again."""
        folder = Path(folder)
        summary = read_document(folder / "summary.json", *FORMAT)
        names = ["features", "embedding", *(name for name in TABLES if name in summary["tables"])]
        tables = {name: read_csv(folder / f"{name}.csv", text=TEXT) for name in names}
        spaces = {name: FeatureSpace.load(folder / f"space-{name}.json") for name in FIGURE_NAMES}
        features, embedding = tables.pop("features"), tables.pop("embedding")
        placed = sum(len(space.suites) for space in spaces.values())
        if len(embedding) != len(METHODS) * placed or len(features) < placed:
            raise ValueError(f"the tables in {folder} are cut short, or come from different runs")
        design = {key: summary["settings"][key] for key in ("samples_per_dim", "sampler", "seed")}
        for table in (features, tables.get("control", features)):
            table.attrs["design"] = design
        return cls(features, embedding, spaces, summary, tables)

    def __str__(self) -> str:
        return "\n".join(findings(self.summary))

    def __repr__(self) -> str:
        count, dim = self.features["problem"].nunique(), self.summary["settings"]["dim"]
        return f"<Comparison of {count} problems in dimension {dim}>"

    def _repr_html_(self) -> str:
        from ela._report import notebook_card

        return notebook_card(findings(self.summary), [self.figure(space) for space in self.spaces])
