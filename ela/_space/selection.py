"""Pick the problems that differ most."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ela._space.space import FeatureSpace
from ela._table import row_names
from suites.common.checks import whole_number


def select_diverse(
    table: pd.DataFrame, count: int, *, existing: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Pick the rows that lie farthest, in feature space, from each other and from `existing`.

    Each pick is the row farthest from all that are already there (Gonzalez 1985); without
    `existing`, the first is the row farthest from the mean. The space is fitted on `existing` if
    that has ten rows or more, else on `table`.

    Parameters
    ----------
    table, existing : DataFrame
        Feature tables. A row without any features is never picked.
    count : int

    Returns
    -------
    DataFrame
        The rows picked, in order. ``attrs["distances"]`` holds the distance of each to the
        nearest one that was there before it.

    Examples
    --------
    >>> table = pd.DataFrame({"problem": list("abcd"), "size": [0.0, 1.0, 4.0, 10.0]})
    >>> select_diverse(table, 3)["problem"].tolist()
    ['d', 'a', 'c']
    """
    known = existing is not None and len(existing) > 0
    space = FeatureSpace.fit(
        existing if existing is not None and len(existing) >= 10 else table, tame_tails=True
    )
    placed = space.transform(table)
    usable = placed.notna().any(axis=1).to_numpy()
    whole_number(count, "the number to select", least=1, most=int(usable.sum()))
    z = placed.fillna(0).to_numpy()
    anchors = space.transform(existing).dropna(how="all").fillna(0) if known else z[:1] * 0
    nearest = np.where(usable, cdist(z, anchors).min(axis=1), -np.inf)

    picks: list[int] = []
    distances = {}
    for _ in range(count):
        pick = int(nearest.argmax())
        distances[row_names(table)[pick]] = float(nearest[pick])
        if not known and not picks:  # the mean only starts the search
            nearest[usable] = np.inf
        picks.append(pick)
        nearest = np.minimum(nearest, np.linalg.norm(z - z[pick], axis=1))
        nearest[pick] = -np.inf
    chosen = table.iloc[picks].copy()
    chosen.attrs["distances"] = distances
    return chosen
