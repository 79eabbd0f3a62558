"""The number of all FCC polygons, from the same search with rules 1 to 3 off.

Known counts thereby check the corners, the balls and the pruning by the centroid.
"""

from fractions import Fraction

import numpy as np

from solvers.lattice.exhaustive.corners import COORDINATES, corner_images, corners
from solvers.lattice.exhaustive.polygons import STEPS, images, square
from solvers.lattice.exhaustive.timetables import Timetables

MOST_SITES = 12  # the polygons of a corner are all in memory at once
# A centroid that obeys rule 4 can be as near to these sites as to the origin, and to no others.
_RIVALS = np.array([(0, 0, 0), *STEPS, *sorted(set(images((2, 0, 0))))])


def count_polygons(sites: int) -> int:
    """Count the polygons of exactly so many sites, up to translation.

    A polygon is met in each position that obeys rule 4, and there once for each of its farthest sites.
    The search goes through one image of each corner, which stands for them all.
    """
    search, total = Timetables(sites, prunes=False), Fraction(0)
    for corner in corners(sites):
        points = COORDINATES[search.polygons([corner])]
        farthest = ((points**2).sum(axis=2) == square(corner[1])).sum(axis=1)
        positions = (2 * points.sum(axis=1) @ _RIVALS.T == sites * (_RIVALS**2).sum(axis=1)).sum(axis=1)
        meetings, counts = np.unique(farthest * positions, return_counts=True)
        total += len(corner_images(*corner)) * sum(map(Fraction, counts.tolist(), meetings.tolist()))
    if total.denominator != 1:
        raise ArithmeticError(f"the polygons of {sites} sites add up to {total}")
    return int(total)
