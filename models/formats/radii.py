"""Decides whether the numbers beside the centres are the radii of balls of free sizes."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from models.formats.cells import to_number
from models.formats.parsed import Fault, Parsed, Row
from models.geometry import MAX_COORDINATE, Pairs, Points, pair_distances
from models.necklace import Radii

TANGENT = 0.01  # relative; allows for a file with three digits
CLOSE_FIT = 0.1  # of `TANGENT`, for a column that has another name or none, and might be anything
SINGLE = 1e-6  # relative; the error of a number in single precision
FOURTH_COLUMN = "read the fourth number of each point as its radius, since neighbours then touch"
KEPT_RADIUS = "kept the radius"
_RADIUS = re.compile(r"(?:(?:ball|sphere|bead|atom)[\W_]*)?(?:r|rad|radius|radii|(diam|diameters?))[:=]?")


def radius_column(names: Sequence[str]) -> tuple[int, float] | None:
    """Return the place of the name that gives the balls' sizes, and the factor that makes radii of them."""
    plain = [name.lower() for name in names]
    for place, name in enumerate(plain):
        if (match := _RADIUS.fullmatch(name)) and not (name == "r" and {"g", "b"} <= set(plain)):  # red
            return place, 0.5 if match[1] else 1.0
    return None


def to_radii(rows: Sequence[Row], column: int, factor: float = 1.0) -> Radii:
    values = []
    for line, cells in rows:
        if len(cells) <= column or not cells[column]:
            raise Fault("the row is cut off or lacks a value: the radius is missing", line)
        try:
            values.append(to_number(cells[column], line))
        except Fault as fault:
            raise Fault(f"the radius {fault}", line) from None
    return factor * np.array(values)


def loose_numbers(rows: Sequence[Row], columns: Sequence[int]) -> NDArray[np.float64]:
    """Return columns that may hold anything, with NaN for each cell that is no number."""

    def number(cells: list[str], column: int) -> float:
        try:
            return to_number(cells[column], None)
        except (Fault, IndexError):
            return math.nan

    return np.array([[number(cells, column) for column in columns] for _, cells in rows])


def are_tangent(points: Points, radii: Radii) -> bool:
    """Whether most balls touch the next. The rest may end a ring, or hold a mistake that is named later."""
    with np.errstate(all="ignore"):
        sums = radii[1:] + radii[:-1]
        touch = np.abs(np.linalg.norm(np.diff(points, axis=0), axis=1) - sums) < TANGENT * sums
    return bool(touch.sum() >= 2 and 3 * touch.sum() >= 2 * len(touch))


def checked_radii(parsed: Parsed) -> Radii | None:
    """Return the radii that the file names. If all are 0, the atoms are points and have none."""
    radii = parsed.radii
    if radii is None or not (parsed.is_free or radii.any()):
        return None
    for ball in np.flatnonzero(~((radii >= 1 / MAX_COORDINATE) & (radii <= MAX_COORDINATE)))[:1]:
        value = radii[ball]
        if not np.isfinite(value):
            raise parsed.fault_at(ball, f"the radius {value} is not a finite number")
        if value > 0:
            raise parsed.fault_at(ball, f"the radius {value:g} is outside the limits, 1e-50 to 1e50")
        raise parsed.fault_at(ball, f"the radius is {'negative' if value else 'zero'}; it must be positive")
    return radii


def bead_radius(parsed: Parsed) -> float | None:
    """Return the one radius that the file gives its beads. A bond ratio alone implies 1."""
    radii, has_ratio = parsed.radii, parsed.bond_ratio not in (None, 1)
    if has_ratio and parsed.angles:
        raise Fault("rational angles have bonds of 2, and take no bond ratio")
    if radii is None:
        return 1.0 if parsed.bond_ratio else None
    if not parsed.is_free and (radii == radii[0]).all():
        return float(radii[0])
    if has_ratio:
        raise Fault("a bond ratio is for equal spheres, and these balls have radii")
    return None


def kept_radii(parsed: Parsed, rows: NDArray[np.intp], bonds: Pairs) -> tuple[Radii | None, tuple[str, ...]]:
    """Return the radii of these rows, unless they are equal and fit the bonds, as those of pearls do."""
    points = parsed.points[rows]
    if parsed.radii is None:
        found = None if parsed.others is None else _unnamed_radii(points, bonds, parsed.others[rows])
        return found, () if found is None else (
            "read a further column as radii, since neighbours then touch",
        )
    radii = parsed.radii[rows]
    if parsed.is_free or (radii != radii[0]).any():
        return radii, ()
    radius, halves = float(radii[0]), pair_distances(points, bonds) / 2
    last_digit = 10.0 ** int(Decimal(repr(radius)).as_tuple().exponent)
    rounding = np.clip(last_digit, SINGLE * radius, CLOSE_FIT * TANGENT * radius)
    if halves.min() - rounding <= radius <= halves.max() + rounding:
        return None, ()
    return radii, (
        f"{KEPT_RADIUS} {radius:g}, which does not fit bonds of {2 * np.median(halves):.2g}; "
        "for a pearl necklace, leave the radii out",
    )


def _unnamed_radii(points: Points, bonds: Pairs, columns: NDArray[np.float64]) -> Radii | None:
    """Return a column of unequal numbers that, as radii, make every ball touch its neighbours."""
    lengths = pair_distances(points, bonds)
    for radii in columns.T:
        if 1 / MAX_COORDINATE <= radii.min() < (1 - TANGENT) * radii.max() <= MAX_COORDINATE:
            sums = radii[bonds].sum(axis=1)
            if (np.abs(lengths - sums) <= CLOSE_FIT * TANGENT * sums).all():
                return np.array(radii)
    return None
