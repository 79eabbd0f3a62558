"""The conditions' part of the energy that the search relaxes:

    E = sum over conditions and their windows  max(offset - weight * value, 0)^2

The value is that of the condition's tape. The built-in ones are written out, and a user's is interpreted:
forwards for all windows at once, and backwards for its gradient only if one of them falls short.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.beads import Beads, successor
from solvers.kernels.compiling import kernel
from solvers.kernels.lanes import WIDTH, larger, load, multiply_add, spread, store, total
from solvers.kernels.packing import BLOCK, Packed, block_count, slot

OPERATIONS = ("input", "constant", "add", "sub", "mul", "div", "sqrt", "exp", "log", "sin", "cos")
INPUT, CONSTANT, ADD, SUB, MUL, DIV, SQRT, EXP, LOG, SIN, COS = range(len(OPERATIONS))
OFFSET, WEIGHT, EXTRA = 0, 1, 2  # the columns of `walls`, `bends` and `scales`


class Penalties(NamedTuple):
    """A row of `walls` ends with 1 for each axis that is confined, and one of `bends` with the cosine."""

    walls: Packed  # for each container, whose value is minus the squared distance from its middle
    bends: Packed  # for each least angle
    scales: Packed  # for each of the user's; the extra is the length of the kernel's unit in the tape's
    ends: NDArray[np.int32]  # where each of their tapes ends in `steps`
    steps: NDArray[np.int32]  # an operation and its two arguments, which number rows of `steps`
    values: Packed  # of each step at each window; those of the constants are there already
    slopes: Packed  # the energy's derivatives by them
    ahead: NDArray[np.int32]  # [k, i] is the slot of the vertex that is k on from i round its ring


@kernel
def note_windows(penalties: Penalties | None, beads: Beads, count: int) -> None:
    if penalties is not None:
        for i in range(count):
            vertex = i
            for k in range(len(penalties.ahead)):
                penalties.ahead[k, i], vertex = slot(vertex), successor(beads, vertex)


@kernel
def _press(wall: Packed, present: Packed, x: Packed, count: int, force: Packed) -> float:
    zero = energy = spread(0.0)
    offset, weight = spread(wall[OFFSET]), spread(wall[WEIGHT])
    for block in range(block_count(count)):
        at, square = block * BLOCK, zero
        for axis in range(3):
            along = load(x, at + axis * WIDTH)
            square = multiply_add(along * spread(wall[EXTRA + axis]), along, square)
        short = larger(multiply_add(weight, square, offset), zero) * load(present, block * WIDTH)
        energy = multiply_add(short, short, energy)
        for axis in range(3):
            here, push = at + axis * WIDTH, short * spread(-wall[WEIGHT] * wall[EXTRA + axis])
            store(force, here, multiply_add(push, load(x, here), load(force, here)))
    return float(total(energy))


@kernel
def _straighten(bend: Packed, ahead: NDArray[np.int32], x: Packed, count: int, force: Packed) -> float:
    """With u and v the bonds from a centre, the value is (u.u + v.v) cos A / 2 - u.v."""
    energy, half, cosine = np.float32(0.0), np.float32(0.5), bend[EXTRA]
    for i in range(count):
        a, b, c = ahead[0, i], ahead[1, i], ahead[2, i]
        value = np.float32(0.0)
        for k in range(0, BLOCK, WIDTH):
            u, v = x[np.uint32(a + k)] - x[np.uint32(b + k)], x[np.uint32(c + k)] - x[np.uint32(b + k)]
            value += (u * u + v * v) * half * cosine - u * v
        short = bend[OFFSET] - bend[WEIGHT] * value
        if short > 0:
            energy, push = energy + short * short, short * bend[WEIGHT] * half
            for k in range(0, BLOCK, WIDTH):
                at_a, at_b, at_c = np.uint32(a + k), np.uint32(b + k), np.uint32(c + k)
                u, v = x[at_a] - x[at_b], x[at_c] - x[at_b]
                on_a, on_c = push * (cosine * u - v), push * (cosine * v - u)
                force[at_a] += on_a
                force[at_b] -= on_a + on_c
                force[at_c] += on_c
    return float(energy)


@kernel
def _function(operation: int, a: float) -> tuple[float, float]:
    """Return its value and its slope."""
    if operation == SQRT:
        return np.sqrt(a), 0.5 / max(np.sqrt(a), 1e-6)
    if operation == EXP:
        return math.exp(a), math.exp(a)
    if operation == LOG:
        return np.log(a), 1 / a
    return (math.sin(a), math.cos(a)) if operation == SIN else (math.cos(a), -math.sin(a))


@kernel
def _forwards(penalties: Penalties, first: int, end: int, unit: float, x: Packed, count: int) -> None:
    steps, values, ahead = penalties.steps, penalties.values, penalties.ahead
    row = len(ahead[0])
    for step in range(first, end):
        operation, p, q, out = steps[step, 0], steps[step, 1], steps[step, 2], step * row
        if operation == INPUT:
            for i in range(count):
                values[np.uint32(out + i)] = unit * x[np.uint32(ahead[np.uint32(p), np.uint32(i)] + q)]
        elif operation >= SQRT:
            for i in range(count):
                values[out + i] = _function(operation, values[p * row + i])[0]
        elif operation != CONSTANT:
            for i in range(0, count, WIDTH):
                a, b = load(values, p * row + i), load(values, q * row + i)
                if operation == MUL:
                    store(values, out + i, a * b)
                else:
                    store(
                        values, out + i, a + b if operation == ADD else a - b if operation == SUB else a / b
                    )


@kernel
def _backwards(penalties: Penalties, first: int, end: int, unit: float, count: int, force: Packed) -> None:
    """Carry the slopes of the last step down to the centres."""
    steps, values, slopes, ahead = penalties.steps, penalties.values, penalties.slopes, penalties.ahead
    row = len(ahead[0])
    for i in range(first * row, (end - 1) * row, WIDTH):
        store(slopes, i, spread(0.0))
    for step in range(end - 1, first - 1, -1):
        operation, p, q, out = steps[step, 0], steps[step, 1], steps[step, 2], step * row
        if operation == INPUT:
            for i in range(count):
                force[np.uint32(ahead[np.uint32(p), np.uint32(i)] + q)] += unit * slopes[np.uint32(out + i)]
        elif operation >= SQRT:
            for i in range(count):
                slopes[p * row + i] += slopes[out + i] * _function(operation, values[p * row + i])[1]
        elif operation != CONSTANT:
            for i in range(0, count, WIDTH):
                at_a, at_b = p * row + i, q * row + i
                to_a = to_b = load(slopes, out + i)
                if operation == MUL:
                    to_a, to_b = to_a * load(values, at_b), to_b * load(values, at_a)
                elif operation == DIV:
                    to_a = to_a / load(values, at_b)
                    to_b = to_a * load(values, out + i)
                store(slopes, at_a, load(slopes, at_a) + to_a)
                if operation in (SUB, DIV):
                    to_b = spread(0.0) - to_b
                store(slopes, at_b, load(slopes, at_b) + to_b)


@kernel
def _follow(penalties: Penalties, number: int, x: Packed, count: int, force: Packed) -> float:
    """Return infinity if the tape has no value at some window."""
    first, end, scale = penalties.ends[number], penalties.ends[number + 1], penalties.scales[number]
    _forwards(penalties, first, end, scale[EXTRA], x, count)
    energy, last = 0.0, (end - 1) * len(penalties.ahead[0])
    for i in range(count):
        short = scale[OFFSET] - scale[WEIGHT] * penalties.values[np.uint32(last + i)]
        if not abs(short) < math.inf:
            return math.inf
        short = max(short, np.float32(0.0))
        energy += short * short
        penalties.slopes[np.uint32(last + i)] = short * scale[WEIGHT] / 2
    if energy > 0:
        _backwards(penalties, first, end, scale[EXTRA], count, force)
    return energy


@kernel
def add_penalties(
    penalties: Penalties | None, present: Packed, x: Packed, count: int, force: Packed
) -> float:
    """Return E, and add -grad E / 4 to `force`."""
    energy = 0.0
    if penalties is not None:
        for number in range(len(penalties.walls)):
            energy += _press(penalties.walls[number], present, x, count, force)
        for number in range(len(penalties.bends)):
            energy += _straighten(penalties.bends[number], penalties.ahead, x, count, force)
        for number in range(len(penalties.scales)):
            energy += _follow(penalties, number, x, count, force)
    return energy
