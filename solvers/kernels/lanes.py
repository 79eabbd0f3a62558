"""Eight float32 numbers, or sixteen int16 ones, in one vector register.

Numba's automatic vectoriser gains little on loops as short as a necklace. These few operations state the
vectors outright, and LLVM maps them to whatever the processor has. Floats take + - * / too. Nothing here
checks bounds or overflow. Each function is given Numba's types, and returns a signature and a code generator.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from solvers.kernels.compiling import intrinsic, kernel, numba_type

WIDTH, INT16_WIDTH = 8, 16
Lanes = Any
_Typed = tuple[Any, Callable[..., Any]]


def _lanes(element: Any) -> Any:
    from solvers.kernels.vectors import BY_ELEMENT

    return BY_ELEMENT[element]


def _lanes_in(array: Any) -> Any:
    if array.layout != "C":
        raise TypeError("lanes are read from contiguous arrays only")
    return _lanes(array.dtype)


def _emitting(signature: Any, emit: Callable[..., Any]) -> _Typed:
    return signature, lambda context, builder, signature, args: emit(builder, *args)


def _at_place(result: Any, array: Any, emit: Callable[..., Any], *more: Any) -> _Typed:
    """Type an operation on (array, index, *more). `emit` gets the address of that entry, as one of lanes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        entry = builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])
        return emit(builder, builder.bitcast(entry, _lanes_in(array).register.as_pointer()), *args[2:])

    return result(array, numba_type("int64"), *more), generate


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@intrinsic
def load(typing: Any, array: Any, index: Any) -> _Typed:
    """Return the lanes from array[index] on."""
    size = array.dtype.bitwidth // 8
    return _at_place(_lanes_in(array), array, lambda builder, address: builder.load(address, align=size))


@intrinsic
def load_one(typing: Any, array: Any, index: Any) -> _Typed:
    """Return array[index] in every lane."""
    lanes = _lanes_in(array)

    def emit(builder: Any, address: Any) -> Any:
        return lanes.spread(
            builder, builder.load(builder.bitcast(address, lanes.register.element.as_pointer()))
        )

    return _at_place(lanes, array, emit)


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> _Typed:
    """Set the entries from array[index] on."""

    def emit(builder: Any, address: Any, vector: Any) -> None:
        builder.store(vector, address, align=array.dtype.bitwidth // 8)

    return _at_place(numba_type("none"), array, emit, _lanes_in(array))


@intrinsic
def spread(typing: Any, number: Any) -> _Typed:
    """Return the number, as a float, in every lane."""
    lanes = _lanes(numba_type("float32"))
    return _emitting(lanes(lanes.element), lanes.spread)


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> _Typed:
    """Return a b + c, as one instruction where there is one."""
    return _emitting(a(a, a, a), a.multiply_add)


@intrinsic
def plus(typing: Any, lanes: Any, more: Any, copies: Any) -> _Typed:
    """Return lanes + more × copies, where `copies` is one number."""

    def emit(builder: Any, vector: Any, added: Any, factor: Any) -> Any:
        return lanes.multiply_add(builder, added, lanes.spread(builder, factor), vector)

    return _emitting(lanes(lanes, lanes, lanes.element), emit)


@intrinsic
def negative(typing: Any, lanes: Any) -> _Typed:
    return _emitting(lanes(lanes), lambda builder, vector: builder.fneg(vector))


@intrinsic
def larger(typing: Any, a: Any, b: Any) -> _Typed:
    return _emitting(a(a, a), _larger)


@intrinsic
def total(typing: Any, lanes: Any) -> _Typed:
    return _emitting(lanes.element(lanes), lambda builder, vector: lanes.fold(builder, vector, builder.fadd))


@intrinsic
def largest(typing: Any, lanes: Any) -> _Typed:
    def emit(builder: Any, vector: Any) -> Any:
        return lanes.fold(builder, vector, partial(_larger, builder))

    return _emitting(lanes.element(lanes), emit)


@intrinsic
def above(typing: Any, lanes: Any, limit: Any) -> _Typed:
    """Return the integer whose bit k says that lane k is above the limit."""

    def emit(builder: Any, vector: Any, number: Any) -> Any:
        return lanes.bits_above(builder, vector, lanes.spread(builder, number))

    return _emitting(numba_type("int64")(lanes, lanes.element), emit)


@kernel
def positive_bits(lanes: Lanes) -> int:
    return above(lanes, 0)
