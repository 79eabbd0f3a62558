"""A sweep's search for lattice polygons alone."""

import time
from collections.abc import Sequence
from dataclasses import replace

from solvers.records.job import Job, Outcome, Target
from solvers.records.journal import POLYGONS, SPHERES, Entry
from solvers.records.record import FROM_SEARCH, Provenance
from solvers.records.steering import lattice_promise
from solvers.records.store import Store
from solvers.records.table import Row
from solvers.runtime.budget import Budget

METHOD = "lattice sweep"  # in the provenance of its polygons


class LatticeTarget(Target):
    keeps = "lattice polygon"

    @property
    def kind(self) -> str:
        return POLYGONS

    def learns_from(self, entry: Entry) -> bool:
        """A search for a necklace anneals lattice polygons too."""
        return entry.kind in (POLYGONS, SPHERES)

    def search(self, job: Job) -> Outcome:
        from solvers.lattice.population import shortest_polygon  # only a worker needs it

        started = time.process_time()
        polygon = shortest_polygon(self.instance.knot, Budget(self.instance.effort), job.random_seed)
        return Outcome((), polygon, None, time.process_time() - started, backend="")

    def promise(self, row: Row | None, history: Sequence[Entry], running: int) -> float:
        return lattice_promise(self, row, history, running)

    def held(self, store: Store) -> int | None:
        witness = store.witness(self.knot)
        return witness.spheres if witness else None

    def provenance(self, job: Job, outcome: Outcome) -> Provenance:
        effort = self.instance.effort
        return Provenance(FROM_SEARCH, outcome.version, METHOD, random_seed=job.random_seed, effort=effort)

    def entry(self, job: Job, outcome: Outcome) -> Entry:
        polygon = outcome.lattice_polygon
        return replace(super().entry(job, outcome), sites=polygon.spheres if polygon else None)
