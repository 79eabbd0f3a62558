"""What a file holds: closed polygons of any number of points, and the radii of their balls if it has any."""

import sys
from dataclasses import dataclass, replace

from models.geometry import Points, Rings, checked_polygon, split_rings
from models.necklace import Necklace, Polygon, Radii, as_necklace
from models.proof.angles import RationalAngles


@dataclass(frozen=True, eq=False)
class Reading:
    """A closed polygon, or those of a link, with a notice of each thing that the reader assumed or left out.

    As in a Necklace, `points` holds one ring after another, and `rings` gives their sizes.
    """

    points: Points
    notices: tuple[str, ...] = ()
    angles: RationalAngles | None = None  # the exact form, if the file gave one
    rings: Rings = ()
    radii: Radii | None = None  # only of balls of free sizes
    added_points: int = 0  # the last so many are not in the file: they close an open chain outward
    bond_ratio: float | None = None  # if the file states one
    bead_radius: float | None = None  # if the file gives all beads one, or implies 1 by its bond ratio

    def __post_init__(self) -> None:
        vars(self)["rings"] = self.rings or (len(self.points),)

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
        return split_rings(self.points, self.rings)

    @property
    def ring_numbers(self) -> list[int]:
        """The ring of each point, from 1."""
        return [number for number, size in enumerate(self.rings, 1) for _ in range(size)]


Writable = Reading | Polygon


def as_reading(polygon: Writable) -> Reading:
    """Return a necklace, the points of one ring, or a list of those of each ring, in one form."""
    if isinstance(polygon, Reading):
        return polygon
    if isinstance(polygon, Necklace) or getattr(polygon, "ndim", 0) == 3:  # refused if it could be frames
        necklace = as_necklace(polygon)
        reading = Reading(necklace.points, rings=necklace.rings, radii=necklace.radii)
        if necklace.bond_ratio == 1:
            return reading
        return replace(reading, bond_ratio=necklace.bond_ratio, bead_radius=1.0)
    points, rings = checked_polygon(polygon, None, "a polygon", "points", sys.maxsize)
    return Reading(points, rings=rings)
