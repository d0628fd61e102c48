"""How far each suite lies from the others, measured in feature space."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ela._novelty import Reference, smallest_reference
from ela._space import FeatureSpace
from ela._table import Row

ALPHA = 0.05


def neighbours(space: FeatureSpace) -> pd.DataFrame:
    """Each problem's nearest neighbour: in any suite, and in another suite."""
    names, suites = space.suites.index.to_numpy(), space.suites.to_numpy()
    distances = cdist(space.coordinates, space.coordinates)
    np.fill_diagonal(distances, np.inf)
    foreign = np.where(suites[:, None] == suites, np.inf, distances)
    alone = np.isinf(foreign.min(axis=1))
    return space.suites.reset_index().assign(
        nearest=names[distances.argmin(axis=1)],
        distance=distances.min(axis=1),
        nearest_other=np.where(alone, "", names[foreign.argmin(axis=1)]),
        distance_other=np.where(alone, np.nan, foreign.min(axis=1)),
    )


def separation(space: FeatureSpace, rows: Sequence[Row]) -> dict[str, dict[str, Any]]:
    """Figures for each suite. Those that need other suites are NaN without them."""
    from sklearn.metrics import silhouette_samples

    table = neighbours(space)
    table["pure"] = space.suites[table["nearest"]].to_numpy() == table["suite"].to_numpy()
    several = 1 < space.suites.nunique() < len(table)
    table["silhouette"] = silhouette_samples(space.coordinates, space.suites) if several else np.nan
    figures = {}
    for suite, own in table.groupby("suite", sort=False):
        tested = novelty(
            [r for r in rows if r.suite == suite], [r for r in rows if r.suite != suite]
        )
        figures[str(suite)] = {
            "problems": len(own),
            "silhouette": own["silhouette"].mean(),
            "purity": own["pure"].mean(),
            "median_distance_to_other_suite": own["distance_other"].quantile(0.5),
            "min_distance_to_other_suite": own["distance_other"].min(),
            "novel_share": tested["novel_share"],
        }
    return figures


def novelty(candidates: Sequence[Row], others: Sequence[Row]) -> dict[str, float]:
    """The share that is novel against `others`; NaN if those are too few to reach ALPHA."""
    families = [row.family for row in others if not row.failure]
    scores = []
    if len(families) >= smallest_reference(ALPHA) and len(set(families)) > 1:
        scores = [score for score in Reference(others, ALPHA).score(candidates) if score]
    if not scores:
        return {"novel_share": np.nan, "median_distance": np.nan}
    return {
        "novel_share": float(np.mean([score.p_value <= ALPHA for score in scores])),
        "median_distance": float(np.median([score.distance for score in scores])),
    }
