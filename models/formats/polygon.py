"""What a file holds: closed polygons of any number of points, and the radii of their balls if it has any."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.formats.edges import ALIKE
from models.formats.outward import closed_outward
from models.geometry import Pairs, Points, Rings, checked_polygon, neighbours, pair_distances, split_rings
from models.necklace import Necklace, Polygon, Radii
from models.proof.angles import RationalAngles


@dataclass(frozen=True, eq=False)
class Reading:
    """A closed polygon, or those of a link, with a notice of each thing that the reader assumed or left out.

    As in a Necklace, `points` holds one ring after another, and `rings` gives their sizes. Of an open chain,
    `beads` has the file's own points. Those that are added serve only to name its knot, and are never saved.
    """

    points: Points
    notices: tuple[str, ...] = ()
    angles: RationalAngles | None = None  # the exact form, if the file gave one
    rings: Rings = ()
    radii: Radii | None = None  # only of balls of free sizes
    added_points: int = 0  # the last so many are not in the file: they close an open chain outward
    bond_ratio: float | None = None  # if the file states one
    bead_radius: float | None = None  # if the file gives all beads one, or implies 1 by its bond ratio
    is_open: bool = False  # it is one open chain
    doubt: str = ""  # why it may be open, though it was read as closed; the knot is the same either way
    result: Mapping[str, Any] | None = field(default=None, repr=False)  # all of a result.json

    def __post_init__(self) -> None:
        vars(self)["rings"] = self.rings or (len(self.points),)
        vars(self)["is_open"] = self.is_open or self.added_points > 0

    @property
    def is_link(self) -> bool:
        """Whether it has more than one ring."""
        return len(self.rings) > 1

    @property
    def has_ratio(self) -> bool:
        """Whether it has a bond ratio other than 1."""
        return self.bond_ratio not in (None, 1)

    @property
    def polygons(self) -> list[Points]:
        """The points of each ring, as `identify` takes them."""
        return [closed_outward(self.beads)] if self.is_open else split_rings(self.points, self.rings)

    @property
    def beads(self) -> Points:
        """The points that the file holds."""
        return self.points[: len(self.points) - self.added_points]

    @property
    def bonds(self) -> Pairs:
        """The two beads of each bond, from 0."""
        return neighbours(len(self.beads))[:-1] if self.is_open else neighbours(self.rings)

    @property
    def bond_lengths(self) -> NDArray[np.float64]:
        """The length of each of `bonds`."""
        return pair_distances(self.points, self.bonds)

    @property
    def ring_numbers(self) -> list[int]:
        """The ring of each point, from 1."""
        return [number for number, size in enumerate(self.rings, 1) for _ in range(size)]


Writable = Reading | Polygon


def require_closed(reading: Reading) -> None:
    """Refuse an open chain, and what may be one unless its ends are no further apart than its neighbours."""
    if reading.is_open:
        raise InputError(
            f"this is an open chain of {len(reading.beads)} beads, and a closed ring is needed here; "
            "`pearls identify` names its knot, `pearls run --knot-file` finds a necklace of that knot, "
            "and `pearls convert` keeps it open"
        )
    if reading.doubt:
        lengths, closing = reading.bond_lengths, np.cumsum(reading.rings) - 1
        if lengths[closing].max() > ALIKE * np.delete(lengths, closing).max():
            raise InputError(reading.doubt)


def as_reading(polygon: Writable) -> Reading:
    """Return what is to be saved in one form: a necklace, one ring, a list of rings, or a chain's beads."""
    if isinstance(polygon, Reading):
        if polygon.doubt:
            raise InputError(polygon.doubt)
        return (
            replace(polygon, points=polygon.beads, rings=(), added_points=0) if polygon.is_open else polygon
        )
    if isinstance(polygon, Necklace):
        reading = Reading(polygon.points, rings=polygon.rings, radii=polygon.radii)
        if polygon.bond_ratio == 1:
            return reading
        return replace(reading, bond_ratio=polygon.bond_ratio, bead_radius=1.0)
    points, rings = checked_polygon(polygon, None, "a polygon", "points", sys.maxsize)
    return Reading(points, rings=rings)
