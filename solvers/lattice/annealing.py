"""Short FCC lattice polygons of a knot, by annealing drawings of its diagrams again and again.

Annealing seldom leaves the family of shapes that it starts in, and the best necklace often comes from a
family other than the first. So most of the work goes into many short strains, each from a fresh drawing.
"""

from collections import deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.geometry import successors
from models.history import History, Walk
from models.knots import Knot
from models.knots.cubic import two_layer_rings
from models.knots.diagram import Diagram
from models.knots.simplify import scrambled, simplified
from models.necklace import MAX_SPHERES, Necklace
from solvers.judging.judge import QUICKLY_MATCHED
from solvers.kernels.fcc.anneal import CELL, CHANCE_BITS, NEXT, PREVIOUS, STEP, STEPS, Integers, anneal
from solvers.kernels.random import new_state
from solvers.lattice.pool import RING, Descendant, Pool, numbered, rings_of, sites_to_necklace
from solvers.runtime.budget import Budget
from solvers.runtime.parallel import in_order

# A move tries to grow the polygon with these chances. From 0.285 it would grow without end, given the time.
HOT_CHANCES, COLD_CHANCE, LEVELS = (0.22, 0.29), 0.06, 10
SWEEPS = 3  # each level makes this many moves for each pair of sites
LEAST_MOVES, MOST_MOVES = (
    100_000,
    10_000_000,
)  # in a job: enough to hide its set-up, and few enough to interrupt
SECONDS_PER_MOVE, SECONDS_PER_JOB = 1.6e-8, 2e-4
DRAWINGS = 32  # diagrams that strains start from, for a knot that is quickly matched; see `drawing`
FIRST_STRAINS = 3  # share one drawing, since making another would hold up the first necklace
SHRINKS_TO = 3  # a drawing has about this many times the sites that it will end with
STRAIN_JOBS = 4  # a strain ends after this many jobs that gain nothing on it
LEAST_LAG, MOST_LAG = (
    2,
    16,
)  # jobs under way at once: few while they shorten the polygon, to build on each other
POOL_SHARE = 0.4  # of the jobs start from the shortest polygons, and all do while those are still shrinking:
SITES_PER_IDLE_JOB = 25  # that is, until one job for so many of their sites has failed in a row
NO_STRAIN = -1
SIDE = 1 << 15  # more sites than any polygon spans or drifts in a job
AXES = np.eye(3, dtype=np.int64)
TERNARY = np.array([9, 3, 1])  # a step's entries, as digits, give its place in the next; half are negative
STEP_NUMBERS = np.zeros(27, np.int64)
STEP_NUMBERS[STEPS @ TERNARY] = np.arange(len(STEPS))
COOLING = np.linspace(0, 1, LEVELS)
STREAM = 0  # keeps these random numbers apart from the search's


@dataclass(frozen=True, eq=False)
class Annealed:
    polygons: list[Integers]  # the shortest of each cycle
    moves: int
    walks: list[Walk]  # from the start to each of them

    @property
    def core_seconds(self) -> float:
        return SECONDS_PER_JOB + self.moves * SECONDS_PER_MOVE

    @cached_property
    def best(self) -> int:
        """Which polygon is the last of the shortest."""
        return min(reversed(range(len(self.polygons))), key=lambda cycle: len(self.polygons[cycle]))

    @property
    def shortest(self) -> Integers:
        return self.polygons[self.best]

    @cached_property
    def seed(self) -> Necklace:
        return sites_to_necklace(self.shortest)


Anneal = Callable[[Integers, tuple[int, ...], int], Annealed]  # from a start, a key and the moves to make


def new_ring(sites: Integers, cells: Integers) -> Integers:
    """Return the polygon as the kernels hold it, with room to grow."""
    length, following = len(sites), successors(rings_of(sites))
    ring = np.zeros((2 * length + 32, 4), np.int64)
    ring[:length, CELL], ring[:length, NEXT], ring[following, PREVIOUS] = cells, following, np.arange(length)
    ring[:length, STEP] = STEP_NUMBERS[(sites[following, :3] - sites[:, :3]) @ TERNARY]
    return ring


