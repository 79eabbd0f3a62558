"""Method 1: whether a walk can still visit the sites that it owes and close with its centroid in place.

A timetable gives each owed site its number along the polygon, here called its time. The search tries every
timetable; docs/proofs/enumeration.md says why each finished polygon has one. An owed site has a lane: one
byte of a 64-bit word, so that one subtraction compares the times of all of them.
"""

import numpy as np

from solvers.kernels.bits import trailing_zeros
from solvers.kernels.compiling import kernel
from solvers.kernels.fcc.grid import GAP, MOST_SITES, Record

LANES = 8  # further owed sites are left out of the timetable, which only prunes less
ONES = 0x0101010101010101
FLAG = 64  # above any time plus any distance; a set of lanes is a word with this bit in each of them
LEVEL = 26  # added to a height to make it an index: no site in any ball is higher or lower than this

_SUMS = (np.int16, (MOST_SITES, 2 * LEVEL, 2 * LEVEL))
TIMETABLE = np.dtype(
    [
        ("distances", np.int64, LANES + 1),  # from each owed site, and last from the head, to each lane
        ("neighbours", np.int64, LANES + 1),  # all bits set in the lanes at distance 1
        ("level", np.int64, LANES + 1),
        ("tail_level", np.int64),
        ("latest", np.int64),  # the last time at which each lane can be visited
        ("least", *_SUMS),  # [k, p, q]: the least sum of heights of k sites that lead from level p to q
        ("least_up_to", *_SUMS),  # the same for k sites or fewer
    ],
    align=True,
)


@kernel
def _in_lane(word: int, lane: int) -> int:
    return (word >> 8 * lane) & 0xFF


@kernel
def _none_later(times: int, latest: int, lanes: int) -> bool:
    """Whether times <= latest in each of these lanes: a lane keeps its flag unless it has to borrow."""
    return ((latest | FLAG * ONES) - times) & lanes == lanes


@kernel
def _lowest_level(table: Record, lanes: int) -> int:
    lowest = table.tail_level
    while lanes:
        lowest = min(lowest, table.level[trailing_zeros(lanes) >> 3])
        lanes &= lanes - 1
    return lowest


@kernel
def has_timetable(
    table: Record, here: int, time: int, spare: int, heights: int, waiting: int, earliest: int
) -> bool:
    """Whether the lanes in `waiting` can be visited from lane `here` with at most `spare` other sites.

    `heights` is the sum over the walk, the owed sites and the legs so far. It must end at 0 or below.
    """
    level = table.level[here]
    if not waiting:
        return bool(heights + table.least_up_to[spare, level, table.tail_level] <= 0)
    near = table.neighbours[here]
    earliest_after = earliest & ~near | (time + GAP) * ONES & near  # for all but the next to be visited
    lowest = _lowest_level(table, waiting)
    untried = waiting
    while untried:
        lane = trailing_zeros(untried) >> 3
        untried &= untried - 1
        rest = waiting & ~(FLAG << 8 * lane)
        if not _none_later(earliest_after, table.latest, rest):
            continue
        distance = _in_lane(table.distances[here], lane)
        first = max(time + distance, _in_lane(earliest, lane))
        for arrival in range(first, min(_in_lane(table.latest, lane), time + 1 + spare) + 1):
            if not _none_later(arrival * ONES + table.distances[lane], table.latest, rest):
                break
            between = arrival - time - 1
            if distance == 1 and 0 < between < GAP - 1:
                continue
            total = heights + table.least[between, level, table.level[lane]]
            if total + table.least_up_to[spare - between, lowest, lowest] <= 0 and has_timetable(
                table, lane, arrival, spare - between, total, rest, earliest_after
            ):
                return True
    return False
