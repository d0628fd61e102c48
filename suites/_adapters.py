"""Problems of other packages as ours.

ioh and cocoex are looked up in sys.modules: whoever holds one of their problems has imported them.
"""

import math
import sys
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from suites._problem import Array, Problem
from suites.uav import Scenario


def as_problem(obj: object) -> Problem:
    """Turn anything that describes a problem into a `Problem`.

    Parameters
    ----------
    obj : Problem, uav.Scenario, ioh problem or cocoex problem
        A Problem is returned as it is. The last two must be real-valued with one objective, and
        a cocoex problem must have no constraints. One that is to be maximised is negated.

    Examples
    --------
    >>> import ioh
    >>> as_problem(ioh.get_problem("Sphere", instance=2, dimension=5)).name
    'ioh_f1_Sphere_i2'
    """
    if isinstance(obj, Problem):
        return obj
    if isinstance(obj, Scenario):
        return obj.problem()
    if (ioh := sys.modules.get("ioh")) is not None:
        if isinstance(obj, ioh.problem.RealSingleObjective):
            return _from_ioh(obj)
        if isinstance(obj, ioh.problem.IntegerSingleObjective):
            raise ValueError(f"{obj.meta_data.name} has integer variables; only real ones work")
    if (cocoex := sys.modules.get("cocoex")) and isinstance(obj, cocoex.interface.Problem):
        return _from_cocoex(obj)
    hint = "; give it bounds with Problem.from_function(f, lower, upper)" if callable(obj) else ""
    raise TypeError(
        "expected a Problem, a uav.Scenario, or a problem of ioh or of a cocoex.Suite, "
        f"got {type(obj).__name__}{hint}"
    )


def _from_ioh(source: Any) -> Problem:
    meta = source.meta_data
    sign = -1.0 if meta.optimization_type.name == "MAX" else 1.0
    family = f"ioh_f{meta.problem_id}_{meta.name}"
    problem = Problem.from_function(
        lambda X: sign * np.asarray(source(X)),
        source.bounds.lb,
        source.bounds.ub,
        name=f"{family}_i{meta.instance}",
        vectorized=True,
        suite="ioh",
        optimum=sign * source.optimum.y if math.isfinite(source.optimum.y) else None,
    )
    return replace(problem, family=family)


def _from_cocoex(source: Any) -> Problem:
    if source.id is None:
        raise ValueError(
            "this cocoex problem was freed when its suite moved on; convert each one as it comes: "
            "[suites.as_problem(p) for p in suite]"
        )
    for count, what in [
        (source.number_of_objectives - 1, "several objectives"),
        (source.number_of_constraints, "constraints"),
        (source.number_of_integer_variables, "integer variables"),
    ]:
        if count:
            raise ValueError(
                f"{source.id} has {what}; only unconstrained real problems with one objective work"
            )
    problem = Problem.from_function(
        _Coco(source), source.lower_bounds, source.upper_bounds, name=source.id, suite="coco"
    )
    return replace(problem, family=source.id.rpartition("_i")[0])


class _Coco:
    """A cocoex problem that outlives its turn in a suite.

    The original is called for as long as it lives, so that its counters and observers see the
    evaluations. Once it is freed, or in another process, a twin takes over.
    """

    def __init__(self, source: Any) -> None:
        self._source, self._suite, self._id = source, source.suite.decode(), source.id
        self._instance, self._dim = source.id_instance, source.dimension

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k != "_twin"} | {"_source": None}

    @cached_property
    def _twin(self) -> tuple[Any, Any]:
        import cocoex

        suite = cocoex.Suite(
            self._suite, f"instances: {self._instance}", f"dimensions: {self._dim}"
        )
        return suite.get_problem(self._id), suite  # the problem points into its suite

    def __call__(self, x: Array) -> float:
        alive = self._source is not None and self._source.id is not None
        return (self._source if alive else self._twin[0])(x)
