"""A second, plain enumerator, to check the first. It shares none of its code, and takes far longer.

It uses no symmetry, no ball, no centroid and no shortening moves. It lists polygons from their least site, by
rules 1 and 2 of docs/proofs/enumeration.md, and names all that it lists. Of a knot's shortest polygons with
that least site, it needs only one whose cells have the least sum: there no site can flip to a lower cell
above it.
"""

import numpy as np
from numpy.typing import NDArray

from models.errors import PearlsError
from models.knots import identify, parse_knot
from solvers.kernels.compiling import entry_kernel, kernel

Integers = NDArray[np.int64]

MOST_SITES = 20
WIDTH = 2 * MOST_SITES + 5  # of a grid that has the first site of the walk at its middle
MIDDLE = WIDTH**3 // 2
FREE = -1
FIRST_ROOM = 500_000


@kernel
def _has_route(apart: Integers, owed: Integers, unpaid: int, here: int, steps: int) -> bool:
    """Whether so many steps lead from here to the first site, through the owed sites flagged in `unpaid`."""
    if not unpaid:
        return bool(apart[here] <= steps)
    for k in range(len(owed)):
        if unpaid >> k == 0:
            break
        if unpaid >> k & 1:
            left = steps - apart[MIDDLE + owed[k] - here]
            if left < apart[owed[k]]:
                return False
            if _has_route(apart, owed, unpaid ^ 1 << k, owed[k], left):
                return True
    return False


@kernel
def _debts(apart: Integers, moves: Integers, number: Integers, path: Integers, n: int, owed: Integers) -> int:
    """Fill `owed[n]` for the walk that ends at `path[n]`. Return the count, or -1 if it cannot be paid."""
    count = 0
    for k in range(owed[n - 1, -1]):
        if owed[n - 1, k] != path[n]:
            owed[n, count] = owed[n - 1, k]
            count += 1
    for move in moves:
        site = path[n] + move
        shortens = n >= 3 and apart[MIDDLE + site - path[n - 3]] == 1
        lowers = n >= 2 and apart[MIDDLE + site - path[n - 2]] == 1 and MIDDLE < site < path[n - 1]
        if (shortens or lowers) and number[site] == FREE:
            if site < MIDDLE:
                return -1
            k = 0
            while k < count and owed[n, k] != site:
                k += 1
            owed[n, k] = site
            count = max(count, k + 1)
    owed[n, -1] = count
    return count


@kernel
def _seam_holds(apart: Integers, moves: Integers, number: Integers, path: Integers, n: int) -> bool:
    """Whether the polygon that ends at `path[n]` obeys rule 2 across its first site as well."""
    for k in range(3):
        for move in moves:
            site = path[k] + move
            if apart[MIDDLE + site - path[n - 2 + k]] == 1 and number[site] == FREE and site != path[n]:
                return False
    return True


@entry_kernel
def _search(
    apart: Integers,
    moves: Integers,
    number: Integers,
    path: Integers,
    tried: Integers,
    owed: Integers,
    found: Integers,
) -> int:
    """Write the polygons into `found`, as far as it has room, and return how many there are."""
    most, total, n = len(path), 0, 1
    while n:
        if n == most or tried[n] == len(moves):
            n -= 1
            number[path[n]] = FREE
            continue
        path[n] = site = path[n - 1] + moves[tried[n]]
        tried[n] += 1
        allowed = site > MIDDLE and number[site] == FREE
        for back in range(2, min(n, 4) + 1):
            allowed = allowed and apart[MIDDLE + site - path[n - back]] > 1
        if not allowed:
            continue
        count = _debts(apart, moves, number, path, n, owed)
        if not (0 <= count < most - n and _has_route(apart, owed[n], (1 << count) - 1, site, most - n)):
            continue
        if count == 0 and apart[site] == 1 and path[1] < site and _seam_holds(apart, moves, number, path, n):
            for k in range(n + 1 if total < len(found) else 0):
                found[total, k] = path[k]
            total += 1
        number[site] = n
        n += 1
        if n < most:
            tried[n] = 0
    return total


def plain_polygons(most: int, room: int = FIRST_ROOM) -> list[Integers]:
    """Return every polygon of 6 to `most` sites that obeys the rules, and some more."""
    points = np.array(np.unravel_index(np.arange(WIDTH**3), (WIDTH,) * 3)).T - WIDTH // 2
    moves = np.flatnonzero((points**2).sum(axis=1) == 2) - MIDDLE
    apart = np.full(WIDTH**3, WIDTH)  # steps from the middle, by breadth-first search
    layer = np.array([MIDDLE])
    for steps in range(MOST_SITES + 1):
        apart[layer] = steps
        reached = np.unique(layer[:, None] + moves)
        layer = reached[apart[reached] == WIDTH]
    number, path, tried = np.full(WIDTH**3, FREE), np.full(most, MIDDLE), np.zeros(most, np.int64)
    number[MIDDLE] = 0
    owed, found = np.zeros((most, most + len(moves) + 1), np.int64), np.zeros((room, most), np.int64)
    total = _search(apart, moves, number, path, tried, owed, found)
    return [points[row[row > 0]] for row in found[:total]] if total <= room else plain_polygons(most, total)


def plain_knots(most: int) -> dict[str, int]:
    """Return the lattice length of each knot that fits, but for the unknot."""
    lengths: dict[str, int] = {}
    for points in sorted(plain_polygons(most), key=len):
        name = identify(points).name
        if name is None:
            raise PearlsError(f"the plain enumerator cannot name the polygon {points.tolist()}")
        lengths.setdefault(parse_knot(name).table_name, len(points))
    lengths.pop("0_1", None)
    return lengths
