"""Eight float32 numbers in one vector register, as a Numba type.

Numba's automatic vectoriser gains little on loops as short as a necklace. These few operations state the
vectors outright, and LLVM maps them to whatever the processor has. Nothing here checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from solvers.kernels.vectors import Vector

WIDTH = 8
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_LANES = Vector("Lanes", _VECTOR)
_INDICES = ir.VectorType(ir.IntType(32), WIDTH)
_Typed = tuple[Any, Callable[..., Any]] | None  # an intrinsic's signature and its code generator


def _is_float32_array(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _fold(builder: Any, vector: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for distance in (4, 2, 1):
        partners = ir.Constant(_INDICES, [lane ^ distance for lane in range(WIDTH)])
        vector = combine(vector, builder.shuffle_vector(vector, vector, partners))
    return builder.extract_element(vector, ir.IntType(32)(0))


def _lanewise(emit: Callable[..., Any], result: Any, operands: int) -> _Typed:
    return result(*[_LANES] * operands), lambda context, builder, signature, args: emit(builder, *args)


@intrinsic
def load(typing: Any, array: Any, index: Any) -> _Typed:
    """Return array[index : index + 8]."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return (_LANES(array, types.int64), generate) if _is_float32_array(array) else None


@intrinsic
def load_one(typing: Any, array: Any, index: Any) -> _Typed:
    """Return array[index] in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args), ir.FloatType().as_pointer())
        return _LANES.spread(builder, builder.load(address))

    return (_LANES(array, types.int64), generate) if _is_float32_array(array) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> _Typed:
    """Set array[index : index + 8]."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return (types.none(array, types.int64, _LANES), generate) if _is_float32_array(array) else None


@intrinsic
def spread(typing: Any, number: Any) -> _Typed:
    """Return the number in every lane."""
    return _LANES(types.float32), lambda context, builder, signature, args: _LANES.spread(builder, args[0])


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> _Typed:
    """Return a b + c, as one instruction where there is one."""

    def emit(builder: Any, *args: Any) -> Any:
        shape = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd.v8f32", fnty=shape), args)

    return _lanewise(emit, _LANES, 3)


@intrinsic
def negative(typing: Any, lanes: Any) -> _Typed:
    return _lanewise(lambda builder, vector: builder.fneg(vector), _LANES, 1)


@intrinsic
def larger(typing: Any, a: Any, b: Any) -> _Typed:
    return _lanewise(_larger, _LANES, 2)


@intrinsic
def total(typing: Any, lanes: Any) -> _Typed:
    return _lanewise(lambda builder, vector: _fold(builder, vector, builder.fadd), types.float32, 1)


@intrinsic
def largest(typing: Any, lanes: Any) -> _Typed:
    def emit(builder: Any, vector: Any) -> Any:
        return _fold(builder, vector, lambda a, b: _larger(builder, a, b))

    return _lanewise(emit, types.float32, 1)


@intrinsic
def positive_bits(typing: Any, lanes: Any) -> _Typed:
    """Return the integer whose bit k says that lane k is above zero."""

    def emit(builder: Any, vector: Any) -> Any:
        above = builder.fcmp_ordered(">", vector, ir.Constant(_VECTOR, None))
        return builder.zext(builder.bitcast(above, ir.IntType(WIDTH)), ir.IntType(64))

    return _lanewise(emit, types.int64, 1)


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> _Typed:
        return _lanewise(lambda builder, x, y: getattr(builder, instruction)(x, y), _LANES, 2)

    def choose(a, b):  # type: ignore[no-untyped-def]  # Numba compares this signature with the lambda's
        return (lambda a, b: apply(a, b)) if a == b == _LANES else None

    overload(operation)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
