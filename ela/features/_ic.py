"""`ic`: the information content of the slopes along a tour (Muñoz, Kirley & Halgamuge 2015).

At a threshold ε, a slope s becomes the symbol 0 if |s| < ε, and sign(s) otherwise.
"""

from bisect import bisect

import numpy as np
import pandas as pd
from scipy.special import xlogy

from ela._arrays import Array, Indices
from ela.features._landscape import Landscape
from ela.features._shared.geometry import Tour
from ela.features._values import Feature, Value, Values

_STEEP, _GENTLE = "its slopes are steeper", "its slopes are gentler"

FEATURES = {
    "ic.h_max": Feature(
        "how varied the pattern of ups, downs and flats is on a walk through the points",
        "its ups and downs are more varied",
        "its ups and downs are less varied",
    ),
    "ic.eps_s": Feature(
        "the slope (log₁₀) below which nearly all steps of a walk stay", _STEEP, _GENTLE
    ),
    "ic.eps_max": Feature(
        "the slope that, taken as the limit of flat, gives the most varied pattern", _STEEP, _GENTLE
    ),
    "ic.eps_ratio": Feature(
        "the slope (log₁₀) that, taken as the limit of flat, hides half the turns", _STEEP, _GENTLE
    ),
    "ic.m0": Feature(
        "how often a walk through the points turns from rising to falling, or back",
        "it turns between rising and falling more often",
        "it turns between rising and falling less often",
    ),
}

EXPONENTS = np.linspace(-5, 15, 1000)
THRESHOLDS = np.append(0, 10**EXPONENTS)
SETTLED = 0.05


def information_content(landscape: Landscape) -> Values:
    tour = landscape.geometry.tour(landscape.options.ic_start)
    unit, y = landscape.unit, landscape.y
    if len(tour.rows) < 3:
        return dict.fromkeys(FEATURES, "there are fewer than three distinct points")
    slopes = np.diff(_merged(tour, y)) / (tour.steps * unit)
    signs = np.sign(slopes)
    # A symbol is non-zero at the first `life` thresholds.
    life = np.searchsorted(THRESHOLDS, np.abs(slopes), side="right") * (signs != 0)

    def turns(threshold: int) -> int:
        return int(np.count_nonzero(np.diff(signs[life > threshold])))

    entropy = _entropy(signs, life)
    settled = np.flatnonzero(entropy < SETTLED)
    half = turns(0) / 2  # turns only ever vanish, so bisection finds where half of them have
    halved = bisect(range(len(THRESHOLDS)), False, key=lambda t: turns(t) <= half)
    return {
        "ic.h_max": entropy.max(),
        "ic.eps_s": (
            _exponent(settled[0], "the entropy is already settled at ε = 0")
            if len(settled)
            else "the entropy does not settle up to ε = 1e15"
        ),
        "ic.eps_max": float(np.median(THRESHOLDS[entropy == entropy.max()])),
        "ic.eps_ratio": (
            _exponent(halved - 1, "half of the turns vanish below ε = 1e-5, the first threshold")
            if half
            else "the slope never changes sign along the tour"
        ),
        "ic.m0": turns(0) / (len(slopes) - 1),
    }


def in_pflacco(landscape: Landscape) -> dict[str, float | None]:
    from pflacco.classical_ela_features import calculate_information_content

    # pflacco means to average y over repeated rows, but fails where their y differ.
    frame = pd.DataFrame(landscape.X)
    stop = frame.groupby(list(frame.columns), sort=False).ngroup().to_numpy()
    first = np.unique(stop, return_index=True)[1]
    y = pd.Series(landscape.y).groupby(stop).mean().to_numpy()
    start = int(stop[landscape.options.ic_start])
    return calculate_information_content(landscape.X[first], y, ic_nn_start=start)


def _merged(tour: Tour, y: Array) -> Array:
    """The mean y at each stop, taken as an offset so that equal values stay exactly equal."""
    first, stop = y[tour.rows], tour.stop_of_row
    return first + np.bincount(stop, y - first[stop]) / np.bincount(stop)


def _exponent(threshold: int, reason_if_zero: str) -> Value:
    return EXPONENTS[threshold - 1] if threshold else reason_if_zero


def _entropy(signs: Array, life: Indices) -> Array:
    """H(ε) = −Σ p_ab log₆ p_ab over the six pairs of unequal symbols, at every threshold.

    A pair of neighbouring slopes shows each pattern over one interval of thresholds, so running
    sums give all the counts at once.
    """
    both = np.minimum(life[:-1], life[1:])
    before, after = signs[:-1], signs[1:]

    def alive(lives: Indices) -> Indices:
        return len(lives) - np.bincount(lives, minlength=len(THRESHOLDS) + 1).cumsum()[:-1]

    def count(a: int, b: int) -> Indices:
        if a == 0:
            return alive(life[1:][after == b]) - alive(both[after == b])
        if b == 0:
            return alive(life[:-1][before == a]) - alive(both[before == a])
        return alive(both[(before == a) & (after == b)])

    shares = [count(a, b) / len(both) for a in (-1, 0, 1) for b in (-1, 0, 1) if a != b]
    return 0.0 - np.sum([xlogy(p, p) / np.log(6) for p in shares], axis=0)
