"""The geometric proof: an exact necklace exists next to the given points, and ties the same knot.

Theorem. Let r_i be the given radii, or 1 for spheres, and m the least of them. If `prove` returns a Proof,
there are centres y_i at which neighbours in a ring touch exactly, every other pair has a spacing of at
least 2 + clearance_bound >= 2, and each y_i is within distance_bound <= 1e-4 m of the given point x_i.
The polygons x and y are the same knot or link in the same hand. Given a height, the y_i span at most
height - 2 along z. Those listed in `sites` lie on one FCC lattice.

That the knot is the same needs no computation. Let P = (1 - s) a + s b and Q = (1 - t) c + t d lie on edges
of y with four different ends. |P - Q|^2 is a weighted mean of the four squared end distances less
s (1 - s) |a - b|^2 + t (1 - t) |c - d|^2. An end distance is at least the sum of its two radii, and an
edge's length is equal to it. Putting those sums in gives

    |P - Q|^2 >= ((1 - s) r_a - s r_b)^2 + ((1 - t) r_c - t r_d)^2 + 2 r(P) r(Q) >= 2 m^2,

where r(P) = (1 - s) r_a + s r_b. With t = 0 the same holds for a centre c and any edge that does not end at
it. On the straight path from y to x no point moves more than 1e-4 m. So no two such edges meet, and no edge
folds on to the next, which would put the far end of one on the other.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from flint import arb

from models.errors import InputError
from models.geometry import Points, non_neighbours
from models.necklace import BOND, TOLERANCE, Necklace
from models.proof import balls
from models.proof.balls import Enclosure, Undecided, working_precision
from models.proof.lattice import lattice_polygons
from models.proof.part_lattice import part_lattices
from models.proof.placing import placed_on
from models.proof.refinement import refinements
from models.restraints import exact_span, height_needed

MAX_DISTANCE = 1e-4  # of the least radius; an exact necklace further away than this is another necklace
NOISE_RATIO = 4  # rounding can shorten a contact somewhat more than it happened to change any bond


@dataclass(frozen=True, eq=False)
class Proof:
    """What is known about one exact necklace."""

    method: str
    clearance_bound: float
    distance_bound: float
    centres: Points  # the exact centres, rounded to floats
    sites: tuple[int, ...] = ()

    @property
    def inversive_distance_bound(self) -> float:
        """Bound from below the least inversive distance, which is half the squared spacing, less 1."""
        if self.clearance_bound == math.inf:
            return math.inf
        with working_precision():
            spacing = arb(self.clearance_bound) + BOND
            return max(balls.below(spacing * spacing / 2 - 1), 1.0)  # a proof has a spacing of at least 2


def prove(necklace: Necklace, height: float | None = None) -> Proof | None:
    """Return a proof of this module's theorem, or None. An overlap beyond rounding is never repaired."""
    if height is not None and necklace.has_radii:
        raise InputError("only equal spheres can be held to a height, and these balls have radii")
    noise = rounding_noise(necklace)
    if not (necklace.bond_error <= 2 * MAX_DISTANCE and necklace.clearance >= -noise):
        return None
    if height is not None and height_needed(necklace.points) > height + noise:
        return None
    radius = necklace.least_radius
    with working_precision():
        on_lattice = _first_sound(
            chain(_lattice_claims(necklace, height), _part_lattice_claims(necklace, height)), radius
        )
        if on_lattice and on_lattice.clearance_bound >= necklace.clearance - noise:
            return on_lattice
        return _first_sound(_refined_claims(necklace, height), radius) or on_lattice


def prove_enclosure(enclosure: Enclosure, method: str) -> Proof | None:
    """Prove the theorem for the midpoints of an enclosure of one polygon whose bonds are exactly 2."""
    with working_precision():
        return _first_sound(
            [_claim(enclosure, balls.midpoints(enclosure), method, balls.clearance_bound(enclosure))]
        )


def rounding_noise(necklace: Necklace) -> float:
    """Return the largest overlap that rounded coordinates can explain, going by the bonds' own errors."""
    return TOLERANCE + NOISE_RATIO * necklace.bond_error


def _first_sound(claims: Iterable[Proof], radius: float = 1.0) -> Proof | None:
    limit = MAX_DISTANCE * radius
    return next((c for c in claims if c.clearance_bound >= 0 and c.distance_bound < limit), None)


def _refined_claims(necklace: Necklace, height: float | None) -> Iterator[Proof]:
    pairs = non_neighbours(necklace.rings)
    for enclosure in refinements(necklace):
        if _fits(enclosure, height):
            if necklace.has_radii:
                clearance = balls.spacing_clearance_bound(enclosure, pairs, necklace.ball_radii)
            else:
                clearance = balls.clearance_bound(enclosure, pairs)
            yield _claim(enclosure, necklace.points, "ball arithmetic on the refined points", clearance)


def _lattice_claims(necklace: Necklace, height: float | None) -> Iterator[Proof]:
    """Balls whose radii are all equal are covered too, as the spacing does not depend on scale."""
    points, radius = necklace.points, necklace.least_radius
    if (necklace.ball_radii != radius).any():
        return
    for polygon in lattice_polygons(points / radius, necklace.rings):
        method, clearance = f"integers on the {polygon.lattice} lattice", polygon.clearance_bound()
        sites = tuple(range(len(points))) if polygon.lattice == "FCC" and not necklace.has_radii else ()
        if _fits(enclosure := placed_on(polygon.enclosure() * radius, points), height):
            yield _claim(enclosure, points, method, clearance, sites)
        elif height is not None and polygon.spans_at_most(up := polygon.vertical(points), exact_span(height)):
            yield _claim(placed_on(polygon.enclosure(), points, up), points, method, clearance, sites)


def _part_lattice_claims(necklace: Necklace, height: float | None) -> Iterator[Proof]:
    if necklace.has_radii:
        return
    points = necklace.points
    for polygon in part_lattices(points, necklace.rings):
        try:
            built = polygon.enclosure()
        except Undecided:
            continue
        if _fits(enclosure := placed_on(built, points), height):
            method = "exact arithmetic on the FCC lattice and ball arithmetic off it"
            yield _claim(enclosure, points, method, polygon.clearance_bound(built), polygon.sites)


def _fits(enclosure: Enclosure, height: float | None) -> bool:
    return height is None or balls.spans_at_most(enclosure, exact_span(height))


def _claim(
    enclosure: Enclosure, points: Points, method: str, clearance: float, sites: tuple[int, ...] = ()
) -> Proof:
    return Proof(
        method, clearance, balls.distance_bound(enclosure, points), balls.midpoints(enclosure), sites
    )
