"""What changes when the comparison is repeated on independent designs."""

from typing import Any

import numpy as np
import pandas as pd

from ela.features import NAMES


def sampling_noise(table: pd.DataFrame) -> pd.DataFrame:
    """For each space and feature, its standard deviation between designs and between problems."""
    parts = []
    for space, rows in table.groupby("space", sort=False):
        by_problem = rows.groupby("problem")[list(NAMES)]
        noise, signal = np.sqrt(by_problem.var().mean()), by_problem.mean().std()
        varies = signal > 1e-12 * by_problem.mean().abs().max()
        columns = {"noise_sd": noise, "problem_sd": signal, "ratio": (noise / signal).where(varies)}
        parts.append(pd.DataFrame(columns).rename_axis("feature").reset_index().assign(space=space))
    noise_table = pd.concat(parts, ignore_index=True)
    return noise_table[["space", "feature", "noise_sd", "problem_sd", "ratio"]]


def spread(summaries: list[Any]) -> Any:
    """Nested dicts of numbers, with each number replaced by its mean, sd, min and max."""
    if isinstance(summaries[0], dict):
        shared = [key for key in summaries[0] if all(key in summary for summary in summaries)]
        return {key: spread([summary[key] for summary in summaries]) for key in shared}
    values = pd.Series(summaries, dtype=float)
    return {"mean": values.mean(), "sd": values.std(), "min": values.min(), "max": values.max()}
