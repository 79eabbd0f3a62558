"""The smallest container at one count: hop for a fit in one a little too small, then solve for the least."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from solvers.judging.candidate import Candidate
from solvers.search.finishing import SOLVER_SECONDS, polished, solver_work
from solvers.search.hopping import first_necklace
from solvers.search.interface import Task

TIGHTER = 2e-3  # than the best so far: near enough that the best shape there is the best at its own size
GAIN = 1e-6
ITERATIONS = 100  # about what closing a container takes


def search(task: Task) -> Iterator[Candidate]:
    """Yield candidates of `task.spheres`, in smaller and smaller containers."""
    wanted, budget, name = task.restraints, task.budget, task.restraints.minimise
    assert name and task.spheres
    restraints, size = replace(wanted, minimise=None), float("inf")
    for round_ in count():
        hunt = replace(task, restraints=restraints, random_seed=task.random_seed + (round_ << 63))
        found = [each for each in first_necklace(hunt) if each.necklace.spheres == task.spheres]
        last_size = size
        for candidate in sorted(found, key=lambda each: restraints.merit(each.necklace))[-1:]:
            if not round_:
                yield from found
            start = wanted.placed(candidate.necklace)
            closed = Candidate(start, trail=candidate.whole_trail.then(start))
            if not budget.is_stopped:
                closed = polished(closed, task.backend, wanted, solver_work(budget, task.spheres))
                budget.spend(SOLVER_SECONDS * ITERATIONS * task.spheres)
            if wanted.admits(closed.necklace) and wanted.cost(closed.necklace) < size:
                size = wanted.cost(closed.necklace)
                yield replace(closed, is_polished=True)
        is_settled = size > last_size - GAIN and (budget.may_stop_early or size == float("inf"))
        if budget.exhausted or is_settled or size == float("inf"):
            return
        restraints = wanted.within(name, max(size - TIGHTER, 2.0))
