"""How the search's speed goes with the number of cores and of spheres."""

import math
import time
from collections.abc import Iterator
from statistics import median
from timeit import timeit

import numpy as np

from models.geometry import Points
from models.instance import Instance
from models.knots import parse_knot, prime_names
from solvers.compare.benchmarks.random_knots import random_knot
from solvers.compare.benchmarks.timing import HEADINGS
from solvers.kernels.beads import Beads, as_beads
from solvers.kernels.compiling import entry_kernel
from solvers.kernels.hop import MARGIN, MOST_HOPS
from solvers.kernels.moves import propose
from solvers.kernels.overlap import set_field
from solvers.kernels.random import State, new_state
from solvers.kernels.relax import EVALUATIONS, Workspace, new_workspace, relax_below
from solvers.runtime.budget import Budget
from solvers.search.trial import COOL, Trial
from solvers.search.warm_up import compile_kernels
from solvers.seeds import make_seeds
from solvers.solve import solve

SMALL, LARGE, LARGEST = (10, 40), (100, 400), (200, 800)  # crossings, and spheres near the lattice length
JAMMED = 2.35  # a least distance that none can reach, so that all relax under load
HOPS, TRIALS, PATIENCE = 3000, 5, 100


def measure(runs: int = 3, effort: float = 1.0) -> Iterator[tuple[str, ...]]:
    compile_kernels()
    solve(Instance("8_1", effort=0.01))  # loads the solver
    yield HEADINGS
    pairs = [[_solve_seconds(workers, effort) for workers in (1, 2)] for _ in range(runs)]
    one, two = map(median, zip(*pairs, strict=True))
    yield "solve 8_1, one core", f"{one:.2f} s", ""
    yield "solve 8_1, two cores", f"{two:.2f} s", ""
    yield "speed-up", f"{one / two:.2f}", "at least 1.8"
    small, large = (_step_seconds(crossings, spheres, effort) for crossings, spheres in (SMALL, LARGE))
    for label, few, many in zip(("relaxation step", "with a hop's other work"), small, large, strict=True):
        yield f"{label}, {SMALL[1]}", f"{1e6 * few:.2f} µs", ""
        yield f"{label}, {LARGE[1]}", f"{1e6 * many:.2f} µs", ""
        yield "ratio", f"{many / few:.1f}", "at most 15" if label == "relaxation step" else ""
    hops = [_hop_seconds(crossings, spheres, effort) for crossings, spheres in (LARGE, LARGEST)]
    for (_, spheres), seconds in zip((LARGE, LARGEST), hops, strict=True):
        yield f"a hop, {spheres}", f"{1e6 * seconds:.0f} µs", ""
    yield "ratio", f"{hops[1] / hops[0]:.1f}", "about 1"


def _jammed(crossings: int, spheres: int, effort: float) -> Points:
    """Return a polygon of an alternating knot: the first in the table, or else a random one."""
    choices = np.random.default_rng(0)
    names = prime_names(crossings, crossings)
    knot = parse_knot(names[0] if names else random_knot("alternating", crossings, choices))
    seed = make_seeds(knot, ["lattice"], Budget(effort)).necklaces[0]
    return Trial(seed.points, spheres, (0,), 1, JAMMED).run().points


def _hop_seconds(crossings: int, spheres: int, effort: float) -> float:
    """Return the CPU time of one hop with its checks: what a trial takes beyond one that makes none."""
    start = _jammed(crossings, spheres, effort)
    seconds = []
    for patience in (0, MOST_HOPS):
        began = time.process_time()
        Trial(start, spheres, (1,), patience, JAMMED).run()
        seconds.append(time.process_time() - began)
    return (seconds[1] - seconds[0]) / MOST_HOPS


def _solve_seconds(workers: int, effort: float) -> float:
    return timeit(lambda: solve(Instance("8_1", effort=effort, workers=workers)), number=1)


def _step_seconds(crossings: int, spheres: int, effort: float) -> tuple[float, float]:
    """Return the CPU time of one energy evaluation: in relaxations, lists included, and in whole trials."""
    start = _jammed(crossings, spheres, effort)
    space, scratch, state = new_workspace(spheres), as_beads(start), new_state((0,))
    beads = as_beads(start)
    _relax_moves(space, beads, scratch, state, 0)  # compiles it
    began = time.process_time()
    _relax_moves(space, beads, scratch, state, math.ceil(HOPS * effort))
    relaxing = (time.process_time() - began) / int(space.tallies[EVALUATIONS])
    patience, began = math.ceil(PATIENCE * effort), time.process_time()
    steps = sum(Trial(start, spheres, (key,), patience, JAMMED).run().steps for key in range(TRIALS))
    return relaxing, (time.process_time() - began) / steps


@entry_kernel
def _relax_moves(space: Workspace, points: Beads, scratch: Beads, state: State, hops: int) -> None:
    """Make moves from one polygon and relax each as a hop does, but accept none."""
    count = len(points)
    set_field(space.field, count, JAMMED + MARGIN)
    ceiling = relax_below(space, points, count, math.inf) * (1 + COOL)
    for _ in range(hops):
        propose(points, count, state, scratch)
        relax_below(space, scratch, count, ceiling)