def level_moves(length: int, job_moves: int) -> int:
    return max(min(SWEEPS * max(length, 20) ** 2, job_moves // LEVELS), 1)


def empty_grid(extents: Integers) -> tuple[NDArray[np.uint8], Integers, tuple[int, int, int]]:
    """Return a grid for a polygon of these extents, strides that tell the site, and what they wrap to."""
    x, y, z = (extent + 13 for extent in extents.tolist())  # with room to swell
    row, layer = x | 1, (x | 1) * (y | 1)  # odd, so that near sites fall in different cache sets
    taken = np.zeros(1 << (layer * z).bit_length(), np.uint8)
    side = max(len(taken), SIDE)
    return taken, np.array([1, row + side, layer + side * SIDE]), (1, row, layer)


def drawing(diagram: Diagram, number: int, axes: Integers = AXES) -> Integers:
    """Number 0 shows the diagram itself, so a history from it needs no search to be checked."""
    diagram = simplified(scrambled(diagram, number)) if number else diagram
    return numbered([ring @ axes for ring in two_layer_rings(diagram)])


def anneal_from(start: ArrayLike, key: tuple[int, ...], moves: int) -> Annealed:
    """Heat and cool a lattice polygon in cycles until about `moves` attempts are made."""
    sites = np.asarray(start, dtype=np.int64)
    length = least = len(sites)
    taken, strides, cell_strides = empty_grid(np.ptp(sites[:, :3], axis=0))
    ring = new_ring(sites, (sites[:, :3] - sites[0, :3]) @ strides)
    taken[ring[:length, CELL] % len(taken)] = 1
    state, shortest, offsets = new_state(key), np.zeros((3, len(ring)), np.int64), STEPS @ strides
    hot = np.interp(int(state[0]), (0, 2.0**64), HOT_CHANCES)
    growth = (hot * (COLD_CHANCE / hot) ** COOLING * 2**CHANCE_BITS).astype(np.int64)
    chances = tuple((chance, 0) for chance in growth.tolist())
    walk = partial(Walk, sites[:, :3], rings_of(sites), int(state[0]), cell_strides, len(taken), chances)
    polygons, walks, cycles = [], [], list[int]()
    while (made := LEVELS * sum(cycles)) < moves:
        cycles.append(each := level_moves(least, moves))
        length, least, when = anneal(ring, length, taken, offsets, growth, each, state, shortest)
        polygons.append(sites_of(shortest[0, :least], shortest[1, :least], strides))
        walks.append(walk(tuple(cycles), made + when))
    return Annealed(polygons, made, walks)


def sites_of(cells: Integers, numbers: Integers, strides: Integers) -> Integers:
    """Decode the cells. The parts of a split link drift, so empty layers between them shrink to one."""
    sites, rest = np.empty((len(cells), 4), np.int64), cells - cells[0]
    for axis in (2, 1, 0):
        sites[:, axis] = (rest + strides[axis] // 2) // strides[axis]
        rest -= sites[:, axis] * strides[axis]
        if numbers[-1]:
            layers, places = np.unique(sites[:, axis], return_inverse=True)
            sites[:, axis] = np.minimum(np.diff(layers, prepend=layers[0]), 2).cumsum()[places]
    sites[:, RING] = numbers
    return sites


@dataclass(frozen=True, eq=False)
class Job:
    """One piece of annealing, which any worker can run."""

    run: Callable[[], Annealed]
    history: History  # of its start
    strain: int  # its number, or NO_STRAIN if the job starts from the pool
    length: int  # the least that the strain has reached
    idle: int  # the strain's jobs since then


class Annealing:
    """An endless supply of jobs for one knot, and the pool that their outcomes fill."""

    def __init__(
        self, knot: Knot, random_seed: int, anneal: Anneal = anneal_from, axes: Integers = AXES
    ) -> None:
        """`axes` are the lattice steps that a drawing's cubic axes become."""
        self.pool, self._axes = Pool(), axes
        self.idle = 0  # jobs since the shortest length last fell
        self._diagram, self._anneal, self._key = knot.diagram, anneal, (random_seed, STREAM)
        self._choices, self._jobs, self._strains = np.random.default_rng(self._key), count(), count()
        self._drawings: list[Descendant] = []
        self._variety = DRAWINGS if knot.crossings <= QUICKLY_MATCHED else 1
        self._waiting: deque[tuple[Descendant, int, int, int]] = deque()  # the strains that go on

    def job(self, from_pool: bool) -> Job:
        """Return a job from one of the shortest polygons, or the next of a strain. `take` its outcome."""
        if from_pool and self.pool.hits:
            start, strain, length, idle = self.pool.draw(self._choices), NO_STRAIN, 0, 0
        elif self._waiting:
            start, strain, length, idle = self._waiting.popleft()
        else:
            strain = next(self._strains)
            start = self._drawing(max(strain - FIRST_STRAINS + 1, 0) % self._variety)
            length, idle = len(start.sites), 0
        size = self.pool.least if self.pool.hits else len(start.sites) // SHRINKS_TO
        moves = int(min(max(LEVELS * SWEEPS * size**2, LEAST_MOVES), MOST_MOVES))
        run = partial(self._anneal, start.sites, (*self._key, next(self._jobs)), moves)
        return Job(run, start.history, strain, length, idle)

    def take(self, job: Job, annealed: Annealed) -> Descendant:
        """Put a job's polygons in the pool, and return the shortest."""
        least, length = self.pool.least, len(annealed.shortest)
        found = list(map(Descendant, annealed.polygons, map(job.history.then, annealed.walks)))
        for polygon in found:
            self.pool.add(polygon)
        self.idle = 0 if self.pool.least < least else self.idle + 1
        idle = 1 if length < job.length - length // 20 - 1 else job.idle + 1
        if job.strain != NO_STRAIN and idle < STRAIN_JOBS:
            self._waiting.append((found[annealed.best], job.strain, min(length, job.length), idle))
        return found[annealed.best]

    def run(self, budget: Budget, workers: int, enough: Callable[[Pool], bool]) -> Pool:
        """Anneal until `enough` or the budget's end, and at least until the polygon could be a necklace."""

        def draw() -> Callable[[], tuple[Job, Annealed]]:
            is_paying = self.idle < self.pool.least // SITES_PER_IDLE_JOB
            job = self.job(from_pool=is_paying or self._choices.random() < POOL_SHARE)
            return lambda: (job, job.run())

        def lag() -> int:
            return min(LEAST_LAG + self.idle, MOST_LAG) if self.pool.hits else 1

        with closing(in_order(iter(draw, None), workers, lag)) as outcomes:
            for job, annealed in outcomes:
                self.take(job, annealed)
                budget.spend(annealed.core_seconds)
                if (self.pool.least <= MAX_SPHERES or self.idle) and (budget.exhausted or enough(self.pool)):
                    break
        return self.pool

    def _drawing(self, number: int) -> Descendant:
        if number == len(self._drawings):
            sites = drawing(self._diagram, number, self._axes)
            view = np.rint(np.linalg.inv(self._axes)).astype(int).tolist()
            self._drawings.append(Descendant(sites, History(view=tuple(map(tuple, view)))))
        return self._drawings[number]
