"""One trial of basin hopping, as in `hop`, that keeps a number of a knot's vertices on lattice sites."""

import math

from solvers.kernels.beads import Beads, copy_beads
from solvers.kernels.compiling import entry_kernel, inline_kernel
from solvers.kernels.hop import BEST, CURRENT, SAME_ENERGY, TRIED, accept, change_count, fits, note
from solvers.kernels.overlap import set_field
from solvers.kernels.passages import moves_freely
from solvers.kernels.pins import propose_pinned, repin
from solvers.kernels.random import State, exponential
from solvers.kernels.relax import ZERO_ENERGY, Workspace

MARGIN = 0.0398  # of the reach over the goal; more would hide the tight places between sites
CONTACTS = 8.0  # a shape that fits has about this many for each free vertex, at most
PINNINGS = 8  # attempts at bringing a start to its number of pins


@inline_kernel
def _pin_start(space: Workspace, polygons: Beads, count: int, pins: int, reach: float, state: State) -> float:
    """Give CURRENT its number of pins, the best of a few ways. The energy is infinite if all fail."""
    least, tried = math.inf, polygons[TRIED]
    for _ in range(PINNINGS):
        copy_beads(polygons[CURRENT], count, tried)
        energy = repin(space, tried, count, pins, reach, least, state)
        if energy < least and moves_freely(polygons[CURRENT], tried, count, space.vectors):
            least = energy
            copy_beads(tried, count, polygons[BEST])
    if least < math.inf:
        accept(space, polygons, polygons[BEST], count)
    return least


@entry_kernel
def run_pinned_trial(
    space: Workspace,
    polygons: Beads,
    count: int,
    spheres: int,
    goal: float,
    patience: int,
    temperature: float,
    state: State,
    pins: int,
) -> tuple[int, float, float, bool]:
    """Do as `hop.run_trial` does, with `pins` vertices on sites. It foresees no distance, and gives 0."""
    current, tried, reach, energy = polygons[CURRENT], polygons[TRIED], goal + MARGIN, 0.0
    set_field(space.field, count, reach)
    note(space, current, count)
    while count != spheres and energy < math.inf:
        count, energy = change_count(space, polygons, count, spheres, reach, state)
    if energy < math.inf:
        energy = _pin_start(space, polygons, count, pins, reach, state)
    copy_beads(current, count, polygons[BEST])
    least, idle, is_new = energy, 0, True
    while least < math.inf:
        if energy < (1 - 2 * SAME_ENERGY) * least:
            least, idle, is_new = energy, 0, True
            copy_beads(current, count, polygons[BEST])
        may_fit = energy <= CONTACTS * (count - pins) * (reach**2 - goal**2) ** 2
        if is_new and (energy <= ZERO_ENERGY or (may_fit and fits(space, polygons, count, goal, reach))):
            return count, energy, 0.0, True
        if idle >= patience:
            break
        idle, is_new = idle + 1, False
        if propose_pinned(space, current, count, reach, state, tried):
            ceiling = energy * math.exp(temperature * exponential(state))
            reached = repin(space, tried, count, pins, reach, ceiling, state)
            if reached < ceiling and moves_freely(current, tried, count, space.vectors):
                is_new, energy = abs(reached - energy) > 4 * SAME_ENERGY * energy, reached
                accept(space, polygons, tried, count)  # even at the same energy, as its pins may be others
    return count, least, 0.0, False
