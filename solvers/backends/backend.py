"""A solver by its name, which finds the module that does the work."""

import importlib
import time
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from types import ModuleType

import numpy as np

from models.errors import InputError, PearlsError, one_line
from models.programs.program import Program
from solvers.backends.chatter import logged
from solvers.backends.interface import Accuracy, Options, Solution

# CasADi raises RuntimeError for itself, Uno and each QP solver. Pyomo raises ValueError at a number that is
# not finite, and its route needs a file and perhaps an executable. cyipopt passes on what a callback raises.
SOLVER_ERRORS = (RuntimeError, ValueError, ArithmeticError, MemoryError, OSError, PearlsError)


@dataclass(frozen=True)
class Backend:
    """A solver with the user's options, from `get_backend`. Use it from one thread: MUMPS has global state.

    The module `solvers.backends.<name>_backend` does the work, with `solve(program, accuracy, options)`
    and `version()`.
    """

    name: str
    options: Options = field(default_factory=dict, hash=False)
    notice: str | None = None  # says so if this is not the backend that `auto` prefers

    def solve(self, program: Program, accuracy: Accuracy) -> Solution:
        """Return where the solver stopped. If it fails, that is the start, and the status says why."""
        began = time.process_time()
        try:
            return self.solve_or_raise(program, accuracy)
        except InputError:
            raise
        except SOLVER_ERRORS as error:
            status = f"failed: {one_line(error)}"
        multipliers = np.zeros(program.constraint_count)
        seconds, free_radii = time.process_time() - began, program.necklace.has_radii
        return Solution(program.start_variables(), multipliers, False, status, 0, 0.0, seconds, free_radii)

    def solve_or_raise(self, program: Program, accuracy: Accuracy) -> Solution:
        """Like `solve`, but let the solver's exception through."""
        with logged() if self.options else nullcontext():  # the user's options may ask for a solver's log
            solution: Solution = self._module().solve(program, accuracy, self.options)
        return replace(solution, free_radii=program.necklace.has_radii)

    def version(self) -> str:
        """Return the libraries behind this backend, with their versions. Raises ImportError without them."""
        return str(self._module().version())

    def _module(self) -> ModuleType:
        return importlib.import_module(f"solvers.backends.{self.name}_backend")
