"""`minimise_energy`: hop between local minima, then identify the lowest from the digits that are saved."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.errors import InputError, PearlsError, require_one_ring
from models.formats import format_necklace
from models.geometry import Points
from models.instance import MAX_EFFORT, MAX_RANDOM_SEED, positive_number, whole_number
from models.knots import Knot, knot_from_polygon, match, parse_knot
from models.md_energy import md_energy
from models.necklace import Polygon, as_necklace, require_pearl_knot
from solvers.kernels.passages import keeps_knot
from solvers.runtime.budget import Budget
from solvers.runtime.progress import ShouldStop, never
from solvers.seeds import make_seeds
from solvers.studies.md_energy.descent import FINE
from solvers.studies.md_energy.reshaping import MOST_VERTICES, normalised, recounted, settled, shaken, shifted

EFFORT_SCALE = 0.25  # of a run's budget: there are far fewer minima to visit
RESTART_SHARE = 0.3  # of the hops go back to a start
PROMISING = 1.003  # a rough minimum within this factor of the best is finished; it may be a saddle
NUDGE = 0.01  # breaks the symmetry that would hold a descent on such a saddle
TRIANGLE = np.eye(3)


@dataclass(frozen=True, eq=False)
class EnergyMinimum:
    """The lowest polygon found, with a mean edge of 2. Its energy is an upper bound. It is not a necklace."""

    points: Points  # a row for each vertex
    energy: float  # as `md_energy` measures those points
    knot: Knot  # that they are proved to tie, in its hand
    knot_method: str  # what proved that
    free_lengths: bool  # the edges may differ in length


def minimise_energy(
    start: Knot | str | Polygon,
    vertices: int | None = None,
    free_lengths: bool = False,
    effort: float = 1.0,
    random_seed: int = 0,
    should_stop: ShouldStop | None = never,
) -> EnergyMinimum | None:
    """Return the polygon of least energy found for a knot or a polygon's knot, in its hand.

    `vertices` defaults to the polygon's count, or for a knot to its shortest lattice polygon's.
    The edges are equal unless `free_lengths`. The answer is None if no polygon with that count was reached.
    Once `should_stop()` is true, the lowest polygon so far is returned.
    """
    if not callable(should_stop := should_stop or never):
        raise InputError(f"should_stop must be a function or None, not {should_stop!r:.60}")
    effort = EFFORT_SCALE * positive_number("effort", effort, MAX_EFFORT)
    budget: Budget = Budget(effort, on_spend=lambda: budget.stop() if should_stop() else None)
    random_seed = whole_number("the random seed", random_seed, 0, MAX_RANDOM_SEED)
    if isinstance(start, Knot | str):
        knot = parse_knot(start)
        require_one_ring(knot.components, "the energy")
        if vertices is not None:
            _check_count(knot, vertices)
        starts = [seed.points for seed in make_seeds(knot, ["lattice"], budget, random_seed).necklaces]
    else:
        require_pearl_knot(given := as_necklace(start), "the energy")
        points = given.points
        knot, starts = knot_from_polygon(points), [_movable(points)]
    count = _check_count(knot, len(starts[0]) if vertices is None else vertices)
    found = lowest(starts, count, free_lengths, budget, np.random.default_rng(random_seed))
    return None if found is None else identified(found, knot, free_lengths)


def lowest(
    starts: Sequence[Points], count: int, free_lengths: bool, budget: Budget, random: np.random.Generator
) -> Points | None:
    """Descend from the first start, then from the others and from changes to the best, within the budget."""
    if count == 3:  # no two edges are apart, so the energy is 0
        return TRIANGLE
    best, least = None, math.inf
    trial = starts[0] if len(starts[0]) == count else recounted(starts[0], count, budget, random)
    while True:
        found = None if trial is None else settled(trial, free_lengths, budget)
        if found is not None and md_energy(found) < PROMISING * least:
            found = settled(shaken(found, random, NUDGE), free_lengths, budget, FINE)
            if found is not None and (energy := md_energy(found)) < least:
                best, least = found, energy
        if budget.exhausted:
            return best
        if best is None or random.random() < RESTART_SHARE:
            trial = recounted(starts[int(random.integers(len(starts)))], count, budget, random)
        elif random.random() < 1 / 2:
            trial = recounted(shaken(best, random), count, budget, random)
        else:
            trial = shifted(best, budget, random)


def identified(points: Points, knot: Knot, free_lengths: bool) -> EnergyMinimum:
    """Measure and identify the polygon that a reader of its file will get."""
    saved = np.loadtxt(io.StringIO(format_necklace(normalised(points), ".tsv")))
    found = match(saved, knot)
    if not found.ties:
        raise PearlsError(f"the lowest polygon could not be shown to tie {knot.name}; try another seed")
    return EnergyMinimum(saved, md_energy(saved), knot, found.method, free_lengths)


def _check_count(knot: Knot, count: int) -> int:
    if isinstance(count, int) and count > MOST_VERTICES:
        raise InputError(f"the energy is minimised for at most {MOST_VERTICES} vertices, not {count}")
    count = whole_number("the number of vertices", count, 3, MOST_VERTICES)
    if count < (knot.stick_number or 3):
        raise InputError(f"a polygon of {knot.name} needs at least {knot.stick_number} vertices, not {count}")
    return count


def _movable(points: Points) -> Points:
    points = normalised(points)
    if not keeps_knot(points, points):
        raise InputError(
            "two edges of the polygon are too close for a step to be checked; give the knot's name instead"
        )
    return points
