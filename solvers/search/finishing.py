"""From a search's candidates to what may be reported: IPOPT, then the proof and the knot check."""

from collections import defaultdict
from collections.abc import Callable

from models.moebius import evened
from models.necklace import Necklace
from models.restraints import FREE, Restraints
from solvers.backends import Backend, maximise_clearance
from solvers.backends.clearance import MAX_WORK
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge, Judged
from solvers.kernels.hop import LONG_CHAIN
from solvers.runtime.budget import SECONDS_PER_EFFORT, Budget

KEPT_AT_EACH_COUNT = 3  # IPOPT can change the order of a search's last few candidates
MAX_COUNTS_REPORTED = 10  # a long seed passes hundreds of counts on its way down
SPHERES_REPORTED = 500  # summed over those counts: a large necklace takes a second to prove
SOLVER_SECONDS = 3e-5  # for each iteration of IPOPT and each sphere
SOLVE_SHARE, LEAST_ITERATIONS = 0.03, 25  # of the budget, for one local optimum of a long chain; and at least
SPHERES_POLISHED = 120  # summed over the counts above the best, which are only there for comparison


class Shortlist:
    """The few candidates at each count that are worth finishing."""

    def __init__(self, spheres: int | None, restraints: Restraints = FREE) -> None:
        self.spheres = spheres
        self.restraints = restraints
        self._latest: dict[int, list[Candidate]] = defaultdict(list)
        self._valid: dict[int, Candidate] = {}
        self._first_valid: dict[int, Candidate] = {}  # often a lattice seed, whose proof cannot fail
        self.loose: Candidate | None = None  # the valid necklace that misses the conditions by least

    def add(self, candidate: Candidate) -> None:
        necklace, count = candidate.necklace, candidate.necklace.spheres
        if self.spheres is not None and count < self.spheres:
            return
        if necklace.is_valid and not self.restraints.has_room_for(necklace):
            rival, shortfall = self.loose, self.restraints.shortfall
            if self.spheres in (None, count) and (
                not rival or shortfall(necklace) < shortfall(rival.necklace)
            ):
                self.loose = candidate
            return
        self._latest[count] = [candidate, *self._latest[count]][:KEPT_AT_EACH_COUNT]
        rival, merit = self._valid.get(count), self.restraints.merit
        if necklace.is_valid and (rival is None or merit(necklace) > merit(rival.necklace)):
            self._valid[count] = candidate
            self._first_valid.setdefault(count, candidate)

    @property
    def best(self) -> Necklace | None:
        """The valid necklace with the fewest spheres, then the most clearance."""
        return self._valid[min(self._valid)].necklace if self._valid else None

    def counts(self) -> list[int]:
        return sorted(self._latest)

    def at(self, count: int) -> list[Candidate]:
        """Return the candidates at a count, the most promising first."""
        kept = [self._valid.get(count), *self._latest[count], self._first_valid.get(count)]
        kept = [each for each in kept if each and each.moves] or kept  # a bare seed has no moves to show
        return list({id(candidate): candidate for candidate in kept if candidate}.values())


def finish(
    shortlist: Shortlist,
    judge: Judge,
    backend: Backend,
    seed_length: int,
    in_hurry: Callable[[], bool],
    work: Callable[[int], int] = lambda spheres: MAX_WORK,
    only_best: bool = False,
) -> tuple[list[Judged], Judged | None]:
    """Return the best proved necklace at each of the lowest counts, fewest first, and the nearest miss.

    Counts above that of the shortest seed are looked at only if none below is proved. `work` limits each
    polish by its count, as in `maximise_clearance`.
    """
    reached: list[Judged] = []
    misses: list[Judged] = []
    for count in shortlist.counts():
        most = 1 if only_best else min(MAX_COUNTS_REPORTED, SPHERES_REPORTED // count)
        if reached and (count > seed_length or len(reached) >= most):
            break
        candidates = shortlist.at(count)
        to_polish = (
            [] if candidates[0].is_polished else candidates[: _polishes_allowed(count, reached, in_hurry())]
        )
        optima = (polished(candidate, backend, shortlist.restraints, work(count)) for candidate in to_polish)
        best = judge.best_of([*optima, *candidates])
        if best and best.proved:
            reached.append(with_even_radii(best, judge))
        elif best and not reached:
            misses.append(best)
    if shortlist.loose and not reached:  # it tells more than an overlap does
        misses = list(filter(None, [judge.best_of([shortlist.loose])])) or misses
    asked = [miss for miss in misses if miss.necklace.spheres == shortlist.spheres]
    return reached, next(iter(asked or misses[-1:]), None)


def with_even_radii(best: Judged, judge: Judge) -> Judged:
    """Return the equivalent balls whose radii are most even, if those are proved to tie the knot too."""
    if not best.necklace.has_radii:
        return best
    even = judge.best_of([Candidate(evened(best.necklace))])
    return even if even and even.proved else best


def solver_work(budget: Budget, spheres: int) -> int:
    """Return the iterations times spheres that one local optimum may take. A short chain needs few anyway."""
    if spheres < LONG_CHAIN:
        return MAX_WORK
    share = SOLVE_SHARE * (budget.seconds or budget.effort * SECONDS_PER_EFFORT)
    return max(min(round(share / SOLVER_SECONDS), MAX_WORK), LEAST_ITERATIONS * spheres)


def _polishes_allowed(count: int, reached: list[Judged], hurry: bool) -> int:
    """Return how many candidates at this count IPOPT should see. Its time grows quickly with the count."""
    if hurry:
        return int(not reached and count < LONG_CHAIN)
    if not reached:
        return KEPT_AT_EACH_COUNT if count < LONG_CHAIN else 1
    return int(count + sum(above.necklace.spheres for above in reached[1:]) <= SPHERES_POLISHED)


def polished(
    candidate: Candidate, backend: Backend, restraints: Restraints = FREE, work: int = MAX_WORK
) -> Candidate:
    """Move a candidate to the local optimum of clearance next to it."""
    optimum = maximise_clearance(candidate.necklace, backend, restraints, work)
    path = (*candidate.path, *(frame.points for frame in optimum.frames)) if candidate.path else ()
    return Candidate(optimum.necklace, path, candidate.moves, candidate.whole_trail.then(*optimum.frames))
