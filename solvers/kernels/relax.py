"""Descent on the overlap energy by L-BFGS, given up as soon as it cannot end low enough."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.beads import COLUMNS, Beads
from solvers.kernels.compiling import inline_kernel, kernel
from solvers.kernels.focus import SKIN, energy_of_new, focus, list_near, mark_new
from solvers.kernels.lanes import WIDTH, larger, largest, load, multiply_add, negative, spread, store, total
from solvers.kernels.overlap import (
    ALL_NEAR,
    Field,
    energy_and_force,
    new_field,
    note_pins,
    note_rings,
    restore_pins,
)
from solvers.kernels.packing import BLOCK, Blocks, Packed, block_count, pack, unpack
from solvers.kernels.penalties import Penalties, add_penalties, note_windows
from solvers.kernels.radii import SIZE_ROWS, energy_of_balls, pack_balls, unpack_balls

MEMORY = 4  # pairs that L-BFGS remembers; more save fewer steps than they cost
FIRST_SCALE = 0.05  # the step for each unit of force before any curvature is known
MAX_STEP = 0.4  # in any one coordinate; strands start 1.4 apart, so they seldom jump each other
FOCUS = 2.3  # just beyond touching; each block brings in seven more vertices along its strand
WINDOW = 4  # steps between looks at the rate of descent
ZERO_ENERGY = 1e-8  # leaves every distance within 3e-5 of its aim, well above float32 noise
HOPE, SETTLED, MAX_STEPS = 4.0, 0.008, 200  # when a hop's relaxation ends: see `relax`

# The rows of `vectors`.
X, FORCE = 0, 1  # the variables, and the force on them
NEW_X, NEW_FORCE = 2, 3  # the same after a step; the two pairs change places when it is taken
DIRECTION = 4
LISTED_X = 5  # the variables when the near vertices were last listed
MOVES = 6  # the first of MEMORY rows, each with a step that is remembered
CHANGES = MOVES + MEMORY  # and of as many with the change in the gradient over that step
EVALUATIONS, NOTED, BLOCKS_EVALUATED = 0, 1, 2  # the places in `tallies`


class Workspace(NamedTuple):
    field: Field
    vectors: Packed  # between relaxations, any kernel may use these
    scalars: Packed  # for each remembered pair, 1 / (move . change) and the recursion's coefficient
    tallies: NDArray[np.int64]  # of the work so far, and of the polygons noted in `frames`
    frames: Beads  # room for the polygons that a trial passes through; none unless it is being retraced
    sizes: Packed | None  # for free radii. With None, Numba leaves out all code for them
    penalties: Penalties | None  # likewise, for conditions


def new_workspace(
    capacity: int,
    penalties: Penalties | None = None,
    pins: bool = False,
    frames: int = 0,
    rings: int = 1,
    free_radii: bool = False,
) -> Workspace:
    shape = CHANGES + MEMORY, (-(-capacity // WIDTH) + free_radii * -(-capacity // BLOCK)) * BLOCK
    padded = np.zeros(shape[0] * shape[1] + WIDTH, np.float32)
    aligned = padded[-padded.ctypes.data // padded.itemsize % WIDTH :][: shape[0] * shape[1]]
    scalars = np.zeros((2, MEMORY), np.float32)
    field, noted = new_field(capacity, pins, rings), np.full((frames, capacity, COLUMNS), np.nan)
    sizes = np.zeros((SIZE_ROWS, shape[1]), np.float32) if free_radii else None
    return Workspace(field, aligned.reshape(shape), scalars, np.zeros(3, np.int64), noted, sizes, penalties)


@kernel
def _combine(out: Packed, a: float, u: Packed, b: float, v: Packed, probe: Packed, moving: Blocks) -> float:
    """Set out = a u + b v and return out . probe."""
    scale_u, scale_v = spread(a), spread(b)
    sum_x = sum_y = sum_z = spread(0.0)
    for number in range(moving[0]):
        i = moving[np.uint64(number + 1)] * BLOCK
        j, k = i + WIDTH, i + 2 * WIDTH
        x = multiply_add(scale_v, load(v, i), scale_u * load(u, i))
        y = multiply_add(scale_v, load(v, j), scale_u * load(u, j))
        z = multiply_add(scale_v, load(v, k), scale_u * load(u, k))
        store(out, i, x)
        store(out, j, y)
        store(out, k, z)
        sum_x = multiply_add(x, load(probe, i), sum_x)
        sum_y = multiply_add(y, load(probe, j), sum_y)
        sum_z = multiply_add(z, load(probe, k), sum_z)
    return total(sum_x + sum_y + sum_z)


@kernel
def _largest_entry(u: Packed, moving: Blocks) -> float:
    most = spread(0.0)
    for number in range(moving[0]):
        for axis in range(3):
            lanes = load(u, moving[np.uint64(number + 1)] * BLOCK + axis * WIDTH)
            most = larger(most, larger(lanes, negative(lanes)))
    return largest(most)


@kernel
def _set_direction(
    vectors: Packed, scalars: Packed, force: Packed, pairs: int, scale: float, moving: Blocks
) -> None:
    """The two-loop recursion, each update fused with the dot product that the next one needs."""
    direction, oldest = vectors[DIRECTION], max(pairs - MEMORY, 0)
    if pairs == 0:
        _combine(direction, scale, force, 0.0, force, force, moving)
        return
    product = _combine(direction, 1.0, force, 0.0, force, vectors[MOVES + (pairs - 1) % MEMORY], moving)
    for pair in range(pairs - 1, oldest - 1, -1):
        k = pair % MEMORY
        scalars[1, k] = scalars[0, k] * product
        change = vectors[CHANGES + k]
        if pair > oldest:
            probe = vectors[MOVES + (pair - 1) % MEMORY]
            product = _combine(direction, 1.0, direction, -scalars[1, k], change, probe, moving)
        else:
            product = _combine(direction, scale, direction, -scale * scalars[1, k], change, change, moving)
    for pair in range(oldest, pairs):
        k, probe = pair % MEMORY, vectors[CHANGES + (pair + 1) % MEMORY]
        weight = scalars[1, k] - scalars[0, k] * product
        product = _combine(direction, 1.0, direction, weight, vectors[MOVES + k], probe, moving)


@kernel
def _refresh_lists(space: Workspace, x: Packed, count: int, must: bool) -> None:
    listed, scratch, moving = space.vectors[LISTED_X], space.vectors[DIRECTION], space.field.moving
    moved = spread(0.0)
    for number in range(moving[0]):
        i = moving[np.uint64(number + 1)] * BLOCK
        dx, dy = load(x, i) - load(listed, i), load(x, i + WIDTH) - load(listed, i + WIDTH)
        dz = load(x, i + 2 * WIDTH) - load(listed, i + 2 * WIDTH)
        moved = larger(moved, dx * dx + dy * dy + dz * dz)
    if must or largest(moved) > (SKIN / 2) ** 2:
        list_near(space.field, x, count)
        _combine(listed, 1.0, x, 0.0, x, scratch, moving)


@kernel
def _begin(space: Workspace, sizes: Packed | None, beads: Beads, count: int) -> None:
    note_rings(space.field, beads, count)
    if sizes is not None:
        pack_balls(space.field, sizes, beads, count, space.vectors[X])
        return
    x, new_x = space.vectors[X], space.vectors[NEW_X]
    pack(beads, count, x)
    for at in range(0, block_count(count) * BLOCK, WIDTH):  # blocks that stand still are read from both rows
        store(new_x, at, load(x, at))
    note_pins(space.field.mobile, beads, count)
    note_windows(space.penalties, beads, count)


@kernel
def _evaluate(
    space: Workspace, sizes: Packed | None, x: Packed, count: int, force: Packed, step: int
) -> float:
    if sizes is not None:
        return energy_of_balls(space.field, sizes, x, count, force)
    if count > ALL_NEAR:
        _refresh_lists(space, x, count, step == 0)
    energy = energy_and_force(space.field, x, count, force)
    return energy + add_penalties(space.penalties, space.field.present, x, count, force)


@kernel
def _end(space: Workspace, sizes: Packed | None, x: Packed, count: int, beads: Beads) -> None:
    if sizes is not None:
        unpack_balls(sizes, x, count, beads)
        return
    unpack(space.field.moving, x, count, beads)
    restore_pins(space.field.mobile, beads, count)


@kernel
def relax(
    space: Workspace, beads: Beads, count: int, ceiling: float, hope: float, settled: float, max_steps: int
) -> float:
    """Relax `beads` in place in the workspace's field, and return their energy.

    It stops when WINDOW steps gain less than the share `settled` of the energy, or when `hope` times
    that gain would still leave it above `ceiling`.
    """
    vectors, scalars, moving = space.vectors, space.scalars, space.field.moving
    x, force, new_x, new_force = vectors[X], vectors[FORCE], vectors[NEW_X], vectors[NEW_FORCE]
    _begin(space, space.sizes, beads, count)
    energy = earlier = _evaluate(space, space.sizes, x, count, force, 0)
    pairs, scale, length, steps, taken = 0, FIRST_SCALE, 0.0, 1, 0
    while steps < max_steps and energy > ZERO_ENERGY:
        if length == 0.0:
            _set_direction(vectors, scalars, force, pairs, scale, moving)
            length = min(1.0, MAX_STEP / _largest_entry(vectors[DIRECTION], moving))
        _combine(new_x, 1.0, x, length, vectors[DIRECTION], x, moving)
        new_energy = _evaluate(space, space.sizes, new_x, count, new_force, steps)
        steps += 1
        if not new_energy < energy:
            length *= 0.3
            if length < 1e-3:
                break
            continue
        move, change = vectors[MOVES + pairs % MEMORY], vectors[CHANGES + pairs % MEMORY]
        change_squared = _combine(change, 1.0, force, -1.0, new_force, change, moving)
        curvature = _combine(move, 1.0, new_x, -1.0, x, change, moving)
        if curvature > 1e-4 * change_squared:
            scalars[0, pairs % MEMORY], scale = 1 / curvature, curvature / change_squared
            pairs += 1
        else:
            pairs, scale = 0, min(2 * scale, 1.0)
        x, force, new_x, new_force = new_x, new_force, x, force
        energy, length, taken = new_energy, 0.0, taken + 1
        if taken % WINDOW == 0:
            gain, earlier = earlier - energy, energy
            if gain < settled * energy or energy - hope * gain > ceiling:
                break
    space.tallies[EVALUATIONS] += steps
    space.tallies[BLOCKS_EVALUATED] += steps * moving[0]
    _end(space, space.sizes, x, count, beads)
    return energy


@inline_kernel
def relax_below(space: Workspace, beads: Beads, count: int, ceiling: float) -> float:
    return relax(space, beads, count, ceiling, HOPE, SETTLED, MAX_STEPS)


@kernel
def focus_on(space: Workspace, before: Beads, after: Beads, count: int) -> float:
    """Let only the neighbourhood of a move relax, until `unfocus`. Return its energy before the move."""
    field, x, gone, come = space.field, space.vectors[X], space.vectors[NEW_X], space.vectors[NEW_FORCE]
    note_rings(field, before, count)
    mark_new(before, after, count, gone, come)
    pack(before, count, x)
    fall = energy_of_new(field, x, gone, count)
    pack(after, count, x)
    fall -= energy_of_new(field, x, come, count)
    focus(field, x, come, count, FOCUS)
    list_near(field, x, count)
    return max(energy_and_force(field, x, count, space.vectors[FORCE]) + fall, ZERO_ENERGY)
