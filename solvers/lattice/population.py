"""The shortest FCC polygon of a population that is heated and cooled again and again, for a lattice sweep.

It is several times quicker than `solvers.lattice.annealing`, but leaves no history and no seeds.
"""

from collections.abc import Sequence

import numpy as np

from models.geometry import split_rings
from models.knots import Knot
from models.necklace import Necklace
from solvers.judging.judge import QUICKLY_MATCHED
from solvers.kernels.fcc.anneal import STEPS, Integers
from solvers.kernels.fcc.stirring import NEEDS, PLACES, WAYS, Grid, Polygons, stir
from solvers.kernels.random import new_state
from solvers.lattice.annealing import SHRINKS_TO, drawing, empty_grid, sites_of
from solvers.lattice.pool import RING, rings_of, sites_to_necklace
from solvers.runtime.budget import Budget

POLYGONS, DRAWINGS = 32, 10
GROWTH = *np.linspace(0.185, 0.1, 9), 0  # the chance of a split at each level; from 0.21 a polygon swells
SELECTION = 0.1  # log odds against a polygon for each site; more loses the rare families that end shortest
SPARE_SITES = 64  # in a row of steps, beyond the longest drawing
SECONDS_PER_ATTEMPT = 4e-9


def shortest_polygon(knot: Knot, budget: Budget, random_seed: int) -> Necklace:
    """Spend the budget, and return the shortest polygon met. That it ties the knot is only a claim."""
    choices, state = np.random.default_rng(random_seed), new_state((random_seed,))
    numbers = choices.integers(1 << 31, size=DRAWINGS).tolist() if knot.crossings <= QUICKLY_MATCHED else [0]
    starts = [drawing(knot.diagram, number) for number in numbers]
    taken, strides, _ = empty_grid(np.max([np.ptp(sites[:, :RING], axis=0) for sites in starts], axis=0))
    offsets, room = STEPS @ strides, max(map(len, starts)) + SPARE_SITES
    grid = Grid(taken, offsets, offsets[NEEDS], np.zeros(room, np.int64))
    splits = choices.permuted(np.linspace(0, 1, PLACES + room) < np.array(GROWTH)[:, None], axis=1)
    tapes = (choices.integers(WAYS, size=splits.shape) + WAYS * splits).astype(np.uint8)

    polygons, parents = _as_steps(starts, strides, room), np.arange(POLYGONS) % len(starts)
    least = np.full(1 + POLYGONS, len(starts[0]))
    laps = len(starts[0]) // SHRINKS_TO
    while True:
        polygons = Polygons(*(part[np.append(0, parents)] for part in polygons))
        budget.spend(SECONDS_PER_ATTEMPT * stir(polygons, grid, tapes, laps, state, least))
        if budget.exhausted:
            return sites_to_necklace(_first_as_sites(polygons, strides))
        odds = np.exp(SELECTION * (least[1:].min() - least[1:])).cumsum()
        parents = 1 + np.searchsorted(odds, (choices.random() + np.arange(POLYGONS)) * odds[-1] / POLYGONS)
        laps = int(least[0])


def _as_steps(starts: Sequence[Integers], strides: Integers, room: int) -> Polygons:
    sizes = np.array([rings_of(sites) for sites in starts])
    polygons = Polygons(np.zeros((*sizes.shape, room), np.uint8), sizes, np.zeros_like(sizes))
    for polygon, sites in enumerate(starts):
        for ring, cells in enumerate(split_rings(sites[:, :RING] @ strides, rings_of(sites))):
            steps = (np.roll(cells, -1) - cells)[:, None] == STEPS @ strides
            polygons.steps[polygon, ring, : len(cells)] = steps.argmax(axis=1)
            polygons.cells[polygon, ring] = cells[0]
    return polygons


def _first_as_sites(polygons: Polygons, strides: Integers) -> Integers:
    steps, sizes, cells = (part[0] for part in polygons)
    walks = cells[:, None] + (STEPS @ strides)[steps].cumsum(axis=1)
    rings, places = np.nonzero(np.arange(steps.shape[1]) < sizes[:, None])
    return sites_of(walks[rings, places], rings, strides)
