"""Monte Carlo on FCC lattice polygons of a fixed knot or link.

Sites are integer triples in the basis (1,1,0), (0,1,1), (1,0,1). A move swaps one side of an elementary
triangle for the other two, or back, or does both at once to flip a corner. No lattice edge can pass
through such a triangle, so the knot is kept, and the moves reach every polygon of that knot (Janse van
Rensburg and Rechnitzer, arXiv:1011.3847).

A walk is saved as its random state, and `models.history.walking` replays it. So the two must read the random
numbers alike, and a change to that needs a new version of the saved history.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.compiling import entry_kernel, kernel
from solvers.kernels.random import State, random_bits

Integers = NDArray[np.int64]

BASIS = np.array([(1, 1, 0), (0, 1, 1), (1, 0, 1)])
STEPS = np.array([step for step in product((-1, 0, 1), repeat=3) if ((step @ BASIS) ** 2).sum() == 2])
CELL, STEP, NEXT, PREVIOUS = range(4)  # a vertex's row: its grid cell, its step to the next, its links
NONE = -1
CHANCE_BITS = 16


def _move_tables() -> tuple[Integers, Integers, Integers]:
    """Return the moves as tables over step numbers.

    `joined[a, b]` is the one step that replaces two. `split[a, r]` are the four pairs that replace one.
    `flipped[a, b, r]` are the pairs that lead through a neighbour of the old corner, repeated to fill four.
    """
    number = {tuple(step): index for index, step in enumerate(STEPS)}
    pairs = list(product(range(12), repeat=2))
    joined = np.array([number.get(tuple(STEPS[a] + STEPS[b]), NONE) for a, b in pairs]).reshape(12, 12)
    split = np.array([np.argwhere(joined == a) for a in range(12)])
    flipped = np.full((12, 12, 4, 2), NONE)
    for a, b in pairs:
        beside = [(c, tuple(STEPS[a] + STEPS[b] - STEPS[c])) for c in split[a, :, 0]]
        if ways := [(c, number[rest]) for c, rest in beside if rest in number]:
            flipped[a, b] = np.resize(ways, (4, 2))
    return joined, np.ascontiguousarray(split), flipped


JOINED, SPLIT, FLIPPED = _move_tables()
# A corner that cannot flip goes to its own site, which is taken. That saves a branch.
_FLIPS = np.where(FLIPPED == NONE, np.indices((12, 12, 4)).transpose(1, 2, 3, 0)[..., :2], FLIPPED).astype(
    np.uint8, order="C"
)
_at = np.uint64  # Numba tests a signed index for being negative, which here would take a fifth of the time


@kernel
def remove_vertex(ring: Integers, length: int, vertex: int, step: int) -> None:
    """Unlink `vertex`, and move the last row into its place so that the rows stay packed."""
    gone, last = _at(vertex), _at(length - 1)
    before, after = _at(ring[gone, PREVIOUS]), _at(ring[gone, NEXT])
    ring[before, STEP], ring[before, NEXT], ring[after, PREVIOUS] = step, after, before
    if gone != last:
        for column in range(4):
            ring[gone, _at(column)] = ring[last, _at(column)]
        ring[_at(ring[last, PREVIOUS]), NEXT] = vertex
        ring[_at(ring[last, NEXT]), PREVIOUS] = vertex


@kernel
def insert_vertex(ring: Integers, length: int, vertex: int, cell: int, first: int, second: int) -> None:
    before, new, after = _at(vertex), _at(length), _at(ring[_at(vertex), NEXT])
    ring[new, CELL], ring[new, STEP] = cell, second
    ring[new, NEXT], ring[new, PREVIOUS] = after, vertex
    ring[before, STEP], ring[before, NEXT], ring[after, PREVIOUS] = first, length, length


@kernel
def _write_rings(ring: Integers, length: int, out: Integers) -> None:
    """Fill rows 0 and 1 with the cell and the ring's number of each vertex in turn. Row 2 is scratch."""
    for vertex in range(length):
        out[2, vertex] = False
    written = number = 0
    for head in range(length):
        vertex = ring[head, NEXT]
        while not out[2, vertex]:
            out[0, written], out[1, written], out[2, vertex] = ring[vertex, CELL], number, True
            vertex, written = ring[vertex, NEXT], written + 1
            number += out[2, vertex]
        if written == length:
            return


@entry_kernel
def anneal(
    ring: Integers,
    length: int,
    taken: NDArray[np.uint8],
    offsets: Integers,
    growth: Integers,
    moves: int,
    state: State,
    shortest: Integers,
) -> tuple[int, int, int]:
    """Make `moves` attempts at each chance of growing in `growth`, given out of 2^CHANCE_BITS.

    `taken` is a grid that wraps round, with `offsets` between neighbouring cells; two sites that share a
    cell can only forbid a move. Returns the final length, and that of the shortest polygon which a removal
    led to, which is left in `shortest`. Without any removal, that is the final polygon. Last comes the
    number of attempts that led to it.
    """
    wrap, least, when = len(taken) - 1, len(ring) + 1, 0
    unused, coming = state[0], random_bits(state)  # drawn one ahead, to be ready after a mispredicted branch
    for level, chance in enumerate(growth):
        for attempt in range(moves):
            bits, unused = coming, state[0]
            coming = random_bits(state)
            vertex, choice = ((bits >> 32) * length) >> 31, _at(bits & 3)
            row = _at(vertex)
            here, step, before = ring[row, CELL], _at(ring[row, STEP]), ring[row, PREVIOUS]
            arrival = _at(ring[_at(before), STEP])
            if (bits >> 2) & ((1 << CHANCE_BITS) - 1) < chance:
                cell = here + offsets[_at(SPLIT[step, choice, 0])]
                if not taken[_at(cell & wrap)] and length < len(ring):
                    taken[_at(cell & wrap)] = 1
                    insert_vertex(ring, length, vertex, cell, SPLIT[step, choice, 0], SPLIT[step, choice, 1])
                    length += 1
                continue
            if JOINED[arrival, step] != NONE and ring[_at(ring[row, NEXT]), NEXT] != before:
                taken[_at(here & wrap)] = 0
                remove_vertex(ring, length, vertex, JOINED[arrival, step])
                length -= 1
                if length < least:
                    least, when = length, level * moves + attempt + 1
                    _write_rings(ring, length, shortest)
                continue
            first = _FLIPS[arrival, step, choice, 0]
            cell = ring[_at(before), CELL] + offsets[first]
            if not taken[_at(cell & wrap)]:
                taken[_at(here & wrap)], taken[_at(cell & wrap)] = 0, 1
                ring[_at(before), STEP], ring[row, STEP] = first, _FLIPS[arrival, step, choice, 1]
                ring[row, CELL] = cell
    state[0] = unused
    if length < least:
        least, when = length, len(growth) * moves
        _write_rings(ring, length, shortest)
    return length, least, when
