"""The local optimum of clearance, reached by a sequence of boxed solves that each keep the knot."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from models.errors import InputError
from models.geometry import Points
from models.necklace import BOND, Necklace, as_necklace, binary_unit, scaled
from models.programs.bonds import equalise_bonds, equalise_restrained
from models.programs.program import Program, local_program
from models.restraints import FREE, Restraints
from solvers.backends.interface import Accuracy, Backend, Solution

REACH = 0.35  # half the box's side: near pairs stay near, and edges rarely cross
MIN_REACH = 0.01  # a box this small that still changes the knot means that two edges all but meet
MARGIN = 0.6  # pairs with a wider gap seldom touch within one box; one that does joins the next solve
MAX_ROUNDS = 60
MAX_WORK = 200_000  # iterations times spheres, a few seconds: a long loose chain creeps on almost for ever
FINE = Accuracy(tolerance=1e-11, max_iterations=200)
SETTLED = 1e-10  # a round that gains less clearance than this has found nothing new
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

    Any radii are free. It stops short once the solver's iterations times the spheres come to `work`.
    """
    given = as_necklace(necklace)
    exact = exact_step(given, given, restraints)
    start = exact or given
    if not len(restraints.free_pairs(start.points, start.rings)):
        return Optimum(start, bool(exact), "no pairs", 0, 0.0, 0.0, (start,))
    unit = binary_unit(start)  # the solvers' tolerances suit radii of about 1
    rounds = list(climb(scaled(start, 1 / unit), backend, restraints=restraints, work=work))
    reached = [scaled(each.necklace, unit) for each in rounds if each.necklace]
    steps = [exact, *reached] if exact else reached or [given]
    best = max(range(len(steps)), key=lambda index: restraints.clearance(steps[index]))
    last, solutions = rounds[-1], [each.solution for each in rounds]
    status = last.solution.status
    if last.solution.converged and not last.settled:
        status = STILL_MOVING if last.necklace else KNOT_CHANGED
    return Optimum(
        steps[best],
        last.settled and last.solution.converged,
        status,
        sum(solution.iterations for solution in solutions),
        sum(solution.build_seconds for solution in solutions),
        sum(solution.solve_seconds for solution in solutions),
        tuple(steps[: best + 1]),
    )


def climb(
    start: Necklace | Points,
    backend: Backend,
    accuracy: Accuracy = FINE,
    reach: float = REACH,
    margin: float = MARGIN,
    restraints: Restraints = FREE,
    work: int = MAX_WORK,
) -> Iterator[Round]:
    """Solve in a box round each answer in turn, until one settles. A refused step halves the box."""
    here = as_necklace(start)
    box, after, previous, iterations = reach, None, -math.inf, max(work // here.spheres, 1)
    for _ in range(MAX_ROUNDS):
        if iterations <= 0:
            return
        program = local_program(here, box, margin, after=after, restraints=restraints)
        solution = backend.solve(
            program, Accuracy(accuracy.tolerance, min(accuracy.max_iterations, iterations))
        )
        iterations -= solution.iterations
        necklace = exact_step(here, solution, restraints)
        if necklace is None:
            yield Round(program, solution, None, False)
            box /= 2
            if box < MIN_REACH:
                return
            continue
        clearance = restraints.clearance(necklace)
        stalled = abs(clearance - previous) < max(SETTLED, accuracy.tolerance)
        settled = stalled or (solution.converged and _is_interior(program, solution, necklace))
        yield Round(program, solution, necklace, settled)
        if settled or math.isinf(clearance):
            return
        here, previous, box = necklace, clearance, min(reach, 2 * box)
        after = program, solution.multipliers


def exact_step(
    start: Necklace | Points, end: Necklace | Solution | Points, restraints: Restraints = FREE
) -> Necklace | None:
    """Return `end` with exact bonds, unless the straight motion to it from `start` may change the knot.

    It has the rings of `start`, and its radii too unless `end` brings its own.
    """
    from solvers.kernels.passages import keeps_knot  # Numba is slow to load

    before = as_necklace(start)
    points, radii = (end.points, end.radii) if isinstance(end, Necklace | Solution) else (end, None)
    radii = before.radii if radii is None else radii
    restraints.require_equal_spheres(radii)
    try:
        rough = Necklace(points, before.rings, radii)
        if restraints == FREE:
            exact = equalise_bonds(rough.points, rough.rings, radii)
        else:  # a solver may leave a fixed variable a rounding error off
            points = np.where(restraints.pinned(before.points)[:, None], before.points, points)
            exact = equalise_restrained(points, restraints, rough.rings)
    except InputError:
        return None
    unit = rough.least_radius  # the check's margin is made for radii of 1
    return rough.moved_to(exact) if keeps_knot(before.points / unit, exact / unit, before.rings) else None


def _is_interior(program: Program, solution: Solution, necklace: Necklace) -> bool:
    """Whether the answer is clear of the box, and no closer on any pair than on those that were listed."""
    listed = (necklace.spacings(program.pairs) ** 2).min()
    least = program.restraints.clearance(necklace) + BOND
    return bool(not program.reaches_box(solution.variables) and least**2 >= listed - SETTLED)
