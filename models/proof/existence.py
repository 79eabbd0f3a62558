"""The geometric proof: an exact necklace exists next to the given points, and ties the same knot.

Theorem. Let r_i be the given radii, or 1 for spheres, and m the least of them. If `prove` returns a Proof,
there are centres y_i at which neighbours in a ring touch exactly, every other pair has a spacing of at
least 2 + clearance_bound >= 2, and each y_i is within distance_bound <= 1e-4 m of the given point x_i.
The polygons x and y are the same knot or link in the same hand. The y_i meet each condition given,
with each container in some position. Those listed in `sites` lie on one FCC lattice. With a bond ratio R,
neighbours are instead exactly 2R apart, where R is the decimal that it prints as.

That the knot is the same needs no computation. Let P = (1 - s) a + s b and Q = (1 - t) c + t d lie on edges
of y with four different ends. |P - Q|^2 is a weighted mean of the four squared end distances less
s (1 - s) |a - b|^2 + t (1 - t) |c - d|^2. An end distance is at least the sum of its two radii, and an
edge's length is equal to it. Putting those sums in gives

    |P - Q|^2 >= ((1 - s) r_a - s r_b)^2 + ((1 - t) r_c - t r_d)^2 + 2 r(P) r(Q) >= 2 m^2,

where r(P) = (1 - s) r_a + s r_b. With t = 0 the same holds for a centre c and any edge that does not end at
it. On the straight path from y to x no point moves more than 1e-4 m. So no two such edges meet, and no edge
folds on to the next, which would put the far end of one on the other.

With a bond ratio, every end distance is at least the smaller of 2 and 2R, and the term taken off is at most
2 R^2. So |P - Q|^2 >= min(4, 4 R^2) - 2 R^2, which is at least 0.08 for R from 0.7 to 1.4.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from flint import arb

from models.conditions.built_in import Container, LeastAngle, decimal
from models.conditions.condition import Condition
from models.geometry import Points, non_neighbours
from models.necklace import BOND, TOLERANCE, Necklace
from models.proof import balls
from models.proof.balls import Enclosure, Undecided, working_precision
from models.proof.conditions import holds
from models.proof.lattice import lattice_polygons
from models.proof.part_lattice import part_lattices
from models.proof.placing import placed_on
from models.proof.refinement import refinements
from models.restraints import Restraints

MAX_DISTANCE = 1e-4  # of the least radius; an exact necklace further away than this is another necklace
NOISE_RATIO = 4  # rounding can shorten a contact somewhat more than it happened to change any bond
DEGREES_PER_LENGTH = 30  # about what the end of a bond turns it by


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


def prove(necklace: Necklace, conditions: Sequence[Condition] = ()) -> Proof | None:
    """Return a proof of this module's theorem, or None. An overlap beyond rounding is never repaired."""
    Restraints(tuple(conditions)).require_equal_spheres(necklace.radii)
    noise = rounding_noise(necklace)
    if not (necklace.bond_error <= 2 * MAX_DISTANCE and necklace.clearance >= -noise):
        return None
    if any(each.missed_by(necklace) > rounding_miss(necklace, each) for each in conditions):
        return None
    radius = necklace.least_radius
    with working_precision():
        on_lattice = _first_sound(
            chain(_lattice_claims(necklace, conditions), _part_lattice_claims(necklace, conditions)), radius
        )
        if on_lattice and on_lattice.clearance_bound >= necklace.clearance - noise:
            return on_lattice
        return _first_sound(_refined_claims(necklace, conditions), radius) or on_lattice


def prove_enclosure(enclosure: Enclosure, method: str) -> Proof | None:
    """Prove the theorem for the midpoints of an enclosure of one polygon whose bonds are exactly 2."""
    with working_precision():
        return _first_sound(
            [_claim(enclosure, balls.midpoints(enclosure), method, balls.clearance_bound(enclosure))]
        )


def rounding_noise(necklace: Necklace) -> float:
    """Return the largest overlap that rounded coordinates can explain, going by the bonds' own errors."""
    return TOLERANCE + NOISE_RATIO * necklace.bond_error


def rounding_miss(necklace: Necklace, condition: Condition) -> float:
    """Return the most by which they can explain a missed condition. A user's has no known scale."""
    per_length = DEGREES_PER_LENGTH if isinstance(condition, LeastAngle) else 1
    return TOLERANCE + per_length * NOISE_RATIO * necklace.bond_error


def _first_sound(claims: Iterable[Proof], radius: float = 1.0) -> Proof | None:
    limit = MAX_DISTANCE * radius
    return next((c for c in claims if c.clearance_bound >= 0 and c.distance_bound < limit), None)


def _refined_claims(necklace: Necklace, conditions: Sequence[Condition]) -> Iterator[Proof]:
    pairs = non_neighbours(necklace.rings)
    for enclosure in refinements(necklace):
        if _meets(enclosure, necklace, conditions):
            if necklace.has_radii:
                clearance = balls.spacing_clearance_bound(enclosure, pairs, necklace.ball_radii)
            else:
                clearance = balls.clearance_bound(enclosure, pairs)
            yield _claim(enclosure, necklace.points, "ball arithmetic on the refined points", clearance)


def _lattice_claims(necklace: Necklace, conditions: Sequence[Condition]) -> Iterator[Proof]:
    """Balls whose radii are all equal are covered too, as the spacing does not depend on scale."""
    points, radius = necklace.points, necklace.least_radius
    if (necklace.ball_radii != radius).any() or necklace.bond_ratio != 1:
        return
    for polygon in lattice_polygons(points / radius, necklace.rings):
        method, clearance = f"integers on the {polygon.lattice} lattice", polygon.clearance_bound()
        sites = tuple(range(len(points))) if polygon.lattice == "FCC" and not necklace.has_radii else ()
        if _meets(enclosure := placed_on(polygon.enclosure() * radius, points), necklace, conditions):
            yield _claim(enclosure, points, method, clearance, sites)
        elif planes := [each for each in conditions if isinstance(each, Container) and len(each.axes) == 1]:
            # Whole layers can touch both planes, which only integers can tell from an overlap.
            enclosure = placed_on(polygon.enclosure(), points, up := polygon.vertical(points))
            fits = all(polygon.spans_at_most(up, decimal(each.size) - 2) for each in planes)
            if fits and _meets(enclosure, necklace, [each for each in conditions if each not in planes]):
                yield _claim(enclosure, points, method, clearance, sites)


def _part_lattice_claims(necklace: Necklace, conditions: Sequence[Condition]) -> Iterator[Proof]:
    if necklace.has_radii or necklace.bond_ratio != 1:
        return
    points = necklace.points
    for polygon in part_lattices(points, necklace.rings):
        try:
            built = polygon.enclosure()
        except Undecided:
            continue
        if _meets(enclosure := placed_on(built, points), necklace, conditions):
            method = "exact arithmetic on the FCC lattice and ball arithmetic off it"
            yield _claim(enclosure, points, method, polygon.clearance_bound(built), polygon.sites)


def _meets(enclosure: Enclosure, necklace: Necklace, conditions: Sequence[Condition]) -> bool:
    return all(holds(condition, enclosure, necklace.rings) for condition in conditions)


def _claim(
    enclosure: Enclosure, points: Points, method: str, clearance: float, sites: tuple[int, ...] = ()
) -> Proof:
    return Proof(
        method, clearance, balls.distance_bound(enclosure, points), balls.midpoints(enclosure), sites
    )
