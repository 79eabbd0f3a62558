"""Method 1: the depth-first walk that lists FCC polygons. See docs/proofs/enumeration.md.

Site 0 of a walk is its tail, site 1 its root and the last its head.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.bits import leading_zeros, trailing_zeros
from solvers.kernels.compiling import entry_kernel, kernel
from solvers.kernels.fcc.grid import CELLS, CORNER, GAP, MOST_SITES, ORIGIN, Record, Rows
from solvers.kernels.fcc.timetable import FLAG, LANES, LEVEL, has_timetable

MOST_OWED = 12 * MOST_SITES

WALK = np.dtype(
    [
        ("sites", np.int64),  # the most that a polygon may have
        ("given", np.int64),  # how many sites of `cells` are fixed beforehand
        ("cut", np.int64),  # if not 0, list the walks of this many sites instead of polygons
        ("walks", np.int64),  # how many have passed every test so far
        ("listed", np.int64),
        ("cells", np.int64, MOST_SITES),
        ("owed", np.int64, (MOST_SITES, MOST_OWED)),  # after each site of the walk
        ("debts", np.int64, MOST_SITES),  # the length of each row of `owed`
        ("sums", np.int32, (MOST_SITES + 1, 12)),  # of the heights of the first k sites, along each step
        ("totals", np.int32, 12),  # the same with the owed sites
        ("steps", np.int64, 12),
        ("beside", np.int64, CELLS),  # bit k is set if site k of the walk is a neighbour
        ("taken", np.int8, CELLS),
        ("square", np.int16, CELLS),  # |x|²
        ("distance", np.int8, CELLS),  # from the origin, in steps
        ("heights", np.int8, (CELLS, 12)),  # x · e - 1 for each step e
    ],
    align=True,
)


@kernel
def _distance(walk: Record, cell: int, other: int) -> int:
    return int(walk.distance[ORIGIN + cell - other])


@kernel
def _in_ball(walk: Record, cell: int) -> bool:
    return bool(walk.square[cell] <= walk.square[walk.cells[1]])


@kernel
def _closes_small_ring(walk: Record, cell: int, head: int) -> bool:
    """Rule 1: whether a new head would be a neighbour of a site 2, 3 or 4 steps back."""
    return bool((walk.beside[cell] << GAP - 1 >> head) & 0b111)


@kernel
def _lowers(walk: Record, index: int, cell: int) -> bool:
    """Whether `cell` is nearer the origin than this site or, but for the first three, wins the tie."""
    site = walk.cells[index]
    if walk.square[cell] == walk.square[site]:
        return bool(index >= CORNER and cell < site)
    return bool(walk.square[cell] < walk.square[site])


@kernel
def _is_owed(walk: Record, cell: int, head: int) -> bool:
    """Rules 2 and 3, for a neighbour of the head: whether the polygon has to pass through it."""
    back = walk.beside[cell] << 3 >> head  # bit 0 stands for three steps back, and bit 1 for two
    return bool(back & 1 or (back & 2 and _lowers(walk, head - 1, cell)))


@kernel
def _place(walk: Record, head: int, cell: int) -> None:
    walk.cells[head], walk.taken[cell] = cell, 1
    for k in range(12):
        walk.beside[cell + walk.steps[k]] |= 1 << head
        walk.sums[head + 1, k] = walk.sums[head, k] + walk.heights[cell, k]


@kernel
def _lift(walk: Record, head: int) -> None:
    cell = walk.cells[head]
    walk.taken[cell] = 0
    for k in range(12):
        walk.beside[cell + walk.steps[k]] &= ~(1 << head)


@kernel
def _note_debts(walk: Record, head: int) -> bool:
    """Work out which sites are owed now that the head is placed. Return whether all are in the ball."""
    debts = 0
    for k in range(walk.debts[head - 1]):
        if walk.owed[head - 1, k] != walk.cells[head]:
            walk.owed[head, debts] = walk.owed[head - 1, k]
            debts += 1
    for k in range(12):
        cell = walk.cells[head] + walk.steps[k]
        if _is_owed(walk, cell, head) and not walk.taken[cell]:
            if not _in_ball(walk, cell):
                return False
            is_new = True
            for j in range(debts):
                is_new &= walk.owed[head, j] != cell
            walk.owed[head, debts] = cell
            debts += is_new
    walk.debts[head] = debts
    return True


@kernel
def _window(walk: Record, cell: int, head: int) -> tuple[int, int]:
    """Return the first and last times at which an owed site can be visited, by rule 1 and the way home."""
    beside = walk.beside[cell]  # it is a neighbour of two sites that are not consecutive
    earliest = 63 - leading_zeros(beside & ~(1 << head)) + GAP
    latest = walk.sites - GAP + trailing_zeros(beside & ~1)
    if beside & 1 and latest < walk.sites - 1:  # beside the tail, and it cannot be the last site
        latest = walk.sites - GAP
    return earliest, min(latest, walk.sites - _distance(walk, cell, walk.cells[0]))


@kernel
def _steepest(walk: Record, head: int, lanes: int) -> int:
    """Choose the step along which the walk and its debts lie highest. Any choice would be sound."""
    for k in range(12):
        walk.totals[k] = walk.sums[head + 1, k]
    for lane in range(lanes):
        cell = walk.owed[head, lane]
        for k in range(12):
            walk.totals[k] += walk.heights[cell, k]
    best = 0
    for k in range(12):
        if walk.totals[k] > walk.totals[best]:
            best = k
    return best


@kernel
def _can_close(walk: Record, table: Record, head: int) -> bool:
    """Whether the sites that are left could pay the debts, reach the tail and obey rule 4."""
    left, lanes = walk.sites - head - 1, min(walk.debts[head], LANES)
    if walk.debts[head] > left or _distance(walk, walk.cells[head], walk.cells[0]) > left + 1:
        return False
    earliest = latest = waiting = 0
    for lane in range(lanes):
        cell = walk.owed[head, lane]
        first, last = _window(walk, cell, head)
        if max(first, head + _distance(walk, cell, walk.cells[head])) > last:
            return False
        earliest |= first << 8 * lane
        latest |= last << 8 * lane
        waiting |= FLAG << 8 * lane
    up = _steepest(walk, head, lanes)
    for row in range(lanes + 1):
        cell = walk.owed[head, row] if row < lanes else walk.cells[head]
        distances = neighbours = 0
        for lane in range(lanes):
            distance = _distance(walk, cell, walk.owed[head, lane])
            distances |= distance << 8 * lane
            neighbours |= (distance == 1) * (FLAG - 1) << 8 * lane
        table.distances[row], table.neighbours[row] = distances, neighbours
        table.level[row] = walk.heights[cell, up] + LEVEL
    table.latest, table.tail_level = latest, walk.heights[walk.cells[0], up] + LEVEL
    return has_timetable(table, lanes, head, left - lanes, walk.totals[up] + 0, waiting, earliest)


@kernel
def _is_finished(walk: Record, head: int) -> bool:
    """Whether the walk closes now, with no debts and with its centroid in place (rule 4)."""
    if walk.debts[head] or _distance(walk, walk.cells[head], walk.cells[0]) != 1:
        return False
    highest = walk.sums[head + 1, 0]
    for k in range(12):
        highest = max(highest, walk.sums[head + 1, k])
    return bool(highest <= 0)


@kernel
def _list(walk: Record, head: int, rows: Rows) -> None:
    if walk.listed < len(rows):
        for k in range(head + 1):
            rows[walk.listed, k] = walk.cells[k]
    walk.listed += 1


@kernel
def _extend(walk: Record, table: Record, head: int, rows: Rows) -> bool:
    """Try each site as number `head`, and go on from it. Return whether there was room for that number."""
    if head == walk.sites:
        return False
    for k in range(12):
        cell = walk.cells[head - 1] + walk.steps[k]
        if walk.taken[cell] or not _in_ball(walk, cell) or (head < walk.given and cell != walk.cells[head]):
            continue
        if _closes_small_ring(walk, cell, head):
            continue
        _place(walk, head, cell)
        if _note_debts(walk, head) and _can_close(walk, table, head):
            walk.walks += 1
            if head + 1 == walk.cut:
                _list(walk, head, rows)
            else:
                if not walk.cut and head + 1 >= walk.given and _is_finished(walk, head):
                    _list(walk, head, rows)
                _extend(walk, table, head + 1, rows)
        _lift(walk, head)
    return True


@entry_kernel
def list_polygons(walks: NDArray[np.void], tables: NDArray[np.void], rows: Rows) -> None:
    """List the polygons that begin with the given sites. Those that `rows` has no room for are counted."""
    walk, table = walks[0], tables[0]
    _begin(walk, table, rows)


@kernel
def _begin(walk: Record, table: Record, rows: Rows) -> None:
    walk.walks = walk.listed = head = 0
    while head < CORNER - 1:
        _place(walk, head, walk.cells[head])
        head += 1
    _extend(walk, table, head, rows)
    for k in range(head):
        _lift(walk, k)
