"""What a history consists of. All of it is whole numbers, so saving it loses nothing."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points, Rings, edge_lengths, split_rings
from models.necklace import Necklace

Whole = NDArray[np.int64]
Triple = tuple[int, int, int]

UPRIGHT = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
MOST_BITS = 30  # of a coordinate, so that the difference of two fits in 32


@dataclass(frozen=True, eq=False)
class Walk:
    """A polygon on the FCC lattice, and the pseudo-random numbers that say which moves to make on it.

    `models.history.walking` says how they are read. They choose the moves, and cannot make one legal.
    """

    sites: Whole  # in the basis (1,1,0), (0,1,1), (1,0,1)
    rings: Rings
    state: int  # of the generator
    strides: Triple  # the cell of a site is its product with these, modulo `cells`
    cells: int  # a power of two
    chances: tuple[tuple[int, int], ...]  # of growing and of paying a toll, at each stage of a cycle
    cycles: tuple[int, ...]  # how many attempts each stage of each cycle has
    attempts: int  # in all, after which the walk stops
    tolls: tuple[int, ...] = (0,)  # repeated over the cells: 0 for free, 1 for a toll and 2 for barred


@dataclass(frozen=True, eq=False)
class Frame:
    """A polygon on a grid: its points are `steps` times 2 to the power `exponent`."""

    steps: Whole
    rings: Rings
    exponent: int

    @classmethod
    def near(cls, polygon: Necklace, bits: int) -> "Frame":
        """Round a polygon to about this many bits of its middling edge, or of its smallest radius."""
        points, edges = polygon.points - polygon.points[0], edge_lengths(polygon.points, polygon.rings)
        unit = 2 * polygon.least_radius if polygon.has_radii else np.median(edges)
        exponent = int(max(np.frexp(unit)[1] - bits, np.frexp(np.abs(points).max())[1] - MOST_BITS + 1))
        return cls(np.rint(np.ldexp(points, -exponent)).astype(np.int64), polygon.rings, exponent)

    @property
    def polygons(self) -> list[Points]:
        return split_rings(np.ldexp(self.steps.astype(float), self.exponent), self.rings)


@dataclass(frozen=True, eq=False)
class History:
    """Walks and then frames. Each begins near where the last ended, and the necklace is near the very last.

    The first of them shows the knot. If that is a walk, its sites times the matrix `view` do.
    """

    walks: tuple[Walk, ...] = ()
    frames: tuple[Frame, ...] = ()
    view: tuple[Triple, ...] = UPRIGHT

    def then(self, walk: Walk) -> "History":
        return History((*self.walks, walk), view=self.view)

    def through(self, frames: list[Frame]) -> "History":
        return replace(self, frames=tuple(frames))
