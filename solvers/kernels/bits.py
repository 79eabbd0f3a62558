"""Counting the bits of a 64-bit integer, each in one instruction where the processor has it."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_SIGNATURE = types.int64(types.int64)
_ZERO_IS_UNDEFINED = ir.IntType(1)(0)  # it is not: a word without bits has 64 zeros


@intrinsic
def trailing_zeros(typing: Any, word: Any) -> Any:
    return _SIGNATURE, lambda context, builder, signature, args: builder.cttz(args[0], _ZERO_IS_UNDEFINED)


@intrinsic
def leading_zeros(typing: Any, word: Any) -> Any:
    return _SIGNATURE, lambda context, builder, signature, args: builder.ctlz(args[0], _ZERO_IS_UNDEFINED)


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    return _SIGNATURE, lambda context, builder, signature, args: builder.ctpop(args[0])
