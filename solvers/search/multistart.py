"""The baseline: drop a vertex, call the solver, and start again, many times over."""

from collections.abc import Iterator

import numpy as np

from models.errors import InputError
from models.geometry import non_neighbours, pair_distances
from models.necklace import BOND
from models.programs.bonds import equalise_bonds
from solvers.judging.candidate import Candidate
from solvers.kernels.passages import keeps_knot
from solvers.search.descent import Descent
from solvers.search.interface import Task
from solvers.search.respacing import respaced, with_midpoint

PLACES = 4  # places tried for each drop; the one with the least overlap goes to the solver
SHORTEST_STRETCH, LONGEST_STRETCH = 5, 14  # edges that are spread over one fewer
SHAKE = 0.05  # breaks the lattice's symmetry, and makes two tries at one place differ
PLACE_SECONDS, PAIR_SECONDS = 5e-4, 3e-8  # nominal cost of trying a place


def search(task: Task) -> Iterator[Candidate]:
    return Descent(task, keeps_path=False).run(drop_vertex)


def drop_vertex(descent: Descent, parent: Candidate) -> Candidate | None:
    """Return the least overlapping of several re-spacings that keep the knot."""
    points, random = parent.necklace.points, descent.random
    count, options = len(points), []
    descent.task.budget.spend(PLACES * (PLACE_SECONDS + PAIR_SECONDS * count**2))
    pairs = non_neighbours(count - 1)
    for _ in range(PLACES):
        rolled = np.roll(points, random.integers(count), axis=0)
        edges = min(count, int(random.integers(SHORTEST_STRETCH, LONGEST_STRETCH + 1)))
        try:
            shaken = respaced(rolled, edges) + random.normal(0, SHAKE, (count - 1, 3))
            fewer = equalise_bonds(shaken, bond_ratio=parent.necklace.bond_ratio)
        except InputError:
            continue
        overlaps = np.maximum(BOND - pair_distances(fewer, pairs), 0)
        options.append((float(overlaps @ overlaps), rolled, with_midpoint(fewer, (edges - 1) // 2), fewer))
    for _, rolled, padded, fewer in sorted(options, key=lambda option: option[0]):
        if keeps_knot(rolled, padded):
            return descent.extended(parent, rolled, padded, fewer)
    return None
