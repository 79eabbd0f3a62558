"""The diagram of a closed polygon, or of several, decided in exact integer arithmetic.

Floating point only discards pairs of edges that it proves to be apart. A projection in which anything is
degenerate is dropped for the next, so lattice polygons need no care from the caller.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.geometry import (
    Pairs,
    Points,
    Rings,
    checked_polygon,
    edge_lengths,
    edge_separations,
    edge_vectors,
    successors,
)
from models.knots.diagram import Diagram
from models.necklace import Necklace, Polygon

Vertex = tuple[int, int, int]
Edge = tuple[Vertex, Vertex]

MAX_VERTICES = 100_000
MAX_NEAR_PAIRS = 1_000_000  # each takes microseconds of exact arithmetic
MAX_PROJECTED_CROSSINGS = 30_000  # simplifying takes time quadratic in this
# Relative to the largest coordinate. Edges this close owe their order to rounding, so they count as meeting.
ROUNDING = 2.0**-46
MERGED_ROUNDING = 3 * ROUNDING  # merging repeated points may move each of two edges by ROUNDING
# We look along (a, b, SHEAR) for each (a, b) in turn. No small integer vector is parallel to one of these.
SHEAR = 2**20
VIEWS = ((130_363, 75_991), (-224_737, 350_377), (611_953, -479_909), (-882_377, -746_773), (27_449, 951_161))
_BLOCK = 256  # edges swept at a time, to bound memory


class TooTangled(InputError):
    """The polygon is past a limit on its projection. That says nothing about whether it is a knot."""


class _Degenerate(Exception):
    """Two edges touch in this projection, or cross where a third does."""


def polygon_diagram(polygon: Polygon) -> Diagram:
    """Return a diagram of the polygon. Raises InputError if two of its edges meet."""
    points, rings = unit_points(polygon)
    numbers, rings, reach = _true_rings(points, rings)
    points = points[numbers]
    exact, scale = _integers(points)
    edges = _edges(exact, rings)
    limit = (Fraction(reach) * scale) ** 2
    for number, (start, stop) in enumerate(pairwise(accumulate(rings, initial=0)), 1):
        corners = exact[start:stop] if stop - start == 3 else []
        if any(_within(edges[start + k], (corners[k - 1],) * 2, limit) for k in range(len(corners))):
            whose = f"ring {number}'s" if len(rings) > 1 else "its"
            raise InputError(f"the polygon's edges meet: {whose} 3 points lie on one line")
    for a, b in VIEWS:
        pairs = _near_pairs(points[:, :2] - points[:, 2:] * (a / SHEAR, b / SHEAR), rings)
        # If an edge folds back on its neighbour, the end of one of them meets a third edge.
        for i, j in pairs[~(edge_separations(points, pairs, rings) > reach)].tolist():
            if _within(edges[i], edges[j], limit):
                raise InputError(
                    f"edges {numbers[i] + 1} and {numbers[j] + 1} meet, so the polygon has no knot type "
                    "(edge k starts at point k)"
                )
        with suppress(_Degenerate):
            return _diagram([(SHEAR * x - a * z, SHEAR * y - b * z, z) for x, y, z in exact], pairs, rings)
    raise TooTangled(f"the polygon's edges line up in all {len(VIEWS)} views of it; turn it a little")


def unit_points(polygon: Polygon) -> tuple[Points, Rings]:
    """Check the points and scale them, by a power of two, to below 1. Return the rings' sizes too."""
    given, sizes = (polygon.points, polygon.rings) if isinstance(polygon, Necklace) else (polygon, None)
    points, rings = checked_polygon(given, sizes, "a polygon", "points", MAX_VERTICES)
    return np.ldexp(points, -np.frexp(np.abs(points).max())[1]), rings


def _true_rings(points: Points, rings: Rings) -> tuple[NDArray[np.intp], Rings, float]:
    """Return the true edges of all rings, how many each has, and how near is meeting."""
    starts = np.cumsum((0, *rings))
    found = [_true_edges(points[start:stop], start) for start, stop in pairwise(starts)]
    numbers, reaches = zip(*found, strict=True)
    return np.concatenate(numbers), tuple(map(len, numbers)), max(reaches)


def _edges(vertices: list[Vertex], rings: Rings) -> list[Edge]:
    return [(vertex, vertices[end]) for vertex, end in zip(vertices, successors(rings).tolist(), strict=True)]


def _true_edges(points: Points, start: int) -> tuple[NDArray[np.intp], float]:
    """Count once a point repeated exactly or to rounding. Return the edges left, and how near is meeting."""
    lengths = edge_lengths(points)
    numbers = np.flatnonzero(edge_vectors(points).any(axis=1))
    tiny = lengths[numbers] <= ROUNDING
    if (~tiny).sum() < 3:
        raise InputError("a closed polygon needs at least 3 distinct points")
    if len(run := numbers[tiny & np.roll(tiny, 1)]):  # several in a row could hide a knot
        raise InputError(f"the points round point {start + run[0] + 1} differ by no more than rounding")
    return start + numbers[~tiny], MERGED_ROUNDING if tiny.any() else ROUNDING


