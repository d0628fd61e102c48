"""Problems of pymoo."""

from contextlib import suppress
from typing import Any

import numpy as np

from suites._adapters._outside import Outside, check_plain


def describe(source: Any) -> Outside:
    own_name = source.name() if callable(source.name) else source.name
    name = f"pymoo_{own_name}"
    if getattr(source, "vars", None):
        raise ValueError(f"{name} has named variables (vars=); only n_var, xl and xu work")
    check_plain(
        name,
        several_objectives=source.n_obj > 1,
        constraints=source.n_constr > 0,
        integers=np.dtype(source.vtype).kind in "biu",
    )
    return Outside(
        function=source.evaluate,
        lower=np.full(source.n_var, -np.inf) if source.xl is None else source.xl,
        upper=np.full(source.n_var, np.inf) if source.xu is None else source.xu,
        name=name,
        suite="pymoo",
        family=name,
        vectorized=not source.elementwise,
        optimum=_optimum(source),
    )


def _optimum(source: Any) -> float | None:
    """With one objective, the Pareto front is the lowest value."""
    with suppress(Exception):  # a subclass may lack it in any way
        return float(source.pareto_front().item())
    return None
