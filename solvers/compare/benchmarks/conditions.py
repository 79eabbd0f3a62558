"""What conditions cost: default runs beside plain ones, and hopping against a multistart under them.

A plain run is of the same knot. The race is to the count that the default run reached. Hopping starts from
nothing. The multistart gets seeds that meet the conditions with a few more spheres, at their cost.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import geometric_mean
from typing import Any

from models.conditions.condition import Condition
from models.conditions.tape import dot
from models.geometry import Points
from models.instance import Instance
from models.verification import verify
from solvers.backends import get_backend
from solvers.compare.benchmarks.race import Tally
from solvers.compare.benchmarks.timing import FIRST_RANDOM_SEED
from solvers.runtime.budget import Budget
from solvers.search import hopping, multistart
from solvers.search.interface import Task
from solvers.seeds import make_seeds
from solvers.solve import solve

SPARE_SPHERES, SEEDS = 3, 3  # about what a lattice seed has to spare in the plain race; and how many seeds
ENDLESS = 1e4  # an effort, so that the clock ends a race
HEADINGS = (
    "problem",
    "spheres",
    "plain s",
    "run s",
    "times plain",
    "hopping ms",
    "multistart ms",
    "its finds",
    "ratio",
)


def no_hairpins(a: Points, b: Points, c: Points, d: Points) -> Any:
    return dot(a - d, a - d) - 4.2**2


CASES: tuple[tuple[str, dict[str, Any]], ...] = (
    ("6_3", {"bond_ratio": 0.97}),
    ("7_4", {"least_angle": 120}),
    ("8_1", {"tube": 8}),
    ("6_1", {"cavity": 9.2}),
    ("7_1", {"height": 5}),
    ("8_2", {"bond_ratio": 0.97, "least_angle": 120, "tube": 9}),
    ("6_2", {"conditions": [Condition(no_hairpins)]}),
)


def measure(runs: int = 3, limit: float = 10.0) -> Iterator[tuple[str, ...]]:
    """All times are CPU times on one core, after everything is loaded. `limit` is for each run of a race."""
    for height in (None, 5):
        solve(Instance("3_1", effort=0.002, workers=1, height=height))
    yield HEADINGS
    costs, gains = [], []
    for knot, problem in CASES:
        seeds = range(FIRST_RANDOM_SEED, FIRST_RANDOM_SEED + runs)
        instances = [Instance(knot, workers=1, random_seed=seed, **problem) for seed in seeds]
        plain = sum(_run(Instance(knot, workers=1, random_seed=seed))[0] for seed in seeds) / runs
        seconds, counts = zip(*map(_run, instances), strict=True)
        ours, theirs = (_race(instances, max(counts), limit, is_hopping) for is_hopping in (True, False))
        costs.append(sum(seconds) / runs / plain)
        gains.append(theirs.mean / ours.mean)
        times = f"{plain:.2f}", f"{sum(seconds) / runs:.2f}", f"{costs[-1]:.2f}"
        race = (
            f"{1e3 * ours.mean:.1f}",
            f"{1e3 * theirs.mean:.0f}",
            f"{theirs.found}/{runs}",
            f"{gains[-1]:.1f}",
        )
        yield f"{knot}, {', '.join(instances[0].restraints.words)}", str(max(counts)), *times, *race
    yield (
        "geometric mean",
        "",
        "",
        "",
        f"{geometric_mean(costs):.2f}",
        "",
        "",
        "",
        f"{geometric_mean(gains):.1f}",
    )


def _run(instance: Instance) -> tuple[float, int]:
    began = time.process_time()
    necklace = solve(instance).necklace
    assert necklace  # the cases are loose enough for any seed
    return time.process_time() - began, necklace.spheres


def _race(instances: list[Instance], spheres: int, limit: float, is_hopping: bool) -> Tally:
    tally = Tally()
    for instance in instances:
        began, restraints = time.process_time(), instance.restraints
        task = _task(instance, spheres, began + limit)
        if not is_hopping:
            hunts = (
                replace(task, spheres=spheres + SPARE_SPHERES, random_seed=k + SEEDS * task.random_seed)
                for k in range(SEEDS)
            )
            seeds = [each.necklace for hunt in hunts for each in hopping.first_necklace(hunt)]
            task = replace(task, seeds=[s for s in seeds if restraints.admits(s) and s.spheres > spheres])
        found = (each.necklace for each in (hopping if is_hopping else multistart).search(task))
        necklace = next((each for each in found if each.spheres == spheres and restraints.admits(each)), None)
        tally.seconds += time.process_time() - began
        if necklace:
            verdict = verify(necklace, instance.knot, conditions=restraints.conditions)
            tally.found += verdict.proved and verdict.ties
    return tally


def _task(instance: Instance, spheres: int, until: float) -> Task:
    budget: Budget = Budget(ENDLESS, on_spend=lambda: budget.stop() if time.process_time() > until else None)
    seeds = make_seeds(instance.knot, ["lattice"], Budget(), instance.random_seed, just_the_first=True)
    task = Task((), spheres, spheres, get_backend(), budget, instance.random_seed)
    return replace(task, restraints=instance.restraints, annealing=seeds.annealing)
