"""The short lattice polygons that annealing has met.

Sites are integer triples in the kernels' basis. A fourth column, if there is one, numbers their rings.
"""

import sys
from collections.abc import Sequence
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from models.geometry import Points, Rings
from models.necklace import MAX_SPHERES, Necklace
from models.sites import UNIT
from solvers.kernels.fcc.anneal import BASIS, Integers

RING = 3
SLACK = 2  # polygons this much longer than the shortest are as good as seeds, and far more varied
MOST_KEPT = 1000  # of each length


def sites_to_points(sites: ArrayLike) -> Points:
    """Return the centres: √2 times integer triples of even sum."""
    return UNIT * (np.asarray(sites)[:, :RING] @ BASIS)


def sites_to_necklace(sites: Integers) -> Necklace:
    return Necklace(sites_to_points(sites - sites[0]), rings_of(sites))


def rings_of(sites: Integers) -> Rings:
    return tuple(np.bincount(sites[:, RING]).tolist()) if sites.shape[1] > RING else (len(sites),)


def numbered(rings: Sequence[Integers]) -> Integers:
    return np.vstack([np.insert(ring, RING, number, axis=1) for number, ring in enumerate(rings)])


class Pool:
    """The shortest polygons met so far, by length, with how often each length was met."""

    def __init__(self) -> None:
        self.hits: dict[int, int] = {}
        self.least = sys.maxsize
        self._by_length: dict[int, dict[int, Integers]] = {}
        self._handed_out = WeakValueDictionary[int, Necklace]()  # for as long as anything starts from them

    def add(self, sites: Integers) -> None:
        self.hits[len(sites)] = self.hits.get(len(sites), 0) + 1
        self.least = min(self.least, len(sites))
        if (
            len(sites) <= self.least + SLACK
            and len(kept := self._by_length.setdefault(len(sites), {})) < MOST_KEPT
        ):
            kept.setdefault(_shape_number(sites), sites)

    def draw(self, choices: np.random.Generator) -> Integers:
        """Return a polygon within SLACK of the shortest. Each length is as likely, however many have it."""
        kept = self._kept()
        same = list(kept[choices.integers(len(kept))].values())
        return same[choices.integers(len(same))]

    def shortest(self) -> Necklace:
        return self.hand_out(sites_to_necklace(next(iter(self._by_length[self.least].values()))))

    def necklaces(self) -> tuple[Necklace, ...]:
        """Return those within SLACK of the shortest, shortest first."""
        polygons = (sites for same in self._kept() for sites in same.values() if len(sites) <= MAX_SPHERES)
        return tuple(self.hand_out(sites_to_necklace(sites)) for sites in polygons)

    def hand_out(self, seed: Necklace) -> Necklace:
        """Note that this polygon came from the knot's annealing, for `made` to vouch for it later."""
        self._handed_out[id(seed)] = seed
        return seed

    def made(self, polygon: Necklace) -> bool:
        return polygon in self._handed_out.values()

    def _kept(self) -> list[dict[int, Integers]]:
        return [same for n in range(self.least, self.least + SLACK + 1) if (same := self._by_length.get(n))]


def _shape_number(sites: Integers) -> int:
    """Return a number that congruent polygons share, and others seldom do."""
    triples = sites[:, :RING] @ BASIS
    centred = len(sites) * triples - triples.sum(axis=0)
    return hash(tuple(np.sort((centred * centred).sum(axis=1)).tolist()))
