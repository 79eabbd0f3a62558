"""Runs every start through every contender, and judges each answer by our own check."""

import re
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

from models.errors import PearlsError
from models.necklace import Necklace
from models.verification import verify
from solvers.backends import Optimum
from solvers.compare.child import Child, Failure
from solvers.compare.contenders import Contender, Job
from solvers.compare.starts import Start

MOST_LOSSES = 3  # stalls or crashes in a row; each one costs a time limit and a new process


@dataclass(frozen=True)
class Trial:
    """One row of the CSV. Times are CPU seconds, and figures are None where there was no answer."""

    solver: str
    knot: str
    file: str | None
    start: int
    spheres: int
    success: bool
    status: str
    libraries: str
    clearance: float | None = None
    bond_error: float | None = None
    valid: bool = False
    proved: bool = False
    iterations: int | None = None
    build_seconds: float | None = None
    solve_seconds: float | None = None
    rings: tuple[int, ...] | None = None  # of the answer, since a method moves spheres between rings
    free_radii: bool = False
    inversive_distance: float | None = None
    start_file: str | None = None  # within the comparison's folder; of a method's seeds, the shortest
    answer_file: str | None = None  # what the solver returned, whether or not that is a success
    conditions: str | None = None  # in words
    size: float | None = None  # of the container that is minimised, as measured
    necklaces: dict[str, Necklace] = field(default_factory=dict, compare=False, repr=False)  # by file

    def columns(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "necklaces"}

    def as_json(self) -> dict[str, object]:
        return {
            key: value
            for key, value in self.columns().items()
            if self.free_radii or key != "inversive_distance"
        }

    @property
    def problem(self) -> tuple[str, str | None, int]:
        return self.knot, self.file, self.start

    @property
    def merit(self) -> float:
        """What the best answer from a start has most of."""
        return (self.clearance or 0.0) if self.size is None else -self.size

    @property
    def seconds(self) -> float:
        return (self.build_seconds or 0.0) + (self.solve_seconds or 0.0)


def run_trials(
    contenders: Sequence[Contender], starts: Sequence[Start], stall_seconds: float, random_seed: int = 0
) -> Generator[Trial, None, None]:
    """Yield the trials, one at a time so that none competes with another for a core."""
    for place, contender in enumerate(contenders, 1):
        losses = 0
        with closing(Child(contender)) as child:
            for row, start in enumerate(starts, 1):
                outcome: Optimum | Failure = Failure("skipped", f"after {losses} stalls or crashes in a row")
                if losses < MOST_LOSSES:
                    job = Job(
                        start.seeds,
                        start.spheres,
                        random_seed + start.number - 1,
                        free_radii=start.subject.free_radii,
                        restraints=start.subject.restraints,
                    )
                    outcome = child.attempt(job, stall_seconds)
                    lost = isinstance(outcome, Failure) and outcome.kind in ("stalled", "crashed")
                    losses = losses + 1 if lost else 0
                trial = judge(str(contender.name), child.libraries, start, outcome)
                yield _with_files(trial, place, row, start, outcome)


def _with_files(trial: Trial, place: int, row: int, start: Start, outcome: Optimum | Failure) -> Trial:
    """Name the files. The numbers of the contender and of the start keep like names apart."""
    solver, knot = (re.sub(r"[^\w-]+", "_", text, flags=re.ASCII)[:60] for text in (trial.solver, trial.knot))
    first, last = f"starts/{row}-{knot}.tsv", f"answers/{place}-{solver}/{row}-{knot}.tsv"
    if isinstance(outcome, Failure):
        return replace(trial, start_file=first, necklaces={first: start.seeds[0]})
    necklaces = {first: start.seeds[0], last: outcome.necklace}
    return replace(trial, start_file=first, answer_file=last, necklaces=necklaces)


def judge(solver: str, libraries: str, start: Start, outcome: Optimum | Failure) -> Trial:
    """Success needs the solver's own word and a valid necklace of the start's knot, hand and count.

    It must meet the conditions too.
    """
    subject, restraints = start.subject, start.subject.restraints
    trial = Trial(solver, subject.knot.name, subject.file, start.number, start.spheres, False, "", libraries)
    trial = replace(trial, free_radii=subject.free_radii, conditions=", ".join(restraints.words) or None)
    if isinstance(outcome, Failure):
        return replace(trial, status=str(outcome))
    trial = replace(
        trial,
        status=outcome.status,
        iterations=outcome.iterations,
        build_seconds=outcome.build_seconds,
        solve_seconds=outcome.solve_seconds,
        rings=outcome.necklace.rings,
    )
    if outcome.necklace.spheres != start.spheres:
        return replace(trial, status="wrong count") if outcome.converged else trial
    if outcome.necklace.has_radii and not subject.free_radii:
        return replace(trial, status="not equal spheres")
    if outcome.necklace.bond_ratio != restraints.bond_ratio:
        return replace(trial, status="wrong bond ratio")
    sizes: dict[str, Any] = restraints.sizes
    try:
        verdict = verify(outcome.necklace, subject.knot, **sizes)
    except PearlsError as error:
        return replace(trial, status=f"could not be judged: {error}")
    objection = "not a valid necklace" if not verdict.valid else "" if verdict.ties else "knot not kept"
    if outcome.necklace.is_valid and not verdict.valid:
        objection = "misses a condition"
    return replace(
        trial,
        success=outcome.converged and not objection,
        status=objection if outcome.converged and objection else outcome.status,
        clearance=outcome.necklace.clearance,
        bond_error=outcome.necklace.bond_error,
        size=restraints.cost(restraints.placed(outcome.necklace)) if restraints.minimise else None,
        valid=verdict.valid,
        proved=verdict.proved,
        inversive_distance=outcome.necklace.inversive_distance if subject.free_radii else None,
    )
