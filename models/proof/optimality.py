"""The proof that a polygon is a local optimum of the least distance, among polygons with bonds of 2.

Theorem. If `certify_optimum` returns a proved Certificate, there is a polygon y with every bond exactly 2
whose coordinates and least distance are those of the certificate, to one unit in the last decimal. Every
such polygon near enough to y has a smaller least distance, unless a rigid motion puts its spheres on
those of y, the free spheres apart. So y is a local optimum, and a strict one if no sphere is free.

Proof. Keep only the held spheres, and the bonds and contacts between them; fewer constraints can only
raise the optimum. Put one at the origin, one on the x axis and one in the xy plane, which a rigid motion
does to any polygon nearby. Krawczyk's test encloses a solution of the KKT equations. Its contacts have
positive multipliers, and the Hessian of the Lagrangian is negative definite on the tangent space of the
constraints. These are the second-order sufficient conditions for a strict local maximum. A second test
places the free spheres with exact bonds, and every pair that is not a contact is strictly further apart.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from flint import arb, arb_mat, ctx
from numpy.typing import NDArray

from models.errors import InputError
from models.geometry import Pairs, Points, neighbours, non_neighbours, pair_squares
from models.necklace import BOND, Necklace, Polygon, as_necklace, require_pearl_knot
from models.proof.balls import Enclosure, Undecided, as_balls, midpoints
from models.proof.existence import MAX_DISTANCE
from models.proof.kkt import Framework
from models.proof.krawczyk import Balls, enclose_zero, is_positive_definite

MAX_SPHERES = 150  # the matrices of balls are dense
MAX_DECIMALS = 1000
SPARE_DECIMALS = 10  # from the printed digits to the free spheres' box, to the held ones', to the precision
NEGLIGIBLE = 1e-7  # a smaller multiplier or singular value is taken for zero; that only steers the proof
FIRM = 100 * MAX_DISTANCE  # the gauge's spheres are this far off the origin and the axis, and so stay off
STIFFNESSES = (1e2, 1e4, 1e6, 1e8)  # tried for c in the second-order test


@dataclass(frozen=True)
class Certificate:
    """What is proved of a local optimum. Spheres count from 0 in the fields, and from 1 in `reason`."""

    proved: bool  # otherwise only `reason` and `contacts` are set
    reason: str  # the statement, or what blocks its proof
    contacts: tuple[tuple[int, int], ...]  # the pairs at the least distance
    free_spheres: tuple[int, ...] = ()  # they carry no force, and can move without changing the optimum
    least_distance: Decimal | None = None  # like the centres, good to one unit in its last decimal
    centres: tuple[tuple[Decimal, ...], ...] = ()  # after a rigid motion of the given ones
    multipliers: tuple[float, ...] = ()  # of the contacts; they sum to 1

    @property
    def strict(self) -> bool:
        """Whether it is proved that every other polygon nearby is worse, rigid motions apart."""
        return self.proved and not self.free_spheres


def certify_optimum(necklace: Polygon, decimals: int = 50) -> Certificate:
    """Prove that a local optimum of the least distance lies next to a polished polygon, or say why not.

    The polygon is one ring of unit spheres, which may overlap. The optimum is given to so many `decimals`.
    """
    given = as_necklace(necklace)
    require_pearl_knot(given, "a certificate of a local optimum")
    if not 4 <= given.spheres <= MAX_SPHERES:
        raise InputError(f"an optimum can be certified for 4 to {MAX_SPHERES} spheres, not {given.spheres}")
    if not isinstance(decimals, int) or not 1 <= decimals <= MAX_DECIMALS:
        raise InputError(f"decimals must be a whole number from 1 to {MAX_DECIMALS}, not {decimals!r}")
    contacts = tuple((i, j) for i, j in given.contacts().tolist())
    try:
        with ctx.workprec(math.ceil((decimals + 5 * SPARE_DECIMALS) * math.log2(10))):
            return _prove(given, contacts, decimals)
    except Undecided as obstacle:
        return Certificate(False, f"not proved: {obstacle}", contacts)


def _prove(given: Necklace, contacts: tuple[tuple[int, int], ...], decimals: int) -> Certificate:
    if not given.bond_error <= 2 * MAX_DISTANCE:
        raise Undecided(f"a bond differs from 2 by {given.bond_error:.3g}")
    bonds = neighbours(given.spheres)
    held = _held_spheres(Framework(given.points, np.arange(given.points.size), bonds, np.array(contacts)))
    points, moving = _in_gauge(given.points, held)
    is_held = np.isin(bonds, held).all(axis=1)
    core = Framework(points, moving, bonds[is_held], np.array(contacts))
    guess = np.concatenate([points.ravel()[moving], [given.least_distance**2], _multipliers(core)])
    radius = arb(10) ** -(decimals + 2 * SPARE_DECIMALS)
    unknowns = enclose_zero(core.equations, core.jacobian, guess, radius)
    centres, s, multipliers = core.split(unknowns)
    pressures = multipliers[len(core.bonds) :]
    _require(pressures > 0, core.contacts, "the multiplier of the contact {} is not positive")
    _require_second_order(core, centres, multipliers)
    free = np.setdiff1d(np.arange(given.spheres), held)
    centres = _with_free_spheres(centres + arb(0), free, bonds[~is_held], radius * 10**SPARE_DECIMALS)
    _require_slack(centres, s, contacts)
    if not np.abs(midpoints(centres) - points).max() <= MAX_DISTANCE:
        raise Undecided(f"the optimum is more than {MAX_DISTANCE:g} away; polish the polygon first")
    return Certificate(
        True,
        _statement(free),
        contacts,
        tuple(free.tolist()),
        _decimal(s.sqrt(), decimals),
        tuple(tuple(_decimal(ball, decimals) for ball in centre) for centre in centres),
        tuple(float(pressure) for pressure in pressures),
    )


def _multipliers(framework: Framework) -> NDArray[np.float64]:
    """Return the multipliers that balance the forces, if there is exactly one such set."""
    gradients = framework.gradients(framework.base)
    load = -np.eye(gradients.shape[1])[-1]
    multipliers, _, rank, _ = np.linalg.lstsq(gradients.T, load, rcond=NEGLIGIBLE)
    if np.abs(multipliers @ gradients - load).max() > MAX_DISTANCE:
        raise Undecided(
            "no multipliers balance the contacts, so this is no optimum; polish the polygon first"
        )
    if rank < len(gradients):
        raise Undecided(f"dependent contacts: {len(gradients)} bonds and contacts have rank {rank}")
    return multipliers


def _held_spheres(whole: Framework) -> NDArray[np.intp]:
    multipliers = _multipliers(whole)
    pressures = multipliers[len(whole.bonds) :]
    _require(pressures > -NEGLIGIBLE, whole.contacts, "the contact {} has a negative multiplier")
    _require(pressures > NEGLIGIBLE, whole.contacts, "the contact {} has a zero multiplier")
    return np.unique(whole.pairs[np.abs(multipliers) > NEGLIGIBLE])


def _in_gauge(points: Points, held: NDArray[np.intp]) -> tuple[Points, NDArray[np.intp]]:
    """Move the polygon rigidly so that six coordinates are zero. Return it, and the held spheres' others."""
    shifted = points - points[held[0]]
    normals = np.cross(shifted[held[1]], shifted[held])
    widest = np.linalg.norm(normals, axis=1).argmax()
    length = np.linalg.norm(shifted[held[1]])
    if not (length > FIRM and np.linalg.norm(normals[widest]) > FIRM * length):
        raise Undecided("the spheres that carry force lie on one line")
    axes = np.array([shifted[held[1]], np.cross(normals[widest], shifted[held[1]]), normals[widest]])
    turned = shifted @ (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T
    pinned = 3 * held[[0, 0, 0, 1, 1, widest]] + (0, 1, 2, 1, 2, 2)
    turned.flat[pinned] = 0
    return turned, np.setdiff1d(_coordinates(held), pinned)


def _require_second_order(core: Framework, centres: Enclosure, multipliers: Balls) -> None:
    """If c J'J - H is positive definite, the Hessian H is negative on the kernel of the gradients J."""
    gradients = arb_mat(core.gradients(centres).tolist())
    stiffness, hessian = gradients.transpose() * gradients, arb_mat(core.hessian(multipliers).tolist())
    if not any(is_positive_definite(stiffness * c - hessian) for c in STIFFNESSES):
        flexes = gradients.ncols() - gradients.nrows()
        raise Undecided(f"the second-order condition fails on the tangent space, of dimension {flexes}")


def _require_slack(centres: Enclosure, s: arb, contacts: tuple[tuple[int, int], ...]) -> None:
    pairs = non_neighbours(len(centres))
    others = pairs[[tuple(pair) not in contacts for pair in pairs.tolist()]]
    _require(pair_squares(centres, others) > s, others, "the pair {} is not strictly slack")


def _with_free_spheres(centres: Enclosure, free: NDArray[np.intp], bonds: Pairs, radius: arb) -> Enclosure:
    """Shift the free spheres along the gradients of their bonds until those are exact."""
    if not len(free):
        return centres
    loose = Framework(centres, _coordinates(free), bonds, bonds[:0])
    directions = as_balls(loose.gradients(midpoints(centres))[:, :-1].T)

    def placed(shifts: Balls) -> Enclosure:
        moved = centres.copy()
        moved[free] += (directions @ shifts).reshape(-1, 3)
        return moved

    shifts = enclose_zero(
        lambda shifts: pair_squares(placed(shifts), bonds) - BOND**2,
        lambda shifts: loose.gradients(placed(shifts))[:, :-1] @ directions,
        np.zeros(len(bonds)),
        radius,
    )
    return placed(shifts)


def _coordinates(spheres: NDArray[np.intp]) -> NDArray[np.intp]:
    return (3 * spheres[:, None] + np.arange(3)).ravel()


def _require(holds: NDArray[np.bool_], pairs: Pairs, fault: str) -> None:
    if not holds.all():
        first, second = pairs[holds.argmin()] + 1
        raise Undecided(fault.format(f"of spheres {first} and {second}"))


def _decimal(ball: arb, decimals: int) -> Decimal:
    """Return a decimal that is within one unit in its last place of the whole ball."""
    scaled = ball * 10**decimals
    units = (scaled.mid() + 0.5).floor().unique_fmpz()
    if units is None or not abs(scaled - units) < 1:
        raise Undecided("the enclosure is too wide for the digits")
    return Decimal(f"{units}e-{decimals}")


def _statement(free: NDArray[np.intp]) -> str:
    if not len(free):
        return "a strict local optimum up to rigid motions"
    names = ", ".join(str(sphere + 1) for sphere in free)
    return f"a local optimum, strict up to rigid motions and the play of its free spheres ({names})"
