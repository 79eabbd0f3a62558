"""The local optimum of clearance, reached by a sequence of boxed solves that each keep the knot."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from models.errors import InputError
from models.geometry import Points
from models.necklace import BOND, Necklace, binary_unit, scaled
from models.programs.bonds import equalise_bonds, equalise_restrained
from models.programs.program import Program, Relaxation, as_start, has_cost, local_program
from models.restraints import FREE, Restraints
from solvers.backends.backend import Backend
from solvers.backends.interface import Accuracy, Solution

REACH = 0.35  # half the box's side: near pairs stay near, and edges rarely cross
MIN_REACH = 0.01  # a box this small that still changes the knot means that two edges all but meet
MARGIN = 0.6  # pairs with a wider gap seldom touch within one box; one that does joins the next solve
MAX_ROUNDS = 60
MAX_WORK = 200_000  # iterations times spheres, a few seconds: a long loose chain creeps on almost for ever
FINE = Accuracy(tolerance=1e-11, max_iterations=200)
SETTLED = 1e-10  # a round that gains less clearance than this has found nothing new
ROUGH = Accuracy(tolerance=1e-6, max_iterations=100)  # for the way to a start that meets the conditions
YIELDING = 0.1  # the share of their squared distance that pairs may give up to broken conditions in a stage
STAGES = 6
SLIGHT_OVERLAP = 0.1  # a solver removes this much within one box, if the spheres have room
CONDITION_MISSED = "a condition cannot be met from this start"
NO_ROOM = "the spheres overlap"
KNOT_CHANGED = "edges would cross"
STILL_MOVING = "still moving at the limit of work"


@dataclass(frozen=True)
class Optimum:
    """A local result. The necklace is the best one met, even if the solver did not converge."""

    necklace: Necklace
    converged: bool
    status: str
    iterations: int
    build_seconds: float  # CPU time
    solve_seconds: float
    frames: tuple[Necklace, ...] = field(default=(), repr=False, compare=False)  # the checked steps to it


@dataclass(frozen=True)
class Round:
    """One boxed solve."""

    program: Program
    solution: Solution
    necklace: Necklace | None  # with exact bonds; None if the step was refused
    settled: bool  # neither the box nor a pair left out has shaped the answer


def maximise_clearance(
    necklace: Necklace | Points, backend: Backend, restraints: Restraints = FREE, work: int = MAX_WORK
) -> Optimum:
    """Return the local optimum next to a necklace or near-necklace, with exact bonds and the same knot.

    Any radii are free. If the restraints have a cost, that is minimised instead, with no overlap. Conditions
    that the start breaks are met first: if they cannot be, the answer is the step that misses them least.
    It stops short once the solver's iterations times the spheres come to `work`.
    """
    given = as_start(necklace, restraints)
    exact = exact_step(given, given, restraints)
    start = exact or given
    unit = binary_unit(start)  # the solvers' tolerances suit radii of about 1
    rounds = _Ascent(scaled(start, 1 / unit), backend, work).run(restraints)
    if not rounds:
        holds = restraints.has_room_for(start)
        return Optimum(
            start, holds and bool(exact), "no pairs" if holds else CONDITION_MISSED, 0, 0.0, 0.0, (start,)
        )
    reached = [scaled(each.necklace, unit) for each in rounds if each.necklace]
    steps = [exact, *reached] if exact else reached or [given]
    best = max(range(len(steps)), key=lambda index: restraints.merit(steps[index]))
    last, solutions = rounds[-1], [each.solution for each in rounds]
    status, converged = last.solution.status, last.settled and last.solution.converged
    if not restraints.has_room_for(steps[best]):
        status, converged = CONDITION_MISSED, False
    elif has_cost(restraints) and not steps[best].clearance > 0:
        status, converged = NO_ROOM, False
    elif last.solution.converged and not last.settled:
        status = STILL_MOVING if last.necklace else KNOT_CHANGED
    return Optimum(
        steps[best],
        converged,
        status,
        sum(solution.iterations for solution in solutions),
        sum(solution.build_seconds for solution in solutions),
        sum(solution.solve_seconds for solution in solutions),
        tuple(steps[: best + 1]),
    )


class _Ascent:
    """The climbs from a start to an optimum, which share one limit of work."""

    def __init__(self, start: Necklace, backend: Backend, work: int) -> None:
        self.here, self.backend, self.work = start, backend, work
        self.rounds: list[Round] = []

    def run(self, restraints: Restraints) -> list[Round]:
        widening = replace(restraints, minimise=None, objective=None)
        for _ in range(STAGES):
            if restraints.has_room_for(self.here) or math.isinf(before := restraints.shortfall(self.here)):
                break
            self._climb(widening, ROUGH, restraints.has_room_for, _relaxation(self.here, restraints))
            if not restraints.shortfall(self.here) < 0.99 * before:
                break
        if not restraints.has_room_for(self.here):
            return self.rounds
        if not has_cost(restraints):
            if len(restraints.free_pairs(self.here.points, self.here.rings)):
                self._climb(restraints, FINE)
            return self.rounds
        start = self.here
        if start.clearance > -SLIGHT_OVERLAP:
            self._climb(restraints, FINE)
        if not max(start.clearance, self.here.clearance) > 0:
            self.here = start
            self._climb(widening, FINE, lambda necklace: necklace.clearance > 0)
            if self.here.clearance > 0:
                self._climb(restraints, FINE)
        return self.rounds

    def _climb(
        self,
        restraints: Restraints,
        accuracy: Accuracy,
        enough: Callable[[Necklace], bool] = lambda _: False,
        relaxation: Relaxation | None = None,
    ) -> None:
        if self.rounds and self.work <= 0:
            return
        for each in climb(
            self.here, self.backend, accuracy, REACH, MARGIN, restraints, self.work, relaxation
        ):
            self.rounds.append(each)
            self.work -= each.solution.iterations * self.here.spheres
            self.here = each.necklace or self.here
            if enough(self.here):
                return


def _relaxation(start: Necklace, restraints: Restraints) -> Relaxation:
    """Price each broken condition so that the start is just allowed if the pairs yield all that they may."""
    level = min(restraints.clearance(start) + BOND, BOND) ** 2
    shortfalls = (max(-float(each.values(start).min()), 0.0) for each in restraints.conditions)
    return Relaxation(level, tuple(each / (YIELDING * max(level, 1.0)) for each in shortfalls))


def climb(
    start: Necklace | Points,
    backend: Backend,
    accuracy: Accuracy = FINE,
    reach: float = REACH,
    margin: float = MARGIN,
    restraints: Restraints = FREE,
    work: int = MAX_WORK,
    relaxation: Relaxation | None = None,
) -> Iterator[Round]:
    """Solve in a box round each answer in turn, until one settles. A refused step halves the box.

    A step is refused if it may change the knot, or if it breaks conditions that held and are not relaxed.
    """
    here = as_start(start, restraints)
    box, after, previous, iterations = reach, None, -math.inf, max(work // here.spheres, 1)
    for _ in range(MAX_ROUNDS):
        if iterations <= 0:
            return
        program = local_program(here, box, margin, None, after, restraints, relaxation)
        solution = backend.solve(
            program, Accuracy(accuracy.tolerance, min(accuracy.max_iterations, iterations))
        )
        iterations -= solution.iterations
        necklace = exact_step(here, solution, restraints)
        if necklace is None or (not restraints.has_room_for(necklace) and restraints.has_room_for(here)):
            yield Round(program, solution, None, False)
            box /= 2
            if box < MIN_REACH:
                return
            continue
        gain = float(solution.variables[-1]) if relaxation else -restraints.cost(necklace)
        stalled = abs(gain - previous) < max(SETTLED, accuracy.tolerance)
        settled = stalled or (solution.converged and _is_interior(program, solution, necklace))
        yield Round(program, solution, necklace, settled)
        if settled or math.isinf(gain) or (has_cost(restraints) and _finds_no_room(solution, here, necklace)):
            return
        here, previous, box = necklace, gain, min(reach, 2 * box)
        after = program, solution.multipliers


def _finds_no_room(solution: Solution, before: Necklace, after: Necklace) -> bool:
    return not solution.converged and max(before.clearance, after.clearance) < 0


def exact_step(
    start: Necklace | Points, end: Necklace | Solution | Points, restraints: Restraints = FREE
) -> Necklace | None:
    """Return `end` with exact bonds, unless the straight motion to it from `start` may change the knot.

    It has the rings and the bond ratio of `start`, and its radii too unless `end` brings its own.
    Conditions that `end` meets still hold, and those that it misses by a little are mended.
    """
    from solvers.kernels.passages import keeps_knot  # Numba is slow to load

    before = as_start(start, restraints)
    points, radii = (end.points, end.radii) if isinstance(end, Necklace | Solution) else (end, None)
    radii = before.radii if radii is None else radii
    restraints.require_equal_spheres(radii)
    try:
        rough = Necklace(points, before.rings, radii, before.bond_ratio)
        if restraints == FREE:
            exact = equalise_bonds(rough.points, rough.rings, radii, rough.bond_ratio)
        else:  # a solver may leave a fixed variable a rounding error off
            points = np.where(restraints.pinned(before.points)[:, None], before.points, points)
            exact = equalise_restrained(points, restraints.for_necklace(before), rough.rings)
    except InputError:
        return None
    unit = rough.least_radius  # the check's margin is made for radii of 1
    return rough.moved_to(exact) if keeps_knot(before.points / unit, exact / unit, before.rings) else None


def _is_interior(program: Program, solution: Solution, necklace: Necklace) -> bool:
    """Whether the answer is clear of the box, and no pair or window that was left out would have bound."""
    if program.reaches_box(solution.variables) or not program.leaves_out_none_broken(solution.variables):
        return False
    if has_cost(program.restraints):
        return necklace.clearance > 0
    listed = (necklace.spacings(program.pairs) ** 2).min(initial=math.inf)
    return bool((program.restraints.clearance(necklace) + BOND) ** 2 >= listed - SETTLED)
