"""Klotz's refinement, in ball arithmetic: it encloses polygons in which all neighbours touch exactly."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from models.conditions.built_in import decimal
from models.errors import InputError
from models.geometry import Points, edge_lengths, edge_separations, edge_vectors, non_neighbours, split_rings
from models.necklace import BOND, Necklace, Polygon, Radii, as_necklace
from models.proof.balls import (
    Enclosure,
    Undecided,
    as_balls,
    close_chain,
    midpoints,
    rational,
    unit,
    working_precision,
)

Lengths = NDArray[np.float64]  # what each bond of a ring should measure

GOOD_BEND = 0.25  # sine of the bend at the closing sphere; closing magnifies errors by about 2 / sine
STARTS = 4  # starting spheres to try; where these fail, the fault is not in the closing step
NEWTON_STEPS = 3  # each squares the bond error, which starts below 1e-3
MAX_SHIFT = 0.1  # of the least radius; a necklace is the same knot as any polygon within sqrt(2) / 2 of it


def refine(necklace: Polygon) -> Necklace:
    """Return the necklace with every bond 2 to a few units in the last place of its coordinates.

    This is the paper's procedure: keep the first centre and each bond's direction, walk in steps of 2,
    and put the last centre where it is 2 from both neighbours. Where the last two bonds are nearly
    collinear the walk starts from another sphere; the order of the spheres is kept. Overlaps are not
    looked at: `verify` judges the result. Each ring is refined by itself. Balls keep their radii, and
    a bond's length is then the sum of two of them. With a bond ratio R, the steps are of 2R.
    """
    given = as_necklace(necklace)
    apart = edge_separations(given.points, non_neighbours(given.rings), given.rings).min(initial=np.inf)
    with working_precision():
        for enclosure in refinements(given):
            centres = midpoints(enclosure)
            shift = np.linalg.norm(centres - given.points, axis=1).max()
            # Edges pass through each other only if the points move half of the way between them.
            if shift <= MAX_SHIFT * given.least_radius and 2 * shift < apart:
                return given.moved_to(centres)
    raise InputError(
        f"cannot refine without risk to the shape or the knot: the bonds are up to {given.bond_error:.3g} "
        f"from {given.bond:g}, and non-adjacent edges come within {given.edge_distance:.3g}"
    )


def refinements(necklace: Necklace) -> Iterator[Enclosure]:
    """Yield enclosures of polygons with exact bonds that should lie near the necklace, the paper's first.

    All rings go on to their next attempt together, and one that has none left stays at its last.
    """
    rings = zip(necklace.polygons, split_rings(necklace.ball_radii, necklace.rings), strict=True)
    attempts = [ring_refinements(points, radii, necklace.bond_ratio) for points, radii in rings]
    latest: dict[int, Enclosure] = {}
    while fresh := {k: ring for k, each in enumerate(attempts) if (ring := next(each, None)) is not None}:
        latest |= fresh
        if len(latest) < len(attempts):
            return
        yield np.concatenate(list(latest.values()))


def ring_refinements(points: Points, radii: Radii, bond_ratio: float = 1.0) -> Iterator[Enclosure]:
    """Yield those enclosures for one ring."""
    for guess, start in _attempts(points, (radii + np.roll(radii, -1)) * bond_ratio):
        try:
            walked = _walk(np.roll(guess, -start, axis=0), np.roll(radii, -start), bond_ratio)
            yield np.roll(walked, start, axis=0)
        except Undecided:
            continue


def good_starts(points: Points, bonds: Lengths | float = BOND) -> list[int]:
    """Return spheres to start from, such that the chain closes at a clear bend. The first sphere leads."""
    edges = (edge_vectors(points).T / bonds).T
    sines = np.linalg.norm(np.cross(np.roll(edges, 2, axis=0), np.roll(edges, 1, axis=0)), axis=1)
    if sines[0] >= GOOD_BEND:
        sines[0] = np.inf
    return [int(start) for start in np.argsort(-sines, kind="stable")[:STARTS]]


def _attempts(points: Points, bonds: Lengths) -> Iterator[tuple[Points, int]]:
    if not (np.abs(edge_lengths(points) - bonds) < bonds / 2).all():
        return
    starts = good_starts(points, bonds)
    for start in starts:
        yield points, start
    yield _spread_errors(points, bonds), starts[0]


def _walk(points: Points, radii: Radii, bond_ratio: float) -> Enclosure:
    """Run the refinement from the first point. Directions come from the input, so errors do not compound."""
    given, exact = as_balls(points), as_balls(radii)
    lengths = (exact + np.roll(exact, -1)) * rational(decimal(bond_ratio))  # floats would round these
    bonds = (unit(edge) * length for edge, length in zip(given[1:-1] - given[:-2], lengths[:-2], strict=True))
    chain = list(accumulate(bonds, initial=given[0]))
    return close_chain(chain, given[-1] - (chain[0] + chain[-1]) / 2, lengths[-1], lengths[-2])


def _spread_errors(points: Points, bonds: Lengths) -> Points:
    """Mend the bonds by least-norm Newton steps, which move each point a little where the walk piles up.

    With J the Jacobian of the bond lengths and r their errors, a step is -J^T (J J^T)^-1 r. The result
    is only a better guess for the walk: nothing rests on it.
    """
    index = np.arange(len(points))
    for _ in range(NEWTON_STEPS):
        lengths = edge_lengths(points)
        directions = edge_vectors(points) / lengths[:, None]
        coupling = np.eye(len(points))
        coupling[index, index - 1] = -(directions * directions[index - 1]).sum(axis=1)
        try:
            tensions = np.linalg.solve(coupling + coupling.T, lengths - bonds)
        except np.linalg.LinAlgError:
            break
        pulls = tensions[:, None] * directions
        points = points + pulls - pulls[index - 1]
    return points
