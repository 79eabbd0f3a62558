"""Vertex elimination by continuation: one bond shrinks from 2 towards 0, and its ends merge.

Every frame of a candidate's path follows from the one before in one of two checked ways: a straight
motion that passes no edge through another, or the removal of a vertex whose triangle no edge meets.
"""

from collections.abc import Iterator

import numpy as np

from models.geometry import edge_lengths
from models.programs.program import ShortBond, local_program
from solvers.backends.interface import Accuracy
from solvers.judging.candidate import Candidate
from solvers.kernels.passages import can_remove, keeps_knot
from solvers.search.descent import Descent
from solvers.search.interface import Task

FIRST_STEP = 0.4
LONGEST_STEP = 0.6  # each end of the bond then needs most of its box
SHORTEST_STEP = 0.05  # if even this fails, another bond is a better bet
GROWTH = 1.5  # of the step, after one that succeeds
MERGE_LENGTH = 0.3  # the constraint |d|^2 = L^2 loses its gradient at 0, so the last bit is one removal
REACH, MARGIN = 0.45, 0.7
TRACKING = Accuracy(tolerance=1e-3, max_iterations=30)
ON_TRACK = 0.02  # the worst bond error of a step that counts as solved


def search(task: Task) -> Iterator[Candidate]:
    return Descent(task, keeps_path=True).run(eliminate_vertex)


def eliminate_vertex(descent: Descent, parent: Candidate) -> Candidate | None:
    """Shrink a bond chosen at random while the solver keeps the clearance at its local maximum."""
    task, points = descent.task, parent.necklace.points
    bond = int(descent.random.integers(len(points)))
    length, step, after, frames = parent.necklace.bond, FIRST_STEP, None, []
    while length > MERGE_LENGTH:
        if step < SHORTEST_STEP or task.budget.exhausted:
            return None
        shorter = max(length - step, MERGE_LENGTH)
        program = local_program(points, REACH, MARGIN, ShortBond(bond, shorter), after, task.restraints)
        solution = task.backend.solve(program, TRACKING)
        descent.charge(solution)
        on_track = np.abs(edge_lengths(solution.points) - program.bond_lengths).max() <= ON_TRACK
        if on_track and keeps_knot(points, solution.points):
            points, length, after = solution.points, shorter, (program, solution.multipliers)
            frames.append(points)
            step = min(GROWTH * step, LONGEST_STEP)
        else:
            step = (length - shorter) / 2
    if not can_remove(points, bond):
        return None
    return descent.extended(parent, *frames, np.delete(points, bond, axis=0))
