"""The program as cyipopt wants it: callbacks with exact, sparse first and second derivatives."""

from typing import TYPE_CHECKING

import numpy as np

from models.programs.program import Program
from models.programs.rows import SQUARED_DISTANCE, Columns, Vector

if TYPE_CHECKING:
    from models.programs.derivatives import Derivatives

Places = tuple[Columns, Columns]


class Callbacks:
    """Minimises -s. A place may come more than once in a derivative, and then its entries add up."""

    def __init__(self, program: Program) -> None:
        self._parts = _parts(program)
        self._weights = np.concatenate([rows.weights for rows in program.rows])
        self._with_s = np.flatnonzero(self._weights)
        self._slopes_in_s = -self._weights[self._with_s]
        self._gradient = np.append(np.zeros(program.variable_count - 1), -1.0)
        self.iterations = 0

    def objective(self, variables: Vector) -> float:
        return float(-variables[-1])

    def gradient(self, variables: Vector) -> Vector:
        return self._gradient

    def constraints(self, variables: Vector) -> Vector:
        return _joined([part.values(variables) for part, _ in self._parts]) - self._weights * variables[-1]

    def jacobianstructure(self) -> Places:
        places = [(*part.jacobian_places(), rows.start) for part, rows in self._parts]
        places.append((self._with_s, np.full(len(self._with_s), len(self._gradient) - 1), 0))
        return np.concatenate([rows + first for rows, _, first in places]), np.concatenate(
            [each[1] for each in places]
        )

    def jacobian(self, variables: Vector) -> Vector:
        return np.concatenate([*[part.jacobian(variables) for part, _ in self._parts], self._slopes_in_s])

    def hessianstructure(self) -> Places:
        rows, columns = map(
            np.concatenate, zip(*(part.hessian_places() for part, _ in self._parts), strict=True)
        )
        return rows, columns

    def hessian(self, variables: Vector, multipliers: Vector, objective_factor: float) -> Vector:
        return _joined([part.hessian(variables, multipliers[rows]) for part, rows in self._parts])

    def intermediate(self, mode: int, iteration: int, *progress: float) -> bool:
        self.iterations = iteration
        return True


class _Distances:
    """The derivatives of |d|^2 with d = x_i - x_j, written out so that a plain run need not load CasADi."""

    def __init__(self, columns: Columns, spheres: int) -> None:
        self._spheres, self._ends = spheres, columns[:, ::3].T.ravel() // 3
        self._first, self._second = columns[:, :3].ravel(), columns[:, 3:].ravel()

    def values(self, variables: Vector) -> Vector:
        squares = (variables[self._first] - variables[self._second]) ** 2
        return squares[0::3] + squares[1::3] + squares[2::3]

    def jacobian_places(self) -> Places:
        return np.tile(np.arange(len(self._first)) // 3, 2), np.append(self._first, self._second)

    def jacobian(self, variables: Vector) -> Vector:
        slopes = 2 * (variables[self._first] - variables[self._second])
        return np.concatenate([slopes, -slopes])

    def hessian_places(self) -> Places:
        diagonal = np.arange(3 * self._spheres)
        return (
            np.append(diagonal, np.maximum(self._first, self._second)),
            np.append(diagonal, np.minimum(self._first, self._second)),
        )

    def hessian(self, variables: Vector, multipliers: Vector) -> Vector:
        """The lower triangle of twice the graph Laplacian weighted by the multipliers, once for each axis."""
        degrees = np.bincount(self._ends, np.concatenate([multipliers, multipliers]), self._spheres)
        return 2 * np.concatenate([degrees, -multipliers]).repeat(3)


def _joined(parts: list[Vector]) -> Vector:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _parts(program: Program) -> list[tuple["Derivatives | _Distances", slice]]:
    """Return what differentiates each run of constraints. The bonds and the pairs share a formula."""
    bonds, pairs, *others = program.rows
    runs = [(bonds.tape, np.vstack([bonds.columns, pairs.columns]))]
    parts: list[tuple[Derivatives | _Distances, slice]] = []
    for tape, columns in runs + [(rows.tape, rows.columns) for rows in others if len(rows)]:
        first = parts[-1][1].stop if parts else 0
        if tape is SQUARED_DISTANCE:
            parts.append((_Distances(columns, program.spheres), slice(first, first + len(columns))))
        else:
            from models.programs import derivatives

            parts.append((derivatives.Derivatives(tape, columns), slice(first, first + len(columns))))
    return parts


def cyipopt_model(program: Program) -> Callbacks:
    return Callbacks(program)
