"""The nonlinear program as a backend of the user's own gets it: plain arrays and functions of them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from models.programs.cyipopt_model import cyipopt_model
from models.programs.program import Program, Vector
from solvers.backends.interface import Accuracy, Options


class Problem:
    """What a backend of your own is asked to solve, from `start`, for a local minimum:

        minimise objective(x)   subject to   lower <= x <= upper
                                             constraint_lower <= constraints(x) <= constraint_upper

    A missing bound is infinite, and equal bounds make an equation. The start need not be feasible. The
    bounds on x are a small box that helps to keep the knot, so one polish solves several problems.

    A backend is a function `solve(problem)`, or an object with such a method, and perhaps a `name` and a
    `version`. It returns what SciPy's `minimize` does: an object or a dict with `x` and `success`, and
    perhaps `message` and `nit`, the number of iterations. An answer that breaks the bounds, or whose motion
    may change the knot, is refused, and every necklace is measured and proved afresh.
    """

    start: Vector
    lower: Vector
    upper: Vector
    constraint_lower: Vector
    constraint_upper: Vector
    tolerance: float  # how nearly the constraints and the conditions for a minimum should be met
    max_iterations: int
    options: dict[str, Any]  # the instance's `solver_options`

    def __init__(self, program: Program, accuracy: Accuracy, options: Options) -> None:
        self.lower, self.upper = map(np.array, program.variable_bounds())
        self.constraint_lower, self.constraint_upper = map(np.array, program.constraint_bounds())
        self.start = program.start_variables().clip(self.lower, self.upper)
        self.tolerance, self.max_iterations = accuracy.tolerance, accuracy.max_iterations
        self.options = dict(options)
        self._callbacks = cyipopt_model(program)
        self._jacobians = 0  # they stand for the iterations of a solver that does not count them

    def objective(self, x: ArrayLike) -> float:
        """Return the value to minimise."""
        return float(self._callbacks.objective(_vector(x)))

    def gradient(self, x: ArrayLike) -> Vector:
        """Return the objective's derivatives."""
        return np.array(self._callbacks.gradient(_vector(x)))

    def constraints(self, x: ArrayLike) -> Vector:
        """Return the value of every constraint."""
        return np.array(self._callbacks.constraints(_vector(x)))

    def jacobian(self, x: ArrayLike, sparse: bool = False) -> Any:
        """Return the constraints' derivatives, a row for each: a NumPy array, or SciPy's `csr_array`."""
        self._jacobians += 1
        values, places = self._callbacks.jacobian(_vector(x)), self._callbacks.jacobianstructure()
        matrix = _matrix(values, places, (len(self.constraint_lower), len(self.start)))
        return matrix if sparse else matrix.toarray()

    def hessian(self, x: ArrayLike, multipliers: ArrayLike, factor: float = 1.0, sparse: bool = False) -> Any:
        """Return the second derivatives of factor * objective(x) + multipliers @ constraints(x)."""
        values = self._callbacks.hessian(_vector(x), _vector(multipliers), factor)
        rows, columns = self._callbacks.hessianstructure()
        half = _matrix(np.where(rows == columns, values / 2, values), (rows, columns), (len(self.start),) * 2)
        return half + half.T if sparse else (half + half.T).toarray()


def _vector(values: ArrayLike) -> Vector:
    return np.asarray(values, dtype=np.float64)


def _matrix(values: Vector, places: tuple[Any, Any], shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_array

    return csr_array((values, places), shape)
