"""The necklace and its measures. These are floating-point figures; `models.proof` gives the rigorous ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.errors import InputError, require_one_ring
from models.geometry import (
    MAX_COORDINATE,
    Pairs,
    Points,
    Rings,
    checked_polygon,
    edge_distances,
    neighbours,
    non_neighbours,
    pair_distances,
    real_array,
    split_rings,
)
from models.units import BOND, TOLERANCE

Radii = NDArray[np.float64]

CONTACT_GAP = 1e-6  # pairs within this of the least distance are contacts
BOND_RATIOS = 0.7, 1.4  # at √2 a bond is so long that another can pass through it
MAX_SPHERES = 2000  # the measures look at all pairs, which takes about a second here


@dataclass(frozen=True, eq=False, init=False)
class Necklace:
    """Closed chains of balls, given by their centres. They may overlap: ask `is_valid`.

    `points` is a list with an array of x, y, z rows for each ring, or one such array. That is one ring,
    unless `rings` gives the sizes of several, whose centres then come one ring after another.
    With no `radii` the balls are unit spheres. With them, the measures between balls are in terms of the
    *spacing* √((d² - (r - s)²) / rs) of two balls whose centres are d apart. That is 2 where they touch, is
    d itself for unit spheres, and is kept by scaling and by Möbius maps.
    With a `bond_ratio` R, bonds are 2R long. The spheres keep their radius of 1, and neighbours may overlap.

    A necklace never changes, and its measures are floating-point figures: `verify` gives rigorous ones.
    """

    points: Points  # the centres of all rings, as one read-only array with a row for each ball
    rings: Rings  # how many balls each ring has
    radii: Radii | None  # None for unit spheres; `ball_radii` has numbers for those too
    bond_ratio: float  # the length of a bond in diameters, from 0.7 to 1.4; 1 where neighbours touch

    def __init__(
        self,
        points: ArrayLike | Sequence[ArrayLike],
        rings: Sequence[int] | None = None,
        radii: ArrayLike | None = None,
        bond_ratio: float = 1.0,
    ) -> None:
        centres, sizes = checked_polygon(points, rings, "a necklace", "spheres", MAX_SPHERES)
        centres.flags.writeable = False
        vars(self).update(
            points=centres,
            rings=sizes,
            radii=None if radii is None else _checked_radii(radii, len(centres)),
            bond_ratio=checked_bond_ratio(bond_ratio),
        )
        if radii is not None and bond_ratio != 1:
            raise InputError("a bond ratio is for equal spheres, and these balls have radii")

    def __repr__(self) -> str:
        rings = f" in {len(self.rings)} rings" if self.is_link else ""
        bonds = "" if self.bond_ratio == 1 else f", bond ratio {self.bond_ratio}"
        return f"Necklace({self.spheres} {self.noun}{rings}{bonds}, clearance {self.clearance:.9f})"

    def _repr_svg_(self) -> str:
        """Let a notebook show the necklace."""
        from models.drawing.svg import necklace_svg

        return necklace_svg(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Necklace) and self.identity() == other.identity()

    def __hash__(self) -> int:
        return hash(self.identity())

    def __reduce__(self) -> tuple[type["Necklace"], tuple[Points, Rings, Radii | None, float]]:
        return Necklace, (self.points, self.rings, self.radii, self.bond_ratio)

    @property
    def spheres(self) -> int:
        """How many spheres or balls it has, in all its rings."""
        return len(self.points)

    @property
    def polygons(self) -> list[Points]:
        """The centres of each ring."""
        return split_rings(self.points, self.rings)

    @property
    def is_link(self) -> bool:
        """Whether it has more than one ring."""
        return len(self.rings) > 1

    @property
    def has_radii(self) -> bool:
        """Whether it is of balls whose sizes are free, even if they happen to be equal."""
        return self.radii is not None

    @property
    def ball_radii(self) -> Radii:
        """The radius of every ball, which is 1 for unit spheres."""
        return np.ones(self.spheres) if self.radii is None else self.radii

    @property
    def least_radius(self) -> float:
        """The radius of the smallest ball: the length by which a move of the centres is small or large."""
        return float(self.ball_radii.min())

    @property
    def noun(self) -> str:
        """What a message calls its parts: "spheres", or "balls" if they have radii."""
        return "balls" if self.has_radii else "spheres"

    @property
    def bond(self) -> float:
        """The spacing that neighbours should have: 2, times the bond ratio."""
        return BOND * self.bond_ratio

    @cached_property
    def bond_error(self) -> float:
        """The worst difference between the spacing of two neighbours and `bond`."""
        return float(np.abs(self.spacings(neighbours(self.rings)) - self.bond).max())

    @cached_property
    def least_distance(self) -> float:
        """The least spacing of balls that are not neighbours; infinite for a triangle."""
        return float(self.spacings(non_neighbours(self.rings)).min(initial=math.inf))

    @property
    def clearance(self) -> float:
        """The least distance minus 2; negative when spheres overlap."""
        return self.least_distance - BOND

    @property
    def inversive_distance(self) -> float:
        """The least (d² - r² - s²) / 2rs over balls that are not neighbours. They are apart from 1 on."""
        return self.least_distance**2 / 2 - 1

    @cached_property
    def edge_distance(self) -> float:
        """The least distance between edges that share no vertex; infinite for a triangle."""
        distances = edge_distances(self.points, non_neighbours(self.rings), self.rings)
        return float(distances.min(initial=math.inf))

    @cached_property
    def is_valid(self) -> bool:
        """Whether the bonds have their length and no other spheres overlap, both to within `TOLERANCE`."""
        return self.bond_error <= TOLERANCE and self.clearance >= -TOLERANCE

    def spacings(self, pairs: Pairs) -> NDArray[np.float64]:
        """Return the spacing of each pair. It is 0 where one ball lies inside the other."""
        distances = pair_distances(self.points, pairs)
        if self.radii is None:
            return distances
        r, s = self.radii[pairs.T]
        return np.sqrt(np.maximum(distances**2 - (r - s) ** 2, 0.0) / (r * s))

    def pairs_within(self, distance: float) -> Pairs:
        """Return the pairs of non-neighbours whose spacing is at most `distance`."""
        pairs = non_neighbours(self.rings)
        return pairs[self.spacings(pairs) <= distance]

    def contacts(self) -> Pairs:
        """Return the pairs that set the clearance: those that would touch first if the spheres grew."""
        return self.pairs_within(self.least_distance + CONTACT_GAP)

    def moved_to(self, points: ArrayLike) -> "Necklace":
        """Return the same rings, radii and bond ratio with other centres."""
        return Necklace(points, self.rings, self.radii, self.bond_ratio)

    def with_radii(self) -> "Necklace":
        """Return it as balls whose sizes are free. Unit spheres get radius 1."""
        return self if self.has_radii else Necklace(self.points, self.rings, self.ball_radii, self.bond_ratio)

    def mirror(self) -> "Necklace":
        """Return its mirror image in the plane z = 0."""
        return self.moved_to(self.points * (1, 1, -1))

    def identity(self) -> tuple[bytes, Rings, bytes | None, float]:
        """Return all that tells it from another necklace."""
        radii = None if self.radii is None else self.radii.tobytes()
        return (self.points + 0.0).tobytes(), self.rings, radii, self.bond_ratio  # + 0.0 turns -0.0 into 0.0


Polygon = Necklace | ArrayLike | Sequence[ArrayLike]  # the last has one array for each ring


def checked_bond_ratio(ratio: object) -> float:
    least, most = BOND_RATIOS
    if isinstance(ratio, bool) or not isinstance(ratio, Real) or ratio < least or not ratio <= most:
        raise InputError(f"the bond ratio must be a number from {least} to {most}, not {ratio!r:.60}")
    return float(ratio)


def _checked_radii(given: ArrayLike, count: int) -> Radii:
    radii = real_array(given, "radii must be numbers")
    if radii.shape != (count,):
        raise InputError(f"{count} balls need {count} radii, not an array of shape {radii.shape}")
    if len(bad := np.flatnonzero(~((radii >= 1 / MAX_COORDINATE) & (radii <= MAX_COORDINATE)))):
        raise InputError(
            f"a radius is a number from 1e-50 to 1e50, and ball {bad[0] + 1} has {radii[bad[0]]:g}"
        )
    radii.flags.writeable = False
    return radii


def require_pearl_knot(necklace: Necklace, feature: str) -> None:
    """Refuse a link, balls with radii or another bond ratio, for a feature that handles none of them."""
    require_one_ring(len(necklace.rings), feature)
    if necklace.has_radii:
        raise InputError(f"only equal spheres can be used for {feature}, and these balls have radii")
    if necklace.bond_ratio != 1:
        raise InputError(
            f"only spheres that touch can be used for {feature}, and the bond ratio is {necklace.bond_ratio}"
        )


def as_necklace(polygon: Polygon) -> Necklace:
    """Return a Necklace as it is, and make one of an array of centres or of a list of rings."""
    return polygon if isinstance(polygon, Necklace) else Necklace(polygon)


def with_bond_ratio(necklace: Necklace, ratio: float | None) -> Necklace:
    """Say how long the bonds of these very centres should be. None leaves that as it is."""
    if ratio is None or ratio == necklace.bond_ratio:
        return necklace
    if necklace.bond_ratio != 1:
        raise InputError(f"the necklace has the bond ratio {necklace.bond_ratio}, not {ratio}")
    return Necklace(necklace.points, necklace.rings, necklace.radii, ratio)


def rescaled(necklace: Necklace, ratio: float) -> Necklace:
    """Scale the centres from their own bond ratio to another. The spheres keep their size."""
    if ratio == necklace.bond_ratio:
        return necklace
    return Necklace(necklace.points * (ratio / necklace.bond_ratio), necklace.rings, necklace.radii, ratio)


def binary_unit(necklace: Necklace) -> float:
    """Return the power of two nearest the radii's geometric mean. To divide by it changes no digit."""
    return 2.0 ** round(float(np.log2(necklace.ball_radii).mean()))


def scaled(necklace: Necklace, factor: float) -> Necklace:
    """Scale the centres and the radii alike. Unit spheres get radii, unless the factor is 1."""
    if factor == 1:
        return necklace
    return Necklace(necklace.points * factor, necklace.rings, necklace.ball_radii * factor)
