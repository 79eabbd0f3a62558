"""Polygons as the kernels hold them: a row for each ball, so that a copy takes its ring and radius along."""

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points, Rings
from models.necklace import Necklace, Radii
from solvers.kernels.compiling import kernel

Beads = NDArray[np.float64]

RADIUS, FIRST, END = 3, 4, 5  # after x, y, z. The bead's ring has the rows from FIRST up to END
COLUMNS = 6


def as_beads(points: Points, rings: Rings | None = None, radii: Radii | float = 1.0) -> Beads:
    """`points` may also be a stack of polygons with the same rings."""
    beads, first = np.empty((*np.shape(points)[:-1], COLUMNS)), 0
    beads[..., :RADIUS], beads[..., RADIUS] = points, radii
    for size in rings or (beads.shape[-2],):
        beads[..., first : first + size, FIRST:] = first, first + size
        first += size
    return beads


def from_beads(beads: Beads, has_radii: bool) -> Necklace:
    rings, first = [], 0
    while first < len(beads):
        rings.append(int(beads[first, END]) - first)
        first += rings[-1]
    return Necklace(beads[:, :RADIUS], rings, beads[:, RADIUS] if has_radii else None)


@kernel
def copy_beads(beads: Beads, count: int, out: Beads) -> None:
    for i in range(count):
        for column in range(COLUMNS):
            out[i, column] = beads[i, column]


@kernel
def is_link(beads: Beads, count: int) -> bool:
    return bool(beads[0, END] < count)


@kernel
def ring_of(beads: Beads, vertex: int) -> tuple[int, int]:
    """Return the first row of the vertex's ring, and its size."""
    return int(beads[vertex, FIRST]), int(beads[vertex, END] - beads[vertex, FIRST])


@kernel
def successor(beads: Beads, vertex: int) -> int:
    return vertex + 1 if vertex + 1 < beads[vertex, END] else int(beads[vertex, FIRST])


@kernel
def squared_distance(beads: Beads, i: int, j: int) -> float:
    dx, dy, dz = beads[i, 0] - beads[j, 0], beads[i, 1] - beads[j, 1], beads[i, 2] - beads[j, 2]
    return float(dx * dx + dy * dy + dz * dz)
