"""One trial of basin hopping: bring a polygon to a count, then hop until it fits or stops improving.

A polygon replaces the current one only if the straight-line motion to it passes no edge through another.
"""

import math

from solvers.kernels.beads import Beads, copy_beads, is_link, ring_of
from solvers.kernels.compiling import entry_kernel, inline_kernel, kernel
from solvers.kernels.moves import LOCAL_ABOVE, propose, random_stretch, respace, split_edge
from solvers.kernels.overlap import foreseen_distance, set_field, unfocus
from solvers.kernels.passages import moves_freely
from solvers.kernels.random import State, below, exponential, uniform
from solvers.kernels.relax import (
    HOPE,
    MAX_STEPS,
    NOTED,
    SETTLED,
    ZERO_ENERGY,
    Workspace,
    focus_on,
    relax,
    relax_below,
)

# The rows of `polygons`.
CURRENT = 0  # where the trial stands
TRIED = 1  # a move from there
BEST = 2  # the lowest that it has met
SPARE, TURNED, BETWEEN = 3, 4, 5  # room for a check, and for the stages of a change of count
POLYGONS = 6

MARGIN = 0.07  # spheres push this far beyond the goal: softer packings relax in fewer steps
LONG_MARGIN = 0.11  # a long chain gains still more from being soft
CLOSE_MARGIN = 0.006  # this near to jamming, the foreseen distance is good to about 1e-4
WORTH_FITTING = 0.003  # an estimate from MARGIN away may fall this short of a goal that is in reach
SAME_ENERGY = 0.005  # energies within this share are taken for the same minimum
LONG_CHAIN = 80  # from here on, a chain is like `_span` short ones in one
MOST_HOPS = 3000  # in one trial of a long chain, which must end soon after Ctrl-C
LOCAL_WARMTH = 0.6  # of the temperature, where a hop weighs only the energy near it
SETTLE_EVERY = 16  # such hops for each span, after which the whole chain relaxes
TRADES = 0.2  # of a link's hops move a vertex from one ring to another
TRIANGLE = 3
PLACES = 4  # tried for each vertex that goes or comes
PASSING_PATIENCE = 4  # at the counts on the way


@kernel
def note(space: Workspace, beads: Beads, count: int) -> None:
    """Note the next polygon on the trial's way. Noting an earlier one again goes back to it."""
    if space.tallies[NOTED] < len(space.frames):
        copy_beads(beads, count, space.frames[space.tallies[NOTED]])
    space.tallies[NOTED] += 1


@inline_kernel
def accept(space: Workspace, polygons: Beads, beads: Beads, count: int) -> None:
    """Make a polygon the current one, once the motion to it is known to keep the knot."""
    copy_beads(beads, count, polygons[CURRENT])
    note(space, beads, count)


@kernel
def _random_place(beads: Beads, count: int, state: State) -> tuple[int, int]:
    """Return a vertex, and the number of edges from there on that are to be re-spaced."""
    first = below(state, count)
    return first, min(random_stretch(state), ring_of(beads, first)[1])


