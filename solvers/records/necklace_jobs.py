"""A sweep's search for necklaces, of equal spheres or of free radii."""

import time
from collections.abc import Sequence
from dataclasses import replace

from solvers.records.holdings import paper_count
from solvers.records.job import Job, Outcome, Target
from solvers.records.journal import BALLS, SPHERES, Entry
from solvers.records.record import FROM_SEARCH, Provenance
from solvers.records.steering import promise
from solvers.records.store import Store
from solvers.records.table import Row


class NecklaceTarget(Target):
    keeps = "record"

    @property
    def kind(self) -> str:
        return BALLS if self.free_radii else SPHERES

    def companions(self) -> list[Target]:
        """Return the paper's count, if it has one and no other was asked for."""
        spheres = None if self.instance.spheres or self.free_radii else paper_count(self.knot)
        return [NecklaceTarget(replace(self.instance, spheres=spheres), required=False)] if spheres else []

    def search(self, job: Job) -> Outcome:
        from solvers.solve import solve  # only a worker needs it

        started = time.process_time()
        result = solve(job.instance(), only_best=True)
        seconds = time.process_time() - started
        return Outcome(result.reached, result.lattice_polygon, result.miss, seconds, result.backend)

    def promise(self, row: Row | None, history: Sequence[Entry], running: int) -> float:
        return promise(self, row, history, running)

    def held(self, store: Store) -> int | None:
        row = store.of_kind(self.free_radii).row(self.knot)
        return row.spheres if row else None

    def provenance(self, job: Job, outcome: Outcome) -> Provenance:
        given = self.instance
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
