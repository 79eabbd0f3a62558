"""Which spheres lie on sites of an FCC lattice. The standard one is √2 times integer triples of even sum."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points, edge_lengths, edge_vectors
from models.units import BOND

Flags = NDArray[np.bool_]  # one for each sphere

STEP_SQUARED = 2  # between the triples of two spheres that touch
UNIT = math.sqrt(STEP_SQUARED)
EXACTLY = 1e-9  # a centre this near a site was put there
SITE_TOLERANCE = 1e-4  # allows for coordinates saved to six decimals
MIN_SITES, MIN_SITE_SHARE = 6, 0.25  # a few touching spheres fit some lattice by chance
MIN_STANDARD_SITES = 2  # one sphere at the origin means nothing

# A step, and one at each angle to it that a corner can have: 90 degrees, and 60 or 120 in both stackings.
_CORNERS = {0: [((1, 1, 0), (1, -1, 0))]} | {
    sign: [((1, 1, 0), (sign, 0, 1)), ((-1, -1, 0), (-sign, 0, -1))] for sign in (1, -1)
}


def nearest_triples(points: Points) -> Points:
    """Return the whole triples nearest to the centres. Those of even sum are sites."""
    return np.rint(points / UNIT)


def on_sites(points: Points, tolerance: float = EXACTLY) -> Flags:
    """Mark the centres that are on the standard lattice."""
    triples = nearest_triples(points)
    return np.asarray(
        (np.abs(points - UNIT * triples).max(axis=1) < tolerance) & (triples.sum(axis=1) % 2 == 0)
    )


def lattice_sites(points: Points) -> Flags:
    """Mark the centres on the FCC lattice, in any position, that holds the most; none if it holds few."""
    placed = in_lattice_frame(points)
    return np.zeros(len(points), dtype=bool) if placed is None else on_sites(placed, SITE_TOLERANCE)


def in_lattice_frame(points: Points) -> Points | None:
    """Move the points rigidly to make the lattice that holds most the standard one; None if it holds few."""
    best, most = points, int(on_sites(points, SITE_TOLERANCE).sum())
    if most < MIN_STANDARD_SITES:
        most = 0
    needed = min(max(MIN_SITES, MIN_SITE_SHARE * len(points)), len(points))
    for placed in _corners_on_lattice(points):
        if most == len(points):
            break
        held = int(on_sites(placed, SITE_TOLERANCE).sum())
        if held > most and held >= needed:
            best, most = placed, held
    return best if most else None


def frame(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return right-handed orthonormal rows: along `first`, across the pair's plane, and in it."""
    normal = np.cross(first, second)
    rows = np.array([first, normal, np.cross(first, normal)])
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _corners_on_lattice(points: Points) -> Iterator[Points]:
    """Yield the points in each position that puts some vertex and its two neighbours on standard sites."""
    ahead = edge_vectors(points)
    behind = -np.roll(ahead, 1, axis=0)
    exact = np.abs(edge_lengths(points) - BOND) < SITE_TOLERANCE
    halves = 2 * np.einsum("ij,ij->i", ahead, behind) / BOND**2  # twice the cosine
    for i in np.flatnonzero(exact & np.roll(exact, 1) & (np.abs(halves - np.rint(halves)) < SITE_TOLERANCE)):
        for first, second in _CORNERS.get(round(halves[i]), []):
            yield (
                (points - points[i]) @ frame(ahead[i], behind[i]).T @ frame(np.array(first), np.array(second))
            )
