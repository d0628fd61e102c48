"""A finished study: to look at, to save and to load."""

from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ela._arrays import Indices
from ela._ranking import landscapes, statistics
from ela._runtime.files import csv_bytes, file_stem, json_bytes, read_csv, read_document
from suites.common.writing import PathLike, write_files
from suites.uav import UavProblem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = ("study", 1)
TEXT = ("problem", "suite", "family", "method", "measure", "space", "x")


def checkpoints(budget: int) -> Indices:
    """The numbers of evaluations at which convergence is recorded."""
    return np.unique(np.geomspace(1, budget, 48).round().astype(np.intp))


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The result of `rank_optimizers`.

    Attributes
    ----------
    tables : dict of DataFrame
        "runs", "best_points", "convergence", "results" and "ranking"; and where the study allows,
        "waypoints", "budget_gains", "features" and "predictability".
    summary : dict
        The content of ``study.json``.
    """

    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    _uav: dict[tuple[str, int], UavProblem] = field(default_factory=dict)  # to draw paths on

    @classmethod
    def _of(
        cls,
        measured: dict[str, pd.DataFrame],
        summary: dict[str, Any],
        uav: dict[tuple[str, int], UavProblem],
    ) -> "Study":
        results = statistics.results(measured["runs"])
        if results.empty:
            raise ValueError(
                "there is no problem on which every run finished, one with a finite value"
            )
        derived = {
            "results": results,
            "ranking": statistics.ranking(results),
            "waypoints": statistics.waypoints(results),
            "budget_gains": statistics.budget_gains(results),
        }
        if "features" in measured:
            seed = summary["settings"]["seed"]
            derived["predictability"] = landscapes.predictability(
                results, measured["features"], seed
            )
        tables = measured | {name: table for name, table in derived.items() if len(table)}
        return cls(tables, summary | {"tables": list(tables)}, uav)

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return self.tables["runs"]

    @property
    def ranking(self) -> pd.DataFrame:
        """A row for each suite, dimension, budget and method: the paper's Tables 1–6."""
        return self.tables["ranking"]

    def figures(self) -> dict[str, "Figure"]:
        """By name. A loaded study has no terrains, and so no figures of paths."""
        from ela._ranking.figures import study_figures

        return study_figures(self.tables, self._uav)

    def save(self, folder: PathLike, *, command: str | None = None) -> None:
        """Write the tables, the figures and ``study.json``."""
        from ela.plots._figures import figure_files

        files = {f"{name}.csv": csv_bytes(table) for name, table in self.tables.items()}
        for name, figure in self.figures().items():
            files |= figure_files(figure, name)
        summary = self.summary | ({"command": command} if command else {})
        write_files(folder, files | {"study.json": json_bytes(summary)})

    @classmethod
    def load(cls, folder: PathLike) -> "Study":
        """Read what `save` or ``python -m ela.rank`` wrote, computing nothing again."""
        summary = read_document(Path(folder) / "study.json", *FORMAT)
        paths = {name: Path(folder) / f"{file_stem(name)}.csv" for name in summary["tables"]}
        return cls({name: read_csv(path, text=TEXT) for name, path in paths.items()}, summary)

    def __str__(self) -> str:
        return "\n".join([*self._leaders(), *self._suite_agreement(), *self._predictability()])

    def __repr__(self) -> str:
        return f"<Study of {len(self.runs):,} runs on {self.runs['problem'].nunique()} problems>"

    def _repr_html_(self) -> str:
        from ela._report import notebook_card

        ranks = self.ranking.pivot(
            index="method", columns=statistics.SETTING, values="friedman_rank"
        )
        return notebook_card(str(self).split("\n"), []) + ranks.round(2).to_html()

    def _leaders(self) -> list[str]:
        lines = []
        for setting, rows in self.ranking.groupby(statistics.SETTING, sort=False):
            best = rows.loc[rows["friedman_rank"].idxmin()]
            peers = ", ".join(rows["method"][rows["p_holm"] > 0.05])
            verdict = f"not significantly worse: {peers}" if peers else "all others differ from it"
            lines.append(
                f"{_where(*setting)}: {best['method']} ranks first ({best['friedman_rank']:.2f}); "
                f"{verdict}."
            )
        return lines

    def _suite_agreement(self) -> list[str]:
        lines = []
        for (dim, budget), rows in self.ranking.groupby(["dim", "budget"]):
            ranks = rows.pivot(index="method", columns="suite", values="friedman_rank")
            rho = ranks.corr("spearman")
            for a, b in combinations(ranks, 2):
                where = _where(f"{a} and {b}", dim, budget)
                lines.append(f"{where}: their rankings correlate at {rho.at[a, b]:.2f}.")
        return lines

    def _predictability(self) -> list[str]:
        return [
            f"{_where(row.suite, row.dim, row.budget)}: neighbours in feature space "
            f"{'do' if row.p_value <= 0.05 else 'do not clearly'} rank the methods more alike "
            f"than others (ρ = {row.neighbours:.2f} against {row.any_pair:.2f}, "
            f"p = {row.p_value:.2g})."
            for row in self.tables.get("predictability", pd.DataFrame()).itertuples()
        ]


def _where(suite: str, dim: int, budget: int) -> str:
    return f"{suite}, dimension {dim}, {budget:,}·dim evaluations"
