"""Teach numba the operations of `lanes`. LLVM fits them to whatever vectors the processor has."""

import inspect
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from ela.features._shared import lanes
from ela.features._shared.lanes import WIDTH

VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
BITS, INDEX = ir.IntType(WIDTH), ir.IntType(32)


class LanesType(types.Type):
    pass


@register_model(LanesType)
class LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: LanesType) -> None:
        super().__init__(manager, lanes_type, VECTOR)


LANES, REAL, WHOLE, ARRAY = LanesType("Lanes"), types.float64, types.int64, types.Array


def _define(function: Callable[..., Any], takes: list[Any], gives: Any, emit: Any) -> None:
    """In a kernel, `function` becomes `emit(builder, *arguments)`. An array is its address."""

    def typer(*given: Any) -> Any:
        if function in (operator.add, operator.sub, operator.mul) and given != (LANES, LANES):
            return None  # numba's own arithmetic
        return gives(*(g if t is ARRAY else t for g, t in zip(given, takes, strict=True)))

    def lower(context: Any, builder: Any, signature: Any, arguments: list[Any]) -> Any:
        if takes[0] is ARRAY:
            array = context.make_array(signature.args[0])(context, builder, arguments[0])
            arguments = [array.data, *arguments[1:]]
        result = emit(builder, *arguments)
        return context.get_dummy_value() if gives is types.void else result

    typer.pysig = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *takes)(lower)


def _address(builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), VECTOR.as_pointer())


def _load(builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_address(builder, array, start), align=8)


def _store(builder: Any, array: Any, start: Any, vector: Any) -> Any:
    return builder.store(vector, _address(builder, array, start), align=8)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(INDEX, WIDTH)(order))


def _each(builder: Any, value: Any) -> Any:
    return _shuffle(builder, builder.insert_element(VECTOR(None), value, INDEX(0)), [0] * WIDTH)


def _intrinsic(builder: Any, name: str, *vectors: Any) -> Any:
    signature = ir.FunctionType(VECTOR, [VECTOR] * len(vectors))
    function = builder.module.declare_intrinsic(f"llvm.{name}.v{WIDTH}f64", fnty=signature)
    return builder.call(function, vectors)


def _add_up(builder: Any, vector: Any) -> Any:
    for partner in (4, 2, 1):
        swapped = _shuffle(builder, vector, [lane ^ partner for lane in range(WIDTH)])
        vector = builder.fadd(vector, swapped)
    return builder.extract_element(vector, INDEX(0))


def _less(builder: Any, a: Any, b: Any) -> Any:
    return builder.zext(builder.bitcast(builder.fcmp_ordered("<", a, b), BITS), ir.IntType(64))


def _only(builder: Any, chosen: Any, vector: Any) -> Any:
    mask = builder.bitcast(builder.trunc(chosen, BITS), ir.VectorType(ir.IntType(1), WIDTH))
    return builder.select(mask, vector, VECTOR(None))


_define(operator.add, [LANES, LANES], LANES, lambda b, x, y: b.fadd(x, y))
_define(operator.sub, [LANES, LANES], LANES, lambda b, x, y: b.fsub(x, y))
_define(operator.mul, [LANES, LANES], LANES, lambda b, x, y: b.fmul(x, y))
_define(lanes.load, [ARRAY, WHOLE], LANES, _load)
_define(lanes.store, [ARRAY, WHOLE, LANES], types.void, _store)
_define(lanes.each, [REAL], LANES, _each)
_define(lanes.add_product, [LANES] * 3, LANES, lambda b, s, x, y: _intrinsic(b, "fmuladd", x, y, s))
_define(lanes.root, [LANES], LANES, lambda b, x: _intrinsic(b, "sqrt", x))
_define(lanes.add_up, [LANES], REAL, _add_up)
_define(lanes.less, [LANES, LANES], WHOLE, _less)
_define(lanes.only, [WHOLE, LANES], LANES, _only)
_define(lanes.size_of, [WHOLE], WHOLE, lambda b, chosen: b.ctpop(chosen))
_define(lanes.first_of, [WHOLE], WHOLE, lambda b, chosen: b.cttz(chosen, ir.IntType(1)(0)))
