"""What a picture singles out: sites of an FCC lattice, overlaps, and bonds of the wrong length."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.geometry import Pairs, neighbours
from models.necklace import BOND, TOLERANCE, Necklace
from models.sites import lattice_sites


@dataclass(frozen=True)
class Marks:
    sites: NDArray[np.bool_]  # one flag for each sphere
    overlaps: Pairs
    wrong_bonds: NDArray[np.intp]


def find_marks(necklace: Necklace, proved: bool = False) -> Marks:
    """Return the marks. A `proved` necklace has no faults: any in its digits come from rounding."""
    tolerance = np.inf if proved else TOLERANCE
    wrong = np.abs(necklace.spacings(neighbours(necklace.rings)) - BOND) > tolerance
    overlaps = necklace.pairs_within(BOND - tolerance)
    sites = np.zeros(necklace.spheres, bool) if necklace.has_radii else lattice_sites(necklace.points)
    return Marks(sites, overlaps, np.flatnonzero(wrong))
