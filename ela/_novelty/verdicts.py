"""Verdicts as a table, as sentences, and as files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ela._arrays import Array
from ela._novelty.reference import Reference, Score
from ela._runtime.files import csv_bytes, json_bytes, read_csv, read_document, stamp
from suites.common.writing import PathLike

FORMAT = ("novelty result", 1)
TEXT = ("name", "nearest", "features", "left_out", "against", "failure")


@dataclass(frozen=True)
class Assessment:
    """One candidate against one reference. Without a score, `failure` says why."""

    name: str
    against: str
    reference: Reference
    score: Score | None
    noise_floor: float
    failure: str


def by_reference(assessments: Sequence[Assessment]) -> list[list[Assessment]]:
    """The tested candidates, in groups that share a feature space and so a picture."""
    groups: dict[Reference, list[Assessment]] = {}
    for assessment in assessments:
        if assessment.score:
            groups.setdefault(assessment.reference, []).append(assessment)
    return list(groups.values())


def verdict_table(assessments: Sequence[Assessment], alpha: float) -> pd.DataFrame:
    table = pd.DataFrame([_record(assessment, alpha) for assessment in assessments])
    if table["novel"].isna().any():
        table["novel"] = table["novel"].astype("boolean")
    adjusted = table.groupby("against")["p_value"].transform(lambda p: _adjust(p.to_numpy()))
    table.insert(3, "p_adjusted", adjusted)
    return table


def sentence(assessment: Assessment, alpha: float) -> str:
    name, against, score = assessment.name, assessment.against, assessment.score
    if score is None:
        return f"{name} could not be tested: {assessment.failure}."
    where = f"{score.distance:.1f} from its nearest neighbour, {score.nearest}"
    if np.isfinite(assessment.noise_floor):
        where += f" (resampling alone moves that by {assessment.noise_floor:.1f})"
    if score.p_value > alpha:
        text = f"{name} is not novel against {against} (p = {score.p_value:.2g}): it lies {where}"
    else:
        traits = [f"{'higher' if z > 0 else 'lower'} {k}" for k, z in score.differences[:2].items()]
        text = (
            f"{name} is novel against {against} (p = {score.p_value:.2g}): it lies {where}, "
            f"mainly through its {' and '.join(traits)}"
        )
    if score.left_out:
        text += f"; left out as undefined: {', '.join(score.left_out)}"
    return text + "."


def verdict_files(table: pd.DataFrame, details: dict[str, Any]) -> dict[str, bytes]:
    return {"verdicts.csv": csv_bytes(table), "verdicts.json": json_bytes(stamp(*FORMAT) | details)}


def load_verdicts(folder: PathLike) -> pd.DataFrame:
    """Read the table that ``python -m ela.novelty`` saved; ``attrs`` holds its settings."""
    details = read_document(Path(folder) / "verdicts.json", *FORMAT)
    table = read_csv(Path(folder) / "verdicts.csv", text=TEXT)
    if table["novel"].isna().any():
        table["novel"] = table["novel"].astype("boolean")
    table.attrs = details
    return table


def _record(assessment: Assessment, alpha: float) -> dict[str, Any]:
    score = assessment.score
    apart = score.differences[:3].items() if score else []
    return {
        "name": assessment.name,
        "novel": score.p_value <= alpha if score else None,
        "p_value": score.p_value if score else np.nan,
        "distance": score.distance if score else np.nan,
        "nearest": score.nearest if score else "",
        "features": ", ".join(f"{name} {difference:+.1f}" for name, difference in apart),
        "noise_floor": assessment.noise_floor,
        "smallest_p": assessment.reference.smallest_p,
        "left_out": ", ".join(score.left_out) if score else "",
        "against": assessment.against,
        "failure": assessment.failure,
    }


def _adjust(p: Array) -> Array:
    """Benjamini–Hochberg, which holds for p-values that share a reference (Bates et al. 2023)."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted
