"""One job of a sweep: a search on one core. Jobs and outcomes travel by value, so workers need no disk."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from models.errors import InputError
from models.instance import Instance
from models.necklace import Necklace
from models.version import __version__
from solvers.records.journal import BALLS, POLYGONS, SPHERES, Entry
from solvers.records.naming import table_knot
from solvers.records.record import Provenance
from solvers.records.store import Store
from solvers.records.table import Row
from solvers.runtime.budget import SECONDS_PER_EFFORT

IN_DIGEST = {SPHERES: "", BALLS: " with free radii", POLYGONS: " on the lattice"}


@dataclass(frozen=True)
class Target(ABC):
    """Something that a sweep works on, again and again with other random seeds. A subclass is one search."""

    instance: Instance
    required: bool = True  # False for the paper's count, which the user did not ask for
    keeps: ClassVar[str]  # what the store calls the best that it finds

    def __post_init__(self) -> None:
        table_knot(self.instance.knot)  # refuses a knot with no name
        if words := self.instance.restraints.words:
            raise InputError(
                f"the records are of the plain problem, so {self.knot} cannot be swept with the "
                f"{' and the '.join(words)}; use `pearls run`"
            )

    @property
    @abstractmethod
    def kind(self) -> str:
        """That of its entries in the journal."""

    @abstractmethod
    def search(self, job: "Job") -> "Outcome":
        """Do one job, on a worker."""

    @abstractmethod
    def promise(self, row: Row | None, history: Sequence[Entry], running: int) -> float:
        """Return the worth of one more job. The next goes where this is highest, and none where it is 0."""

    @abstractmethod
    def held(self, store: Store) -> int | None:
        """Return the count of the best that the store has."""

    @abstractmethod
    def provenance(self, job: "Job", outcome: "Outcome") -> Provenance: ...

    def companions(self) -> list["Target"]:
        """Return what is swept beside it, unasked."""
        return []

    def learns_from(self, entry: Entry) -> bool:
        """Whether an earlier job on its knot is part of its history."""
        return entry.kind == self.kind

    def entry(self, job: "Job", outcome: "Outcome") -> Entry:
        given, miss = self.instance, outcome.miss
        seconds = outcome.cpu_seconds if given.stops_by_itself else given.time
        return Entry(
            knot=self.knot,
            spheres=given.spheres,
            settings=self.settings,
            attempt=job.attempt,
            random_seed=job.random_seed,
            effort=given.effort if seconds is None else round(seconds / SECONDS_PER_EFFORT, 6),
            cpu_seconds=round(outcome.cpu_seconds, 2),
            reached=min((necklace.spheres for necklace in outcome.reached), default=None),
            miss_spheres=miss.spheres if miss else None,
            miss_clearance=round(miss.clearance, 6) if miss else None,
            free_radii=given.free_radii,
        )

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
        return hashlib.sha256(f"{facts!r}{stopping}{IN_DIGEST[self.kind]}".encode()).hexdigest()[:10]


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
    return job.target.search(job)
