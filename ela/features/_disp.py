"""`disp`: whether the best points lie closer together than the sample as a whole."""

import numpy as np

from ela.features._landscape import Landscape
from ela.features._shared.spread import Spread, measure_spread
from ela.features._values import Feature, Values

PERCENTS = (2, 5, 10, 25)

FEATURES = {
    f"disp.{comparison}_{statistic}_{percent:02d}": Feature(
        f"the {statistic} distance between the best {percent} % of points, {words} that of all",
        "its best points lie farther apart",
        "its best points lie closer together",
    )
    for comparison, words in (("ratio", "divided by"), ("diff", "minus"))
    for statistic in ("mean", "median")
    for percent in PERCENTS
}


def dispersion(landscape: Landscape) -> Values:
    """Lunacek & Whitley (2006)."""
    geometry, unit, y = landscape.geometry, landscape.unit, landscape.y
    found: Values = {}
    by_size: dict[int, Spread | None] = {len(y): geometry.spread}  # on a plateau, subsets repeat
    thresholds = np.quantile(y, np.array(PERCENTS) / 100)
    for percent, threshold in zip(PERCENTS, thresholds, strict=True):
        best = geometry.points[y <= threshold]
        if len(best) not in by_size:
            by_size[len(best)], _ = measure_spread(best)
        spread = by_size[len(best)]
        for statistic in ("mean", "median"):
            ratio, difference = (f"disp.{k}_{statistic}_{percent:02d}" for k in ("ratio", "diff"))
            if spread is None:
                found[ratio] = found[difference] = f"the best {percent} % are a single point"
            else:
                part, whole = getattr(spread, statistic), getattr(geometry.spread, statistic)
                found[ratio], found[difference] = part / whole, (part - whole) * unit
    return found


def in_pflacco(landscape: Landscape) -> dict[str, float | None]:
    from pflacco.classical_ela_features import calculate_dispersion

    return calculate_dispersion(landscape.X, landscape.y)
