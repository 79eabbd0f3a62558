"""What the file that starts a simulation holds besides the beads and bonds: a box, and angles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.formats.polygon import Reading
from models.geometry import MAX_COORDINATE, Points, real_array

ROOMY = 3  # times the ring's width, which leaves that width to spare on each side


@dataclass(frozen=True)
class Setup:
    box: tuple[float, ...] | None = None  # its three sides; None for a roomy cube
    angles: bool = True

    def sides(self, polygon: Reading) -> Points:
        """A box that is chosen must hold the whole beads, or they would overlap their periodic images."""
        points, radii = polygon.points, polygon.radii
        if self.box is None:
            return np.full(3, ROOMY * float(np.ptp(points, axis=0).max()) or 1.0)
        needed = np.ptp(points, axis=0) + (bead_diameter(polygon) if radii is None else 2 * radii.max())
        if (needed > self.box).any():
            least = ",".join(f"{side * 1.001:.4g}" for side in needed)  # so that it is never rounded down
            raise InputError(f"the box is too small for the beads, which need the sides {least}")
        return np.array(self.box)

    def triples(self, polygon: Reading) -> NDArray[np.intp]:
        """Return the three beads of each angle, from 0."""
        bonds = polygon.bonds if self.angles else polygon.bonds[:0]
        inner = bonds[bonds[:, 1] < len(bonds)]  # no bond starts at the end of an open chain
        return np.column_stack([inner, bonds[inner[:, 1], 1]])


def bead_diameter(polygon: Reading) -> float:
    """Return the size of equal beads. With no bond ratio, neighbours touch."""
    return 2.0 * (polygon.bead_radius or 1) if polygon.has_ratio else float(np.median(polygon.bond_lengths))


def middle(points: Points) -> Points:
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def box_sides(given: float | str | Sequence[float]) -> tuple[float, ...]:
    """Take the side of a cube or three sides, as numbers or as text such as "20,20,40"."""
    demand = "the box takes one positive number, or three as in 20,20,40"
    try:
        values = [*map(float, re.split(r"[,\s]+", given.strip()))] if isinstance(given, str) else given
    except ValueError:
        values = []
    sides = real_array(values, demand).ravel()
    if len(sides) not in (1, 3) or not ((sides > 0) & (sides <= MAX_COORDINATE)).all():
        raise InputError(f"{demand}, not {given!r:.40}")
    return tuple(np.resize(sides, 3).tolist())
