"""Where the trials of basin hopping start, and the job that runs each of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, groupby

import numpy as np

from models.necklace import BOND, MAX_SPHERES, as_necklace
from solvers.kernels.hop import LONG_CHAIN
from solvers.lattice.annealing import NO_STRAIN, Annealed, Job
from solvers.search.easing import eased_in, entering
from solvers.search.interface import Task
from solvers.search.level import Elite
from solvers.search.pressure import Pressure
from solvers.search.sharing import Sharing
from solvers.search.trial import COOL, FIRST_GOAL, Found, Trial

# A trial starts from the next lattice polygon of a strain, from one annealed out of the shortest, from a seed
# that the search was given, or from one of its best polygons. These are their usual shares of the time.
STRAIN, POOL, GIVEN, ELITE = "strain", "pool", "given", "elite"
SHARES = {STRAIN: 0.58, POOL: 0.12, GIVEN: 0.5, ELITE: 0.3}
LONG_SHARES = {STRAIN: 0.12, POOL: 0.18, GIVEN: 0.2, ELITE: 0.7}  # a long chain goes on gaining from its best
VERY_LONG = 350  # spheres, from which those shares hold; a shorter chain has some of both
SHORTER_FIRST = 0.55  # each length of given seed is chosen this much less often than the one below it
LONGER_BY = 3, 0.02  # a polygon is worth a trial within so many sites, and this share, of the shortest
# Patience and temperature. Short cool trials find most optima soonest; a long warm one can leave the
# family of shapes that its start belongs to, which a search from a single necklace depends on.
QUICK, ROAMING = (40, COOL), (200, 0.25)
LONG_FRESH, LONG_AGAIN = 60, 150  # the patience of a very long chain, from a seed and from its best
ROAMING_SHARE = 0.15  # of the trials from the best polygons
JOB_SECONDS = 0.05  # after this a job goes no lower, so that others can build on it
MOST_CHANGES = 10, 40_000  # spheres that one trial may take out: the first, or the second over the spheres
STRIDE = 0.8  # of the spheres that the room in a necklace would save if it shrank evenly
OVERSHOOT = 0.008  # of a long chain's count: it improves fastest when jammed, and is let out afterwards
STREAM = 1  # keeps these random numbers apart from the seeds'


@dataclass(frozen=True)
class Outcome:
    kind: str
    origin: int | None  # the independent start that it descends from, if one is known
    finds: list[Found]
    annealing: tuple[Job, Annealed] | None = None

    @property
    def core_seconds(self) -> float:
        annealing = self.annealing[1].core_seconds if self.annealing else 0.0
        return annealing + sum(found.core_seconds for found in self.finds)


def fewer_than(spheres: int, distance: float) -> int:
    """Return the next count to try below a necklace with this least distance."""
    overshoot = OVERSHOOT if spheres >= LONG_CHAIN else 0.0
    return spheres - max(1, math.ceil(spheres * overshoot) + int(STRIDE * spheres * (distance / BOND - 1)))


class Starts:
    def __init__(self, task: Task, spheres: int, pressure: Pressure) -> None:
        """`spheres` is about the count that the search will be at."""
        self.choices = np.random.default_rng((task.random_seed, STREAM))
        self.sharing = Sharing(
            {k: np.interp(spheres, (LONG_CHAIN, VERY_LONG), (SHARES[k], LONG_SHARES[k])) for k in SHARES}
        )
        self._pressure = pressure
        self._task, self._lowest = task, task.spheres or task.lower_bound
        numbered = zip(count(-1, -1), task.seeds)  # each is one independent start, and strains count upwards
        self._given = [list(same) for _, same in groupby(numbered, lambda each: each[1].spheres)]

    def job(self, number: int, spheres: int, goal: float, elites: Sequence[Elite]) -> Callable[[], Outcome]:
        """Return a job that seeks `goal` with this many spheres."""
        task, choices = self._task, self.choices
        kinds = [STRAIN, POOL] * bool(task.annealing) + [GIVEN] * bool(self._given) + [ELITE] * bool(elites)
        kind = self.sharing.choose(kinds, choices.random())
        patience, temperature = self._manner(kind, spheres)
        key = task.random_seed, STREAM, number
        trial = Trial(
            np.empty((0, 3)),
            spheres,
            key,
            patience,
            goal,
            temperature,
            self._pressure,
            free_radii=task.free_radii,
        )
        if kind == ELITE:
            elite, origin = elites[int(choices.integers(len(elites)))]
            return partial(self._hop, kind, origin, replace(trial, start=elite.polygon, trail=elite.trail))
        if kind == GIVEN or task.annealing is None:
            same = self._given[(choices.geometric(1 - SHORTER_FIRST) - 1) % len(self._given)]
            origin, seed = same[choices.integers(len(same))]
            return partial(self._hop, kind, origin, replace(trial, start=seed))
        longest = LONGER_BY[0] + task.annealing.pool.least * (1 + LONGER_BY[1])
        return partial(self._anneal_and_hop, kind, task.annealing.job(from_pool=kind == POOL), longest, trial)

    def _manner(self, kind: str, spheres: int) -> tuple[int, float]:
        if spheres >= LONG_CHAIN:
            return round(min(spheres / VERY_LONG, 1) * (LONG_AGAIN if kind == ELITE else LONG_FRESH)), COOL
        return ROAMING if kind == ELITE and self.choices.random() < ROAMING_SHARE else QUICK

    def _anneal_and_hop(self, kind: str, job: Job, longest: float, trial: Trial) -> Outcome:
        annealed, origin = job.run(), None if job.strain == NO_STRAIN else job.strain
        if len(annealed.shortest) > min(longest, MAX_SPHERES):
            return Outcome(kind, origin, [], (job, annealed))
        return replace(
            self._hop(kind, origin, replace(trial, start=annealed.seed)), annealing=(job, annealed)
        )

    def _hop(self, kind: str, origin: int | None, trial: Trial) -> Outcome:
        """Run a trial, and go on to fewer spheres for as long as they fit. A far count takes stages."""
        finds: list[Found] = []
        if kind != ELITE and trial.pressure.conditions:
            trial = entering(trial)
        while sum(found.core_seconds for found in finds) < JOB_SECONDS:
            given = as_necklace(trial.start).spheres
            stage = max(trial.spheres, given - max(MOST_CHANGES[0], MOST_CHANGES[1] // given))
            finds.append(last := eased_in(replace(trial, spheres=stage)))
            if not last.fits or last.spheres <= self._lowest:
                break
            spheres = max(fewer_than(last.spheres, last.distance), self._lowest)
            key = *trial.key, last.spheres
            trial = replace(
                trial, start=last.polygon, trail=last.trail, spheres=spheres, key=key, goal=FIRST_GOAL
            )
        return Outcome(kind, origin, finds)
