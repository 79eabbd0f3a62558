"""A user's model in CasADi's terms, as either library hands it to the guard."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from models.programs.rows import Vector

HOLDS = 1e-9  # a constraint may miss its bound by this much, and by the rounding of its terms
ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Point:
    """The model's values at some variables."""

    variables: Vector
    objective: float
    values: Vector  # of the constraints
    misses: Vector  # what each must gain to hold, which is negative above a ceiling; 0 within the tolerance
    slopes: Vector  # the length of each one's gradient

    @property
    def is_defined(self) -> bool:
        return bool(np.isfinite(self.objective) and np.isfinite(self.values).all())


@dataclass(frozen=True, eq=False)
class Nlp:
    """Minimise f subject to floors <= g <= ceilings and low <= x <= high.

    The variables begin as the program's do: the centres, any log radii, and s. The user's own follow.
    """

    x: casadi.MX
    f: casadi.MX
    g: casadi.MX
    start: Vector
    low: Vector
    high: Vector
    floors: Vector
    ceilings: Vector
    row_name: Callable[[int], str]
    variable_name: Callable[[int], str]

    @cached_property
    def symbols(self) -> tuple[Any, Any, Any]:
        """Return x, f and g as scalar expressions if they can be, since a few rows of those are cheap."""
        function = casadi.Function("model", [self.x], [self.f, self.g])
        x: Any
        try:
            function, x = function.expand(), casadi.SX.sym("x", len(self.start))
        except RuntimeError:  # a spline, an integrator or a callback
            x = casadi.MX.sym("x", len(self.start))
        f, g = function(x)
        return x, casadi.densify(f), casadi.densify(g)

    @cached_property
    def pattern(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the row and the variable of each entry of the Jacobian."""
        rows, columns = np.array(self._function.sparsity_out(2).get_triplet(), dtype=np.intp)
        return rows, columns

    def at(self, variables: Vector) -> Point:
        objective, values, slopes = (np.array(each.nonzeros()) for each in self._function(variables))
        (rows, columns), slopes = self.pattern, np.nan_to_num(slopes, posinf=0, neginf=0)
        with np.errstate(all="ignore"):
            misses = values.clip(self.floors, self.ceilings) - values
            allowed = HOLDS + ROUNDING * np.bincount(rows, np.abs(slopes * variables[columns]), len(values))
            lengths = np.sqrt(np.bincount(rows, slopes**2, len(values)))
        return Point(variables, float(objective[0]), values, misses * ~(np.abs(misses) <= allowed), lengths)

    def outside(self, variables: Vector) -> Vector:
        """Return what each variable must gain to be within its bounds."""
        return variables.clip(self.low, self.high) - variables

    def fault(self, point: Point) -> str | None:
        """Name the bound or constraint that is missed most."""
        if not point.is_defined:
            rows = np.flatnonzero(~np.isfinite(point.values))
            return f"{self.row_name(int(rows[0])) if len(rows) else 'the objective'} has no finite value"
        misses = np.abs(np.append(self.outside(point.variables), point.misses))
        if not misses.any():
            return None
        worst, count = int(misses.argmax()), len(self.start)
        name = self.row_name(worst - count) if worst >= count else f"a bound of {self.variable_name(worst)}"
        return f"{name} is missed by {misses[worst]:.3g}"

    @cached_property
    def _function(self) -> casadi.Function:
        x, f, g = self.symbols
        return casadi.Function("values", [x], [f, g, casadi.jacobian(g, x)])