@kernel
def _respacing_keeps_knot(
    space: Workspace,
    polygons: Beads,
    before: Beads,
    after: Beads,
    count: int,
    first: int,
    edges: int,
    change: int,
) -> bool:
    """Compare the two after giving the shorter a vertex in the middle of an edge, and if so note the way."""
    spare, turned, size = polygons[SPARE], polygons[TURNED], max(count, count + change)
    respace(before, count, first, edges, 0, turned)
    shorter, longer = (after, turned) if change < 0 else (turned, after)
    split_edge(shorter, size - 1, ring_of(before, first)[0] + (edges - 1) // 2, spare)
    if not moves_freely(spare, longer, size, space.vectors):
        return False
    note(space, before, count)
    note(space, turned, count)
    note(space, spare, size)
    note(space, after, count + change)
    return True


@inline_kernel
def change_count(
    space: Workspace, polygons: Beads, count: int, spheres: int, reach: float, state: State
) -> tuple[int, float]:
    """Go one vertex towards `spheres`, at the best of a few places. Return the new count and the energy.

    If no place kept the knot, the count stays and the energy is infinite.
    """
    least, change = math.inf, 1 if spheres > count else -1
    set_field(space.field, count + change, reach)
    for _ in range(PLACES):
        first, edges = _random_place(polygons[CURRENT], count, state)
        if ring_of(polygons[CURRENT], first)[1] + change < TRIANGLE:
            continue
        respace(polygons[CURRENT], count, first, edges, change, polygons[TRIED])
        energy = relax_below(space, polygons[TRIED], count + change, least)
        if energy < least and _respacing_keeps_knot(
            space, polygons, polygons[CURRENT], polygons[TRIED], count, first, edges, change
        ):
            least = energy
            copy_beads(polygons[TRIED], count + change, polygons[BEST])
            if least <= ZERO_ENERGY:
                break
    if least == math.inf:
        return count, least
    copy_beads(polygons[BEST], count + change, polygons[CURRENT])
    return count + change, least


@inline_kernel
def _try_trade(space: Workspace, polygons: Beads, count: int, ceiling: float, state: State) -> float:
    """Leave in TRIED the link with a vertex moved to another ring. Return its energy, or else infinity."""
    current, between, tried = polygons[CURRENT], polygons[BETWEEN], polygons[TRIED]
    source, shorter = _random_place(current, count, state)
    base, size = ring_of(current, source)
    if size == TRIANGLE:
        return math.inf
    respace(current, count, source, shorter, -1, between)
    target = (base + size - 1 + below(state, count - size)) % (count - 1)
    longer = min(random_stretch(state), ring_of(between, target)[1])
    respace(between, count - 1, target, longer, 1, tried)
    energy = relax_below(space, tried, count, ceiling)
    if energy < ceiling and _respacing_keeps_knot(
        space, polygons, current, between, count, source, shorter, -1
    ):
        if _respacing_keeps_knot(space, polygons, between, tried, count - 1, target, longer, 1):
            return energy
        note(space, current, count)
    return math.inf


@kernel
def _span(count: int) -> int:
    """A long chain needs this many times the hops, and each of them changes as much less of its energy."""
    return max(2 * count // LONG_CHAIN, 1)


@inline_kernel
def fits(space: Workspace, polygons: Beads, count: int, goal: float, reach: float) -> bool:
    """Whether CURRENT relaxes until every distance is at least `goal`; if so, BEST gets it that way."""
    spare = polygons[SPARE]
    copy_beads(polygons[CURRENT], count, spare)
    set_field(space.field, count, goal)
    energy = relax(space, spare, count, ZERO_ENERGY, 50 * HOPE, SETTLED / 10, 10 * MAX_STEPS)
    set_field(space.field, count, reach)
    if energy > ZERO_ENERGY or not moves_freely(polygons[CURRENT], spare, count, space.vectors):
        return False
    copy_beads(spare, count, polygons[BEST])
    note(space, spare, count)
    return True


@kernel
def _try_move(
    space: Workspace, polygons: Beads, count: int, energy: float, temperature: float, state: State
) -> float:
    """Leave a move in TRIED, and return its energy if Metropolis on log E would take it; else infinity."""
    current, tried = polygons[CURRENT], polygons[TRIED]
    propose(current, count, state, tried)
    if count > LOCAL_ABOVE and space.sizes is None and space.penalties is None:
        near, temperature = focus_on(space, current, tried, count), temperature * LOCAL_WARMTH
    else:
        near, temperature = energy, temperature / _span(count)
    ceiling = near * math.exp(temperature * exponential(state))
    reached = relax_below(space, tried, count, ceiling)
    unfocus(space.field, count)
    is_other = abs(reached - near) > SAME_ENERGY * near
    if reached < ceiling and is_other and moves_freely(current, tried, count, space.vectors):
        return max(energy - near, 0.0) + reached
    return math.inf


@kernel
def _hop(
    space: Workspace,
    polygons: Beads,
    count: int,
    energy: float,
    goal: float,
    reach: float,
    patience: int,
    temperature: float,
    state: State,
) -> tuple[float, bool]:
    """Hop until `patience` hops bring no new low, or BEST fits `goal`. Return BEST's energy, and which.

    At a steady temperature some part of a long chain is always astir, so it cools as its patience runs out.
    """
    current, span, shortfall = polygons[CURRENT], _span(count), WORTH_FITTING if count < LONG_CHAIN else 0.0
    least, idle, hops = math.inf, 0, 0
    while True:
        if energy < (1 - 2 * SAME_ENERGY / span) * least:
            least, idle = energy, 0
            copy_beads(current, count, polygons[BEST])
            if energy <= ZERO_ENERGY:
                return energy, True
            may_fit = foreseen_distance(current, count, reach, energy) >= goal - shortfall
            if may_fit and fits(space, polygons, count, goal, reach):
                return energy, True
        if idle >= patience * span or (span > 1 and hops >= MOST_HOPS):
            return least, False
        idle, hops = idle + 1, hops + 1
        if count > LOCAL_ABOVE and hops % (SETTLE_EVERY * span) == 0:
            energy = _settle(space, polygons, count)
            continue
        spent = max(idle / (patience * span + 1), hops / (MOST_HOPS + 1))
        warmth = temperature if span == 1 else 2 * temperature * (1 - spent)
        if is_link(current, count) and uniform(state, 0.0, span) < TRADES:
            ceiling = energy * math.exp(warmth / span * exponential(state))
            reached = _try_trade(space, polygons, count, ceiling, state)
        else:
            reached = _try_move(space, polygons, count, energy, warmth, state)
        if reached < math.inf:
            energy = reached
            accept(space, polygons, polygons[TRIED], count)


@inline_kernel
def _foresee(space: Workspace, polygons: Beads, count: int, reach: float) -> float:
    """Return the least distance that BEST can reach, estimated again just above a first estimate.

    A crushed polygon may open by passing through itself. What another knot could reach is worth nothing.
    """
    copy_beads(polygons[BEST], count, polygons[SPARE])
    for _ in range(2):
        set_field(space.field, count, reach)
        energy = relax(space, polygons[SPARE], count, math.inf, 0.0, SETTLED / 20, 2 * MAX_STEPS)
        distance = foreseen_distance(polygons[SPARE], count, reach, energy)
        reach = distance + CLOSE_MARGIN
    return distance if moves_freely(polygons[BEST], polygons[SPARE], count, space.vectors) else 0.0


@kernel
def _settle(space: Workspace, polygons: Beads, count: int) -> float:
    """Relax CURRENT, unless that might change its knot, and return its energy."""
    current, tried = polygons[CURRENT], polygons[TRIED]
    copy_beads(current, count, tried)
    energy = relax_below(space, tried, count, math.inf)
    if not moves_freely(current, tried, count, space.vectors):
        return relax(space, current, count, math.inf, HOPE, SETTLED, 0)
    accept(space, polygons, tried, count)
    return energy


@entry_kernel
def run_trial(
    space: Workspace,
    polygons: Beads,
    count: int,
    spheres: int,
    goal: float,
    patience: int,
    temperature: float,
    state: State,
) -> tuple[int, float, float, bool]:
    """Bring CURRENT from `count` vertices to `spheres` and hop there, seeking a least distance of `goal`.

    Returns, for the polygon left in BEST: its count; its energy, which is infinite if the trial led nowhere;
    its foreseen least distance; and whether it fits.
    """
    current, reach = polygons[CURRENT], goal + (MARGIN if spheres < LONG_CHAIN else LONG_MARGIN)
    set_field(space.field, count, reach)
    note(space, current, count)
    energy = _settle(space, polygons, count)
    while count != spheres and energy < math.inf:
        if foreseen_distance(current, count, reach, energy) < goal:
            _hop(space, polygons, count, energy, goal, reach, PASSING_PATIENCE, temperature, state)
            copy_beads(polygons[BEST], count, current)
        count, energy = change_count(space, polygons, count, spheres, reach, state)
    if energy == math.inf:
        copy_beads(current, count, polygons[BEST])
        return count, energy, 0.0, False
    energy, has_fit = _hop(space, polygons, count, energy, goal, reach, patience, temperature, state)
    return count, energy, _foresee(space, polygons, count, reach), has_fit
