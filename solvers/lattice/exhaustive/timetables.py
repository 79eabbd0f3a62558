"""Method 2, which fills in timetables: the tables that its kernels need, and their calls."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.fcc.anneal import CHANCE_BITS
from solvers.kernels.fcc.filling import LATTICE, OUTSIDE, SEARCH, TAKEN, list_polygons
from solvers.kernels.fcc.grid import CELLS, CORNER, GAP, MOST_SITES, ORIGIN, SIDE, STEP_CELLS, Rows
from solvers.kernels.fcc.shortening import anneal_each
from solvers.kernels.random import new_state
from solvers.lattice.exhaustive.corners import COORDINATES, HEIGHTS, SQUARES, Start, cells_of, corners
from solvers.lattice.exhaustive.pieces import Listing, Piece, shares

NO_PATH = 4000  # the sum of a leg that is too short: no other legs make up for it, and no int16 overflows
FIRST_ROWS = 2**18  # if there are more polygons they are listed again, with room for all
ROOM = 8  # a polygon may grow by this many sites on its way to a shorter one
# The chance of trying to add a site, and the attempts at a move. Nearly all polygons yield to the first, and
# one that resists the second too is named instead, which takes as long again.
STAGES = (0.09, 4000), (0.16, 400_000)
CACHE_LINE = 64  # bytes
_SITES = np.arange(ORIGIN % 2, CELLS, 2)  # SIDE is odd, so every second cell has an even sum


def starts(sites: int) -> list[tuple[int, int, int]]:
    return shares(sites)


def list_and_shorten(piece: Piece) -> Listing:
    search = Timetables(*piece.start)
    rows = search.polygons()
    return Listing(search.count, rows, resistant(rows), search.dealing)


class Timetables:
    """Lists the polygons of exactly so many sites that obey the rules, or one of several parts of them."""

    def __init__(self, sites: int, part: int = 0, parts: int = 1, prunes: bool = True) -> None:
        """Without pruning, rules 1 to 3 are off."""
        if not CORNER <= sites <= MOST_SITES:
            raise ValueError(f"the grid has no room for polygons of {sites} sites")
        self._sites, self._lattice, self._search = sites, lattice(prunes), np.zeros(1, SEARCH)
        self._search["sites"], self._search["part"], self._search["parts"] = sites, part, parts
        for time in range(sites):
            near = {(time + way * apart) % sites for apart in range(2, GAP) for way in (1, -1) if prunes}
            self._search["near"][0, time] = TAKEN | OUTSIDE | sum(1 << other for other in near)

    @property
    def count(self) -> int:
        """How many timetables the last listing went through."""
        return int(self._search["timetables"][0])

    @property
    def dealing(self) -> int:
        """A checksum of how the last listing was dealt out, which is the same for all of its parts."""
        return int(self._search["dealing"][0])

    def polygons(self, starts: Sequence[Start] | None = None, room: int = FIRST_ROWS) -> Rows:
        """Return the polygons that begin with these corners, or with any."""
        search, rows, radius = self._search[0], np.zeros((room, self._sites), np.int32), None
        search["dealt"] = search["dealing"] = search["timetables"] = search["listed"] = 0
        for corner in _corners(self._sites) if starts is None else starts:
            search["cells"][:CORNER] = cells = cells_of(corner)
            if radius != (radius := SQUARES[cells[1]]):
                search["marks"] = (radius < SQUARES) * OUTSIDE
            list_polygons(self._lattice, self._search, rows)
        listed = int(search["listed"])
        return rows[:listed] if listed <= room else self.polygons(starts, listed)


@cache
def _corners(sites: int) -> list[Start]:
    return list(corners(sites))


@lru_cache(1)
def lattice(prunes: bool) -> NDArray[np.void]:
    """Return the tables of the search. Each row of sums lies within one line of the processor's cache."""
    memory = np.zeros(LATTICE.itemsize + CACHE_LINE, np.uint8)
    records = memory[-memory.ctypes.data % CACHE_LINE :][: LATTICE.itemsize].view(LATTICE)
    tables = records[0]
    tables["heights"][:, :12], tables["square"] = HEIGHTS, SQUARES
    _fill_legs(tables["legs"][:, : len(_SITES), :12])
    ranked = _SITES[np.argsort(SQUARES[_SITES], kind="stable")]
    tables["nearness"][ranked] = len(ranked) // 2 - np.arange(len(ranked))
    tables["strict"][ranked] = len(ranked) // 2 - np.searchsorted(SQUARES[ranked], SQUARES[ranked])
    for k, step in enumerate(STEP_CELLS):
        tables["around"][:, k] = np.roll(tables["nearness"], -step)
        tables["common"][ORIGIN + step + STEP_CELLS[-step != STEP_CELLS]] |= prunes << k  # no bit, no debt
    return records


def _fill_legs(legs: NDArray[np.int16]) -> None:
    """A path of k steps from x is x and then a path of k - 1 from a neighbour. None uses the grid's rim."""
    along = (HEIGHTS[_SITES] + 1).astype(np.int16)
    is_inside = (np.abs(COORDINATES[_SITES]) < SIDE // 2).all(axis=1, keepdims=True)
    least = np.full_like(along, NO_PATH)
    least[ORIGIN // 2] = 0
    for steps in range(1, MOST_SITES + 1):
        rest = np.minimum.reduce([np.roll(least, step // 2, axis=0) for step in STEP_CELLS])
        legs[steps] = least = np.where(is_inside & (rest < NO_PATH), rest + along, NO_PATH)


def resistant(rows: Rows) -> Rows:
    """Return the polygons that random moves fail to shorten."""
    most, state = rows.shape[1] + ROOM, new_state([0])
    ring, shortest = np.zeros((most, 4), np.int64), np.zeros((3, most), np.int64)
    taken = np.zeros(1 << CELLS.bit_length(), np.uint8)
    for chance, attempts in STAGES:
        growth, resists = np.array([int(chance * 2**CHANCE_BITS)]), np.zeros(len(rows), np.bool_)
        anneal_each(rows, ring, taken, shortest, growth, attempts, state, resists)
        rows = rows[resists]
    return rows
