"""Gives compiled code a SIMD vector: `LANES` float32 values that one instruction works on.

It adds, subtracts, multiplies and divides, and works with `min` and `max`, lane by lane; a plain
number beside it stands in every lane. Numba vectorises loops over arrays, but then keeps what one
hour hands to the next in memory. These values stay in the processor's vector registers, whatever
their width.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

# Two AVX-512 registers: one is worked on while the other waits for its last result.
LANES = 32

# Numba types these values itself, and llvmlite its own objects: neither has a Python type.
Lanes = Any

# Its functions take a typing context, which their callers leave out.
intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INT, _MASK = ir.IntType(32), ir.IntType(LANES)
_TABLE = types.Array(types.float32, 2, "C")


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


@intrinsic
def read(_: Any, table: Any, row: Any) -> Any:
    """Reads one row of a float32 table that is `LANES` wide."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, *values), align=4)

    return (_LANES(table, types.intp), emit) if table == _TABLE else None


@intrinsic
def write(_: Any, table: Any, row: Any, value: Any) -> Any:
    """Puts lanes into one row of such a table."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, *values[:2]), align=4)

    return (types.void(table, types.intp, _LANES), emit) if table == _TABLE else None


@intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """Puts a number into every lane."""
    return _lane_by_lane(lambda _, lanes: lanes, value)


@intrinsic
def if_above(_: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    """Selects `then` in the lanes where `value > limit`, and `otherwise` in the rest."""
    return _lane_by_lane(_choose, value, limit, then, otherwise)


@intrinsic
def any_positive(_: Any, value: Any) -> Any:
    """Tells whether any lane is above 0."""

    def emit(_context: Any, builder: Any, _: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", values[0], _VECTOR(None)), _MASK)
        return builder.icmp_unsigned("!=", bits, _MASK(0))

    return types.boolean(_LANES), emit


def _choose(builder: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", value, limit), then, otherwise)


def _address(context: Any, builder: Any, table: Any, row: Any) -> Any:
    data = context.make_array(_TABLE)(context, builder, table).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


def _lane_by_lane(operation: Callable[..., Any], *kinds: Any) -> Any:
    """Returns the signature and the code of an operation on lanes and plain numbers."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def widened(value: Any, kind: Any) -> Any:
            if kind == _LANES:
                return value
            number = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(_VECTOR(ir.Undefined), number, _INT(0))
            return builder.shuffle_vector(first, first, ir.VectorType(_INT, LANES)(None))

        return operation(builder, *map(widened, values, signature.args))

    return _LANES(*kinds), emit


def _overload(operation: Callable[..., Any], *functions: Any) -> None:
    """Lets Python's own functions of two numbers take lanes."""

    @intrinsic
    def apply(_: Any, one: Any, other: Any) -> Any:
        return _lane_by_lane(operation, one, other)

    def implementation(one: Any, other: Any) -> Any:
        def on_lanes(one: Any, other: Any) -> Any:
            return apply(one, other)

        return on_lanes if _LANES in (one, other) else None

    for function in functions:
        overload(function)(implementation)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    """Emits an instruction. A product and a sum may be fused, but the order is kept."""
    return lambda builder, *values: getattr(builder, instruction)(*values, flags=["contract"])


_overload(_arithmetic("fadd"), operator.add, operator.iadd)
_overload(_arithmetic("fsub"), operator.sub, operator.isub)
_overload(_arithmetic("fmul"), operator.mul)
_overload(_arithmetic("fdiv"), operator.truediv)
_overload(lambda builder, one, other: _choose(builder, one, other, other, one), min)
_overload(lambda builder, one, other: _choose(builder, one, other, one, other), max)
