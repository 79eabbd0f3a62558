"""Basin hopping: many short trials on all cores, for one sphere fewer and for more clearance at once."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count

from models.necklace import BOND, Necklace
from solvers.backends import Backend
from solvers.judging.candidate import Candidate
from solvers.kernels.hop import LONG_CHAIN
from solvers.runtime.budget import Budget
from solvers.runtime.parallel import in_order
from solvers.search.evidence import Evidence
from solvers.search.interface import Task
from solvers.search.level import Elite, Level
from solvers.search.starts import ELITE, Outcome, Starts, fewer_than
from solvers.search.trial import Found

CLEARANCE_SHARE, LONG_CLEARANCE_SHARE = 0.35, 0.1  # of the trials, once the count has stood for STEADY jobs
STEADY = 8
LEAST_LAG, LAG = 3, 32  # jobs under way at once: few while the count falls. The most is the cores it can fill
TIGHTEST, NEAREST_COUNTS = 2, 12  # a long chain goes on from so many of its best, at so many counts
BESIDE = 3  # or at only so many, if a count is asked for: a tighter polygon far from it is no help
LETTING_OUT_SHARE = 0.4  # of its trials, while the best promises a new count


def search(task: Task) -> Iterator[Candidate]:
    return _Hunt(task).run()


def widen(
    start: Candidate, budget: Budget, backend: Backend, random_seed: int = 0, workers: int = 1
) -> Iterator[Candidate]:
    """Hop from one necklace for more clearance at its count."""
    spheres, free_radii = start.necklace.spheres, start.necklace.has_radii
    task = Task(
        [start.necklace], spheres, spheres, backend, budget, random_seed, workers, free_radii=free_radii
    )
    for found in search(task):
        yield replace(found, trail=found.whole_trail.following(start.whole_trail))


def _promise(found: Found) -> float:
    """Return the count at which this shape would just fit, if it were scaled evenly."""
    return found.spheres * BOND / max(found.distance, 1.0)


class _Hunt:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.levels: dict[int, Level] = defaultdict(lambda: Level(task.backend, task.budget, task.restraints))
        self.seeds = [*([task.annealing.pool.shortest()] if task.annealing else []), *task.seeds]
        self.fewest = min(seed.spheres for seed in self.seeds) + 1  # reached, or else one above every seed
        self.starts = Starts(task, task.spheres or self.fewest)
        self._origins: set[int] = set()
        self._steady = self._quiet = 0  # jobs since the count fell; fresh trials since any gain

    def run(self) -> Iterator[Candidate]:
        task, budget = self.task, self.task.budget
        for seed in self.seeds:
            if seed.spheres not in self.levels and seed.is_valid:
                yield from self._offer(seed)
        jobs = map(self._job, count())
        with closing(
            in_order(jobs, task.workers, lambda: min(LEAST_LAG + self._steady // 4, LAG))
        ) as outcomes:
            while not (budget.exhausted or self._is_done()):
                yield from self._take(next(outcomes))
        yield from self._polish()
        task.on_evidence(self._evidence())

    def _polish(self) -> Iterator[Candidate]:
        """Send the nearest miss and the best to the solver. If it mends the miss, the next is below."""
        for spheres in self._reported():
            if spheres < LONG_CHAIN or not self.task.budget.is_stopped:
                yield from self.levels[spheres].polish()
            if self.levels[spheres].is_reached and spheres < self.fewest and not self.task.spheres:
                self.fewest = spheres
                yield from self._polish()
                return

    def _targets(self) -> list[int]:
        """Return the counts that matter, rising."""
        if self.task.spheres:
            return [self.task.spheres]
        return [self.fewest - 1] * (self.fewest > self.task.lower_bound) + [self.fewest]

    def _reported(self) -> list[int]:
        """Return the counts of the nearest miss and of the best. A long chain may skip the one below."""
        if self.task.spheres:
            return [self.task.spheres]
        tried = (spheres for spheres, level in self.levels.items() if spheres < self.fewest and level.elites)
        return [*sorted(tried)[-1:], self.fewest]

    def _evidence(self) -> Evidence:
        levels = (self.levels[spheres] for spheres in self._reported())
        ends = {level.is_reached: len(level.origins) for level in levels if level.distance > 0}
        return Evidence(len(self._origins), ends.get(True), ends.get(False), self._quiet)

    def _is_done(self) -> bool:
        is_triangle = self._targets() == [3] and self.levels[3].is_reached  # there is only one
        return is_triangle or (self.task.budget.may_stop_early and self._evidence().is_settled)

    def _job(self, number: int) -> Callable[[], Outcome]:
        spheres, elites = self._aim_long() if self._targets()[0] >= LONG_CHAIN else self._aim()
        return self.starts.job(number, spheres, self.levels[spheres].goal, elites)

    def _aim(self) -> tuple[int, list[Elite]]:
        """Return the count of the next trial, and the best polygons at that count or beside it."""
        spheres = self._targets()[-1 if self._seeks_clearance(CLEARANCE_SHARE) else 0]
        near = (spheres - 1, spheres, spheres + 1)
        return spheres, [elite for each in near for elite in self.levels[each].elites] or self._tightest(
            spheres
        )

    def _aim_long(self) -> tuple[int, list[Elite]]:
        """A long chain is worked on below the count in hand, and let out to the count that it promises."""
        targets = self._targets()
        if len(targets) == 1 or self._seeks_clearance(LONG_CLEARANCE_SHARE):
            return targets[-1], self._tightest(targets[-1])
        elites = self._tightest(targets[0])
        promised = math.ceil(_promise(elites[0][0])) if elites else self.fewest
        if promised < self.fewest and self.starts.choices.random() < LETTING_OUT_SHARE:
            return promised, elites[:1]
        return fewer_than(min(promised, self.fewest), BOND), elites

    def _seeks_clearance(self, share: float) -> bool:
        return self.task.widens and self._steady > STEADY and self.starts.choices.random() < share

    def _tightest(self, spheres: int) -> list[Elite]:
        """Return the few polygons that promise the fewest spheres, from the counts nearest to this one."""
        counts = BESIDE if self.task.spheres else NEAREST_COUNTS
        known = sorted(
            (n for n, level in self.levels.items() if level.elites), key=lambda n: abs(n - spheres)
        )
        elites = (elite for n in known[:counts] for elite in self.levels[n].elites[:TIGHTEST])
        return sorted(elites, key=lambda elite: _promise(elite[0]))[:TIGHTEST]

    def _offer(self, seed: Necklace) -> Iterator[Candidate]:
        self.fewest = min(self.fewest, seed.spheres)
        return self.levels[seed.spheres].offer(seed.with_radii() if self.task.free_radii else seed)

    def _take(self, outcome: Outcome) -> Iterator[Candidate]:
        fewest, gained = self.fewest, False
        if outcome.annealing and (annealing := self.task.annealing):
            shortest = annealing.take(*outcome.annealing)
            if outcome.finds:
                annealing.pool.hand_out(outcome.annealing[1].seed, shortest.history)
            if gained := annealing.idle == 0:
                yield from self._offer(annealing.pool.shortest())
        for found in outcome.finds:
            level = self.levels[found.spheres]
            is_gain = level.is_gain(found)
            yield from level.take(found, outcome.origin)
            if level.is_reached:
                self.fewest = min(self.fewest, found.spheres)
            gained |= is_gain and found.spheres <= self._targets()[-1]
        if outcome.finds and outcome.origin is not None:
            self._origins.add(outcome.origin)
        self._steady = 0 if self.fewest < fewest else self._steady + 1
        self._quiet = 0 if gained else self._quiet + (outcome.kind != ELITE and bool(outcome.finds))
        self.starts.sharing.charge(outcome.kind, outcome.core_seconds, gained)
        self.task.budget.spend(outcome.core_seconds)
