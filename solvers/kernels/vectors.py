"""A vector register as a Numba type, for the kernels that state their vectors outright."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model


class Vector(types.Type):
    """Numba tells these apart by name, so each shape of register needs its own."""

    def __init__(self, name: str, register: ir.VectorType) -> None:
        super().__init__(name=name)
        self.register = register

    def spread(self, builder: Any, scalar: Any) -> Any:
        """Emit the code that puts a scalar in every lane."""
        index = ir.IntType(32)
        first = builder.insert_element(self.register(None), scalar, index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, self.register.count)(None))


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.register)
