"""A backend of the user's own: finding it by an entry point or as `module:name`, and doubting its answers."""

import importlib
import logging
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, reduce
from importlib.util import module_from_spec, spec_from_file_location
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from models.errors import InputError, PearlsError, one_line
from models.instance import shown
from models.named_backend import NamedBackend, names_a_module
from models.programs.program import Program, Vector
from solvers.backends.backend import Backend
from solvers.backends.chatter import logged
from solvers.backends.interface import Accuracy, Solution
from solvers.backends.problem import Problem

GROUP = "pearls.backends"
LOG = logging.getLogger("pearls")
LEEWAY = 1e-4  # a solver may break a bound by its own tolerance, but not by more
LONGEST_STATUS = 200


class MissingBackendError(InputError):
    """The backend's library is not installed, or cannot be loaded."""


class PlugInError(PearlsError):
    """A plug-in raised an error, or returned what is no answer."""


@dataclass(frozen=True)
class PlugIn(Backend):
    solver: Any = field(default=None, hash=False)
    origin: str = ""
    faults: list[str] = field(default_factory=list, init=False, compare=False, repr=False)

    def solve_or_raise(self, program: Program, accuracy: Accuracy) -> Solution:
        """A fault costs one step and not the search, but the first is told: it is the user's to mend."""
        try:
            return self.attempt(program, accuracy)
        except PlugInError as error:
            if not self.faults:
                notice = "pearls: the backend %s failed, and each step at which it does is refused: %s"
                LOG.warning(notice, self.name, error)
                self.faults.append(str(error))
            raise

    def attempt(self, program: Program, accuracy: Accuracy) -> Solution:
        began = time.process_time()
        given, own = (Problem(program, accuracy, self.options) for _ in range(2))  # it may write to its one
        built = time.process_time()
        with _running("it raised", PlugInError):
            answer = getattr(self.solver, "solve", self.solver)(given)
        seconds = built - began, time.process_time() - built
        variables = _variables(answer, own)
        converged, status = _outcome(answer, variables, own)
        count = _part(answer, "nit")
        iterations = int(count) if isinstance(count, Integral) and int(count) >= 0 else given._jacobians
        multipliers, free_radii = np.zeros(len(own.constraint_lower)), program.necklace.has_radii
        return Solution(variables, multipliers, converged, status, iterations, *seconds, free_radii)

    def version(self) -> str:
        version = getattr(self.solver, "version", None)
        return f"{self.origin}, {version}" if isinstance(version, str) else self.origin


def installed_names() -> list[str]:
    return sorted({entry.name for entry in _entry_points() if not names_a_module(entry.name)})


def load_plug_in(name: str) -> PlugIn | None:
    """Return the backend that was given as an object, as `module:name`, or by an entry point's name."""
    with _running(f"cannot load the backend {name}:", MissingBackendError):
        if isinstance(name, NamedBackend):
            solver, origin = name.solver, f"the Python object {name}"
        elif names_a_module(name):
            solver, origin = _in_module(*name.rsplit(":", 1)), name
        elif entries := {entry.value: entry for entry in _entry_points() if entry.name == name}:
            if len(entries) > 1:
                raise LookupError(f"several are installed under that name; give one of {', '.join(entries)}")
            (entry,) = entries.values()
            solver = entry.load()
            origin = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.value
        else:
            return None
        solver = solver() if isinstance(solver, type) else solver
        if not callable(getattr(solver, "solve", solver)):
            raise TypeError(f"{shown(solver)} is no function, and has no `solve` method")
    return PlugIn(name, solver=solver, origin=origin)


def _entry_points() -> Any:
    from importlib.metadata import entry_points  # slow to load

    return entry_points(group=GROUP)


def _in_module(module: str, name: str) -> Any:
    """The module may be a .py file, or lie in the current folder, which hides nothing that is installed."""
    if not module or not name:
        raise ValueError("write it as module:name")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    found = _from_file(Path(module).resolve()) if module.endswith(".py") else importlib.import_module(module)
    return reduce(getattr, name.split("."), found)


@cache
def _from_file(path: Path) -> Any:
    spec: Any = spec_from_file_location(f"pearls_backend_{path.stem}", path)
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@contextmanager
def _running(what: str, kind: type[PearlsError]) -> Iterator[None]:
    """Run the user's code. What it prints stays out of our answer, and it cannot end the program."""
    try:
        with logged():
            yield
    except (Exception, SystemExit) as error:
        raise kind(f"{what} {one_line(error)}") from error


def _part(answer: object, key: str) -> Any:
    with _running(f"its answer's `{key}` raised", PlugInError):
        return answer.get(key) if isinstance(answer, Mapping) else getattr(answer, key, None)


def _variables(answer: object, problem: Problem) -> Vector:
    x, success = _part(answer, "x"), _part(answer, "success")
    if x is None or not isinstance(success, bool | np.bool_):
        raise PlugInError(
            f"it must return a dict or an object with `x` and a true or false `success`, not {shown(answer)}"
        )
    with _running("its `x` is no array:", PlugInError):
        variables, n = np.asarray(x), len(problem.start)
    if variables.dtype.kind not in "iuf" or variables.shape not in [(n,), (n, 1)]:
        raise PlugInError(f"its `x` must be {n} real numbers, not {shown(x)}")
    variables = variables.astype(np.float64).ravel()
    if not np.isfinite(variables).all():
        raise PlugInError("its `x` has a number that is not finite")
    if (excess := _excess(variables, problem.lower, problem.upper)) > LEEWAY:
        raise PlugInError(f"its `x` breaks the bounds `lower` and `upper` by {excess:.1e}")
    return variables.clip(problem.lower, problem.upper)


def _outcome(answer: object, variables: Vector, problem: Problem) -> tuple[bool, str]:
    """Return whether it succeeded, and its status. Its word is not taken against the constraints."""
    success, message = bool(_part(answer, "success")), _part(answer, "message")
    excess = _excess(problem.constraints(variables), problem.constraint_lower, problem.constraint_upper)
    if success and not excess <= max(LEEWAY, 10 * problem.tolerance):
        return False, "claims success, but breaks a constraint"
    status = " ".join(message.split())[:LONGEST_STATUS] if isinstance(message, str) else ""
    return success, status or ("succeeded" if success else "did not succeed")


def _excess(values: Vector, lower: Vector, upper: Vector) -> float:
    return float(np.maximum(lower - values, values - upper).max())
