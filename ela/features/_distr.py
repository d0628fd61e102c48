"""`ela_distr`: the shape of the distribution of y."""

import math

import numpy as np

from ela._arrays import Array
from ela.features._landscape import Landscape
from ela.features._values import Feature, Values
from suites.common.compiled import compiled

FEATURES = {
    "ela_distr.skewness": Feature(
        "how lopsided the values are: positive if a few are far worse than the rest",
        "its values trail off further towards the bad end",
        "its values trail off further towards the good end",
    ),
    "ela_distr.kurtosis": Feature(
        "how much of the values' spread comes from a few extreme ones",
        "extreme values weigh more",
        "extreme values weigh less",
    ),
    "ela_distr.number_of_peaks": Feature(
        "how many separate levels the values gather around",
        "its values gather around more separate levels",
        "its values gather around fewer separate levels",
    ),
}

GRID = 512
MIN_MASS = 0.1


def distribution(landscape: Landscape) -> Values:
    """Skewness and kurtosis of type 3 (Joanes & Gill 1998), and the density's number of peaks."""
    y = landscape.y
    deviation = y.std(ddof=1)
    z = (y - y.mean()) / deviation
    squares = z * z
    return {
        "ela_distr.skewness": np.mean(squares * z),
        "ela_distr.kurtosis": np.mean(squares * squares) - 3,
        "ela_distr.number_of_peaks": _count_peaks(y, bandwidth=deviation * len(y) ** -0.2),
    }


def in_pflacco(landscape: Landscape) -> dict[str, float | None]:
    from pflacco.classical_ela_features import calculate_ela_distribution

    return calculate_ela_distribution(landscape.X, landscape.y)


def _count_peaks(y: Array, bandwidth: float) -> int:
    """Cut a Gaussian density estimate at its strict minima, and count the heavy pieces."""
    margin = 3 * bandwidth
    step = (float(np.ptp(y)) + 2 * margin) / (GRID - 1)
    density = np.zeros(GRID)
    height = 1 / (len(y) * bandwidth * math.sqrt(2 * math.pi))
    _add_gaussians((y - y.min() + margin) / step, step / bandwidth, height, density)
    inner = density[1:-2]
    minima = 1 + np.flatnonzero((inner < density[:-3]) & (inner < density[2:-1]))
    # pflacco's "mass" of a piece is its mean height plus its width, without its last node.
    pieces = zip([0, *minima], [*(minima - 1), GRID - 1], strict=True)
    masses = np.array([density[a:b].mean() + (b - a) * step for a, b in pieces if b > a])
    return int(np.count_nonzero(masses > MIN_MASS))


@compiled()
def _add_gaussians(centres: Array, step: float, height: float, density: Array) -> None:
    """density[k] += height · exp(−((k − c) · step)² / 2) for each centre c.

    From node to node the ratio of successive terms shrinks by exp(−step²), so a term costs two
    products and no exponential. Tails run until they underflow: minima in gaps depend on them.
    """
    shrink = math.exp(-step * step)
    for centre in centres:
        for direction in (-1, 1):
            k = int(centre) + (direction > 0)
            offset = abs(k - centre) * step
            term = math.exp(-offset * offset / 2)
            ratio = math.exp(-offset * step - step * step / 2)
            while 0 <= k < len(density) and term > 0:
                density[k] += height * term
                term *= ratio
                ratio *= shrink
                k += direction
