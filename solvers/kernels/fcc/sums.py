"""Sixteen int16 sums in one vector register, as a Numba type. Nothing here checks for overflow."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solvers.kernels.vectors import Vector

WIDTH = 16
Sums = Any
_VECTOR = ir.VectorType(ir.IntType(16), WIDTH)
_SUMS = Vector("Sums", _VECTOR)


def _spread(builder: Any, number: Any) -> Any:
    return _SUMS.spread(builder, builder.trunc(number, _VECTOR.element))


@intrinsic
def load(typing: Any, row: Any) -> Any:
    """The sums in a contiguous row of WIDTH int16."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(row)(context, builder, args[0]).data
        return builder.load(builder.bitcast(data, _VECTOR.as_pointer()), align=2)

    return _SUMS(row), generate


@intrinsic
def plus(typing: Any, sums: Any, more: Any, copies: Any) -> Any:
    """sums + more × copies."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.add(args[0], builder.mul(args[1], _spread(builder, args[2])))

    return _SUMS(_SUMS, _SUMS, types.int64), generate


@intrinsic
def above(typing: Any, sums: Any, limit: Any) -> Any:
    """A word with a bit for each sum that is above the limit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = builder.icmp_signed(">", args[0], _spread(builder, args[1]))
        return builder.zext(builder.bitcast(lanes, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(_SUMS, types.int64), generate
