"""The sweep: hand out jobs, offer what comes back to the store, and note each finished job in the journal."""

import time
from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import islice

from solvers.records.job import Job, Outcome, run_job
from solvers.records.journal import Entry, append_entry
from solvers.records.plan import Plan
from solvers.records.store import Addition, Store
from solvers.runtime.budget import SECONDS_PER_EFFORT
from solvers.runtime.pool import Finished, Pool, Work

TICK_SECONDS = 1.0
CRASHES_FORGIVEN = 1  # a worker may be killed by chance; twice on one knot, and the knot is suspect


@dataclass(frozen=True)
class JobReport:
    """A job has ended. It has a journal entry, or else an error."""

    job: Job
    entry: Entry | None = None
    kept: tuple[Addition, ...] = ()
    witness: Addition | None = None  # a shorter lattice polygon
    error: str | None = None
    retried: bool = False
    is_fault: bool = False  # the error is one that pearls did not foresee


@dataclass(frozen=True)
class Status:
    finished: int  # counts the jobs of earlier runs of the same sweep too
    left: int | None
    running: int
    seconds_left: float | None


def sweep(
    plan: Plan, store: Store, pool: Pool, seconds: float | None = None, work: Work = run_job
) -> Generator[JobReport | Status, None, None]:
    """Run the plan, yielding a report for each job and the status about once a second.

    After `seconds` no job starts, and those running are waited for. A job that fails is reported and
    the rest go on. If the store cannot be written, PearlsError is raised and the store stays whole.
    The tables are written when the sweep ends or is closed.
    """
    with store.batch():
        yield from _events(plan, store, pool, seconds, work)


def _events(
    plan: Plan, store: Store, pool: Pool, seconds: float | None, work: Work
) -> Iterator[JobReport | Status]:
    clock = _Clock(plan, seconds)
    running: list[Job] = []
    crashes: Counter[str] = Counter()
    while True:
        slots = pool.slots
        jobs = plan.jobs(running) if not clock.expired else iter(())
        for job in list(islice(jobs, max(0, max(slots, 1) - len(running)))):
            pool.submit(work, job)
            running.append(job)
        if not running or (clock.expired and slots == 0):
            return
        yield Status(plan.finished, plan.left, min(slots, len(running)), clock.seconds_left(slots))
        ended = pool.collect(TICK_SECONDS)
        for finished in ended:
            running.remove(finished.job)
            yield _settle(finished, plan, store, crashes)
        if ended:
            clock.count(len(ended))
            plan.refresh()


def _settle(finished: Finished, plan: Plan, store: Store, crashes: Counter[str]) -> JobReport:
    job: Job = finished.job
    crashes[job.target.settings] += finished.crashed
    if finished.crashed and crashes[job.target.settings] <= CRASHES_FORGIVEN:
        return JobReport(job, error=finished.error, retried=True)
    report = (
        JobReport(job, error=finished.error, is_fault=finished.is_fault)
        if finished.error
        else _keep(job, finished.value, store.of_kind(job.target.free_radii))
    )
    if report.error:
        plan.drop(job.target)
    else:
        crashes[job.target.settings] = 0
    return report


def _keep(job: Job, outcome: Outcome, store: Store) -> JobReport:
    """Offer a job's finds, fewest spheres first. The journal comes last: a job noted there is safe."""
    knot, provenance = job.target.knot, job.target.provenance(job, outcome)
    offers = [store.add(n, provenance, knot) for n in sorted(outcome.reached, key=lambda n: n.spheres)]
    sites = None if store.free_radii else outcome.lattice_polygon
    polygon = store.add_witness(sites, knot, provenance) if sites else None
    kept = tuple(offer for offer in offers if offer.kept)
    witness = polygon if polygon and polygon.kept else None
    if refused := next((offer for offer in [*offers, polygon] if offer and offer.refused), None):
        return JobReport(job, None, kept, witness, f"the store refused its necklace: {refused.reason}")
    entry = job.target.entry(job, outcome)
    append_entry(store, entry)
    return JobReport(job, entry, kept, witness)


class _Clock:
    """Estimates the time left from the pace so far, or from the nominal cost until a job has ended."""

    def __init__(self, plan: Plan, seconds: float | None) -> None:
        self._plan = plan
        self._started = self._last_end = time.monotonic()
        self._deadline = None if seconds is None else self._started + seconds
        self._ended = 0
        costs = [t.instance.time or t.instance.effort * SECONDS_PER_EFFORT for t in plan.targets]
        self._nominal = sum(costs) / max(1, len(costs))

    @property
    def expired(self) -> bool:
        return self._deadline is not None and time.monotonic() >= self._deadline

    def count(self, jobs: int) -> None:
        self._ended += jobs
        self._last_end = time.monotonic()

    def seconds_left(self, slots: int) -> float | None:
        now, left = time.monotonic(), self._plan.left
        ends = [] if self._deadline is None else [self._deadline]
        if left is not None and slots:
            # Jobs start in waves of `slots`, so a wave that has begun to end counts as whole.
            waves_ended, waves_left = -(-self._ended // slots), -(-left // slots)
            wave = (self._last_end - self._started) / waves_ended if waves_ended else self._nominal
            ends.append(self._last_end + wave * waves_left)
        return max(0.0, min(ends) - now) if ends else None
