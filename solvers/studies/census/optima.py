"""What a census returns, and when two optima count as one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from models.necklace import CONTACT_GAP, Necklace
from solvers.studies.census.shape import graph_numbers, symmetry

SAME_DISTANCE = 1e-7  # well above the solver's error


@dataclass(frozen=True)
class LocalOptimum:
    necklace: Necklace  # polished, and proved to tie the knot in its hand; its spheres may overlap
    hits: Mapping[str, int]  # by kind of start

    @property
    def total_hits(self) -> int:
        return sum(self.hits.values())

    @property
    def symmetry(self) -> str:
        return symmetry(self.necklace)


@dataclass(frozen=True)
class Tally:
    """What became of one kind of start. The audit takes its first starts one by one."""

    drawn: int  # polygons of any knot
    lost: int  # had the knot's Alexander polynomial, but no descent was found on which edges stay apart
    unsettled: int  # their cell's representative did not converge, or was not proved to tie the knot
    starts: int  # the rest, which are the hits
    cells: int
    audited: int
    right_knot: int  # audited starts that are proved to tie the knot
    same_from_end: int  # the solver, from the end of the descent, reached the optimum that was assigned
    converged_from_start: int  # the solver converged from the opened start, without the descent
    same_from_start: int  # and reached the optimum that was assigned


@dataclass(frozen=True)
class Census:
    """What `census` found. Each optimum has a `necklace`, a `symmetry`, and `hits` by kind of start."""

    optima: tuple[LocalOptimum, ...]  # the greatest least distance first
    tallies: Mapping[str, Tally]  # for each kind, how many `starts` counted, and how many were `lost`


def same_optimum(first: Necklace, second: Necklace) -> bool:
    """Whether they have one least distance and one contact graph. Free spheres may lie anywhere."""
    if abs(first.least_distance - second.least_distance) > SAME_DISTANCE:
        return False
    within = np.array([first.least_distance, second.least_distance]) + CONTACT_GAP
    return len(set(graph_numbers(np.array([first.points, second.points]), within))) == 1


def merged(optima: Iterable[LocalOptimum]) -> tuple[LocalOptimum, ...]:
    """Add up the hits of those that are the same optimum, and sort them with the best first."""
    hits: dict[Necklace, Counter[str]] = {}
    for optimum in optima:
        first = next((known for known in hits if same_optimum(known, optimum.necklace)), optimum.necklace)
        hits.setdefault(first, Counter()).update(optimum.hits)
    ranked = sorted(hits, key=lambda necklace: -necklace.least_distance)
    return tuple(LocalOptimum(necklace, dict(hits[necklace])) for necklace in ranked)
