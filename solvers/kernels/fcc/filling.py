"""The search that fills in timetables, and so lists FCC polygons. See docs/proofs/enumeration.md.

A timetable says which site a polygon visits at some of its times. A set of times, of steps or of debts is a
word with one bit for each. `sums` are the least that the heights along each of the 12 steps can add up to.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.bits import count_bits, leading_zeros, trailing_zeros
from solvers.kernels.compiling import entry_kernel, inline_kernel, kernel
from solvers.kernels.fcc.grid import CELLS, CORNER, GAP, MOST_SITES, ORIGIN, STEP_CELLS, Record, Rows
from solvers.kernels.lanes import INT16_WIDTH, Lanes, above, load, plus

TAKEN, OUTSIDE = 1 << MOST_SITES, 2 << MOST_SITES  # a cell's marks, above the times of its neighbours
CUT = 8  # the timetables with this many sites are dealt out in turn to the parts of a search
PRIME = 2**31 - 1
NEAREST = np.iinfo(np.int16).max  # no flip improves on an open time
_at = np.uint64  # an index of this type is spared Numba's test for counting from the end

# Of the ends of legs, that with the lowest score goes on. These weights were the fastest.
SCORES = np.rint(10 * np.log(np.arange(13).clip(1))).astype(np.int64)  # by the number of possible sites
LONE_END = 8  # comes off the score of an end with open times on both sides, and |x|² comes off every score

LATTICE = np.dtype(
    [
        ("heights", np.int16, (CELLS, INT16_WIDTH)),
        # [k, (ORIGIN + x) // 2]: the least sums of y · e over the sites y of k steps from x to the origin
        ("legs", np.int16, (MOST_SITES + 1, CELLS // 2 + 1, INT16_WIDTH)),
        ("around", np.int16, (CELLS, INT16_WIDTH)),  # the nearness of each neighbour
        ("nearness", np.int16, CELLS),  # falls as |x|² rises and, where that is equal, as the cell does
        ("strict", np.int16, CELLS),  # the greatest nearness of a site with the same |x|²
        ("square", np.int16, CELLS),  # |x|²
        ("common", np.uint16, CELLS),  # [ORIGIN + x]: the steps from the origin to neighbours of x, if x ≠ 0
    ],
    align=True,
)
SEARCH = np.dtype(
    [
        ("sites", np.int64),
        ("part", np.int64),
        ("parts", np.int64),
        ("dealt", np.int64),  # how many timetables have reached the cut
        ("dealing", np.int64),  # a checksum of those, in their order: the parts must agree on it
        ("timetables", np.int64),  # how many this part has gone through, from the cut on
        ("listed", np.int64),
        ("near", np.int64, MOST_SITES),  # the marks that bar a cell from each time
        ("cells", np.int64, MOST_SITES + 1),  # by time, and the first again at the end
        ("nearness", np.int64, MOST_SITES + 1),  # that a flip must exceed to improve on each time's site
        ("owed", np.int64, 64),  # all that were owed on the way here: under 32, and 16 from the last site
        ("entry", np.uint8, CELLS),  # where a cell stands in `owed`, if it does
        ("marks", np.int64, CELLS),
    ],
    align=True,
)


@kernel
def _heights(lattice: Record, cell: int) -> Lanes:
    return load(lattice.heights[_at(cell)], 0)


@kernel
def _leg(lattice: Record, steps: int, start: int, end: int) -> Lanes:
    """The least sums along so many steps. They count the site at `start`, and not that at `end`."""
    relative = load(lattice.legs[_at(steps), _at(ORIGIN + start - end >> 1)], 0)
    return plus(relative, _heights(lattice, end), steps)


@kernel
def _without_leg(lattice: Record, search: Record, sums: Lanes, first: int, last: int) -> Lanes:
    """The sums without the open times between these two."""
    start, end = search.cells[_at(first)], search.cells[_at(last)]
    return plus(plus(sums, _leg(lattice, last - first, start, end), -1), _heights(lattice, start), 1)


@kernel
def _with_site(lattice: Record, search: Record, sums: Lanes, filled: int, time: int, cell: int) -> Lanes:
    """The sums once this site has this time, which parts its leg in two."""
    first = 63 - leading_zeros(filled & (1 << time) - 1)
    last = time + trailing_zeros((filled | 1 << search.sites) >> time)
    back = _leg(lattice, time - first, cell, search.cells[_at(first)])
    forth = _leg(lattice, last - time, cell, search.cells[_at(last)])
    rest = _without_leg(lattice, search, sums, first, last)
    return plus(plus(rest, _heights(lattice, cell), -1), plus(back, forth, 1), 1)


@inline_kernel
def _times_for(lattice: Record, search: Record, sums: Lanes, filled: int, cell: int) -> int:
    """The open times that an owed site could have, by rules 1 and 4."""
    marks, barred = search.marks[_at(cell)], filled  # never TAKEN, which would be shifted onto a time
    if marks & OUTSIDE:
        return 0
    for apart in range(2, GAP):
        rest = search.sites - apart  # the same, the other way round the polygon
        barred |= marks << apart | marks >> apart | marks << rest | marks >> rest
    untried, times = ~barred & (1 << search.sites) - 1, 0
    while untried:
        time = trailing_zeros(untried)
        untried &= untried - 1
        times |= (above(_with_site(lattice, search, sums, filled, time, cell), 0) == 0) << time
    return times


@inline_kernel
def _hardest_debt(lattice: Record, search: Record, sums: Lanes, filled: int, debts: int) -> tuple[int, int]:
    """Return the entry of the owed site with the fewest possible times, and those times."""
    chosen, best = 0, -1
    while debts and best:
        entry = 63 - leading_zeros(debts)
        debts ^= 1 << entry
        times = _times_for(lattice, search, sums, filled, search.owed[_at(entry)])
        if count_bits(times) < count_bits(best):
            chosen, best = entry, times
    return chosen, best


@inline_kernel
def _steps_for(lattice: Record, search: Record, rest: Lanes, time: int, end: int, other: int) -> int:
    """The steps from one end of a leg to the sites that could have the time beside it, by rules 1 and 4."""
    cell, target, steps = search.cells[_at(end)], search.cells[_at(other)], abs(other - time)
    rest, place = plus(rest, _heights(lattice, target), steps), ORIGIN + cell - target >> 1
    near, allowed, balanced = search.near[_at(time)], 0, 0
    for k in range(12):
        allowed |= (search.marks[_at(cell + STEP_CELLS[k])] & near == 0) << k
    for k in range(12):
        sums = plus(rest, load(lattice.legs[_at(steps), _at(place + (STEP_CELLS[k] >> 1))], 0), 1)
        balanced |= (above(sums, 0) == 0) << k
    return allowed & balanced


@inline_kernel
def _hardest_end(lattice: Record, search: Record, sums: Lanes, filled: int) -> tuple[int, int, int]:
    """Return the site at one end of a leg, the open time beside it, and the steps that are possible."""
    closed = filled | 1 << search.sites
    firsts, lasts = filled & ~(closed >> 1), closed & ~(closed << 1 | 1)
    lone, least, best = firsts & lasts, 1 << 30, (0, 0, 0)
    while firsts:
        first, last = trailing_zeros(firsts), trailing_zeros(lasts)
        firsts, lasts = firsts & firsts - 1, lasts & lasts - 1
        rest = _without_leg(lattice, search, sums, first, last)
        for side in range(1 + (last - first > 2)):
            end, other, time = (last, first, last - 1) if side else (first, last, first + 1)
            cell, steps = search.cells[_at(end)], _steps_for(lattice, search, rest, time, end, other)
            if not steps:
                return cell, time, steps
            score = SCORES[_at(count_bits(steps))] - lattice.square[_at(cell)] - LONE_END * (lone >> end & 1)
            if score < least:
                least, best = score, (cell, time, steps)
    return best


@kernel
def _mark(search: Record, time: int, cell: int) -> None:
    """Set the marks of a site that has just got its time, or clear them again."""
    search.marks[_at(cell)] ^= TAKEN
    for k in range(12):
        search.marks[_at(cell + STEP_CELLS[k])] ^= 1 << time


@kernel
def _common(lattice: Record, search: Record, filled: int, cell: int, time: int) -> int:
    """The steps from a cell to the neighbours of the site at this time, if it has one."""
    time = time - search.sites if time >= search.sites else time
    return int(lattice.common[_at(ORIGIN + (search.cells[_at(time)] - cell & -(filled >> time & 1)))])


@kernel
def _nearer(lattice: Record, search: Record, cell: int, time: int) -> int:
    """The steps from a cell to the sites that would improve on the one at this time, if it has one."""
    return int(above(load(lattice.around[_at(cell)], 0), search.nearness[_at(time)]))


@inline_kernel
def _owe(search: Record, entries: int, cell: int, steps: int) -> int:
    """Add those of these neighbours that have neither a time nor an entry. Return the length of `owed`."""
    while steps:
        site = cell + STEP_CELLS[_at(trailing_zeros(steps))]
        steps &= steps - 1
        entry = search.entry[_at(site)]
        is_known = (entry < entries) & (search.owed[entry] == site) | (search.marks[_at(site)] & TAKEN != 0)
        search.owed[_at(entries)], search.entry[_at(site)] = site, entry if is_known else entries
        entries += not is_known
    return entries


@inline_kernel
def _note_debts(lattice: Record, search: Record, filled: int, entries: int, time: int) -> int:
    """Rules 2 and 3: add the sites that are owed now that this time is filled."""
    cell, before = search.cells[_at(time)], search.cells[_at(time - 1)]
    steps = _common(lattice, search, filled, cell, time - 3) | _common(
        lattice, search, filled, cell, time + 3
    )
    steps |= _common(lattice, search, filled, cell, time - 2) & _nearer(lattice, search, cell, time - 1)
    steps |= _common(lattice, search, filled, cell, time + 2) & _nearer(lattice, search, cell, time + 1)
    entries = _owe(search, entries, cell, steps)
    if filled >> time - 1 & 1:
        steps = _common(lattice, search, filled, before, time + 1) & _nearer(lattice, search, before, time)
        entries = _owe(search, entries, before, steps)
    return entries


@kernel
def _deal(search: Record, filled: int) -> int:
    """Return the part that gets this timetable."""
    for time in range(search.sites):
        search.dealing = (search.dealing * 3 + search.cells[time] * (filled >> time & 1)) % PRIME
    search.dealt += 1
    return int(search.dealt % search.parts)


@kernel
def _list(search: Record, rows: Rows) -> None:
    if search.listed < len(rows):
        for time in range(search.sites):
            rows[search.listed, time] = search.cells[time]
    search.listed += 1


@kernel
def _fill(
    lattice: Record, search: Record, rows: Rows, sums: Lanes, filled: int, entries: int, debts: int
) -> bool:
    """List the polygons that complete this timetable. Return whether it was taken further."""
    depth = count_bits(filled)
    if depth == min(CUT, search.sites) and _deal(search, filled) != search.part:
        return False
    search.timetables += depth >= CUT
    if depth + count_bits(debts) > search.sites:
        return False
    if depth == search.sites:
        _list(search, rows)
        return False
    end = time = cell = unpaid = 0
    if debts:
        entry, options = _hardest_debt(lattice, search, sums, filled, debts)
        cell, unpaid = search.owed[_at(entry)], debts ^ 1 << entry
    else:
        end, time, options = _hardest_end(lattice, search, sums, filled)
    while options:
        option = trailing_zeros(options)
        options &= options - 1
        time, cell = (option, cell) if debts else (time, end + STEP_CELLS[_at(option)])
        after = _with_site(lattice, search, sums, filled, time, cell)
        search.cells[_at(time)], search.nearness[_at(time)] = cell, lattice.nearness[_at(cell)]
        _mark(search, time, cell)
        more = _note_debts(lattice, search, filled | 1 << time, entries, time)
        _fill(lattice, search, rows, after, filled | 1 << time, more, unpaid | (1 << more) - (1 << entries))
        _mark(search, time, cell)
        search.nearness[_at(time)] = NEAREST
    return True


@entry_kernel
def list_polygons(lattices: NDArray[np.void], searches: NDArray[np.void], rows: Rows) -> None:
    """List the polygons with the corner in `cells`. Those that `rows` has no room for are counted."""
    _begin(lattices[0], searches[0], rows)


@kernel
def _begin(lattice: Record, search: Record, rows: Rows) -> None:
    tail, root, third = search.cells[0], search.cells[1], search.cells[2]
    for time in range(search.sites):
        search.nearness[time] = lattice.strict[search.cells[time]] if time < CORNER else NEAREST
    search.cells[search.sites], search.nearness[search.sites] = tail, search.nearness[0]
    for time in range(CORNER):
        _mark(search, time, search.cells[time])
    sums = plus(_heights(lattice, tail), _heights(lattice, root), 1)
    sums = plus(sums, _leg(lattice, search.sites - 2, third, tail), 1)
    if not above(sums, 0) and not search.marks[third] & search.near[2] & TAKEN - 1:
        entries = _owe(
            search, 0, tail, _common(lattice, search, 0b111, tail, 2) & _nearer(lattice, search, tail, 1)
        )
        _fill(lattice, search, rows, sums, 0b111, entries, (1 << entries) - 1)
    for time in range(CORNER):
        _mark(search, time, search.cells[time])
