"""Method 1, which walks along each polygon in order. It repeats its own ledgers, and checks method 2."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.fcc.grid import MOST_SITES, STEP_CELLS, Rows
from solvers.kernels.fcc.listing import WALK, list_polygons
from solvers.kernels.fcc.shortening import ROOM, shorten
from solvers.kernels.fcc.timetable import LEVEL, TIMETABLE
from solvers.kernels.random import new_state
from solvers.lattice.exhaustive.corners import (
    COORDINATES,
    HEIGHTS,
    SQUARES,
    Start,
    cells_of,
    corners,
    sites_in,
)
from solvers.lattice.exhaustive.pieces import Listing, Piece
from solvers.lattice.exhaustive.polygons import Site, square

START_SITES = 5  # cuts a long run into about a thousand pieces
FIRST_ROWS = 2**16  # a piece with more polygons is listed again, with room for all
SHORTENING_MOVES = 200_000  # a polygon that survives these is named instead, which takes far longer

# A step changes one coordinate by at most 1, and the sum of their sizes by at most 2.
DISTANCE = np.maximum(np.abs(COORDINATES).max(axis=1), np.abs(COORDINATES).sum(axis=1) // 2).astype(np.int8)


def starts(sites: int) -> list[Start]:
    return Lister(sites).starts()


def list_and_shorten(piece: Piece) -> Listing:
    lister = Lister(piece.sites)
    rows = lister.polygons(piece.start)
    return Listing(lister.walks, rows, rows[(shortened(rows) == rows).all(axis=1)])


def floor_of_ball(root: Site) -> int:
    """Return a height x · e - 1 that no site of the root's ball is below, as |x · e| <= |x| √2."""
    return -math.isqrt(2 * square(root)) - 1


@cache
def least_sums(floor: int) -> NDArray[np.int16]:
    """Tabulate the least sum of heights of k sites that lead from one level to another.

    A step changes the height by 2 at most, and no site is below `floor`.
    """
    first, last = np.indices((2 * LEVEL, 2 * LEVEL)) - LEVEL
    sums = np.zeros((MOST_SITES, 2 * LEVEL, 2 * LEVEL), np.int16)
    for count in range(MOST_SITES):
        for k in range(1, count + 1):
            sums[count] += np.maximum(np.maximum(first - 2 * k, last - 2 * (count + 1 - k)), floor)
    return sums


class Lister:
    """Lists polygons of up to so many sites."""

    def __init__(self, sites: int) -> None:
        if not 3 <= sites <= MOST_SITES:
            raise ValueError(f"the grid has no room for polygons of {sites} sites")
        self._sites = sites
        self._walk, self._table = _blank_walk().copy(), np.zeros(1, TIMETABLE)
        self._walk["sites"] = sites

    @property
    def walks(self) -> int:
        """How many walks the last listing went through."""
        return int(self._walk["walks"][0])

    def starts(self) -> list[Start]:
        """Return the starts of the pieces. Each polygon of at least that many sites has one of them."""
        cut = min(START_SITES, self._sites)
        return [tuple(sites_in(row)) for corner in corners(self._sites) for row in self._list(corner, cut)]

    def polygons(self, start: Start) -> Rows:
        return self._list(start, 0)

    def _list(self, start: Start, cut: int, room: int = FIRST_ROWS) -> Rows:
        walk = self._walk[0]
        walk["given"], walk["cut"] = len(start), cut
        walk["cells"][: len(start)] = cells_of(start)
        sums = least_sums(floor_of_ball(start[1]))
        self._table["least"], self._table["least_up_to"] = sums, np.minimum.accumulate(sums)
        rows = np.zeros((room, self._sites), np.int32)
        list_polygons(self._walk, self._table, rows)
        listed = int(walk["listed"])
        return rows[:listed] if listed <= room else self._list(start, cut, listed)


@cache
def _blank_walk() -> NDArray[np.void]:
    walk = np.zeros(1, WALK)
    walk["steps"], walk["distance"] = STEP_CELLS, DISTANCE
    walk["square"], walk["heights"] = SQUARES, HEIGHTS
    return walk


def shortened(rows: Rows, moves: int = SHORTENING_MOVES) -> Rows:
    """Return for each polygon a shorter one of the same knot or, if none was found, the polygon itself."""
    rows = rows.copy()
    shorten(rows, np.zeros(rows.shape[1] + ROOM, np.int64), STEP_CELLS, DISTANCE, moves, new_state([0]))
    return rows
