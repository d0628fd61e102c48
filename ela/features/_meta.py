"""`ela_meta`: how well linear and quadratic models fit."""

import numpy as np
from scipy.linalg import solve_triangular

from ela._arrays import Array
from ela.features._landscape import Landscape
from ela.features._shared.least_squares import factorise, iterate
from ela.features._shared.models import MODELS, Model, count_terms
from ela.features._shared.work import SharedWork
from ela.features._values import Feature, Value, Values


def _fit_of(model: str) -> Feature:
    return Feature(
        f"how well {model} fits (adjusted R²)", f"{model} fits better", f"{model} fits worse"
    )


FEATURES = {
    "ela_meta.lin_simple.adj_r2": _fit_of("a plane"),
    "ela_meta.lin_simple.intercept": Feature(
        "the height at the origin of the plane that fits best",
        "its typical value lies nearer to its worst",
        "its typical value lies nearer to its best",
    ),
    "ela_meta.lin_simple.coef.min": Feature(
        "the smallest slope of the plane that fits best",
        "its least influential variable has a stronger trend",
        "its least influential variable has a weaker trend",
    ),
    "ela_meta.lin_simple.coef.max": Feature(
        "the largest slope of the plane that fits best",
        "its most influential variable has a stronger trend",
        "its most influential variable has a weaker trend",
    ),
    "ela_meta.lin_simple.coef.max_by_min": Feature(
        "the largest slope of the plane that fits best, divided by the smallest",
        "its variables differ more in influence",
        "its variables differ less in influence",
    ),
    "ela_meta.lin_w_interact.adj_r2": _fit_of("a linear model with interactions"),
    "ela_meta.quad_simple.adj_r2": _fit_of("a sum of parabolas"),
    "ela_meta.quad_simple.cond": Feature(
        "the largest curvature of the parabolas that fit best, divided by the smallest",
        "its curvature differs more between variables",
        "its curvature differs less between variables",
    ),
    "ela_meta.quad_w_interact.adj_r2": _fit_of("a quadratic model with interactions"),
}

LINEAR = [f"ela_meta.lin_simple.{name}" for name in ("intercept", "coef.min", "coef.max")]
RATIO = "ela_meta.lin_simple.coef.max_by_min"


def meta_models(landscape: Landscape) -> Values:
    """Mersmann et al. (2011)."""
    return MetaModels(landscape.shared).features(landscape)


def in_pflacco(landscape: Landscape) -> dict[str, float | None]:
    from pflacco.classical_ela_features import calculate_ela_meta

    return calculate_ela_meta(landscape.X, landscape.y)


class MetaModels:
    """The four regressions on one sample. Their fit is the same in every box."""

    def __init__(self, shared: SharedWork) -> None:
        self._axes, self._options, self._once = shared.axes, shared.options, shared.once
        self._n, self._dim = shared.points.shape

    def features(self, landscape: Landscape) -> Values:
        lower, width = landscape.origin, landscape.width
        y = landscape.y - landscape.y.mean()
        # Below this, a coefficient of a unit-variance term is rounding error.
        noise = 4 * landscape.rounding / np.sqrt(self._n) + 64 * np.finfo(float).eps * y.std()
        return {
            **{f"ela_meta.{name}.adj_r2": self._adjusted_r2(name, y) for name in MODELS},
            **self._linear(y, landscape.y.mean(), noise, lower, width),
            "ela_meta.quad_simple.cond": self._condition(y, noise, width),
        }

    def _too_few_points(self, name: str) -> str | None:
        terms = count_terms(name, self._dim)
        if terms < self._n:
            return None
        return f"the model has {terms:,} terms and the sample only {self._n:,} points"

    def _adjusted_r2(self, name: str, y: Array) -> Value:
        if reason := self._too_few_points(name):
            return reason
        if name == "quad_w_interact" and not self._options.big_regression:
            return "the big regression was left out"
        # The count is the nominal one even where terms coincide, as in pflacco and flacco.
        freedom = self._n - count_terms(name, self._dim)
        return 1 - self._unexplained(name, y) / float(y @ y) * (self._n - 1) / freedom

    def _unexplained(self, name: str, y: Array) -> float:
        options, (degree, interactions) = self._options, MODELS[name]
        model = self._once(
            name, lambda: Model.of(self._axes, degree=degree, interactions=interactions)
        )
        if options.single_use and (fitted := iterate(model, y)) is not None:
            return float(np.sum((y - fitted) ** 2))
        project = self._once(
            (name, "factors"),
            lambda: factorise(model, threads=options.threads, max_memory=options.max_memory),
        )
        return max(0.0, float(y @ y - np.sum(project(y) ** 2)))

    def _coefficients(self, degree: int, y: Array) -> Array | None:
        """Of p₁ (degree 1) or p₂ (degree 2) of each varying axis; None if they are not unique."""
        varies = self._axes.varies
        terms = self._axes.polynomials[:, : degree * self._dim]
        basis, triangle = self._once(
            ("qr", degree), lambda: np.linalg.qr(terms[:, np.tile(varies, degree)])
        )
        if np.abs(np.diag(triangle)).min() < 1e-9 * np.sqrt(self._n):
            return None
        return solve_triangular(triangle, y @ basis)[-varies.sum() :]

    def _linear(self, y: Array, mean: float, noise: float, lower: Array, width: Array) -> Values:
        axes = self._axes
        reason = self._too_few_points("lin_simple")
        if reason or (standard := self._coefficients(1, y)) is None:
            return dict.fromkeys([*LINEAR, RATIO], reason or "the variables are linearly dependent")
        slopes = standard / (axes.deviation * width)[axes.varies]
        intercept = mean - float(slopes @ (lower + axes.mean * width)[axes.varies])
        sizes = np.abs(slopes)
        found: Values = dict(zip(LINEAR, (intercept, sizes.min(), sizes.max()), strict=True))
        if not axes.varies.all():
            return found | dict.fromkeys([LINEAR[1], RATIO], "a constant variable has no slope")
        if np.abs(standard).min() < noise:
            return found | {RATIO: "the smallest slope is zero, up to rounding"}
        return found | {RATIO: sizes.max() / sizes.min()}

    def _condition(self, y: Array, noise: float, width: Array) -> Value:
        """The largest over the smallest coefficient of x², in absolute value."""
        axes = self._axes
        if reason := self._too_few_points("quad_simple"):
            return reason
        if not axes.bend.all():
            return "a variable with fewer than three levels has no curvature"
        if (standard := self._coefficients(2, y)) is None:
            return "the variables and their squares are linearly dependent"
        if np.abs(standard).min() < noise:
            return "the smallest quadratic coefficient is zero, up to rounding"
        deviation = axes.deviation * width
        curvatures = np.abs(standard) / axes.bend / (deviation / deviation.max()) ** 2
        return curvatures.max() / curvatures.min()
