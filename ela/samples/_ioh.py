"""Logs of IOHprofiler: a .dat file with a header for each run, and a .json that describes it."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ela.samples._grid import Grid, Row
from ela.samples._table import Table
from ela.samples._tabulate import tabulate
from ela.samples._vocabulary import VARIABLE, key
from suites.common.formats import Refusal

COUNTERS = ("evaluations", "function_evaluation")
VALUES = ("raw_y", "current_f_x")
HOW = (
    "record it with ioh.logger.Analyzer(triggers=[ioh.logger.trigger.ALWAYS], store_positions=True)"
)


@dataclass(frozen=True)
class Log:
    table: Table
    x: list[int]
    y: int
    maximize: bool


def data_file(path: Path) -> Path:
    """The one .dat that a log's folder or .json stands for; any other path as it is."""
    if not path.is_dir() and path.suffix.lower() != ".json":
        return path
    files = []
    for description in sorted(path.glob("IOHprofiler*.json")) if path.is_dir() else [path]:
        described = _description(description)
        if described is None:
            raise ValueError(f"{description}: truncated, or not the .json of an IOHprofiler log")
        files += [description.parent / scenario["path"] for scenario in described["scenarios"]]
    if not files:
        raise ValueError(f"{path}: neither a sample file nor the folder of an IOHprofiler log")
    if len(files) > 1:
        raise ValueError(f"{path}: holds {len(files)} logs; name one, such as {files[0]}")
    return files[0]


def is_log(grid: Grid) -> bool:
    names = [key(cell) for cell in next((cells for _, cells in grid.rows if cells), [])]
    if names[:2] == ["", "f"] and "evaluations" in names:
        raise Refusal(f"is a COCO log, which holds only improvements: sample the box, or {HOW}")
    return len(names) > 1 and names[0] in COUNTERS and names[1] in VALUES


def read_log(path: Path, grid: Grid, run: int | None) -> Log:
    runs: list[list[Row]] = []
    for line in (line for line in grid.rows if line[1]):
        if key(line[1][0]) in COUNTERS:
            runs.append([])
        runs[-1].append(line)
    if run is not None and not 1 <= run <= len(runs):
        raise Refusal(f"has {len(runs)} runs, so --run {run} names none")
    chosen = range(len(runs)) if run is None else [run - 1]
    maximize, records = _records(path)
    if len({records[k].get("instance") for k in chosen if k < len(records)}) > 1:
        raise Refusal("its runs are on different instances of the problem: choose one with --run")

    table = tabulate(replace(grid, rows=[line for k in chosen for line in runs[k]]))
    x = [column.number for column in table.columns if VARIABLE.fullmatch(column.key)]
    if not x:
        raise Refusal(f"the log holds no positions: {HOW}")
    ends = np.cumsum([len(runs[k]) - 1 for k in chosen])
    for k, rows in zip(chosen, np.split(table.numbers(table.columns[:2]), ends[:-1]), strict=True):
        if k < len(records) and (len(rows) == 0 or rows[-1, 0] < records[k].get("evals", 0)):
            _check_complete(rows)
            raise Refusal(f"truncated: run {k + 1} ends before evaluation {records[k]['evals']}")
        _check_complete(rows)
    if run is None and len(runs) < len(records):
        raise Refusal(f"truncated: it holds {len(runs)} of {len(records)} runs")
    if len(chosen) > 1:
        table.notes.append(f"pooled {len(chosen)} runs as one problem; --run chooses one")
    return Log(table, x, 2, maximize)


def _check_complete(rows: np.ndarray) -> None:
    """Refuse a run with gaps whose values only improve. Its last evaluation is logged anyway."""
    steps = np.diff(rows[:-1, 1])
    if len(rows) and rows[-1, 0] > len(rows) and ((steps <= 0).all() or (steps >= 0).all()):
        raise Refusal(f"the log holds only improvements, which are no sample of the box: {HOW}")


def _description(path: Path) -> dict[str, Any] | None:
    try:
        described = json.loads(path.read_bytes()) if path.stat().st_size < 10**8 else {}
        named = all(isinstance(scenario["path"], str) for scenario in described["scenarios"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    return described if named else None


def _records(path: Path) -> tuple[bool, list[dict[str, Any]]]:
    """Whether the problem was maximised, and its runs, if the log's .json is still beside it."""
    for description in path.resolve().parent.parent.glob("IOHprofiler*.json"):
        described = _description(description) or {"scenarios": []}
        for scenario in described["scenarios"]:
            if (description.parent / scenario["path"]).resolve() == path.resolve():
                return bool(described.get("maximization")), scenario.get("runs", [])
    return False, []
