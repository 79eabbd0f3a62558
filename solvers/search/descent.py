"""The restarts that the homotopy and the multistart share: from a seed, one sphere fewer at a time."""

import itertools
import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from models.geometry import Points, edge_lengths
from models.necklace import BOND, Necklace
from solvers.backends.clearance import FINE, climb, exact_step
from solvers.backends.interface import Accuracy, Solution
from solvers.judging.candidate import Candidate
from solvers.search.interface import Task
from solvers.search.respacing import with_midpoint

ROUGH = Accuracy(tolerance=1e-2, max_iterations=12)  # enough to tell a promising basin from a poor one
SEARCH_REACH = 0.6  # wide enough that the first solve usually tells the outcome
SEARCH_MARGIN = 1.0  # with fewer pairs, spheres run into ones that the solver cannot see
HOPE = 0.015  # later solves seldom add more than this to the clearance that the first one promises
NEAR = 0.005  # a rough clearance this close to the mark may pass it when solved in full
TRIES = 6  # failures to drop a sphere from one necklace before a restart
CARRY_ON = -0.03  # a miss this near, above the wanted count, still makes a fair start for the next drop
SEED_BIAS = 2  # seeds are drawn at a uniform number to this power along the list, so short ones come up more

# Core-seconds on cyipopt: a solve's set-up, its checks for each pair, an iteration for each constraint.
SOLVE_SECONDS, PAIR_SECONDS, ITERATION_SECONDS = 2.5e-3, 1e-7, 1e-5


class Descent:
    """The state of one search: its random numbers, and the best clearance seen at each count."""

    def __init__(self, task: Task, keeps_path: bool) -> None:
        self.task = task
        self.random = np.random.default_rng(task.random_seed)
        self._keeps_path, self._admits = keeps_path, task.restraints.admits
        self._best: dict[int, float] = {}

    def run(self, drop: "Drop") -> Iterator[Candidate]:
        """Restart from seed after seed until the budget is gone."""
        seeds = self.task.seeds
        for restart in itertools.count():
            if self.task.budget.exhausted:
                return
            seed = seeds[int(len(seeds) * self.random.random() ** SEED_BIAS) if restart else 0]
            self.task.budget.spend(SOLVE_SECONDS)
            yield from self._descend(Candidate(seed, (seed.points,) if self._keeps_path else ()), drop)

    def charge(self, solution: Solution) -> None:
        self.task.budget.spend(
            SOLVE_SECONDS
            + PAIR_SECONDS * len(solution.points) ** 2
            + ITERATION_SECONDS * len(solution.multipliers) * solution.iterations
        )

    def extended(self, candidate: Candidate, *frames: Points) -> Candidate:
        """Return the candidate at the last of these frames, each of which follows from the one before."""
        path = (*candidate.path, *frames) if self._keeps_path else ()
        necklace = Necklace(frames[-1], bond_ratio=self.task.restraints.bond_ratio)
        return Candidate(necklace, path, trail=candidate.whole_trail.then(*frames))

    def _descend(self, seed: Candidate, drop: "Drop") -> Iterator[Candidate]:
        floor = self.task.spheres or max(self.task.lower_bound, 3)
        parent: Candidate | None = seed
        if seed.necklace.spheres <= floor or not self._admits(seed.necklace):
            parent = yield from self._settle(self._grown(seed, self.task.spheres or 0))
        while parent and parent.necklace.spheres > floor:
            parent = yield from self._step_down(parent, drop)

    def _step_down(self, parent: Candidate, drop: "Drop") -> "Found":
        """Return a necklace with one sphere fewer to go on from, or None to restart."""
        nearest = None
        for _ in range(TRIES):
            if self.task.budget.exhausted:
                return None
            start = drop(self, parent)
            child = (yield from self._settle(start)) if start else None
            if child and self._admits(child.necklace) and child.necklace.spheres != self.task.spheres:
                return child
            if child and (nearest is None or child.necklace.clearance > nearest.necklace.clearance):
                nearest = child
        return nearest if nearest and nearest.necklace.clearance > CARRY_ON else None

    def _settle(self, start: Candidate) -> "Found":
        """Climb roughly, then in full if that may set a record. Yield each record, and return the end."""
        count = start.necklace.spheres
        if count == 3:  # a triangle has no pairs to solve for
            exact = exact_step(start.necklace.points, start.necklace.points, self.task.restraints)
            return (yield from self._offer(self.extended(start, exact.points))) if exact else None
        mark = max(self._best.get(count, 0.0), 0.0) if self._is_last(count) else 0.0
        end = None
        for end, promised in self._climb(start, ROUGH):
            yield from self._offer(end)
            if promised + HOPE < mark or (self._admits(end.necklace) and not self._is_last(count)):
                return end
        if end and end.necklace.clearance + NEAR > mark:
            for end, _ in self._climb(end, FINE):  # noqa: B020
                yield from self._offer(end)
        return end

    def _climb(self, candidate: Candidate, accuracy: Accuracy) -> Iterator[tuple[Candidate, float]]:
        """Yield each step, with the clearance that the solver saw on its listed pairs."""
        if self.task.budget.exhausted:
            return
        for each in climb(
            candidate.necklace.points,
            self.task.backend,
            accuracy,
            SEARCH_REACH,
            SEARCH_MARGIN,
            self.task.restraints,
        ):
            self.charge(each.solution)
            if each.necklace:
                candidate = self.extended(candidate, each.necklace.points)
                yield candidate, math.sqrt(max(each.solution.variables[-1], 0)) - BOND
            if self.task.budget.exhausted:
                return

    def _offer(self, candidate: Candidate) -> "Found":
        necklace = candidate.necklace
        is_best = necklace.clearance > self._best.get(necklace.spheres, -math.inf)
        if is_best and self.task.restraints.has_room_for(necklace):
            self._best[necklace.spheres] = necklace.clearance
            yield candidate
        return candidate

    def _is_last(self, count: int) -> bool:
        """Whether clearance matters at this count, rather than only being valid."""
        if self.task.spheres is not None:
            return count == self.task.spheres
        return all(clearance < 0 for fewer, clearance in self._best.items() if fewer < count) and (
            self._best.get(count, -1) >= 0 or count <= self.task.lower_bound
        )

    def _grown(self, seed: Candidate, count: int) -> Candidate:
        """Return a seed that is too short with vertices added on its edges, scaled to the right length."""
        points = seed.necklace.points
        if len(points) >= count:
            return seed
        for _ in range(count - len(points)):
            points = with_midpoint(points, int(edge_lengths(points).argmax()))
        scaled = points * count / seed.necklace.spheres
        for container in self.task.restraints.containers:
            scaled[:, container.axes] = points[:, container.axes]
        return self.extended(seed, points, scaled)


Found = Generator[Candidate, None, Candidate | None]
# Returns a start with one sphere fewer and the same knot, or None if this try failed.
Drop = Callable[[Descent, Candidate], Candidate | None]
