"""`disp`: whether the best points lie closer together than the sample as a whole."""

import numpy as np

from ela._arrays import Array
from ela.features._shared.geometry import Geometry
from ela.features._shared.spread import Spread, measure_spread
from ela.features._values import DISP_PERCENTS, Values


def dispersion(geometry: Geometry, unit: float, y: Array) -> Values:
    """Lunacek & Whitley (2006). `unit` is the length of the geometry's unit in the box."""
    found: Values = {}
    by_size: dict[int, Spread | None] = {len(y): geometry.spread}  # on a plateau, subsets repeat
    thresholds = np.quantile(y, np.array(DISP_PERCENTS) / 100)
    for percent, threshold in zip(DISP_PERCENTS, thresholds, strict=True):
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
