"""The overlap energy that the search relaxes, which is zero exactly on necklaces with room to spare:

    E = sum over bonds (4 - d^2)^2  +  sum over other pairs max(reach^2 - d^2, 0)^2

Conditions add their `penalties`. Vertices pinned to the lattice feel no force, and a pair of them adds
nothing.

Each block of packed vertices meets the vertices near it one at a time, so the inner loop has no branch, no
scatter and no square root.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.beads import END, FIRST, RADIUS, Beads, is_link, squared_distance, successor
from solvers.kernels.compiling import kernel
from solvers.kernels.lanes import WIDTH, larger, load, load_one, multiply_add, negative, spread, store, total
from solvers.kernels.packing import BLOCK, Blocks, Packed, block_count, slot
from solvers.kernels.sites import is_pinned, put_on, site_of

BOND_SQUARED = 4.0
NO_FLOOR = -1e9
ALL_NEAR = 64  # up to this count nearly every vertex is near every block, and lists would only cost
NEAR_HEAD = 2  # the two counts at the start of a list
LONGEST_BOND = 4.0  # more than a move stretches any, and more than the reach


class Field(NamedTuple):
    """What the energy needs besides coordinates. For vertices i and j, two tables go by rows[j] + i.

    Most vertices share one band of those tables. The two ends of each ring of a link have rows of their own.
    """

    limits: Packed  # the squared distance below which the two push each other
    floors: Packed  # 0 where they only push, NO_FLOOR for a bond, which pulls as well
    rows: NDArray[np.int32]
    present: Packed  # 1 for a vertex, 0 for the padding of the last block
    near: NDArray[np.int32]  # for each block: how many vertices are near it, how many of them still, which
    ends: NDArray[np.int32]  # for each block, a bit for each vertex that ends a ring of a link
    moving: Blocks
    still: NDArray[np.bool_]  # for each block
    mobile: Packed | None  # 0 for a pinned vertex or padding. With None, Numba leaves out all code for pins


def new_field(capacity: int, pins: bool, rings: int) -> Field:
    blocks, row = -(-capacity // WIDTH), capacity + WIDTH
    limits, floors = np.zeros((2, 2 * row * (1 + rings)), np.float32)
    rows, present = np.zeros(row, np.int32), np.zeros(row, np.float32)
    near, ends = np.zeros((blocks, capacity + NEAR_HEAD + 1), np.int32), np.zeros(blocks, np.int32)
    moving, still = np.zeros(2 * blocks + 1, np.int32), np.zeros(blocks, np.bool_)
    mobile = np.zeros_like(present) if pins else None
    return Field(limits, floors, rows, present, near, ends, moving, still, mobile)


@kernel
def note_pins(mobile: Packed | None, beads: Beads, count: int) -> None:
    if mobile is not None:
        for i in range(count + WIDTH):
            mobile[i] = i < count and not is_pinned(beads, i)


@kernel
def restore_pins(mobile: Packed | None, beads: Beads, count: int) -> None:
    """Undo what packing rounded."""
    if mobile is not None:
        for i in range(count):
            if not mobile[i]:
                put_on(beads, i, site_of(beads, i))


@kernel
def _unless_both_pinned(mobile: Packed | None, overlap: Any, first: int, j: int) -> Any:
    if mobile is None:
        return overlap
    return overlap * larger(load(mobile, first), load_one(mobile, j))


@kernel
def _movable(mobile: Packed | None, real: Any, first: int) -> Any:
    if mobile is None:
        return real
    return load(mobile, first)


@kernel
def set_field(field: Field, count: int, reach: float) -> None:
    """Set the field of one ring. For a link, `note_rings` completes it."""
    for i in range(2 * count + WIDTH):
        apart = min(i % count, count - i % count)
        field.limits[i] = reach * reach if apart > 1 else BOND_SQUARED * apart
        field.floors[i] = NO_FLOOR if apart == 1 else 0.0
    for i in range(count + WIDTH):
        field.rows[i], field.present[i] = count - i, i < count
    if count <= ALL_NEAR:
        for block in range(block_count(count)):
            field.near[block, 0], field.near[block, 1] = count, 0
            for j in range(count):
                field.near[block, j + NEAR_HEAD] = j
    unfocus(field, count)


@kernel
def note_rings(field: Field, beads: Beads, count: int) -> None:
    """Give the ends of a link's rings their rows, in which each is bonded to the other."""
    if not is_link(beads, count):
        return
    limits, floors, row, apart = field.limits, field.floors, 2 * len(field.rows), field.limits[2]
    for block in range(block_count(count)):
        field.ends[block] = 0
    for j in range(count):
        first, last = int(beads[j, FIRST]), int(beads[j, END]) - 1
        field.rows[j] = count - j if first < j < last else row
        if not first < j < last:
            for i in range(count + WIDTH):
                limits[np.uint64(row + i)], floors[np.uint64(row + i)] = apart, 0.0
            for bonded in (successor(beads, j), j - 1 if j > first else last):
                limits[row + bonded], floors[row + bonded] = BOND_SQUARED, NO_FLOOR
            limits[row + j] = 0.0
            field.ends[j // WIDTH] |= 1 << j % WIDTH
            row += len(field.rows)


@kernel
def unfocus(field: Field, count: int) -> None:
    field.moving[0] = block_count(count)
    for block in range(field.moving[0]):
        field.moving[block + 1], field.still[block] = block, False


@kernel
def energy_and_force(field: Field, x: Packed, count: int, force: Packed) -> float:
    """Return E and set `force` to -grad E / 4, which is the sum of overlap * (x_i - x_j)."""
    limits, floors, rows, present, near, _, moving, _, mobile = field
    zero = energy = spread(0.0)
    for number in range(moving[0]):
        block = moving[np.uint64(number + 1)]
        at, first = block * BLOCK, block * WIDTH
        px, py, pz = load(x, at), load(x, at + WIDTH), load(x, at + 2 * WIDTH)
        fx = fy = fz = squares = zero
        for start, end in (
            (0, np.int64(near[block, 1])),
            (np.int64(near[block, 1]), np.int64(near[block, 0])),
        ):
            squares = squares + squares  # a pair with a still end is met once, and any other twice
            for k in range(start, end):
                j = near[block, np.uint64(k + NEAR_HEAD)]
                other, apart = slot(j), rows[np.uint32(j)] + first
                dx, dy = px - load_one(x, other), py - load_one(x, other + WIDTH)
                dz = pz - load_one(x, other + 2 * WIDTH)
                overlap = multiply_add(negative(dx), dx, load(limits, apart))
                overlap = multiply_add(negative(dz), dz, multiply_add(negative(dy), dy, overlap))
                overlap = _unless_both_pinned(mobile, larger(overlap, load(floors, apart)), first, j)
                squares = multiply_add(overlap, overlap, squares)
                fx, fy = multiply_add(overlap, dx, fx), multiply_add(overlap, dy, fy)
                fz = multiply_add(overlap, dz, fz)
        real = load(present, first)
        energy = multiply_add(squares, real, energy)
        real = _movable(mobile, real, first)
        store(force, at, fx * real)
        store(force, at + WIDTH, fy * real)
        store(force, at + 2 * WIDTH, fz * real)
    return total(energy) / 2


@kernel
def foreseen_distance(beads: Beads, count: int, reach: float, energy: float) -> float:
    """Estimate the least distance that the exact program would reach from this relaxed polygon.

    Near a jammed shape E = c (reach^2 - s)^2, and its derivative in reach^2 is twice the sum of the
    overlaps. So s = reach^2 - E / (sum of overlaps), with no need to know c.
    """
    overlaps = 0.0
    for i in range(count):
        r, j = beads[i, RADIUS], i + 2 if i + 1 < beads[i, END] else i + 1
        closing = int(beads[i, END]) - 1 if i == beads[i, FIRST] else i
        while j < count:
            square, s = squared_distance(beads, i, j), beads[j, RADIUS]
            if j != closing:
                overlaps += max(reach * reach - (square - (r - s) ** 2) / (r * s), 0.0)
            if count > ALL_NEAR and square > (2 * LONGEST_BOND) ** 2 and r == s:  # the next few are far too
                j = min(j + int(np.sqrt(square) / LONGEST_BOND), int(beads[j, END]))
            else:
                j += 1
    return np.sqrt(max(reach * reach - energy / max(overlaps, 1e-3), 0.0))
