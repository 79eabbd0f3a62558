"""Rewrites a coordinate file in another format."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.errors import InputError
from models.formats.angles import format_angles
from models.formats.polygon import Reading, Writable, as_reading
from models.formats.reading import read_polygon
from models.formats.scale import COARSEST, to_unit_spheres, with_ratio
from models.formats.text import STDIN, errors_of
from models.formats.writing import SIMULATIONS, file_content, known_suffix
from models.geometry import edge_lengths
from models.necklace import BOND
from models.storage import write_atomically


def convert(
    source: str | Path,
    target: str | Path,
    *,
    rescale: bool = True,
    bond_ratio: float | None = None,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
) -> Reading:
    """Write the polygon in `source` to `target`, in the format of its suffix, and return the polygon.

    Equal bonds of another length are brought to 2, or to 1 for a simulation, unless `rescale` is false.
    A bond ratio, the file's or `bond_ratio`, multiplies those lengths and is written too. `frame`, `read_as`
    and `rings` are as in `read_polygon`. The source is never overwritten: its titles, other columns and
    exact digits might not survive.
    """
    suffix = known_suffix(Path(target).suffix)
    if _is_same_file(source, target):
        raise InputError(
            f"{target} is the input itself, and converting it could lose data; choose another name"
        )
    reading = read_polygon(source, frame=frame, read_as=read_as, rings=rings)
    with errors_of(source):
        reading = with_ratio(reading, bond_ratio)
    if reading.has_ratio and not (rescale or reading.bead_radius):
        radius = edge_lengths(reading.points, reading.rings).mean() / (BOND * (reading.bond_ratio or 1))
        reading = replace(reading, bead_radius=float(f"{radius:.9g}"))
    scaled, rescaled = scaled_for(suffix, reading) if rescale else (reading, ())
    notices = reading.notices + rescaled
    if suffix == ".angles" and reading.angles is not None:
        content: str | bytes = format_angles(reading.angles)
    else:
        with errors_of(source):
            content = file_content(scaled, suffix)
        if suffix == ".angles":
            notices += ("rational angles give a nearby exact necklace, not the same digits",)
    write_atomically(Path(target), content)
    return replace(scaled, notices=notices)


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
    elif np.abs(edge_lengths(unit.points, given.rings) - BOND).max() <= COARSEST * BOND:
        notice = "scaled the bonds to length 1, the diameter of a bead in reduced units"
    else:
        return given, ()
    return replace(unit, points=unit.points / BOND, bead_radius=1 / BOND), (notice,)


def _is_same_file(source: str | Path, target: str | Path) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if source == STDIN else Path(source).stat(), Path(target).stat())
    except (OSError, ValueError):
        return False
