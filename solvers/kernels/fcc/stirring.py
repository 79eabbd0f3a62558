"""The moves of `solvers.kernels.fcc.anneal`, made in laps round each ring and without a branch.

A ring is its first cell and a row of step numbers. A lap takes the steps two at a time, and a table says what
replaces each pair. A lap saves no random state, so a history cannot replay it.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy import uint64 as index  # unsigned, which spares Numba's test for a negative index
from numpy.typing import NDArray

from solvers.kernels.compiling import entry_kernel, inline_kernel, kernel
from solvers.kernels.fcc.anneal import FLIPPED, JOINED, NONE, SPLIT, Integers
from solvers.kernels.random import State, random_bits

Bytes = NDArray[np.uint8]

WAYS = (
    4  # a choice below this removes or flips the corner of a pair; one of the next four splits its first step
)
CHOICES = 2 * WAYS
COUNT, STAYS = 3, 4  # an outcome's row: up to three steps, how many, and whether the old corner stays taken
PLACES = 1024  # on a tape of choices, at which a lap may start


class Polygons(NamedTuple):
    """Each array is indexed by polygon and then by ring."""

    steps: Bytes
    sizes: Integers
    cells: Integers


def _move_tables() -> tuple[Integers, Bytes]:
    """Return, for each pair and choice, the step to the site that it needs, and its two outcomes.

    The first outcome is for a free site. A move that needs none looks at its own corner, so has the second.
    """
    needs, outcomes = np.zeros((12, 12, CHOICES), np.int64), np.zeros((12, 12, CHOICES, 2, 8), np.uint8)
    for a, b, way in product(range(12), range(12), range(WAYS)):
        fates = outcomes[a, b, :, :, : STAYS + 1]
        needs[a, b, way], fates[[way, WAYS + way]] = a, (a, b, 0, 2, True)
        needs[a, b, WAYS + way], fates[WAYS + way, 0] = SPLIT[a, way, 0], (*SPLIT[a, way], b, 3, True)
        if JOINED[a, b] != NONE:
            fates[way, 1] = JOINED[a, b], 0, 0, 1, False
        elif FLIPPED[a, b, way, 0] != NONE:
            needs[a, b, way], fates[way, 0] = FLIPPED[a, b, way, 0], (*FLIPPED[a, b, way], 0, 2, False)
    return needs.ravel(), outcomes.reshape(-1, 8)


NEEDS, OUTCOMES = _move_tables()


class Grid(NamedTuple):
    taken: Bytes  # it wraps round, as in `anneal`, and is empty between calls
    offsets: Integers  # between cells, for each step
    needs: Integers  # the same for each of NEEDS
    fates: Integers  # scratch, as long as a row of steps


@kernel
def _mark(polygons: Polygons, polygon: int, grid: Grid, is_taken: int) -> int:
    """Put a polygon on the grid or take it off, and return its length."""
    length = 0
    for ring, size in enumerate(polygons.sizes[polygon]):
        cell, length = polygons.cells[polygon, ring], length + size
        for step in polygons.steps[polygon, ring, :size]:
            grid.taken[cell & (len(grid.taken) - 1)] = is_taken
            cell += grid.offsets[step]
    return length


@inline_kernel
def _lap(steps: Bytes, size: int, cell: int, grid: Grid, tape: Bytes) -> tuple[int, int]:
    """Attempt a move at every other corner. Return the new size and first cell, which is one site on."""
    taken, offsets, needs, fates = grid
    wrap, first, last, pairs = len(taken) - 1, steps[0], steps[index(size - 1)], (size - 1) >> 1
    start = cell = cell + offsets[first]
    for pair in range(pairs):
        a, b = steps[index(2 * pair + 1)], steps[index(2 * pair + 2)]
        move = (a * 12 + b) * CHOICES + tape[index(pair)]
        needed, cell = index((cell + needs[index(move)]) & wrap), cell + offsets[a]
        fate = fates[index(pair)] = 2 * move + taken[needed]
        taken[needed] = True
        taken[index(cell & wrap)] = OUTCOMES[index(fate), STAYS]
        cell += offsets[b]
    end = 0
    for pair in range(pairs):
        row = OUTCOMES[index(fates[index(pair)])]
        steps[index(end)], steps[index(end + 1)], steps[index(end + 2)], end = (
            row[0],
            row[1],
            row[2],
            end + row[COUNT],
        )
    steps[index(end)] = last
    end += 1 - (size & 1)  # an odd size had the last step in a pair
    steps[index(end)] = first
    return end + 1, start


@kernel
def _keep(polygons: Polygons, polygon: int) -> None:
    for ring, size in enumerate(polygons.sizes[polygon]):
        polygons.sizes[0, ring], polygons.cells[0, ring] = size, polygons.cells[polygon, ring]
        for place in range(size):
            polygons.steps[0, ring, place] = polygons.steps[polygon, ring, place]


@entry_kernel
def stir(polygons: Polygons, grid: Grid, tapes: Bytes, laps: int, state: State, least: Integers) -> int:
    """Give every polygon but number 0 so many laps with each tape of choices, and return the attempts made.

    `least` gets the least length that each has had, and number 0 becomes any that is shorter than itself.
    The last tape must never split a step: a ring that could outgrow its row gets that one.
    """
    steps, sizes, cells = polygons
    attempts, roomy = 0, 2 * (steps.shape[2] - 2) // 3
    for polygon in range(1, len(steps)):
        length = least[polygon] = _mark(polygons, polygon, grid, 1)
        for level in range(len(tapes)):
            for _ in range(laps):
                for ring in range(sizes.shape[1]):
                    size, cell = sizes[polygon, ring], cells[polygon, ring]
                    attempts += size >> 1
                    if size > 3:  # a triangle has no corner to spare
                        tape = tapes[level if size < roomy else -1, random_bits(state) & (PLACES - 1) :]
                        sizes[polygon, ring], cells[polygon, ring] = _lap(
                            steps[polygon, ring], size, cell, grid, tape
                        )
                        length += sizes[polygon, ring] - size
                least[polygon] = min(least[polygon], length)
                if length < least[0]:
                    least[0] = length
                    _keep(polygons, polygon)
        _mark(polygons, polygon, grid, 0)
    return attempts
