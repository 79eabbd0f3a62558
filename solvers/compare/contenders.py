"""What is compared. `prepare` and `attempt` run in a child process; nothing that they say is trusted.

`prepare` loads and warms up everything, so that no trial pays for it, and returns the libraries' versions.
"""

import time
from dataclasses import dataclass, field
from typing import Any

from models.instance import Instance
from models.necklace import Necklace
from models.programs.program import Program
from models.restraints import FREE, Restraints
from models.version import __version__
from solvers.backends import Backend, Optimum, get_backend, load_backend, maximise_clearance
from solvers.backends.choice import RHOMBUS
from solvers.backends.interface import Accuracy, Solution
from solvers.lattice.annealing import Annealing
from solvers.runtime.budget import SECONDS_PER_EFFORT, Budget
from solvers.search.interface import Task
from solvers.search.methods import get_method, method_for
from solvers.search.warm_up import compile_kernels

SPARE_EFFORT = 10  # so that the CPU clock, the same for all, ends a search before its own accounts do


@dataclass(frozen=True)
class Job:
    """A start, without the knot."""

    seeds: tuple[Necklace, ...]
    spheres: int
    random_seed: int
    annealing: Annealing | None = None  # for hopping to make seeds as it goes
    free_radii: bool = False
    restraints: Restraints = FREE


@dataclass(frozen=True)
class BackendContender:
    """Maximises the clearance of a start, or minimises its container."""

    name: str

    @property
    def backend(self) -> str:
        return self.name

    def prepare(self) -> str:
        backend = get_backend(self.name)
        maximise_clearance(RHOMBUS, backend)
        return backend.version()

    def attempt(self, job: Job) -> Optimum:
        return maximise_clearance(job.seeds[0], load_backend(self.name), job.restraints)


@dataclass(frozen=True)
class MethodContender:
    """Searches on one core until its first valid necklace of the wanted count, or for `cpu_seconds`."""

    name: str
    backend: str
    cpu_seconds: float
    problems: tuple[
        Instance, ...
    ] = ()  # the kinds of job to come, if not plain: they have kernels of their own

    def prepare(self) -> str:
        get_method(self.name)
        for instance in self.problems or [Instance("0_1")]:
            compile_kernels(instance)
        return f"pearls {__version__}, {BackendContender(self.backend).prepare()}"

    def attempt(self, job: Job) -> Optimum:
        def watch_clock() -> None:
            if time.process_time() - began > self.cpu_seconds:
                budget.stop()

        sizes: dict[str, Any] = job.restraints.sizes
        method = method_for(Instance("0_1", method=self.name, **sizes))
        backend, began = _Metered(self.backend, inner=load_backend(self.backend)), time.process_time()
        budget = Budget(SPARE_EFFORT * self.cpu_seconds / SECONDS_PER_EFFORT, on_spend=watch_clock)
        best = job.annealing.pool.shortest() if job.annealing else job.seeds[0]
        task = Task(
            job.seeds,
            job.spheres,
            job.spheres,
            backend,
            budget,
            job.random_seed,
            annealing=job.annealing,
            restraints=job.restraints,
            free_radii=job.free_radii,
        )
        for necklace in (candidate.necklace for candidate in method(task)):
            if necklace.spheres == job.spheres:
                best = necklace
                if job.restraints.admits(necklace):
                    break
        seconds, build = time.process_time() - began, sum(each.build_seconds for each in backend.solutions)
        found = best.spheres == job.spheres and job.restraints.admits(best)
        if found:  # off the clock: a first find's clearance means little until it is a local optimum
            best = maximise_clearance(best, backend.inner, job.restraints).necklace
        iterations = sum(each.iterations for each in backend.solutions)
        status = "found" if found else "not found in this time"
        return Optimum(best, found, status, iterations, build, seconds - build)


Contender = BackendContender | MethodContender


@dataclass(frozen=True)
class _Metered(Backend):
    inner: Backend = field(kw_only=True)
    solutions: list[Solution] = field(default_factory=list)

    def solve(self, program: Program, accuracy: Accuracy) -> Solution:
        self.solutions.append(self.inner.solve(program, accuracy))
        return self.solutions[-1]
