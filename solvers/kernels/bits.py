"""Counting the bits of a 64-bit integer, each in one instruction where the processor has it."""

from collections.abc import Callable
from typing import Any

from solvers.kernels.compiling import intrinsic, numba_type


def _counting(emit: Callable[[Any, Any, Any], Any]) -> Any:
    """`emit` gets the builder, the word, and LLVM's flag that says that a word without bits has 64 zeros."""
    word = numba_type("int64")
    return word(word), lambda context, builder, signature, args: emit(
        builder, args[0], context.get_constant(numba_type("boolean"), False)
    )


@intrinsic
def trailing_zeros(typing: Any, word: Any) -> Any:
    return _counting(lambda builder, bits, flag: builder.cttz(bits, flag))


@intrinsic
def leading_zeros(typing: Any, word: Any) -> Any:
    return _counting(lambda builder, bits, flag: builder.ctlz(bits, flag))


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    return _counting(lambda builder, bits, _: builder.ctpop(bits))
