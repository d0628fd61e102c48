"""The BBOB formulas, less the offset fopt. Points are rows, so maps apply from left to right."""

from collections.abc import Callable

import numpy as np

from suites import _formulas as g
from suites._bbob._instance import Instance
from suites._problem import Array
from suites._waves import cos, sin


def _osz(v: Array) -> Array:
    """T_osz, a smooth oscillation around the identity."""
    h = np.log(np.maximum(np.abs(v), np.finfo(float).tiny))
    sign = np.copysign(1, v)
    a, b = 7.75 + 2.25 * sign, 5.5 + 2.4 * sign  # 10 and 7.9 above zero, 5.5 and 3.1 below
    return v * np.exp(0.049 * (sin(a * h) + sin(b * h)))


def _asy(v: Array, beta: float) -> Array:
    """T_asy^β, which stretches positive entries, the later ones more."""
    power = 1 + beta * g.ramp(v.shape[1]) * np.sqrt(np.maximum(v, 0))
    return np.copysign(np.abs(v) ** power, v)


def _scale(v: Array, alpha: float) -> Array:
    """Λ^α, a diagonal map from 1 to √α."""
    return v * np.sqrt(alpha) ** g.ramp(v.shape[1])


def _skew(v: Array, p: Instance, alpha: float) -> Array:
    """R Λ^α Q."""
    return _scale(v @ p.Q, alpha) @ p.R


def _zoom(v: Array) -> Array:
    """The factor on the argument of all three Rosenbrock functions."""
    return max(1, np.sqrt(v.shape[1]) / 8) * v


def _penalty(x: Array, bound: float = 5) -> Array:
    return g.sphere(np.maximum(np.abs(x) - bound, 0))


def _bueche_rastrigin(x: Array, p: Instance) -> Array:
    z = _scale(_osz(x - p.xopt), 10)
    z[:, ::2] *= np.where(z[:, ::2] > 0, 10, 1)
    return g.rastrigin(z) + 100 * _penalty(x)


def _linear_slope(x: Array, p: Instance) -> Array:
    return (5 - np.minimum(np.sign(p.xopt) * x, 5)) @ 10 ** g.ramp(p.dim)


def _attractive_sector(x: Array, p: Instance) -> Array:
    z = _skew(x - p.xopt, p, 10)
    return _osz(g.sphere(np.where(z * p.xopt > 0, 100 * z, z))) ** 0.9


def _step_ellipsoid(x: Array, p: Instance) -> Array:
    z = _scale((x - p.xopt) @ p.Q, 10)
    steps = np.where(np.abs(z) > 0.5, np.floor(z + 0.5), np.floor(10 * z + 0.5) / 10)
    return 0.1 * np.maximum(np.abs(z[:, 0]) / 1e4, g.ellipsoid(steps @ p.R, 100)) + _penalty(x)


def _sharp_ridge(x: Array, p: Instance) -> Array:
    z = _skew(x - p.xopt, p, 10)
    return z[:, 0] ** 2 + 100 * np.sqrt(g.sphere(z[:, 1:]))


def _different_powers(x: Array, p: Instance) -> Array:
    return np.sqrt((np.abs((x - p.xopt) @ p.R) ** (2 + 4 * g.ramp(p.dim))).sum(axis=1))


def _weierstrass(x: Array, p: Instance) -> Array:
    z = _skew(_osz((x - p.xopt) @ p.R), p, 0.01)
    return 10 * (g.weierstrass(z, terms=12) / p.dim) ** 3 + 10 / p.dim * _penalty(x)


def _schaffer(x: Array, p: Instance, alpha: float) -> Array:
    return g.schaffer_f7(_scale(_asy((x - p.xopt) @ p.R, 0.5) @ p.Q, alpha)) + 10 * _penalty(x)


def _griewank_rosenbrock(x: Array, p: Instance) -> Array:
    z = _zoom(x @ p.Q) + 0.5
    q = g.valley(z[:, :-1], z[:, 1:])
    return 10 + 10 * (q / 4000 - cos(q)).mean(axis=1)


def _schwefel(x: Array, p: Instance) -> Array:
    best = 4.2096874637
    a = 2 * p.signs * x - best
    a[:, 1:] += 0.25 * a[:, :-1]
    z = 100 * (_scale(a, 10) + best)
    waves = (z * sin(np.sqrt(np.abs(z)))).mean(axis=1)
    return 0.01 * (418.9828872724339 - waves + _penalty(z, 500))


def _gallagher(x: Array, p: Instance) -> Array:
    heights, centres, weights = p.peaks
    z = x @ p.Q
    # Expanding the squares finds each point's highest peak by two matrix products. That form
    # cancels near a centre, so the winner's distance is then computed directly.
    moments = weights * centres
    distances = (z * z) @ weights.T - 2 * z @ moments.T + (moments * centres).sum(axis=1)
    k = np.argmin(distances - 2 * p.dim * np.log(heights), axis=1)
    distance = (weights[k] * (z - centres[k]) ** 2).sum(axis=1)
    return _osz(10 - heights[k] * np.exp(-distance / (2 * p.dim))) ** 2 + _penalty(x)


def _lunacek(x: Array, p: Instance) -> Array:
    a = 2 * p.signs * x - 2.5
    return g.lunacek(a, _skew(a, p, 100)) + 1e4 * _penalty(x)


FUNCTIONS: dict[int, Callable[[Array, Instance], Array]] = {
    # Separable
    1: lambda x, p: g.sphere(x - p.xopt),
    2: lambda x, p: g.ellipsoid(_osz(x - p.xopt)),
    3: lambda x, p: g.rastrigin(_scale(_asy(_osz(x - p.xopt), 0.2), 10)),
    4: _bueche_rastrigin,
    5: _linear_slope,
    # Low or moderate conditioning
    6: _attractive_sector,
    7: _step_ellipsoid,
    8: lambda x, p: g.rosenbrock(_zoom(x - p.xopt) + 1),
    9: lambda x, p: g.rosenbrock(_zoom(x @ p.Q) + 0.5),
    # Unimodal with high conditioning
    10: lambda x, p: g.ellipsoid(_osz((x - p.xopt) @ p.R)),
    11: lambda x, p: g.discus(_osz((x - p.xopt) @ p.R)),
    12: lambda x, p: g.bent_cigar(_asy((x - p.xopt) @ p.R, 0.5) @ p.R),
    13: _sharp_ridge,
    14: _different_powers,
    # Multimodal with global structure
    15: lambda x, p: g.rastrigin(_skew(_asy(_osz((x - p.xopt) @ p.R), 0.2), p, 10)),
    16: _weierstrass,
    17: lambda x, p: _schaffer(x, p, 10),
    18: lambda x, p: _schaffer(x, p, 1000),
    19: _griewank_rosenbrock,
    # Multimodal with weak global structure
    20: _schwefel,
    21: _gallagher,
    22: _gallagher,
    23: lambda x, p: g.katsuura(_skew(x - p.xopt, p, 100)) + _penalty(x),
    24: _lunacek,
}
