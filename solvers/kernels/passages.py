"""Checks that a change to a polygon passes no edge through another."""

import math

import numpy as np

from models.geometry import Points, Rings
from solvers.kernels.beads import Beads, as_beads, successor
from solvers.kernels.compiling import entry_kernel, kernel
from solvers.kernels.lanes import WIDTH, larger, load, load_one, multiply_add, negative, positive_bits, spread
from solvers.kernels.packing import Packed, block_count, differences, slot

Vector = tuple[float, float, float]

TOUCHING = 1e-3  # edges this close count as meeting, which leaves rounding errors far behind
ROUNDING = 1e-5  # of the sizes in a sum of float32 numbers, with much to spare
LARGEST = 1e15  # a size whose square float32 can hold
SCRATCH_ROWS = 4
MIDDLES, DRIFTS, HALVES, STILL = range(SCRATCH_ROWS)


@kernel
def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def _along(a: Vector, b: Vector, t: float) -> Vector:
    return a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]


@kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _vertex(points: Points, i: int) -> Vector:
    return points[i, 0], points[i, 1], points[i, 2]


@kernel
def _unit_ratio(top: float, bottom: float) -> float:
    return min(max(top / bottom, 0.0), 1.0) if bottom > 1e-30 else 0.0


@kernel
def _edge_distance(gap: Vector, u: Vector, v: Vector) -> float:
    """Return the least |gap + s u - t v| for s and t in [0, 1]."""
    uu, uv, vv, ug, vg = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, gap), _dot(v, gap)
    s = _unit_ratio(uv * vg - vv * ug, uu * vv - uv * uv)
    t = _unit_ratio(uv * s + vg, vv)
    s = _unit_ratio(uv * t - ug, uu)
    nearest = _along(_along(gap, u, s), v, -t)
    return math.sqrt(_dot(nearest, nearest))


@kernel
def _stay_apart(gap: Vector, u: Vector, v: Vector, gap_change: Vector, du: Vector, dv: Vector) -> bool:
    """Whether two edges never meet while `gap`, `u` and `v` change linearly by the given amounts.

    No two of their points approach faster than the fastest pair of ends, so time can safely advance
    by the present distance over that speed.
    """
    far_change = _along(gap_change, du, 1.0)
    a, b = _minus(gap_change, dv), _minus(far_change, dv)
    speed = math.sqrt(max(_dot(gap_change, gap_change), _dot(far_change, far_change), _dot(a, a), _dot(b, b)))
    time = 0.0
    while time <= 1.0:
        distance = _edge_distance(_along(gap, gap_change, time), _along(u, du, time), _along(v, dv, time))
        if not distance > TOUCHING:
            return False
        time += (distance - TOUCHING / 2) / speed
    return True


@kernel
def _edge(beads: Beads, i: int) -> tuple[Vector, Vector]:
    """Return the start of edge i and the vector along it."""
    start = _vertex(beads, i)
    return start, _minus(_vertex(beads, successor(beads, i)), start)


@kernel
def _note_edges(before: Beads, after: Beads, count: int, scratch: Packed) -> bool:
    """Pack each edge's midpoint, how that drifts, its half-length with a margin, and whether it is still.

    No edge is ever longer than at both ends of the motion. Returns False if a size is not fit for float32.
    """
    for i in range(count):
        (p, u), (p_after, u_after) = _edge(before, i), _edge(after, i)
        middle = _along(_minus(p, _vertex(before, 0)), u, 0.5)
        drift = _along(_minus(p_after, p), _minus(u_after, u), 0.5)
        half, size = math.sqrt(max(_dot(u, u), _dot(u_after, u_after))) / 2, 0.0
        for axis in range(3):
            scratch[MIDDLES, slot(i) + axis * WIDTH] = middle[axis]
            scratch[DRIFTS, slot(i) + axis * WIDTH] = drift[axis]
            size += abs(middle[axis]) + abs(drift[axis])
        scratch[HALVES, i] = half + TOUCHING + ROUNDING * (size + half)
        scratch[STILL, i] = p == p_after and u == u_after
        if not size + half < LARGEST:
            return False
    return True


@kernel
def _may_meet(scratch: Packed, block: int, edge: int) -> int:
    """Return a bit for each edge of the block whose midpoint comes near enough to this edge's."""
    x, y, z = differences(scratch[MIDDLES], block, edge)
    dx, dy, dz = differences(scratch[DRIFTS], block, edge)
    speed = larger(multiply_add(dx, dx, multiply_add(dy, dy, dz * dz)), spread(1e-20))
    time = negative(larger(multiply_add(x, dx, multiply_add(y, dy, z * dz)) / speed, spread(-1.0)))
    time = larger(time, spread(0.0))
    x, y, z = multiply_add(time, dx, x), multiply_add(time, dy, y), multiply_add(time, dz, z)
    reach = load(scratch[HALVES], block * WIDTH) + load_one(scratch[HALVES], edge)
    return int(positive_bits(reach * reach - multiply_add(x, x, multiply_add(y, y, z * z))))


@entry_kernel
def moves_freely(before: Beads, after: Beads, count: int, scratch: Packed) -> bool:
    """Whether the straight-line motion of the first `count` vertices keeps non-adjacent edges apart.

    Only an edge that moves is looked at: against the later ones, and any earlier one that stands still.
    """
    if not _note_edges(before, after, count, scratch):
        return False
    first_still = count
    for i in range(count):
        if scratch[STILL, i]:
            first_still = min(first_still, i)
            continue
        (p, u), (p_after, u_after) = _edge(before, i), _edge(after, i)
        for block in range(min(first_still, i) // WIDTH, block_count(count)):
            bits, j = _may_meet(scratch, block, i), block * WIDTH
            while bits and j < count:
                is_wanted = bits & 1 and (j > i or scratch[STILL, j])
                if is_wanted and j != successor(before, i) and i != successor(before, j):
                    (q, v), (q_after, v_after) = _edge(before, j), _edge(after, j)
                    gap = _minus(p, q)
                    change = _minus(_minus(p_after, q_after), gap)
                    if not _stay_apart(gap, u, v, change, _minus(u_after, u), _minus(v_after, v)):
                        return False
                bits, j = bits >> 1, j + 1
    return True


def keeps_knot(before: Points, after: Points, rings: Rings | None = None) -> bool:
    """Whether moving every vertex in a straight line passes no edge through another. A no may be cautious."""
    if np.shape(before) != np.shape(after):
        raise ValueError("the two polygons must have the same number of vertices")
    scratch = np.zeros((SCRATCH_ROWS, 3 * (len(before) + WIDTH)), np.float32)
    return moves_freely(as_beads(before, rings), as_beads(after, rings), len(before), scratch)


def can_remove(points: Points, vertex: int) -> bool:
    """Whether a knot's vertex can move to the midpoint of its neighbours, where it may go without a trace."""
    flat, vertex = np.array(points, dtype=np.float64), vertex % len(points)
    flat[vertex] = (flat[vertex - 1] + flat[(vertex + 1) % len(flat)]) / 2
    return keeps_knot(points, flat)
