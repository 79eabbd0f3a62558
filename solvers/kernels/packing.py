"""Coordinates packed for the vector unit, in blocks of eight vertices: eight x, eight y, eight z."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.beads import Beads
from solvers.kernels.compiling import kernel
from solvers.kernels.lanes import WIDTH, load, load_one, multiply_add

Packed = NDArray[np.float32]
Blocks = NDArray[np.int32]  # how many blocks there are, and then which

BLOCK = 3 * WIDTH


@kernel
def block_count(count: int) -> int:
    return (count + WIDTH - 1) // WIDTH


@kernel
def slot(vertex: int) -> int:
    """Return the place of a vertex's x; y and z follow at steps of WIDTH."""
    return vertex + 2 * (vertex & -WIDTH)


@kernel
def pack(beads: Beads, count: int, packed: Packed) -> None:
    for i in range((block_count(count) - 1) * BLOCK, block_count(count) * BLOCK):
        packed[i] = 0
    for i in range(count):
        for axis in range(3):
            packed[slot(i) + axis * WIDTH] = beads[i, axis]


@kernel
def unpack(moving: Blocks, packed: Packed, count: int, beads: Beads) -> None:
    """Write the vertices that move. The others keep their own digits, which packing would round."""
    for k in range(moving[0]):
        first = moving[k + 1] * WIDTH
        for i in range(first, min(first + WIDTH, count)):
            for axis in range(3):
                beads[i, axis] = packed[slot(i) + axis * WIDTH]


@kernel
def differences(x: Packed, block: int, vertex: int) -> tuple[Any, Any, Any]:
    at, other = block * BLOCK, slot(vertex)
    dx, dy = load(x, at) - load_one(x, other), load(x, at + WIDTH) - load_one(x, other + WIDTH)
    return dx, dy, load(x, at + 2 * WIDTH) - load_one(x, other + 2 * WIDTH)


@kernel
def squared_distances(x: Packed, block: int, vertex: int) -> Any:
    dx, dy, dz = differences(x, block, vertex)
    return multiply_add(dx, dx, multiply_add(dy, dy, dz * dz))
