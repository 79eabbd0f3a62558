"""The rational-angle form of a necklace (Klotz 2026, Appendix B): a finite, exact description."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np
from flint import arb, fmpq

from models.errors import InputError
from models.geometry import Points
from models.necklace import BOND, MAX_SPHERES, Necklace, Polygon, as_necklace, require_pearl_knot
from models.proof import balls
from models.proof.balls import Enclosure, Undecided, Vector, working_precision
from models.proof.existence import Proof, prove, prove_enclosure
from models.proof.refinement import MAX_SHIFT, good_starts

Pair = tuple[Fraction, Fraction]

KEPT_CLEARANCE = 0.99  # the share of the clearance that rounding the angles must keep
DENOMINATORS = [2**power for power in range(2, 32)]  # the last resolves angles more finely than a float


@dataclass(frozen=True)
class RationalAngles:
    """One pair (a, b) a bond, which is 2 (cos πa cos πb, sin πa cos πb, sin πb).

    The first centre is the origin. The last two pairs only choose the side on which the chain closes:
    their bonds are bent to fit the gap exactly.
    """

    pairs: tuple[Pair, ...]  # of fractions, in half turns

    def __post_init__(self) -> None:
        try:
            pairs = tuple((Fraction(a), Fraction(b)) for a, b in self.pairs)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise InputError(f"rational angles must be pairs of fractions: {error}") from error
        if not 3 <= len(pairs) <= MAX_SPHERES:
            raise InputError(f"a necklace has 3 to {MAX_SPHERES} pairs of angles, not {len(pairs)}")
        object.__setattr__(self, "pairs", pairs)

    def necklace(self) -> Necklace:
        """Return the exact centres, rounded to floats. They may overlap: ask `verify`."""
        return Necklace(balls.midpoints(_enclose(self)))


def prove_angles(angles: RationalAngles) -> Proof | None:
    """Return a proof that the polygon which the angles define is itself a necklace, or None."""
    return prove_enclosure(_enclose(angles), "ball arithmetic on the rational angles")


def to_rational_angles(necklace: Polygon) -> RationalAngles:
    """Return angles with small denominators that provably keep the knot and 99% of the clearance.

    The necklace is moved to start at the origin, and starts from another sphere if its last two bonds
    are nearly collinear.
    """
    given = as_necklace(necklace)
    require_pearl_knot(given, "rational angles")
    proof = prove(given)
    if proof is None or not proof.clearance_bound > 0:
        raise InputError(
            "rational angles need a necklace with bonds of 2 and a provably positive clearance; this one has "
            f"clearance {given.clearance:.3g} and bond error {given.bond_error:.3g}. Polishing it may help"
        )
    centres = np.roll(proof.centres, -good_starts(proof.centres)[0], axis=0)
    centres = centres - centres[0]
    for denominator in DENOMINATORS:
        angles = RationalAngles(tuple(_aim(centres, denominator)))
        if _keeps(angles, centres, KEPT_CLEARANCE * proof.clearance_bound):
            return angles
    raise InputError(f"the clearance {given.clearance:.3g} is too small to survive rounding the angles")


def _enclose(angles: RationalAngles) -> Enclosure:
    with working_precision():
        bonds = [_bond(pair) for pair in angles.pairs]
        chain = list(accumulate(bonds[:-2], initial=balls.as_balls(np.zeros(3))))
        try:
            return balls.close_chain(chain, side=bonds[-2] - bonds[-1])
        except Undecided as error:
            raise InputError(f"the last two pairs of angles cannot close the necklace: {error}") from error


def _bond(pair: Pair) -> Vector:
    (sin_a, cos_a), (sin_b, cos_b) = (arb.sin_cos_pi_fmpq(fmpq(*(x % 2).as_integer_ratio())) for x in pair)
    return np.array([BOND * cos_a * cos_b, BOND * sin_a * cos_b, BOND * sin_b], dtype=object)


def _aim(centres: Points, denominator: int) -> Iterator[Pair]:
    """Round each bond's angles, aiming from where the rounded chain has got to, so errors do not pile up."""
    position = np.zeros(3)
    for target in np.roll(centres, -1, axis=0):
        x, y, z = target - position
        a, b = (
            Fraction(angle / math.pi).limit_denominator(denominator)
            for angle in (math.atan2(y, x), math.atan2(z, math.hypot(x, y)))
        )
        yield a, b
        turn, tilt = math.pi * a, math.pi * b
        level = math.cos(tilt)
        position += BOND * np.array([math.cos(turn) * level, math.sin(turn) * level, math.sin(tilt)])


def _keeps(angles: RationalAngles, centres: Points, clearance: float) -> bool:
    """Whether the angles are proved to have this clearance, and lie too near `centres` to be another knot."""
    try:
        enclosure = _enclose(angles)
    except InputError:
        return False
    with working_precision():
        near = balls.distance_bound(enclosure, centres) <= MAX_SHIFT
        return near and balls.clearance_bound(enclosure) >= clearance
