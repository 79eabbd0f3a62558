"""The lattice length on its own: the shortest FCC polygon that annealing finds for a knot, proved."""

from dataclasses import dataclass

from models.errors import InputError, PearlsError
from models.history import History
from models.instance import Instance
from models.knots import Knot
from models.necklace import MAX_SPHERES, Necklace
from models.proof import Verdict
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.lattice.annealing import Annealing
from solvers.lattice.pool import Pool
from solvers.runtime.budget import Budget
from solvers.runtime.parallel import available_cores
from solvers.runtime.progress import OnProgress, Progress, ShouldStop, ignore, never

SURE_HITS = 3000  # the rarest published lengths come up once for every 50 cycles that end one above them


@dataclass(frozen=True)
class LatticeResult:
    """A polygon whose centres are √2 times integer triples of even sum. Its length is an upper bound."""

    instance: Instance
    necklace: Necklace
    verdict: Verdict
    hits: int  # annealing cycles that ended at this length
    cycles: int
    interrupted: bool
    history: History | None = None  # if that is what shows the knot


def find_lattice_polygon(
    knot: Knot | str,
    *,
    effort: float = 1.0,
    random_seed: int = 0,
    time: float | None = None,
    workers: int | None = None,
    on_progress: OnProgress | None = ignore,
    should_stop: ShouldStop | None = never,
) -> LatticeResult:
    """Anneal until the effort is spent or, without `time`, the shortest length has been met very often."""
    instance = Instance(knot, effort=effort, random_seed=random_seed, time=time, workers=workers)
    if not all(hook is None or callable(hook) for hook in (on_progress, should_stop)):
        raise InputError("on_progress and should_stop must each be a function or None")
    report, is_stopped = on_progress or ignore, should_stop or never
    budget = Budget(instance.effort, instance.time)

    def enough(pool: Pool) -> bool:
        report(Progress("seeding", budget.used, pool.least, None))
        return is_stopped() or (time is None and pool.hits[pool.least] >= SURE_HITS)

    workers = instance.workers or available_cores()
    pool = Annealing(instance.knot, instance.random_seed).run(budget, workers, enough)
    if pool.least > MAX_SPHERES:
        raise PearlsError(
            f"the shortest polygon found has {pool.least} sites, and the limit is {MAX_SPHERES}"
        )
    necklace = pool.shortest()
    report(Progress("proving", budget.used, pool.least, None, necklace))
    judged = Judge(instance.knot, history_of=pool.history_of).best_of([Candidate(necklace)])
    if not (judged and judged.proved):
        raise PearlsError(
            f"a polygon of {pool.least} sites was found, but not shown to tie {instance.knot.name}"
        )
    hits, cycles = pool.hits[pool.least], sum(pool.hits.values())
    return LatticeResult(instance, necklace, judged.verdict, hits, cycles, is_stopped(), judged.history)
