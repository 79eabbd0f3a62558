"""The census's compiled work, a batch of polygons at a time. Only a census compiles it."""

import math

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points
from models.necklace import BOND
from solvers.kernels.beads import Beads, copy_beads
from solvers.kernels.compiling import entry_kernel, kernel
from solvers.kernels.overlap import foreseen_distance, set_field
from solvers.kernels.passages import TOUCHING, Vector, _along, _dot, _edge, _minus, _unit_ratio, moves_freely
from solvers.kernels.random import State, uniform
from solvers.kernels.relax import EVALUATIONS, ZERO_ENERGY, Workspace, relax

Numbers = NDArray[np.float64]
Matrix = NDArray[np.complex128]

EDGE_REACH, EDGES_APART = 1.4, 1.0  # edges repel within the first; past the second, spheres can take over
EDGE_PUSH, BOND_PULL, MAX_PUSHES = 0.5, 0.25, 150  # one step's share of each error, and the most steps
SAFE_SHARE = 0.45  # two edges that each move less than half of their distance cannot meet
FIRST_REACH = 2.07  # as in the search
MARGINS = (0.03, 0.01, 0.003, 0.001)  # of the reach over the foreseen distance; less drowns in float32
JOLT = 0.5  # times the margin, in each coordinate: a symmetric polygon would otherwise stay on a saddle
SETTLED, MAX_STEPS = 2e-5, 512  # when one relaxation ends: see `relax`
MAX_LEGS = 40  # straight motions in one stage
WIDER = 0.1  # added to a reach that the polygon fits
LOST = -1.0  # in place of a distance


@kernel
def _list_crossings(points: Points, crossings: Numbers) -> int:
    """Fill rows with the place along the polygon of the lower strand, that of the upper one, and the sign."""
    count, found = len(points), 0
    for i in range(count - 2):
        p, p_next = points[i], points[i + 1]
        ux, uy = p_next[0] - p[0], p_next[1] - p[1]
        for j in range(i + 2, count if i else count - 1):
            q, q_next = points[j], points[j + 1 if j + 1 < count else 0]
            vx, vy, gx, gy = q_next[0] - q[0], q_next[1] - q[1], q[0] - p[0], q[1] - p[1]
            turn = ux * vy - uy * vx
            s, t = (gx * vy - gy * vx) / turn, (gx * uy - gy * ux) / turn
            if (s > 0) & (s < 1) & (t > 0) & (t < 1):
                rise = q[2] + t * (q_next[2] - q[2]) - p[2] - s * (p_next[2] - p[2])
                crossings[found, 0], crossings[found, 1] = (i + s, j + t) if rise > 0 else (j + t, i + s)
                crossings[found, 2] = turn * rise
                found += 1
    return found


@kernel
def _arc_at(crossings: Numbers, found: int, place: float) -> int:
    passed = 0
    for k in range(found):
        passed += crossings[k, 0] < place
    return passed % found


@kernel
def _determinant_modulus(matrix: Matrix, size: int) -> float:
    modulus = 1.0
    for k in range(size):
        pivot, largest = k, 0.0
        for row in range(k, size):
            square = matrix[row, k].real ** 2 + matrix[row, k].imag ** 2
            if square > largest:
                pivot, largest = row, square
        if largest == 0:
            return 0.0
        modulus *= math.sqrt(largest)
        for column in range(k, size):
            matrix[k, column], matrix[pivot, column] = matrix[pivot, column], matrix[k, column]
        for row in range(k + 1, size):
            if matrix[row, k] != 0:
                factor = matrix[row, k] * matrix[k, k].conjugate() * (1 / largest)
                for column in range(k + 1, size):
                    matrix[row, column] -= factor * matrix[k, column]
    return modulus


@entry_kernel
def alexander_moduli(polygons: Points, t: complex, crossings: Numbers, matrix: Matrix, out: Numbers) -> None:
    """Set `out` to |Δ(t)| for each polygon, seen along z, where |t| = 1; NaN if `matrix` is too small."""
    for index in range(len(polygons)):
        found = _list_crossings(polygons[index], crossings)
        if found > len(matrix):
            out[index] = math.nan
            continue
        for k in range(found):
            for column in range(found):
                matrix[k, column] = 0
            before = _arc_at(crossings, found, crossings[k, 0])
            after = (before + 1) % found
            matrix[k, _arc_at(crossings, found, crossings[k, 1])] += 1 - t
            matrix[k, before if crossings[k, 2] > 0 else after] += t
            matrix[k, after if crossings[k, 2] > 0 else before] -= 1
        out[index] = _determinant_modulus(matrix, found - 1)


