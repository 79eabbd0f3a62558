"""Basin hopping: many short trials on all cores, for one sphere fewer and for more clearance at once."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count

import numpy as np

from models.instance import MAX_SEARCH_SPHERES
from models.necklace import BOND, Necklace, rescaled
from models.restraints import FREE
from solvers.judging.candidate import Candidate
from solvers.judging.trail import Trail
from solvers.kernels.hop import LONG_CHAIN
from solvers.runtime.parallel import in_order
from solvers.search.easing import loosened
from solvers.search.evidence import Evidence
from solvers.search.interface import Method, Task
from solvers.search.level import Elite, Level
from solvers.search.pressure import Pressure
from solvers.search.starts import ELITE, Outcome, Starts, fewer_than
from solvers.search.trial import Found

CLEARANCE_SHARE, LONG_CLEARANCE_SHARE = 0.35, 0.1  # of the trials, once the count has stood for STEADY jobs
STEADY = 8
LEAST_LAG, LAG = 3, 32  # jobs under way at once: few while the count falls. The most is the cores it can fill
TIGHTEST, NEAREST_COUNTS = 2, 12  # a long chain goes on from so many of its best, at so many counts
BESIDE = 3  # or at only so many, if a count is asked for: a tighter polygon far from it is no help
LETTING_OUT_SHARE = 0.4  # of its trials, while the best promises a new count
UPWARD_SHARE = 0.6  # while no count is reached, of the trials are above the likeliest one
STRIDES = 0.15, 0.4  # and they go up to between these shares of it away
MOST_STRETCH = 12  # times the shortest seed; conditions that ask for more spheres than that are given up
UNREACHED = 10**9


def search(task: Task) -> Iterator[Candidate]:
    return _Hunt(task).run()


def first_necklace(task: Task) -> Iterator[Candidate]:
    """Search only until some count is reached: `task.spheres`, if that is given."""
    return _Hunt(replace(task, widens=False), until_reached=True).run()


def seeding(method: Method) -> Method:
    """Give a method that needs seeds which meet the conditions the first necklaces that hopping finds."""

    def seeded(task: Task) -> Iterator[Candidate]:
        found = list(first_necklace(replace(task, spheres=None, on_evidence=lambda evidence: None)))
        yield from found
        seeds = {each.necklace: each.whole_trail for each in found if task.restraints.admits(each.necklace)}
        for each in method(replace(task, seeds=sorted(seeds, key=lambda s: s.spheres))) if seeds else ():
            yield replace(each, trail=each.whole_trail.following(seeds[each.whole_trail.seed]))

    return seeded


def _promise(found: Found) -> float:
    """Return the count at which this shape would just fit, if it were scaled evenly."""
    return found.spheres * BOND / max(found.distance, 1.0)


class _Hunt:
    def __init__(self, task: Task, until_reached: bool = False) -> None:
        self.task, self._until_reached = task, until_reached
        self.levels: dict[int, Level] = defaultdict(lambda: Level(task.backend, task.budget, task.restraints))
        self.seeds = [*([task.annealing.pool.shortest()] if task.annealing else []), *task.seeds]
        self.fewest = min(seed.spheres for seed in self.seeds) + 1  # reached, or else one above every seed
        self._is_restrained = task.restraints != FREE
        self._pressure = Pressure.of(task.restraints, rescaled(self.seeds[0], task.restraints.bond_ratio))
        self._guess = max(
            round(self.fewest * self.seeds[0].bond_ratio / self._pressure.bond_ratio), task.lower_bound
        )
        self.starts = Starts(task, task.spheres or self.fewest, self._pressure)
        if self._is_restrained:  # a seed is no answer, so nothing is known of the count
            self.fewest = UNREACHED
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
        if not (self._until_reached and self._has_necklace()):
            yield from self._polish()
        if task.restraints.conditions and not self._has_necklace():
            yield from self._loosen()
        task.on_evidence(self._evidence())

    def _has_necklace(self) -> bool:
        return self.levels[self.task.spheres or self.fewest].is_reached

    def _loosen(self) -> Iterator[Candidate]:
        """Show by how much the conditions are missed, with a necklace that has no other fault."""
        for found, _ in self.levels[self._reported()[0]].elites[:1]:
            if miss := loosened(found, self._pressure, self.task.budget, self.task.random_seed):
                yield miss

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
        if self.fewest == UNREACHED:
            return [self._likeliest()]
        return [self.fewest - 1] * (self.fewest > self.task.lower_bound) + [self.fewest]

    def _likeliest(self) -> int:
        """Return the count that has come nearest. More spheres help in a tube, and hinder in a cavity."""
        tried = [(level.distance, spheres) for spheres, level in self.levels.items() if level.elites]
        return max(tried)[1] if tried else self._guess

    def _reported(self) -> list[int]:
        """Return the counts of the nearest miss and of the best. A long chain may skip the one below."""
        if self.task.spheres or self.fewest == UNREACHED:
            return self._targets()
        tried = (spheres for spheres, level in self.levels.items() if spheres < self.fewest and level.elites)
        return [*sorted(tried)[-1:], self.fewest]

    def _evidence(self) -> Evidence:
        levels = (self.levels[spheres] for spheres in self._reported())
        ends = {
            level.is_reached: (len(level.origins), len(level.tried)) for level in levels if level.distance > 0
        }
        best, miss = (ends.get(is_reached, (None, None)) for is_reached in (True, False))
        return Evidence(len(self._origins), best[0], miss[0], self._quiet, best[1], miss[1])

    def _is_done(self) -> bool:
        is_triangle = self._targets() == [3] and self.levels[3].is_reached  # there is only one
        if is_triangle or (self._until_reached and self._has_necklace()):
            return True
        return self.task.budget.may_stop_early and self._evidence().is_settled

    def _job(self, number: int) -> Callable[[], Outcome]:
        # Under conditions, the room in a polygon does not tell how many spheres it could lose.
        is_long = (
            self._targets()[0] >= LONG_CHAIN and not self._pressure.conditions and self.fewest < UNREACHED
        )
        spheres, elites = self._aim_long() if is_long else self._aim()
        return self.starts.job(number, spheres, self.levels[spheres].goal, elites)

    def _aim(self) -> tuple[int, list[Elite]]:
        """Return the count of the next trial, and the best polygons at that count or beside it."""
        spheres = self._targets()[-1 if self._seeks_clearance(CLEARANCE_SHARE) else 0]
        if self.fewest == UNREACHED and not self.task.spheres and self.levels[spheres].elites:
            spheres = self._beside(spheres)
        near = (spheres - 1, spheres, spheres + 1)
        return spheres, [elite for each in near for elite in self.levels[each].elites] or self._tightest(
            spheres
        )

    def _beside(self, spheres: int) -> int:
        """Return a count to try near the likeliest one: the more that is crushed, the further away."""
        choices, crushed = self.starts.choices, BOND / max(self.levels[spheres].distance, 1.0) - 1
        stride = spheres * float(np.clip(crushed, *STRIDES)) * choices.random()
        tried = spheres + (math.ceil(stride) if choices.random() < UPWARD_SHARE else -round(stride / 2))
        most = min(MOST_STRETCH * self._guess, max(MAX_SEARCH_SPHERES, self._guess))
        return max(min(tried, most), self.task.lower_bound)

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
        """A seed that is an answer as it stands sets a count to beat."""
        restraints, trail = self.task.restraints, Trail(seed) if self._is_restrained else None
        necklace = restraints.placed(rescaled(seed, restraints.bond_ratio))
        if restraints.admits(necklace):
            level = self.levels[seed.spheres]
            yield from level.offer(necklace.with_radii() if self.task.free_radii else necklace, trail)
            if level.is_reached or not self._is_restrained:
                self.fewest = min(self.fewest, seed.spheres)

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
