"""Experiment functions of nevergrad, whose nested parameters become one vector."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from suites._adapters._outside import Outside, check_plain
from suites._problem import Array


def describe(source: Any) -> Outside:
    from nevergrad import p

    parameter, about = source.parametrization, source.descriptors
    name = f"nevergrad_{about.get('name', about['function_class'])}"
    check_plain(
        name,
        several_objectives=source.multiobjective_upper_bounds is not None,
        constraints=bool(parameter.has_constraints or parameter._constraint_checkers),
        integers=any(data.integer for data in p.helpers.list_data(parameter)),
    )
    lower, upper = np.hstack(list(_boxes(parameter)))
    return Outside(
        function=partial(_evaluate, source),
        lower=lower,
        upper=upper,
        name=name,
        suite="nevergrad",
        family=name,
    )


def _boxes(parameter: Any) -> Iterator[Array]:
    """The two rows of bounds of each array or scalar. Those of a `Log` are decimal exponents."""
    from nevergrad import p

    if isinstance(parameter, p.Dict | p.Tuple):
        for part in parameter.values() if isinstance(parameter, p.Dict) else parameter:
            yield from _boxes(part)
    elif isinstance(parameter, p.Data):
        lower, upper = parameter.bounds
        box = np.empty((2, *np.atleast_1d(parameter.value).shape))
        box[0] = -np.inf if lower is None else lower
        box[1] = np.inf if upper is None else upper
        yield (np.log10(box) if isinstance(parameter, p.Log) else box).reshape(2, -1)


def _evaluate(source: Any, x: Array) -> Any:
    from nevergrad import p

    value = _filled(source.parametrization, iter(x.tolist()))
    if isinstance(source.parametrization, p.Instrumentation):
        arguments, keywords = value
        return source(*arguments, **keywords)
    return source(value)


def _filled(parameter: Any, numbers: Iterator[float]) -> Any:
    """The parameter's value, made of the next numbers in the order of `_boxes`."""
    from nevergrad import p

    if isinstance(parameter, p.Dict):
        return {key: _filled(part, numbers) for key, part in parameter.items()}
    if isinstance(parameter, p.Tuple):
        return tuple(_filled(part, numbers) for part in parameter)
    if isinstance(parameter, p.Log):
        return 10 ** next(numbers)
    if isinstance(parameter, p.Scalar):
        return next(numbers)
    if isinstance(parameter, p.Data):
        return np.fromiter(numbers, float, parameter.dimension).reshape(parameter.value.shape)
    return parameter.value  # a constant
