"""Brings a polygon to the scale of a necklace, where its file shows which that is."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from models.errors import InputError
from models.formats.polygon import Reading
from models.formats.radii import KEPT_RADIUS
from models.geometry import Pairs, Points, neighbours, pair_distances, pair_squares
from models.necklace import BOND, BOND_RATIOS, TOLERANCE, checked_bond_ratio

LOST_DIGIT = 10  # a file that was rounded and then halved shows one more digit than it knows
COARSEST = 0.01  # bonds further than this share from their mean are unequal, however few the digits
NEARLY = 0.1  # bonds within this share of their mean were probably meant to be equal
RATIO_DIGITS = 4  # a file with six decimals shows its ratio to about five
SAMPLE = 1000  # this many points show how many digits a file has


def with_ratio(reading: Reading, bond_ratio: float | None) -> Reading:
    """Add the ratio that a user gives. It must agree with one that the file states."""
    if bond_ratio is None or (ratio := checked_bond_ratio(bond_ratio)) == (reading.bond_ratio or 1):
        return reading
    if reading.bond_ratio:
        raise InputError(f"the file states the bond ratio {reading.bond_ratio}, and {ratio} was asked for")
    if reading.radii is not None and reading.bead_radius is None:
        raise InputError("a bond ratio is for equal spheres, and these balls have radii")
    notices = tuple(notice for notice in reading.notices if not notice.startswith(KEPT_RADIUS))
    return replace(reading, notices=notices, angles=None, radii=None, bond_ratio=ratio)


def to_unit_spheres(reading: Reading) -> tuple[Reading, tuple[str, ...]]:
    """Return the polygon at the scale where spheres have radius 1, and a notice of what was done.

    With a bond ratio, the beads' own radius sets the scale if it is known, and otherwise the mean bond.
    Without one, only equal bonds do. Balls with radii keep their scale.
    """
    ratio, radius = reading.bond_ratio, reading.bead_radius
    if reading.radii is not None or (ratio and radius == 1):
        return reading, ()
    if ratio and radius:
        points, notices = reading.points / radius, (f"rescaled from beads of radius {radius:.12g} to 1",)
        return replace(reading, points=points, bead_radius=1.0), notices
    wanted, lengths = BOND * (ratio or 1), reading.bond_lengths
    points, rescaled = to_bond_length(reading.points, reading.bonds, wanted)
    if (
        ratio
        and points is reading.points
        and (bond := lengths.mean())
        and abs(bond - wanted) > NEARLY * wanted
    ):
        points = points * (wanted / bond)
        rescaled = (f"rescaled from unequal bonds, of {bond:.6g} on average, to {wanted:.12g}",)
    return replace(reading, points=points, bead_radius=None), rescaled


def fitting_ratio(reading: Reading, bond: float) -> float | None:
    """Return the mean bond in diameters, if that is a bond ratio. A file that states its ratio suggests none.

    Beads of no stated size are tried with a diameter of 1, as in a simulation, and of 2.
    """
    if reading.bond_ratio or (reading.radii is not None and not reading.bead_radius):
        return None
    diameters = [2 * reading.bead_radius] if reading.bead_radius else [1.0, BOND]
    ratios = (round(bond / diameter, RATIO_DIGITS) for diameter in diameters)
    return next((ratio for ratio in ratios if BOND_RATIOS[0] <= ratio <= BOND_RATIOS[1]), None)


def to_bond_length(
    points: Points, bonds: Pairs | None = None, wanted: float = BOND
) -> tuple[Points, tuple[str, ...]]:
    """Return the points, rescaled if their bonds are equal and not as wanted, and a notice of that."""
    bonds = neighbours(len(points)) if bonds is None else bonds
    lengths = pair_distances(points, bonds)
    bond = float(lengths.mean())
    spread = float(np.abs(lengths - bond).max())
    rounding = math.sqrt(3) * _resolution(points)  # what rounding both of its ends can do to a bond
    if bond == 0 or abs(bond - wanted) <= max(min(rounding, COARSEST * bond), spread, TOLERANCE):
        return points, ()
    if spread <= max(min(LOST_DIGIT * rounding, COARSEST * bond), TOLERANCE * bond):
        return _rescaled(points, bonds, bond, wanted), (
            f"rescaled from bond length {bond:.12g} to {wanted:.12g}",
        )
    if spread <= NEARLY * bond and abs(bond - wanted) > NEARLY * wanted:
        span = f"{lengths.min():.12g} to {lengths.max():.12g}"
        return points, (f"not rescaled to bond length {wanted:.12g}: the bonds are unequal, from {span}",)
    return points, ()


def _rescaled(points: Points, bonds: Pairs, bond: float, wanted: float) -> Points:
    squares = pair_squares(points, bonds)
    if (squares == squares[0]).all() and (2 * points == np.round(2 * points)).all():
        # A lattice polygon. The root is the only rounding, so each result is the nearest float.
        return np.copysign(np.sqrt((wanted * points) ** 2 / squares[0]), points)
    return points * (wanted / bond)


def _resolution(points: Points) -> float:
    """Return the place value of the last digit, for fixed decimals or fixed significant digits alike.

    Whole numbers are taken as exact.
    """
    if (points == np.round(points)).all():
        return 0.0
    values = [Decimal(repr(value)) for value in points[:SAMPLE].ravel().tolist()]
    digits = max(len(value.as_tuple().digits) for value in values)
    largest = float(np.abs(points).max())
    resolution = 10.0 ** (Decimal(largest).adjusted() - digits + 1)
    if largest < np.finfo(np.float32).max.item() and (points == points.astype(np.float32)).all():
        return max(resolution, float(np.spacing(np.float32(largest))))
    return resolution
