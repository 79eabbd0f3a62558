"""A vector register as a Numba type, with its operators. `lanes` imports this once a kernel is compiled."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model


class Vector(types.Type):
    def __init__(self, element: Any, register: ir.VectorType) -> None:
        super().__init__(name=f"Lanes({element})")
        self.element, self.register = element, register

    def spread(self, builder: Any, scalar: Any) -> Any:
        """Emit the code that puts a scalar in every lane."""
        index = ir.IntType(32)
        first = builder.insert_element(self.register(None), scalar, index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, self.register.count)(None))

    def fold(self, builder: Any, vector: Any, combine: Callable[[Any, Any], Any]) -> Any:
        """Emit the code that combines all the lanes, by halves, into one scalar."""
        index, count = ir.IntType(32), self.register.count
        for halving in range(1, count.bit_length()):
            partners = ir.VectorType(index, count)([lane ^ (count >> halving) for lane in range(count)])
            vector = combine(vector, builder.shuffle_vector(vector, vector, partners))
        return builder.extract_element(vector, index(0))

    def multiply_add(self, builder: Any, a: Any, b: Any, c: Any) -> Any:
        if self != REALS:
            return builder.add(builder.mul(a, b), c)
        shape = ir.FunctionType(self.register, [self.register] * 3)
        return builder.call(builder.module.declare_intrinsic("llvm.fmuladd.v8f32", fnty=shape), [a, b, c])

    def bits_above(self, builder: Any, a: Any, b: Any) -> Any:
        is_above = (builder.fcmp_ordered if self == REALS else builder.icmp_signed)(">", a, b)
        return builder.zext(builder.bitcast(is_above, ir.IntType(self.register.count)), ir.IntType(64))


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.register)


REALS = Vector(types.float32, ir.VectorType(ir.FloatType(), 8))
SUMS = Vector(types.int16, ir.VectorType(ir.IntType(16), 16))
BY_ELEMENT = {each.element: each for each in (REALS, SUMS)}


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, a: Any, b: Any) -> Any:
        return a(a, b), lambda context, builder, signature, args: getattr(builder, instruction)(*args)

    def choose(a, b):  # type: ignore[no-untyped-def]  # Numba compares this signature with the lambda's
        return (lambda a, b: apply(a, b)) if a == b == REALS else None

    overload(operation)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
