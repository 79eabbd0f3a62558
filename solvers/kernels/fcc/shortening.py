"""Shortening listed FCC polygons by random moves, each of which keeps the knot.

A move adds or removes a site across a triangle of the lattice, or flips a site to a free common neighbour of
the sites before and after it. Only differences of cells count, so a polygon may drift off the grid.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.compiling import entry_kernel, kernel
from solvers.kernels.fcc.anneal import BASIS, CELL, NEXT, PREVIOUS, STEP, STEPS, anneal
from solvers.kernels.fcc.grid import ORIGIN, STRIDES, Rows
from solvers.kernels.random import State, below

ROOM = 4  # a polygon may grow by this many sites on its way to a shorter one
GROWTH_ODDS = 6  # one in this many chances to add a site is taken
Cells = NDArray[np.int64]

OFFSETS = STEPS @ BASIS @ STRIDES  # the annealer's steps, in cells
BETWEEN_LOOKS = 100  # attempts; half of all polygons are shorter after 300


@entry_kernel
def anneal_each(
    rows: Rows,
    ring: Cells,
    taken: NDArray[np.uint8],
    shortest: Cells,
    growth: Cells,
    attempts: int,
    state: State,
    resists: NDArray[np.bool_],
) -> None:
    """Note which polygons are no shorter after so many attempts at a move. `taken` must be wider than any."""
    sites, wrap = rows.shape[1], len(taken) - 1
    for row in range(len(rows)):
        for k in range(sites):
            ring[k, CELL], ring[k, NEXT], ring[k, PREVIOUS] = rows[row, k], (k + 1) % sites, (k - 1) % sites
            taken[ring[k, CELL] & wrap] = 1
            for step in range(12):
                if OFFSETS[step] == rows[row, (k + 1) % sites] - rows[row, k]:
                    ring[k, STEP] = step
        length = sites
        for _ in range(attempts // BETWEEN_LOOKS):
            length, least, _when = anneal(
                ring, length, taken, OFFSETS, growth, BETWEEN_LOOKS, state, shortest
            )
            if least < sites:
                break
        resists[row] = least >= sites
        for k in range(length):
            taken[ring[k, CELL] & wrap] = 0


@kernel
def _is_free(ring: Cells, sites: int, cell: int) -> bool:
    free = True
    for k in range(sites):
        free &= ring[k] != cell
    return free


@kernel
def _move(ring: Cells, sites: int, most: int, steps: Cells, distance: NDArray[np.int8], state: State) -> int:
    """Try one move at a random site, and return the number of sites after it."""
    i = below(state, sites)
    before, after = ring[i - 1 if i else sites - 1], ring[i + 1 if i + 1 < sites else 0]
    cell = ring[i] + steps[below(state, 12)]
    if distance[ORIGIN + cell - after] == 1 and _is_free(ring, sites, cell):
        if distance[ORIGIN + cell - before] == 1:
            ring[i] = cell
        elif sites < most and below(state, GROWTH_ODDS) == 0:
            for k in range(sites, i + 1, -1):
                ring[k] = ring[k - 1]
            ring[i + 1] = cell
            return sites + 1
    elif distance[ORIGIN + before - after] == 1 and sites > 3:
        for k in range(i, sites - 1):
            ring[k] = ring[k + 1]
        return sites - 1
    return sites


@entry_kernel
def shorten(
    rows: Rows, ring: Cells, steps: Cells, distance: NDArray[np.int8], moves: int, state: State
) -> None:
    """Method 1: replace each polygon by one with a site fewer, if that many moves find one."""
    for row in range(len(rows)):
        length = 0
        while length < rows.shape[1] and rows[row, length]:
            ring[length] = rows[row, length]
            length += 1
        sites = length
        for _ in range(moves):
            sites = _move(ring, sites, length + ROOM, steps, distance, state)
            if sites < length:
                for k in range(length):
                    rows[row, k] = ring[k] - ring[0] + ORIGIN if k < sites else 0
                break
