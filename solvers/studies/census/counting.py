"""The census: descend from many starts, polish one of each cell, and count the hits."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial

from models.errors import InputError
from models.geometry import Points
from models.instance import Instance, nearest_of, shown, whole_number
from models.knots import Knot, match
from models.necklace import Necklace
from solvers.backends import Backend, get_backend, maximise_clearance
from solvers.runtime.parallel import available_cores, in_order
from solvers.studies.census.descents import Cell, Descent, descend_batch
from solvers.studies.census.optima import Census, LocalOptimum, Tally, merged, same_optimum
from solvers.studies.census.starts import KINDS, drawer

FEWEST_SPHERES, MOST_SPHERES = 6, 100  # the graphs' hashes take time and memory as the cube of the count
MAX_STARTS = 10**12
BATCH_PAIRS = 200_000  # polygons in a batch times the square of their count
DRAWS_PER_START = 300  # a kind that ties the knot more seldom than this is given up
LAG = 32  # batches under way at once
STREAM = 5  # keeps these random numbers apart from the seeds' and the search's


def census(
    knot: Knot | str,
    spheres: int,
    starts: int,
    kinds: Sequence[str] | None = None,
    random_seed: int = 0,
    workers: int | None = None,
    audited: int = 0,
) -> Census:
    """Return the local optima of the least distance that `starts` descents reach, shared among the kinds.

    A kind that seldom ties the knot gets fewer than its share: see the tallies. `audited` starts of each
    kind are also identified and polished one by one. Mirror images count as one. The kinds are "lattice",
    "torus", "random", "vertex-axis", "edge-axis", "period-2" and "period-3", and by default all that apply.
    """
    whole_number("spheres", spheres, FEWEST_SPHERES, MOST_SPHERES)
    whole_number("starts", starts, 1, MAX_STARTS)
    whole_number("audited", audited, 0, MAX_STARTS)
    asked = Instance(knot, random_seed=random_seed, workers=workers)
    chosen = _kinds(kinds, asked.knot)
    optima, tallies = list[LocalOptimum](), {}
    for place, kind in enumerate(chosen):
        share = len(range(place, starts, len(chosen)))
        found, tallies[kind] = _count(kind, asked, spheres, share, audited)
        optima += found
    return Census(merged(optima), tallies)


def _kinds(kinds: Sequence[str] | None, knot: Knot) -> list[str]:
    if kinds is None:
        return [kind for kind in KINDS if kind != "torus" or knot.torus]
    if isinstance(kinds, str) or not kinds:
        raise InputError(f"kinds must be a list of some of {', '.join(KINDS)}")
    for kind in kinds:
        if kind not in KINDS:
            raise InputError(f"unknown kind of start {shown(kind)}; {nearest_of(str(kind), KINDS)}")
    if "torus" in kinds and knot.torus is None:
        raise InputError(f"torus starts need a torus knot, and {knot.name} is not one")
    return list(dict.fromkeys(kinds))


def _count(
    kind: str, asked: Instance, spheres: int, starts: int, audited: int
) -> tuple[list[LocalOptimum], Tally]:
    backend, hits, sample = get_backend(), Counter[Cell](), list[tuple[Descent, Necklace]]()
    optimum_of: dict[Cell, Necklace | None] = {}
    drawn, lost, unsettled, counted = DRAWS_PER_START * starts, 0, 0, 0
    for descent in _descents(kind, asked, spheres, drawn):
        if descent.cell is None:
            lost += 1
            continue
        if descent.cell not in optimum_of:
            optimum_of[descent.cell] = _polished(descent.end, asked.knot, backend)
        if (optimum := optimum_of[descent.cell]) is None:
            unsettled += 1
            continue
        hits[descent.cell] += 1
        counted += 1
        if counted <= audited:
            sample.append((descent, optimum))
        if counted == starts:
            drawn = descent.drawn
            break
    optima = [LocalOptimum(found, {kind: hits[cell]}) for cell, found in optimum_of.items() if found]
    audit = _audit(sample, asked.knot, backend)
    return optima, Tally(drawn, lost, unsettled, counted, len(optimum_of), len(sample), *audit)


def _descents(kind: str, asked: Instance, spheres: int, draws: int) -> Iterator[Descent]:
    draw, many = drawer(kind, asked.knot, spheres, asked.random_seed), BATCH_PAIRS // spheres**2
    stream, firsts = (asked.random_seed, STREAM, KINDS.index(kind)), range(0, draws, many)
    jobs = (
        partial(descend_batch, draw, asked.knot, stream, first, min(many, draws - first)) for first in firsts
    )
    with closing(in_order(jobs, asked.workers or available_cores(), LAG)) as batches:
        for batch in batches:
            yield from batch


def _polished(points: Points, knot: Knot, backend: Backend) -> Necklace | None:
    """Return the optimum next to a polygon, in the knot's hand, if there is one and it ties that knot."""
    optimum = maximise_clearance(points, backend)
    if not optimum.converged or not (tied := match(optimum.necklace, knot)).same:
        return None
    return optimum.necklace.mirror() if tied.mirrored else optimum.necklace


def _audit(
    sample: Sequence[tuple[Descent, Necklace]], knot: Knot, backend: Backend
) -> tuple[int, int, int, int]:
    """Return the last four fields of a Tally."""
    right_knot = same_from_end = converged = same_from_start = 0
    for descent, assigned in sample:
        right_knot += match(descent.start, knot).same
        from_end, from_start = (_polished(points, knot, backend) for points in (descent.end, descent.opened))
        same_from_end += from_end is not None and same_optimum(from_end, assigned)
        converged += from_start is not None
        same_from_start += from_start is not None and same_optimum(from_start, assigned)
    return right_knot, same_from_end, converged, same_from_start