def _integers(points: Points) -> tuple[list[Vertex], int]:
    """Return the points times a power of two that makes them whole, and that power."""
    ratios = [value.as_integer_ratio() for value in points.ravel().tolist()]
    scale = max(bottom for _, bottom in ratios)
    values = [top * (scale // bottom) for top, bottom in ratios]
    return list(zip(values[0::3], values[1::3], values[2::3], strict=True)), scale


def _within(first: Edge, second: Edge, limit: Fraction) -> bool:
    """Whether the edges' squared distance is at most `limit`. It is `geometry.nearest_points` in integers."""
    (p, p_end), (q, q_end) = first, second
    u, v, gap = _minus(p_end, p), _minus(q_end, q), _minus(p, q)
    uu, uv, vv, ug, vg = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, gap), _dot(v, gap)
    s, s_bottom = _unit_ratio(uv * vg - vv * ug, uu * vv - uv * uv)
    t, t_bottom = _unit_ratio(uv * s + vg * s_bottom, vv * s_bottom)
    s, s_bottom = _unit_ratio(uv * t - ug * t_bottom, uu * t_bottom)
    square = sum(((gap[k] * s_bottom + s * u[k]) * t_bottom - t * v[k] * s_bottom) ** 2 for k in range(3))
    return square * limit.denominator <= limit.numerator * (s_bottom * t_bottom) ** 2


def _unit_ratio(top: int, bottom: int) -> tuple[int, int]:
    """Return the top and bottom of the ratio held to [0, 1]. A bottom of 0 comes only with a top of 0."""
    return (0, 1) if top <= 0 else (1, 1) if top >= bottom else (top, bottom)


def _minus(p: Vertex, q: Vertex) -> Vertex:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2]


def _dot(p: Vertex, q: Vertex) -> int:
    return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]


def _near_pairs(shadow: NDArray[np.float64], rings: Rings | None = None) -> Pairs:
    """Return the non-adjacent edges whose boxes overlap, each box widened to catch all edges that meet."""
    blocks, count, following = [], 0, successors(rings or len(shadow))
    for block in _overlapping_boxes(shadow, shadow[following]):
        count += len(block)
        if count > MAX_NEAR_PAIRS:
            raise TooTangled(f"the polygon is too tangled: over {MAX_NEAR_PAIRS} pairs of edges may cross")
        blocks.append(block)
    pairs = np.sort(np.concatenate(blocks), axis=1)
    pairs = pairs[(following[pairs] != pairs[:, ::-1]).all(axis=1)]
    return pairs[np.lexsort(pairs.T[::-1])]


def _overlapping_boxes(shadow: NDArray[np.float64], ends: NDArray[np.float64]) -> Iterator[Pairs]:
    low, high = np.minimum(shadow, ends) - MERGED_ROUNDING, np.maximum(shadow, ends) + MERGED_ROUNDING
    order = np.argsort(low[:, 0], kind="stable")
    low, high = low[order], high[order]
    reach = np.searchsorted(low[:, 0], high[:, 0], side="right")
    for start in range(0, len(order), _BLOCK):
        i = np.arange(start, min(start + _BLOCK, len(order)))[:, None]
        j = np.arange(start, reach[i].max())[None, :]
        rows, columns = np.nonzero(
            (i < j) & (j < reach[i]) & (low[i, 1] <= high[j, 1]) & (low[j, 1] <= high[i, 1])
        )
        yield np.column_stack((order[rows + start], order[columns + start]))


def _diagram(vertices: list[Vertex], pairs: Pairs, rings: Rings) -> Diagram:
    """Read off the crossings seen from above. No two edges may meet."""
    edges = _edges(vertices, rings)
    passes: list[tuple[int, Fraction, int]] = []  # edge, place along it, visit
    signs: dict[int, int] = {}
    for i, j in pairs.tolist():
        (p, q), (r, s) = edges[i], edges[j]
        at_p, at_q, at_r, at_s = _side(r, s, p), _side(r, s, q), _side(p, q, r), _side(p, q, s)
        if at_p * at_q > 0 or at_r * at_s > 0:
            continue
        if not (at_p and at_q and at_r and at_s):
            if _boxes_overlap(p, q, r, s):
                raise _Degenerate
            continue
        along_i, along_j = Fraction(at_p, at_p - at_q), Fraction(at_r, at_r - at_s)
        height = p[2] + along_i * (q[2] - p[2]) - r[2] - along_j * (s[2] - r[2])
        label = len(signs) + 1
        if label > MAX_PROJECTED_CROSSINGS:
            raise TooTangled(f"the polygon is too tangled: it shows over {MAX_PROJECTED_CROSSINGS} crossings")
        signs[label] = 1 if (at_s > 0) == (height > 0) else -1
        visit = label if height > 0 else -label
        passes += [(i, along_i, visit), (j, along_j, -visit)]
    passes.sort()
    if any(before[:2] == after[:2] for before, after in pairwise(passes)):
        raise _Degenerate
    spans = pairwise(accumulate(rings, initial=0))
    return Diagram.from_walks([[visit for i, _, visit in passes if a <= i < b] for a, b in spans], signs)


def _side(start: Vertex, end: Vertex, point: Vertex) -> int:
    """Return twice the signed area of the triangle seen from above: positive if `point` is on the left."""
    return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])


def _boxes_overlap(p: Vertex, q: Vertex, r: Vertex, s: Vertex) -> bool:
    return all(min(p[k], q[k]) <= max(r[k], s[k]) and min(r[k], s[k]) <= max(p[k], q[k]) for k in (0, 1))
