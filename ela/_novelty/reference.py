"""The test itself: a conformal p-value for the distance to the nearest reference problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ela._arrays import Array
from ela._space import FeatureSpace
from ela._table import Row, tabulate


@dataclass(frozen=True)
class Score:
    p_value: float
    distance: float
    nearest: str
    position: pd.Series  # standardised features, without those undefined for the candidate
    differences: pd.Series  # from the nearest problem, largest first
    left_out: list[str]


def smallest_reference(alpha: float) -> int:
    """The fewest problems with which p = 1 / (n + 1) can reach alpha."""
    return math.ceil(1 / alpha - 1e-9) - 1


def check_alpha(alpha: float, families: Sequence[str] | None = None) -> None:
    """Refuse a level that a reference of these families cannot reach."""
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, got {alpha}")
    if families is None:
        return
    if len(families) < smallest_reference(alpha):
        raise ValueError(
            f"a reference of {len(families)} problems gives no p below "
            f"{1 / (len(families) + 1):.3g}; alpha = {alpha:g} needs at least "
            f"{smallest_reference(alpha)} problems: add some, or raise alpha"
        )
    if len(set(families)) < 2:
        raise ValueError("the reference needs several functions, not just instances of one")


class Reference:
    """Problems measured in one space on one design. Candidates have no say in its fit."""

    def __init__(self, rows: Sequence[Row], alpha: float) -> None:
        rows = [row for row in rows if not row.failure]
        families = [row.family for row in rows]
        check_alpha(alpha, families)
        self.space = FeatureSpace.fit(tabulate(rows, {}), tame_tails=True)
        self.smallest_p = 1 / (len(rows) + 1)
        self._related = np.array(families)[:, None] == np.array(families)

    def place(self, rows: Sequence[Row]) -> pd.DataFrame:
        return self.space.transform(tabulate(rows, {}))

    def score(self, rows: Sequence[Row]) -> list[Score | None]:
        """None for a row that has none of the space's features."""
        own_scores: dict[tuple[str, ...], Array] = {}
        scores: list[Score | None] = []
        for _, placed in self.place(rows).iterrows():
            position = placed.dropna()
            if position.empty:
                scores.append(None)
                continue
            # Both sides are measured in the features that the candidate has.
            z = self.space.coordinates[position.index]
            if (used := tuple(position.index)) not in own_scores:
                own_scores[used] = np.where(self._related, np.inf, cdist(z, z)).min(axis=1)
            distances = cdist([position], z)[0]
            nearest, distance = distances.argmin(), float(distances.min())
            p_value = (1 + int(np.sum(own_scores[used] >= distance))) / (1 + len(z))
            differences = (position - z.iloc[nearest]).sort_values(key=abs, ascending=False)
            left_out = list(placed.index[placed.isna()])
            name = z.index[nearest]
            scores.append(Score(p_value, distance, name, position, differences, left_out))
        return scores
