"""How likely one more job is to take a sphere off a record, or a site off a polygon, for its cost."""

import math
from collections.abc import Iterator, Sequence

from models.knots import Knot
from models.knots.knot import search_floor
from models.necklace import BOND
from solvers.records.job import Target
from solvers.records.journal import Entry
from solvers.records.table import Row

CLOSE_OVERLAP = 0.005  # all misses closer than this are about equally promising
TYPICAL_OVERLAP = 0.015  # stands in until there is a miss at the count wanted
CLEARANCE_OVERLAP = 0.05  # a search for clearance ranks like a distant miss: a lower count matters more
SETTLING_EFFORT = 0.1  # about what a job spends if it stops by itself
SPHERES_A_LENGTH, SPHERES_OFFSET = 0.444, -0.16  # the records' counts against KnotInfo's ropelengths
SPHERES_BY_INVARIANTS = 3.32, 1.48, 0.212, 1.547  # a constant; for each crossing, unit of volume and arc

# The weights are fitted to the shipped journal: see docs/reference/steering.md.
OVERLAP_POWER = 2
SPHERES_POWER, TYPICAL_SPHERES = 4.5, 45
ROPELENGTH_WEIGHT, INVARIANTS_WEIGHT, MOST_EXCESS = 0.25, 1.9, 1.5  # for each sphere above what they foretell
GAP_WEIGHT, SITES_A_SPHERE, FIRST_EFFORT, EFFORT_POWER = 3.0, 1.025, 0.01, 1.6
WIDEST_GAP = 4.0  # a polygon this loose is all but sure to fall; it stands in for a gap that is not known


def promise(target: Target, row: Row | None, history: Sequence[Entry], running: int) -> float:
    """Return looseness / (overlap² × repeats × effort): the next job goes where this is highest.

    The overlap is the nearest miss's, at the count now wanted. A miss that many jobs have repeated is
    probably the best there is. The effort is what has been spent since the count last fell.
    """
    asked, knot = target.instance.spheres, target.instance.knot
    history = [entry for entry in history if entry.spheres == asked]
    overlap, repeats, loose = 0.0, 1, 1.0
    if row is not None:
        best = row.spheres
        wanted = best - 1 if asked is None else asked
        if wanted < search_floor(knot, row.free_radii):
            return 0.0
        misses = [e.miss_clearance or 0.0 for e in history if e.miss_spheres == wanted and wanted < best]
        unknown = TYPICAL_OVERLAP if wanted < best else CLEARANCE_OVERLAP
        overlap = max(0.0, -max(misses)) if misses else unknown
        repeats = misses.count(max(misses)) if misses else 1
        if asked is None:
            history = history[next((i for i, entry in enumerate(history) if entry.reached == best), 0) :]
            loose = looseness(row, knot)
    each = SETTLING_EFFORT if target.instance.stops_by_itself else target.instance.effort
    effort = sum(entry.effort for entry in history) + running * each
    effort = effort or each  # a target with no job yet ranks as if it had had one
    return loose / ((overlap + CLOSE_OVERLAP) ** OVERLAP_POWER * repeats * effort)


def lattice_promise(target: Target, row: Row | None, history: Sequence[Entry], running: int) -> float:
    """Return exp(weight × gap) / effort^power, with the gap to the record shrunk until its spheres touch."""
    if row and row.lattice_exact:
        return 0.0
    gap = WIDEST_GAP
    if row and row.lattice_length:
        gap = min(gap, row.lattice_length - SITES_A_SPHERE * row.spheres * BOND / (BOND + row.clearance))
    effort = sum(job.effort for job in history if job.kind == target.kind) + running * target.instance.effort
    return math.exp(GAP_WEIGHT * gap) / math.pow(FIRST_EFFORT + effort, EFFORT_POWER)


def looseness(row: Row, knot: Knot) -> float:
    """Return how much likelier than usual a record is to have a sphere to spare.

    Two things speak for it: many spheres, and more of them than KnotInfo's data foretell.
    """
    log_odds = 0.0
    for weight, foretold in () if row.free_radii else _forecasts(knot):
        log_odds += weight * max(-MOST_EXCESS, min(row.spheres - foretold, MOST_EXCESS))
    return math.pow(row.spheres / TYPICAL_SPHERES, SPHERES_POWER) * math.exp(log_odds)


def _forecasts(knot: Knot) -> Iterator[tuple[float, float]]:
    """Yield each count of equal spheres that KnotInfo's data foretell, after its weight."""
    if knot.ropelength is not None:
        yield ROPELENGTH_WEIGHT, SPHERES_A_LENGTH * knot.ropelength + SPHERES_OFFSET
    prime = knot.factors[0] if len(knot.factors) == 1 else None
    if prime and prime.volume is not None and prime.arc_index:
        terms = zip(SPHERES_BY_INVARIANTS, (1, prime.crossings, prime.volume, prime.arc_index), strict=True)
        yield INVARIANTS_WEIGHT, sum(factor * value for factor, value in terms)
