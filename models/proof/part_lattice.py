"""Necklaces that lie partly on the FCC lattice: exact where spheres touch, and in balls elsewhere.

An anchor is a sphere whose centre is √2 times a rational triple: a site, or a place such as those along a
straight stretch between sites. Between anchors each free stretch is built with bonds of exactly 2, and
so is a ring that has no anchor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
from flint import arb
from numpy.typing import NDArray

from models.geometry import Points, Rings, non_neighbours, pair_distances, split_rings
from models.necklace import BOND
from models.proof import balls
from models.proof.balls import Enclosure, Undecided, Vector, as_balls, close_chain, unit
from models.proof.placing import best_rotation
from models.proof.refinement import ring_refinements
from models.sites import (
    EXACTLY,
    SITE_TOLERANCE,
    STEP_SQUARED,
    UNIT,
    in_lattice_frame,
    nearest_triples,
    on_sites,
)

Triple = tuple[Fraction, ...]

MAX_DENOMINATOR = 100  # three coordinates are this simple by chance about once in 10^15
NEAR = BOND + 0.01  # anchors closer than this are compared exactly; any choice is sound


@dataclass(frozen=True, eq=False)
class PartLattice:
    guide: Points  # the given centres in the lattice's frame; they only suggest directions
    anchors: dict[int, Triple]
    rings: Rings | None = None

    @property
    def sites(self) -> tuple[int, ...]:
        whole = (i for i, triple in self.anchors.items() if all(x.denominator == 1 for x in triple))
        return tuple(i for i in sorted(whole) if sum(self.anchors[i]) % 2 == 0)

    def enclosure(self) -> Enclosure:
        """Enclose polygons through the anchors whose bonds are all exactly 2, or raise Undecided."""
        return np.concatenate(
            [self._ring(ring) for ring in split_rings(np.arange(len(self.guide)), self.rings)]
        )

    def _ring(self, ring: NDArray[np.intp]) -> Enclosure:
        places = [place for place, i in enumerate(ring) if i in self.anchors]
        if not places:
            for enclosure in ring_refinements(self.guide[ring], np.ones(len(ring))):
                return enclosure
            raise Undecided("a ring off the lattice cannot be closed")
        centres = {
            i: np.array([balls.rational(x) * arb(2).sqrt() for x in self.anchors[i]]) for i in ring[places]
        }
        for first, last in pairwise([*places, places[0] + len(ring)]):
            start, *free, end = stretch = ring[np.arange(first, last + 1) % len(ring)]
            if free:
                centres.update(
                    zip(free, _bridge(centres[start], centres[end], self.guide[stretch]), strict=True)
                )
            elif self._square(start, end) != STEP_SQUARED:
                raise Undecided("two neighbours on the lattice are not one step apart")
        return np.array([centres[i] for i in ring], dtype=object)

    def clearance_bound(self, enclosure: Enclosure) -> float:
        """Bound the clearance from below: in fractions for close anchors, in balls for all other pairs."""
        pairs = non_neighbours(self.rings or len(self.guide))
        exact = np.isin(pairs, list(self.anchors)).all(axis=1) & (pair_distances(self.guide, pairs) < NEAR)
        bound = balls.clearance_bound(enclosure, pairs[~exact])
        if not exact.any():
            return bound
        least = min(self._square(i, j) for i, j in pairs[exact].tolist())
        gap = 0.0 if least == STEP_SQUARED else balls.below(balls.rational(2 * least).sqrt() - BOND)
        return min(bound, gap)

    def _square(self, first: int, second: int) -> Fraction:
        gaps = (a - b for a, b in zip(self.anchors[first], self.anchors[second], strict=True))
        return sum((gap * gap for gap in gaps), Fraction(0))


def part_lattices(points: Points, rings: Rings | None = None) -> Iterator[PartLattice]:
    """Yield guesses at the anchors: first for points saved in full, then for points with few decimals."""
    guide = in_lattice_frame(points)
    if guide is None:
        return
    near = on_sites(guide, SITE_TOLERANCE)
    if not on_sites(points, EXACTLY)[near].all():
        guide = _fitted(guide, near)
    rational = {i: triple for i, centre in enumerate(guide) if (triple := _as_rational(centre))}
    rounded = {int(i): tuple(map(Fraction, nearest_triples(guide[i]))) for i in np.flatnonzero(near)}
    if len(rational) > 1:
        yield PartLattice(guide, rational, rings)
    if rounded != rational:
        yield PartLattice(guide, rounded, rings)


def _fitted(guide: Points, near: np.ndarray) -> Points:
    """Fit the frame to all the sites, since one corner fixes it only roughly."""
    sites = UNIT * nearest_triples(guide[near])
    return (guide - guide[near].mean(axis=0)) @ best_rotation(guide[near], sites) + sites.mean(axis=0)


def _as_rational(centre: Points) -> Triple | None:
    triple = tuple(Fraction(x).limit_denominator(MAX_DENOMINATOR) for x in (centre / UNIT).tolist())
    return triple if math.dist([UNIT * x for x in triple], centre) < EXACTLY else None


def _bridge(start: Vector, end: Vector, guide: Points) -> list[Vector]:
    """Return the free centres between two anchors. `guide` has the whole stretch, with both of them.

    It walks in steps of 2 from both ends, and closes at the sphere with the clearest bend. A lone free
    sphere is only that last step.
    """
    edges = np.diff(guide, axis=0)
    closing = 1 + int(np.linalg.norm(np.cross(edges[:-1], edges[1:]), axis=1).argmax())
    bonds = [unit(edge) * BOND for edge in as_balls(edges)]
    ahead = list(accumulate(bonds[: closing - 1], initial=start))
    behind = list(accumulate((-bond for bond in bonds[:closing:-1]), initial=end))
    side = as_balls(guide[closing]) - (ahead[-1] + behind[-1]) / 2
    return [*ahead[1:], close_chain([ahead[-1], behind[-1]], side)[-1], *behind[:0:-1]]
