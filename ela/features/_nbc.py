"""`nbc`: distances to the nearest neighbour and to the nearest better one."""

import math

import numpy as np

from ela._arrays import Array, Indices
from ela.features._landscape import Landscape
from ela.features._shared.scan import squared_distance
from ela.features._values import Feature, Value, Values
from suites.common.compiled import compiled

_UNEVEN = "the way to a better point varies more in length"
_EVEN = "the way to a better point varies less in length"

FEATURES = {
    "nbc.nn_nb.sd_ratio": Feature(
        "the spread of distances to the nearest point, divided by that to the nearest better one",
        _EVEN,
        _UNEVEN,
    ),
    "nbc.nn_nb.mean_ratio": Feature(
        "the mean distance to the nearest point, divided by that to the nearest better one",
        "a better point is closer at hand",
        "a better point is farther off",
    ),
    "nbc.nn_nb.cor": Feature(
        "how closely the distance to the nearest better point follows that to the nearest point",
        _EVEN,
        _UNEVEN,
    ),
    "nbc.dist_ratio.coeff_var": Feature(
        "how much the ratio of the distances to the nearest and the nearest better point varies",
        _UNEVEN,
        _EVEN,
    ),
    "nbc.nb_fitness.cor": Feature(
        "the correlation of a point's value with how many have it as their nearest better one",
        "its good points attract their neighbours less strongly",
        "its good points attract their neighbours more strongly",
    ),
}

NEAR_SHARE = 0.05  # pflacco's fast_k


def nearest_better(landscape: Landscape) -> Values:
    """Kerschke et al. (2015)."""
    geometry, y = landscape.geometry, landscape.y
    target, squares = np.full(len(y), -1, np.intp), geometry.neighbour_squares[:, 0].copy()
    nearest = np.sqrt(squares)
    _link_to_better(geometry.points, geometry.neighbours, y, np.argsort(y), target, squares)
    _link_the_best(geometry.points, y, target, squares)
    better = np.sqrt(squares)
    followers = np.bincount(target[target >= 0], minlength=len(y)).astype(float)

    if not nearest.any():
        variation: Value = "every point is repeated, so all nearest neighbours are at distance 0"
    elif len(ratios := nearest[better > 0] / better[better > 0]) < 2:
        variation = "fewer than two points are apart from their nearest better one"
    else:
        variation = ratios.std(ddof=1) / ratios.mean()
    return {
        "nbc.nn_nb.sd_ratio": (
            "all nearest-better distances are equal"
            if _is_constant(better)
            else nearest.std(ddof=1) / better.std(ddof=1)
        ),
        "nbc.nn_nb.mean_ratio": (
            nearest.mean() / better.mean() if better.any() else "all nearest-better distances are 0"
        ),
        "nbc.nn_nb.cor": (
            "all nearest-neighbour or all nearest-better distances are equal"
            if _is_constant(nearest) or _is_constant(better)
            else np.corrcoef(nearest, better)[0, 1]
        ),
        "nbc.dist_ratio.coeff_var": variation,
        "nbc.nb_fitness.cor": (
            "every point is the nearest better one of equally many"
            if _is_constant(followers)
            else np.corrcoef(followers, y)[0, 1]
        ),
    }


def in_pflacco(landscape: Landscape) -> dict[str, float | None]:
    from pflacco.classical_ela_features import calculate_nbc

    return calculate_nbc(landscape.X, landscape.y, dist_tie_breaker="first")


def _is_constant(values: Array) -> bool:
    """Up to rounding, which is all that varies between the steps of a regular grid."""
    return bool(np.ptp(values) <= 1e-10 * values.max())


def _link_the_best(points: Array, y: Array, target: Indices, squares: Array) -> None:
    """A point without a better one takes the nearest equal one outside its own neighbourhood."""
    is_best = y == y.min()
    if is_best.sum() == 1:
        return
    near = math.ceil(NEAR_SHARE * len(y))  # the point itself counts as one of them
    row = np.empty(len(y))
    for i in np.flatnonzero(is_best).tolist():
        _squares_from(points, i, row)
        row[i] = -1
        edge = np.partition(row, near - 1)[near - 1]
        outside = row > edge
        outside[np.flatnonzero(row == edge)[near - np.count_nonzero(row < edge) :]] = True
        candidates = np.flatnonzero(outside & is_best)
        if len(candidates):
            target[i] = candidates[row[candidates].argmin()]
            squares[i] = row[target[i]]


@compiled()
def _squares_from(points: Array, i: int, row: Array) -> None:
    """row[j] = |x_j − x_i|²."""
    for j in range(len(points)):
        row[j] = squared_distance(points, i, j)


@compiled()
def _link_to_better(
    points: Array, neighbours: Indices, y: Array, by_y: Indices, target: Indices, squares: Array
) -> None:
    """target[i] = the nearest j with y_j < y_i, ties to the first row, at squares[i]."""
    for i in range(len(y)):
        for j in neighbours[i]:
            if y[j] < y[i]:
                target[i], squares[i] = j, squared_distance(points, i, j)
                break
        else:  # it beats all its listed neighbours, so few points are better
            for j in by_y:
                if y[j] >= y[i]:
                    break
                square = squared_distance(points, i, j)
                if target[i] < 0 or square < squares[i] or (square == squares[i] and j < target[i]):
                    target[i], squares[i] = j, square
