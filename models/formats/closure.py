"""From the points as a file lists them to closed polygons: parted into rings, unwrapped, and with radii."""

from dataclasses import replace

import numpy as np

from models.formats.dividing import divided
from models.formats.edges import FEW, SAME_POINT, Steps
from models.formats.layout import CHAIN, LINK, RING, Layout
from models.formats.outward import ADDED, closed_outward
from models.formats.parsed import Fault, FirstFrame, Mark, Parsed, listed, require_points
from models.formats.parting import parted, readings, require_several, with_stated_rings
from models.formats.polygon import Reading
from models.formats.radii import bead_radius, checked_radii, kept_radii
from models.formats.simulation.boxes import out_of_box
from models.geometry import MAX_RINGS, Rings, edge_lengths

OUTWARD = "an open chain, closed outward"
CLOSED_OUTWARD = f"read {OUTWARD} through {ADDED} further points"


def checked_reading(given: Parsed, stated: Layout) -> Reading:
    given = _checked(given)
    if stated.sizes or stated.kind in (RING, CHAIN):
        given = parted(given, stated)
    if given.mark in (Mark.MOLECULES, Mark.CLOSED):
        _require_link_sizes(given.sizes)
    parsed = parted(out_of_box(given), stated)
    _require_link_sizes(parsed.sizes)
    if given.box is not None and parsed.starts != given.starts:  # each ring is unwrapped by itself
        parsed = out_of_box(replace(parsed, points=given.points, box=given.box, images=given.images))
    if given.mark is Mark.CLOSED or stated.kind == LINK:
        parsed = replace(parsed, notices=parsed.notices + _breaks(parsed))
    return _closed(parsed)


def each_ring(given: Parsed, stated: Layout) -> list[Parsed]:
    """Return the rings or chains of a frame, of any number, each still to be read."""
    given = _checked(given)
    if stated.sizes:
        found = with_stated_rings(given, stated, for_each_ring=True)
    elif given.starts and not given.residues:
        found = given
    else:
        found = divided(out_of_box(given))
        if stated.kind is None:
            require_several(found)
        if stated.kind == RING and found.may_run_on:
            return [given]
        if not found.starts and stated.kind not in (RING, CHAIN):
            if not readings(found).of_kind(LINK).layouts and stated.kind != LINK:
                return [given]
            found = parted(found, Layout(LINK))
    found = replace(given, starts=found.starts, mark=found.mark, opened=found.opened)
    return [replace(ring, is_frame=True) for ring in found.split(found.starts)]


def as_evidence(given: Parsed) -> FirstFrame | None:
    """Return what the first frame shows of rings that nothing marks."""
    if given.starts or given.mark in (Mark.MOLECULES, Mark.CLOSED):
        return None
    parsed = out_of_box(_checked(given))
    found = readings(parsed)
    links = tuple(layout.sizes for layout in found.of_kind(LINK).layouts)
    return None if found.is_broken else FirstFrame(parsed.points, links)


def _checked(parsed: Parsed) -> Parsed:
    require_points(parsed)
    return replace(parsed, radii=checked_radii(parsed))


def _require_link_sizes(sizes: Rings) -> None:
    several = f"this holds several rings or molecules ({len(sizes)}, of {listed(sizes)} points)"
    if min(sizes) < 3:
        raise Fault(f"{several}, and a ring needs at least 3 points; save the rings by themselves")
    if len(sizes) > MAX_RINGS:
        raise Fault(
            f"{several}, and a link has at most {MAX_RINGS} rings; `pearls identify --each-ring` names each"
        )


def _closed(parsed: Parsed) -> Reading:
    listed_rings = np.split(np.arange(len(parsed.points)), parsed.starts)
    kept = [ring[: _size(parsed, int(ring[0]), len(ring))] for ring in listed_rings]
    rows, rings, notices = np.concatenate(kept), tuple(map(len, kept)), parsed.notices
    if len(rows) < len(parsed.points):
        which = "point of each ring that" if parsed.starts else "point, which"
        notices += (f"dropped the last {which} repeats the first",)
    points = np.array(parsed.points[rows], order="C")
    reading = Reading(
        points,
        angles=parsed.angles,
        rings=rings,
        bond_ratio=parsed.bond_ratio,
        bead_radius=bead_radius(parsed),
        is_open=bool(parsed.opened),
        doubt=parsed.doubt,
        result=parsed.result,
    )
    if not (reading.bond_ratio and reading.bead_radius):
        radii, found = kept_radii(parsed, rows, reading.bonds)
        reading, notices = replace(reading, radii=radii), notices + found
    if reading.is_open:
        notices += (CLOSED_OUTWARD,)
        reading = replace(reading, points=closed_outward(points), rings=(), added_points=ADDED)
    return replace(reading, notices=tuple(dict.fromkeys(notices)))


def _size(parsed: Parsed, start: int, count: int) -> int:
    """Return how many points a ring has without a repeat of its first. One that comes early is refused."""
    points = parsed.points[start : start + count]
    steps = edge_lengths(points)
    near = SAME_POINT * steps[:-1].min()
    for early in np.flatnonzero(np.linalg.norm(points[3:-3] - points[0], axis=1) <= near)[:1]:
        cause = "the chain returns to its first point and goes on: it meets itself, or a second chain follows"
        raise parsed.fault_at(start + early + 3, f"{cause}; for a link, give the sizes with --rings")
    return count - int(count > 3 and steps[-1] <= near)


def _breaks(parsed: Parsed) -> tuple[str, ...]:
    """Only a ring that was stated to be one gets this far with a break in it."""
    for first, ring in zip((0, *parsed.starts), parsed.split(parsed.starts), strict=True):
        if len(ring.points) >= FEW and (steps := Steps(ring.points, ring.radii)).is_broken:
            return (
                f"{steps.longest_step(first)}; took it for an edge, which is wrong if the ring is wrapped "
                "in a periodic box or lacks points",
            )
    return ()
