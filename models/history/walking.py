"""The replay of a walk on the FCC lattice. It shares no code with the annealer that made the walk.

Theorem. The polygons that `end_of` returns are the same knot or link as the walk's sites, in the same hand.

Proof. The lattice's edges and unit triangles are those of a tiling of space by tetrahedra and octahedra. So
edges meet only at sites, and a triangle meets no edge but at its own sides and corners. The start has unit
steps and no site twice. Each move then swaps one side of a unit triangle for the other two, where the third
corner is free, or two sides for the third, in a ring of over three sites. A flip is one of each. No other
part of the polygon touches that triangle, so it can be swept. A site is free if its cell is, since every site
in use holds a cell of its own. None of this depends on the numbers that choose the moves.

Each attempt takes 63 bits from SplitMix64. From the top, 31 choose a vertex, 14 are held against the chance
of a toll and 16 against that of growing, and 2 choose a corner.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points, successors
from models.history.record import Walk, Whole
from models.sites import UNIT

BASIS = np.array([(1, 1, 0), (0, 1, 1), (1, 0, 1)])  # its determinant is positive, so it keeps the hand
NEARBY = np.array(list(product((-1, 0, 1), repeat=3)))  # vector v is number 13 + v . (9, 3, 1)
AFTER, BEFORE = 3, 4  # a vertex's row holds its site, and then the rows of these neighbours
FREE, TOLL, TAKEN = 0, 1, 2  # the kinds of cell; a barred one is taken for good
NO_CORNER = 13  # the zero vector


def is_step(vectors: Whole) -> Whole:
    is_short = (np.abs(vectors) <= 1).all(axis=-1)  # or the square could overflow to 2
    return np.asarray(is_short & (((vectors @ BASIS) ** 2).sum(axis=-1) == 2))


@lru_cache(maxsize=256)  # the necklaces of one run share most of their walks
def end_of(walk: Walk) -> list[Points] | None:
    """Return the rings that the walk leads to, with bonds of 2; None if it starts from no lattice polygon."""
    count, after = len(walk.sites), successors(walk.rings)
    strides = np.array(walk.strides)
    tolls = np.tile(np.array(walk.tolls, np.uint8), -(-walk.cells // len(walk.tolls)))[: walk.cells]
    cells = (walk.sites @ strides) % walk.cells
    if not is_step(walk.sites[after] - walk.sites).all() or len(set(cells.tolist())) < count:
        return None
    rows, taken = np.zeros((2 * count + 32, 5), np.int64), tolls == TAKEN
    rows[:count, :3], rows[:count, AFTER], rows[after, BEFORE] = walk.sites, after, np.arange(count)
    taken[cells], state = True, np.array([walk.state], np.uint64)
    for growing, paying, attempts in _stages(walk):
        count = _compiled()(rows, count, strides, taken, tolls, state, growing, paying, attempts, *_tables())
    return [UNIT * (rows[ring, :3] @ BASIS) for ring in _rings(rows[:count, AFTER].tolist())]


def _stages(walk: Walk) -> Iterator[tuple[int, int, int]]:
    left = walk.attempts
    for attempts, (growing, paying) in product(walk.cycles, walk.chances):
        yield growing, paying, min(attempts, left)
        left -= min(attempts, left)


def _rings(after: list[int]) -> Iterator[list[int]]:
    """Yield the rows of each ring in their order, from the one after its lowest."""
    seen: set[int] = set()
    for row in after:
        ring = []
        while row not in seen:
            seen.add(row)
            ring.append(row)
            row = after[row]
        if ring:
            yield ring


@cache
def _tables() -> tuple[Whole, Whole, Whole]:
    """Return four corners beside each step, four beside each two steps, and whether one step joins those.

    A corner is given from the start of the first step, and is next to every vertex of the steps.
    """
    beside, flipped = np.full((27, 4), NO_CORNER), np.full((27, 27, 4), NO_CORNER)
    for first in np.flatnonzero(is_step(NEARBY)):
        beside[first] = np.flatnonzero(is_step(NEARBY) & is_step(NEARBY - NEARBY[first]))
        for second, vector in enumerate(NEARBY):
            if len(corners := beside[first][is_step(NEARBY[beside[first]] - NEARBY[first] - vector)]):
                flipped[first, second] = np.resize(corners, 4)
    return beside, flipped, is_step(NEARBY[:, None] + NEARBY)


@cache
def _compiled() -> Callable[..., int]:
    """Compile the moves from their source in every process, so that the check rests on no cache."""
    import numba

    return numba.njit(nogil=True)(_move)


def _move(
    rows: NDArray[Any],
    count: int,
    strides: NDArray[Any],
    taken: NDArray[Any],
    tolls: NDArray[Any],
    state: NDArray[Any],
    growing: int,
    paying: int,
    attempts: int,
    beside: NDArray[Any],
    flipped: NDArray[Any],
    joined: NDArray[Any],
) -> int:
    """Make each of the attempts that is a legal move, and return the new count of vertices."""

    def cell_of(row: int, corner: int) -> int:
        total = 0
        for axis in range(3):
            total += (rows[row, axis] + NEARBY[corner, axis]) * strides[axis]
        return total & (len(taken) - 1)

    def step_from(row: int) -> int:
        number = 0
        for axis in range(3):
            number = 3 * number + rows[rows[row, AFTER], axis] - rows[row, axis] + 1
        return number

    for _ in range(attempts):
        state[0] += np.uint64(0x9E3779B97F4A7C15)
        z = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        bits: Any = np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(1))
        row, pays = ((bits >> 32) * count) >> 31, (bits >> 18) & 0x3FFF < paying
        before, after, here = rows[row, BEFORE], rows[row, AFTER], cell_of(row, NO_CORNER)
        if (bits >> 2) & 0xFFFF < growing:
            corner = beside[step_from(row), bits & 3]
            cell = cell_of(row, corner)
            if not taken[cell] and count < len(rows) and (pays or tolls[cell] == FREE):
                for axis in range(3):
                    rows[count, axis] = rows[row, axis] + NEARBY[corner, axis]
                rows[count, AFTER], rows[count, BEFORE], taken[cell] = after, row, True
                rows[row, AFTER] = rows[after, BEFORE] = count
                count += 1
        elif joined[step_from(before), step_from(row)] and rows[after, AFTER] != before:
            rows[before, AFTER], rows[after, BEFORE], taken[here] = after, before, False
            count -= 1
            if row != count:  # the last row fills the hole
                for column in range(5):
                    rows[row, column] = rows[count, column]
                rows[rows[row, BEFORE], AFTER] = rows[rows[row, AFTER], BEFORE] = row
        else:
            corner = flipped[step_from(before), step_from(row), bits & 3]
            cell = cell_of(before, corner)  # with no corner, this is the cell of a vertex
            if not taken[cell] and (pays or tolls[cell] <= tolls[here]):
                taken[here], taken[cell] = False, True
                for axis in range(3):
                    rows[row, axis] = rows[before, axis] + NEARBY[corner, axis]
    return count
