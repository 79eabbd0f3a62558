"""One job of a sweep: a search on one core. Jobs and outcomes travel by value, so workers need no disk."""

import hashlib
import time
from dataclasses import dataclass, replace
from functools import cached_property

from models.instance import Instance
from models.necklace import Necklace
from models.version import __version__
from solvers.records.journal import Entry
from solvers.records.record import FROM_SEARCH, Provenance
from solvers.runtime.budget import SECONDS_PER_EFFORT, Budget

LATTICE_METHOD = "lattice sweep"  # in the provenance of its polygons


@dataclass(frozen=True)
class Target:
    """Something that a sweep works on, again and again with other random seeds."""

    instance: Instance
    required: bool = True  # False for the paper's count, which the user did not ask for
    lattice: bool = False  # whether it seeks lattice polygons alone

    @cached_property
    def knot(self) -> str:
        return self.instance.knot.table_name

    @property
    def free_radii(self) -> bool:
        return self.instance.free_radii

    @property
    def label(self) -> str:
        return self.knot if self.instance.spheres is None else f"{self.knot} at {self.instance.spheres}"

    @cached_property
    def settings(self) -> str:
        """A short digest of all that decides the first job's result, the same on any machine."""
        given = self.instance
        seeds = [seed if isinstance(seed, str) else _shape(seed) for seed in given.seeds]
        search = given.method, given.backend, sorted(given.solver_options.items())
        facts = given.knot.name, given.spheres, seeds, search, given.effort, given.time, given.random_seed
        stopping = " until settled" if given.stops_by_itself else ""
        kind = " with free radii" if given.free_radii else " on the lattice" if self.lattice else ""
        return hashlib.sha256(f"{facts!r}{stopping}{kind}".encode()).hexdigest()[:10]


def _shape(seed: Necklace) -> object:
    if seed.radii is None and not seed.is_link:
        return seed.points.tolist()
    return seed.points.tolist(), seed.rings, None if seed.radii is None else seed.radii.tolist()


@dataclass(frozen=True)
class Job:
    target: Target
    attempt: int
    record: Necklace | None = None  # a stored necklace to start from, beside the target's own seeds

    @property
    def random_seed(self) -> int:
        """The target's own seed at first, so that `pearls run` repeats it; then a fresh one each time."""
        if self.attempt == 0:
            return self.target.instance.random_seed
        return int.from_bytes(hashlib.sha256(f"{self.target.settings} {self.attempt}".encode()).digest()[:4])

    def instance(self) -> Instance:
        seeds = self.target.instance.seeds + ((self.record,) if self.record else ())
        return replace(self.target.instance, seeds=seeds, random_seed=self.random_seed, workers=1)


@dataclass(frozen=True)
class Outcome:
    """What a worker claims. The store proves every necklace again before it keeps it."""

    reached: tuple[Necklace, ...]
    lattice_polygon: Necklace | None
    miss: Necklace | None
    cpu_seconds: float
    backend: str
    version: str = __version__


def run_job(job: Job) -> Outcome:
    return _seek_polygon(job) if job.target.lattice else _seek_necklace(job)


def _seek_polygon(job: Job) -> Outcome:
    from solvers.lattice.population import shortest_polygon  # only a worker needs its search

    started, given = time.process_time(), job.target.instance
    polygon = shortest_polygon(given.knot, Budget(given.effort), job.random_seed)
    return Outcome((), polygon, None, time.process_time() - started, backend="")


def _seek_necklace(job: Job) -> Outcome:
    from solvers.solve import solve

    started = time.process_time()
    result = solve(job.instance(), only_best=True)
    seconds = time.process_time() - started
    return Outcome(result.reached, result.lattice_polygon, result.miss, seconds, result.backend)


def provenance_of(job: Job, outcome: Outcome) -> Provenance:
    given = job.target.instance
    if job.target.lattice:
        return Provenance(
            FROM_SEARCH, outcome.version, LATTICE_METHOD, random_seed=job.random_seed, effort=given.effort
        )
    kinds = tuple(dict.fromkeys(seed if isinstance(seed, str) else "file" for seed in given.seeds))
    return Provenance(
        source=FROM_SEARCH,
        version=outcome.version,
        method=given.method,
        backend=outcome.backend,
        solver_options=dict(given.solver_options) or None,
        seeds=kinds + (("record",) if job.record else ()),
        random_seed=job.random_seed,
        effort=None if given.time or given.stops_by_itself else given.effort,
        time=given.time,
        spheres=given.spheres,
        from_record=job.record is not None,
    )


def entry_of(job: Job, outcome: Outcome) -> Entry:
    given, miss = job.target.instance, outcome.miss
    seconds = outcome.cpu_seconds if given.stops_by_itself else given.time
    return Entry(
        knot=job.target.knot,
        spheres=given.spheres,
        settings=job.target.settings,
        attempt=job.attempt,
        random_seed=job.random_seed,
        effort=given.effort if seconds is None else round(seconds / SECONDS_PER_EFFORT, 6),
        cpu_seconds=round(outcome.cpu_seconds, 2),
        reached=min((necklace.spheres for necklace in outcome.reached), default=None),
        miss_spheres=miss.spheres if miss else None,
        miss_clearance=round(miss.clearance, 6) if miss else None,
        free_radii=given.free_radii,
        sites=outcome.lattice_polygon.spheres if job.target.lattice and outcome.lattice_polygon else None,
    )
