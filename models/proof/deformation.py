"""The proof, in integers, that one polygon can be deformed into a nearby one without passing through itself.

Theorem. If `deforms` says yes, the two polygons are the same knot or link in the same hand.

Proof. The polygons are centred, and scaled alike. Each gets extra vertices on its edges until both have
equally many, and all are rounded to a grid, which moves no coordinate by as much as one unit. Every vertex
then moves in a straight line from the first polygon to the second. For each pair of non-adjacent edges, the
time is cut into spans. In each span one fixed direction n has n . (a - b) > 2 |n|_1 for both ends a of one
edge and both ends b of the other, at the span's start and at its end. That is linear in the time and along
the edges, so the edges stay apart, and so they do without the rounding. Adjacent edges could meet elsewhere
than at their corner only if the far end of one lay on the other, and a third edge starts there. So that one
does, a triangle gets a fourth vertex. The rings of a link are paired in their order, and edges of different
rings are not adjacent.

Floating point only suggests the extra vertices and the directions.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from models.geometry import Pairs, Points, Rings, nearest_points, successors
from models.necklace import Necklace

Whole = NDArray[np.int64]
Polygon = Necklace | Points | list[Points]  # the last has an array for each ring

GRID = 2**16  # units in a length of 1, once the polygons are scaled to fill MAX_COORDINATE
TICKS = 2**14  # the shortest span is one of these
DIRECTION = 2**16  # the largest entry of a direction
MAX_COORDINATE = 2**13  # with the three above, a product n . (a - b) is below 3 * 2^60
MARGIN = 2  # units: one for the rounding of each of two points
WINDOW = np.arange(-3, 4)  # the vertices round the first by which its partner is sought


def deforms(before: Polygon, after: Polygon) -> bool:
    """Whether the theorem could be proved. A no proves nothing: the polygons may only be too far apart."""
    first, second = _rings(before), _rings(after)
    largest = np.abs(np.concatenate(first + second)).max()
    scale = np.ldexp(MAX_COORDINATE / 2, -np.frexp(largest)[1])  # a power of two rounds nothing
    first, second, largest = [p * scale for p in first], [p * scale for p in second], largest * scale
    if not (len(first) == len(second) and min(map(len, first + second)) >= 4 and largest < MAX_COORDINATE):
        return False
    return any(
        _moves_apart(np.concatenate(start), np.concatenate(end), tuple(map(len, start)))
        for start, end in _paired(first, second)
    )


def _rings(polygon: Polygon) -> list[Points]:
    """Return the rings, moved together so that the origin is in their middle."""
    if isinstance(polygon, Necklace):
        polygon = polygon.polygons
    rings = polygon if isinstance(polygon, list) else [polygon]
    middle = np.concatenate(rings).mean(axis=0)
    return [_subdivided(ring - middle, [0, 0, 1, 2]) if len(ring) == 3 else ring - middle for ring in rings]


def _paired(before: list[Points], after: list[Points]) -> Iterator[tuple[Sequence[Points], Sequence[Points]]]:
    """Yield the same curves with equally many vertices in each ring: paired by nearness, then as numbered."""
    start, end = zip(*map(_by_nearness, before, after), strict=True)
    yield start, end
    if list(map(len, before)) == list(map(len, after)):
        yield before, after


def _by_nearness(before: Points, after: Points) -> tuple[Points, Points]:
    round_each = after[(np.arange(len(after))[:, None] + WINDOW) % len(after)]
    shift = int(((round_each - before[WINDOW % len(before)]) ** 2).sum(axis=(1, 2)).argmin())
    after = np.roll(after, -shift, axis=0)
    ours, theirs = zip(*_in_step(before, after), strict=True)
    return _subdivided(before, ours), _subdivided(after, theirs)


def _in_step(first: Points, second: Points) -> Iterator[tuple[int, int]]:
    """Walk round both polygons, moving on by one vertex in one or both, so as to stay close."""
    ours, theirs = [*first.tolist(), first[0]], [*second.tolist(), second[0]]
    i = j = 0
    while (i, j) != (len(first), len(second)):
        yield i, j
        steps = [(i + 1, j + 1), (i + 1, j), (i, j + 1)]
        allowed = ((k, m) for k, m in steps if (k == len(first)) == (m == len(second)))
        i, j = min(allowed, key=lambda step: math.dist(ours[step[0]], theirs[step[1]]))


def _subdivided(points: Points, edges: Sequence[int]) -> Points:
    """Cut each edge into as many equal parts as it is listed. The list has every edge, in order."""
    edge, parts = np.array(edges), np.bincount(edges)
    along = (np.arange(len(edge)) - (parts.cumsum() - parts)[edge]) / parts[edge]
    return points[edge] + along[:, None] * (points[(edge + 1) % len(points)] - points[edge])


def _moves_apart(before: Points, after: Points, rings: Rings) -> bool:
    start, end = (np.rint(points * GRID).astype(np.int64) for points in (before, after))
    return _stay_apart(start, end, rings, _near_pairs(start, end, rings), 0, TICKS)


def _near_pairs(start: Whole, end: Whole, rings: Rings) -> Pairs:
    """Return the non-adjacent edges that no axis keeps apart for the whole motion."""
    each, following = np.arange(len(start)), successors(rings)
    corners = np.stack([start, end, start[following], end[following]])
    low, high = corners.min(axis=0), corners.max(axis=0) + MARGIN
    reaches = np.ones((len(start),) * 2, dtype=bool)
    for axis in range(3):
        reaches &= low[:, None, axis] <= high[None, :, axis]
    reaches[each, following] = False
    return np.argwhere(np.triu(reaches & reaches.T, 1))


def _stay_apart(start: Whole, end: Whole, rings: Rings, pairs: Pairs, first: int, last: int) -> bool:
    """Whether every pair is kept apart from tick `first` to tick `last`, halving the span where needed."""
    early, late = (start * (TICKS - tick) + end * tick for tick in (first, last))
    between = nearest_points((early + late) / (2.0 * TICKS * GRID), pairs, rings)[2]
    size = np.abs(between).max(axis=1, keepdims=True)
    direction = np.rint(DIRECTION * between / np.maximum(size, 1 / GRID)).astype(np.int64)
    gaps = np.minimum(_gaps(early, rings, pairs, direction), _gaps(late, rings, pairs, direction))
    open_pairs = pairs[~(gaps > MARGIN * TICKS * np.abs(direction).sum(axis=1))]
    if not len(open_pairs) or last - first == 1:
        return not len(open_pairs)
    middle = (first + last) // 2
    return all(
        _stay_apart(start, end, rings, open_pairs, *span) for span in ((first, middle), (middle, last))
    )


def _gaps(points: Whole, rings: Rings, pairs: Pairs, direction: Whole) -> Whole:
    """Return the least n . (a - b) over the ends a of each pair's first edge and b of its second."""
    ends = np.stack([pairs, successors(rings)[pairs]], axis=2)
    heights = (points[ends] * direction[:, None, None]).sum(axis=3)
    return np.asarray(heights[:, 0].min(axis=1) - heights[:, 1].max(axis=1))
