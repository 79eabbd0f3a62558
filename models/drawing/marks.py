"""What a picture singles out: sites of an FCC lattice, overlaps, and bonds of the wrong length."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.drawing.subject import Subject
from models.geometry import Pairs, neighbours
from models.sites import lattice_sites
from models.units import BOND, TOLERANCE


@dataclass(frozen=True)
class Marks:
    sites: NDArray[np.bool_]  # one flag for each sphere
    overlaps: Pairs
    wrong_bonds: NDArray[np.intp]


def find_marks(necklace: Subject, proved: bool = False) -> Marks:
    """Return the marks. A `proved` necklace has no faults: any in its digits come from rounding."""
    tolerance = np.inf if proved else TOLERANCE
    wrong = np.abs(necklace.spacings(neighbours(necklace.rings)) - necklace.bond) > tolerance
    overlaps = necklace.pairs_within(BOND - tolerance)
    sites = np.zeros(len(necklace.points), bool) if necklace.has_radii else lattice_sites(necklace.points)
    return Marks(sites, overlaps, np.flatnonzero(wrong))