@kernel
def _push_edge(pushes: Numbers, i: int, share: float, push: Vector, size: float, room: float) -> None:
    """Add size * push at `share` of the way along edge i. Column 3 keeps each vertex's least room."""
    for vertex, weight in ((i, 1 - share), (i + 1 if i + 1 < len(pushes) else 0, share)):
        for axis in range(3):
            pushes[vertex, axis] += weight * size * push[axis]
        pushes[vertex, 3] = min(pushes[vertex, 3], room)


@kernel
def _gather_pushes(points: Beads, pushes: Numbers) -> float:
    """Sum the springs on the bonds and the repulsion of near edges, and return the least edge distance."""
    count, least = len(points), EDGE_REACH
    for i in range(count):
        pushes[i, 0], pushes[i, 1], pushes[i, 2], pushes[i, 3] = 0.0, 0.0, 0.0, EDGE_REACH
    for i in range(count):
        p, u = _edge(points, i)
        pull = BOND_PULL * (1 - BOND / math.sqrt(_dot(u, u)))
        _push_edge(pushes, i, 0.0, u, pull, EDGE_REACH)
        _push_edge(pushes, i, 1.0, u, -pull, EDGE_REACH)
        for j in range(i + 2, count if i else count - 1):
            q, v = _edge(points, j)
            gap = _minus(p, q)
            uu, uv, vv, ug, vg = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, gap), _dot(v, gap)
            t = _unit_ratio(uv * _unit_ratio(uv * vg - vv * ug, uu * vv - uv * uv) + vg, vv)
            s = _unit_ratio(uv * t - ug, uu)
            nearest = _along(_along(gap, u, s), v, -t)
            if _dot(nearest, nearest) < EDGE_REACH**2:
                distance = math.sqrt(_dot(nearest, nearest))
                least, size = min(least, distance), EDGE_PUSH * (EDGE_REACH - distance) / distance**2
                _push_edge(pushes, i, s, nearest, size, distance)
                _push_edge(pushes, j, t, nearest, -size, distance)
    return least


@kernel
def _part_edges(points: Beads, pushes: Numbers) -> None:
    """Open up a thin polygon, whose edges would slip between each other's spheres. It keeps the knot."""
    for _ in range(MAX_PUSHES):
        if not TOUCHING < _gather_pushes(points, pushes) < EDGES_APART:
            return
        for i in range(len(points)):
            push = pushes[i, 0], pushes[i, 1], pushes[i, 2]
            share = min(1.0, SAFE_SHARE * pushes[i, 3] / math.sqrt(_dot(push, push)))
            for axis in range(3):
                points[i, axis] += share * push[axis]


@kernel
def _settle(space: Workspace, points: Beads, tried: Beads, reach: float, jolt: float, state: State) -> float:
    """Relax by straight motions that pass no edge through another. Returns the energy, or else infinity.

    A motion that might cross is tried again with fewer steps, until there is none left to take.
    """
    count, steps = len(points), MAX_STEPS
    set_field(space.field, count, reach)
    for _ in range(MAX_LEGS):
        for i in range(count):
            for axis in range(3):
                tried[i, axis] = points[i, axis] + uniform(state, -jolt, jolt)
        spent = space.tallies[EVALUATIONS]
        energy = relax(space, tried, count, math.inf, 0.0, SETTLED, steps)
        spent = space.tallies[EVALUATIONS] - spent
        if moves_freely(points, tried, count, space.vectors):
            copy_beads(tried, count, points)
            if spent < steps or steps == MAX_STEPS:
                return energy
            steps, jolt = min(4 * steps, MAX_STEPS), 0.0
        elif steps > 2:
            steps = max(steps // 16, 2)
        else:
            break
    return math.inf


@kernel
def _descend(space: Workspace, points: Beads, tried: Beads, state: State) -> float:
    """Relax at a reach that falls towards the foreseen least distance, and return that distance or LOST."""
    reach = FIRST_REACH
    energy = _settle(space, points, tried, reach, 0.0, state)
    while energy <= ZERO_ENERGY:
        reach += WIDER
        energy = _settle(space, points, tried, reach, 0.0, state)
    for margin in MARGINS:
        if energy == math.inf:
            break
        reach = foreseen_distance(points, len(points), reach, energy) + margin
        energy = _settle(space, points, tried, reach, JOLT * margin, state)
    return LOST if energy == math.inf else foreseen_distance(points, len(points), reach, energy)


@entry_kernel
def open_all(polygons: Beads, pushes: Numbers) -> None:
    for index in range(len(polygons)):
        _part_edges(polygons[index], pushes)


@entry_kernel
def descend_all(space: Workspace, polygons: Beads, tried: Beads, state: State, distances: Numbers) -> None:
    """Move each polygon, in place and without hopping, to the neighbourhood of a local optimum."""
    for index in range(len(polygons)):
        distances[index] = _descend(space, polygons[index], tried, state)
