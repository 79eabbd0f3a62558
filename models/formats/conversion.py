"""Rewrites a coordinate file in another format."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.errors import InputError
from models.formats.angles import format_angles
from models.formats.closure import CLOSED_OUTWARD
from models.formats.layout import ReadingOptions
from models.formats.polygon import Reading, Writable, as_reading
from models.formats.radii import SINGLE
from models.formats.reading import read_polygon
from models.formats.scale import COARSEST, to_unit_spheres, with_ratio
from models.formats.simulation.start import Setup, box_sides
from models.formats.text import STDIN, errors_of
from models.formats.writing import SIMULATIONS, file_content, known_suffix
from models.geometry import real_array
from models.necklace import BOND, MAX_SPHERES, Necklace, Polygon
from models.storage import write_atomically

LONGEST_BOND = 1e20  # in any unit; single precision ends not far beyond
STAYS_OPEN = "read an open chain, and left it open"


def convert(
    source: str | Path | Polygon,
    target: str | Path,
    *,
    rescale: bool = True,
    bond_ratio: float | None = None,
    bond_length: float | None = None,
    box: float | Sequence[float] | None = None,
    angles: bool = True,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
) -> Reading:
    """Write a polygon, or that of a file, to `target` in the format of its suffix, and return it.

    Equal bonds of another length are brought to 2, or to 1 for a simulation, unless `rescale` is false.
    A bond ratio, the file's or `bond_ratio`, multiplies those lengths and is written too. `bond_length` sets
    the mean bond in a unit of one's own. In that unit, `box` gives a simulation the side of a cube, or three
    sides. A simulation's file lists the `angles` between bonds, unless that is false.

    `frame`, `read_as` and `rings` are as in `read_polygon`. An open chain stays open. The source is never
    overwritten: its titles, other columns and exact digits might not survive.
    """
    suffix, setup = known_suffix(Path(target).suffix), Setup(None if box is None else box_sides(box), angles)
    if setup != Setup() and suffix not in SIMULATIONS:
        raise InputError(f"a {suffix} file has no box and lists no angles; use .data or .gsd")
    if bond_length is not None and (not rescale or suffix == ".angles"):
        raise InputError("a bond length goes neither with keeping the scale, nor with rational angles")
    given = _given(source, target, ReadingOptions(frame=frame, read_as=read_as, rings=rings))
    notices = tuple(STAYS_OPEN if each == CLOSED_OUTWARD else each for each in given.notices)
    with errors_of(source) if isinstance(source, str | os.PathLike) else nullcontext():
        reading = with_ratio(as_reading(given), bond_ratio)
        if reading.bond_ratio != given.bond_ratio:
            notices += _overlaps(reading)
        if rescale and bond_length is None:
            scaled, rescaled = scaled_for(suffix, reading)
        else:
            scaled, rescaled = _in_own_unit(reading, bond_length)
        if suffix == ".angles" and reading.angles is not None:
            content: str | bytes = format_angles(reading.angles)
        else:
            content = file_content(scaled, suffix, setup)
            if suffix == ".angles":
                rescaled += ("rational angles give a nearby exact necklace, not the same digits",)
    write_atomically(Path(target), content)
    return replace(scaled, notices=notices + rescaled)


def _given(source: str | Path | Polygon, target: str | Path, options: ReadingOptions) -> Reading:
    if not isinstance(source, str | os.PathLike):
        if any(value is not None for value in options.values()):
            raise InputError("`frame`, `read_as` and `rings` say how to read a file, and this is none")
        return as_reading(source)
    if _is_same_file(source, target):
        raise InputError(
            f"{target} is the input itself, and converting it could lose data; choose another name"
        )
    return read_polygon(source, **options)


def _overlaps(reading: Reading) -> tuple[str, ...]:
    """A bond ratio only scales the points, so the spheres may not fit at the new one."""
    if len(reading.points) > MAX_SPHERES:
        return ()
    unit = to_unit_spheres(reading)[0]
    if (overlap := -Necklace(unit.points, unit.rings).clearance / BOND) <= SINGLE:
        return ()
    return (
        f"at this bond ratio, spheres that are not neighbours overlap by up to {overlap:.2g} diameters; "
        f"`pearls run --bond-ratio {reading.bond_ratio}` finds a necklace in which none do",
    )


def _in_own_unit(reading: Reading, bond_length: float | None) -> tuple[Reading, tuple[str, ...]]:
    """Bring the mean bond to this length, or with None keep it. The beads change their size with it."""
    if not (bond := float(reading.bond_lengths.mean())):
        raise InputError("all its points are the same")
    factor, notices, radius = 1.0, list[str](), reading.bead_radius
    if bond_length is not None:
        length = real_array(bond_length, "the bond length must be a number")
        if length.ndim or not 1 / LONGEST_BOND <= length <= LONGEST_BOND:
            raise InputError(f"the bond length must be a number from 1e-20 to 1e20, not {bond_length!r:.40}")
        factor, notices = float(length) / bond, [f"scaled the mean bond from {bond:.12g} to {length:.12g}"]
    if reading.bond_ratio:  # the size of a bead is written too, and is rounded to lose the noise of the mean
        radius = float(f"{factor * (radius or bond / (BOND * reading.bond_ratio)):.12g}")
    radii = None if reading.radii is None else factor * reading.radii
    return replace(reading, points=factor * reading.points, radii=radii, bead_radius=radius), tuple(notices)


def scaled_for(suffix: str, polygon: Writable) -> tuple[Reading, tuple[str, ...]]:
    """Bring equal bonds to the length that a format's users expect: a simulation's beads have diameter 1.

    Balls with radii keep their scale.
    """
    given = as_reading(polygon)
    unit, notices = to_unit_spheres(given)
    if given.radii is not None or known_suffix(suffix) not in SIMULATIONS:
        return unit, notices
    if given.has_ratio:
        notice = (
            f"scaled the beads to diameter 1, as in reduced units, and so the bonds to {given.bond_ratio}"
        )
    elif np.abs(unit.bond_lengths - BOND).max() <= COARSEST * BOND:
        notice = "scaled the bonds to length 1, the diameter of a bead in reduced units"
    else:
        return given, ()
    return replace(unit, points=unit.points / BOND, bead_radius=1 / BOND), (notice,)


def _is_same_file(source: str | Path, target: str | Path) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if source == STDIN else Path(source).stat(), Path(target).stat())
    except (OSError, ValueError):
        return False
