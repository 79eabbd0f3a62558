"""The program as cyipopt wants it: callbacks with exact, sparse first and second derivatives."""

import numpy as np
from numpy.typing import NDArray

from models.programs.program import Program, Vector

Places = tuple[NDArray[np.intp], NDArray[np.intp]]


class Callbacks:
    """Minimises -s. Each constraint is |d|^2 - w s with d = x_i - x_j, and w = 0 for a bond."""

    def __init__(self, program: Program) -> None:
        links = np.vstack([program.bonds, program.pairs])
        self._spheres = program.spheres
        self._ends = links.T.ravel()
        self._first, self._second = ((3 * links[:, [end]] + np.arange(3)).ravel() for end in (0, 1))
        self._weights = np.append(np.zeros(program.spheres), program.weights)
        self._gradient = np.append(np.zeros(program.variable_count - 1), -1.0)
        self.iterations = 0

    def objective(self, variables: Vector) -> float:
        return float(-variables[-1])

    def gradient(self, variables: Vector) -> Vector:
        return self._gradient

    def constraints(self, variables: Vector) -> Vector:
        squares = (variables[self._first] - variables[self._second]) ** 2
        return squares[0::3] + squares[1::3] + squares[2::3] - self._weights * variables[-1]

    def jacobianstructure(self) -> Places:
        rows = np.arange(len(self._weights))
        pair_rows = rows[self._spheres :]
        return (
            np.concatenate([rows.repeat(3), rows.repeat(3), pair_rows]),
            np.concatenate([self._first, self._second, np.full(len(pair_rows), len(self._gradient) - 1)]),
        )

    def jacobian(self, variables: Vector) -> Vector:
        """2 d for x_i, -2 d for x_j and -w for s."""
        slopes = 2 * (variables[self._first] - variables[self._second])
        return np.concatenate([slopes, -slopes, -self._weights[self._spheres :]])

    def hessianstructure(self) -> Places:
        diagonal = np.arange(3 * self._spheres)
        return (
            np.append(diagonal, np.maximum(self._first, self._second)),
            np.append(diagonal, np.minimum(self._first, self._second)),
        )

    def hessian(self, variables: Vector, multipliers: Vector, objective_factor: float) -> Vector:
        """The lower triangle of twice the graph Laplacian weighted by the multipliers, once for each axis."""
        degrees = np.bincount(self._ends, np.concatenate([multipliers, multipliers]), self._spheres)
        return 2 * np.concatenate([degrees, -multipliers]).repeat(3)

    def intermediate(self, mode: int, iteration: int, *progress: float) -> bool:
        self.iterations = iteration
        return True


class BallCallbacks(Callbacks):
    """With log radii u, each constraint is E |d|^2 - 2 cosh(u_i - u_j) + 2 - w s, where E = exp(-u_i - u_j).

    The derivatives in the centres are those of `Callbacks` times E. Those with a u follow them.
    """

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._logs = 3 * self._spheres + self._ends.reshape(2, -1)
        self._coordinates = np.append(self._first, self._second)

    def constraints(self, variables: Vector) -> Vector:
        _, _, squares, difference = self._parts(variables)
        return squares - 2 * np.cosh(difference) + 2 - self._weights * variables[-1]

    def jacobianstructure(self) -> Places:
        rows, columns = super().jacobianstructure()
        return np.append(rows, np.tile(np.arange(len(self._weights)), 2)), np.append(columns, self._logs)

    def jacobian(self, variables: Vector) -> Vector:
        """-E |d|^2 - 2 sinh(u_i - u_j) for u_i, and the same with a plus for u_j."""
        gaps, factors, squares, difference = self._parts(variables)
        slopes, skew = 2 * gaps * factors.repeat(3), 2 * np.sinh(difference)
        return np.concatenate(
            [slopes, -slopes, -self._weights[self._spheres :], -squares - skew, skew - squares]
        )

    def hessianstructure(self) -> Places:
        """Each ball's u with its own centre and itself, then with the other ball's centre and u."""
        rows, columns = super().hessianstructure()
        own = 3 * self._spheres + np.arange(self._spheres)
        return (
            np.concatenate([rows, own.repeat(3), own, self._logs[::-1].repeat(3), self._logs.max(axis=0)]),
            np.concatenate(
                [columns, np.arange(4 * self._spheres), self._coordinates, self._logs.min(axis=0)]
            ),
        )

    def hessian(self, variables: Vector, multipliers: Vector, objective_factor: float) -> Vector:
        """-2 E d for x_i with either u, and E |d|^2 -+ 2 cosh(u_i - u_j) for a u with itself or the other."""
        gaps, factors, squares, difference = self._parts(variables)
        loads, bend = multipliers * factors, 2 * np.cosh(difference)
        pulls, same = 2 * gaps * loads.repeat(3), multipliers * (squares - bend)
        mixed = np.append(-pulls, pulls)
        return np.concatenate(
            [
                super().hessian(variables, loads, objective_factor),
                np.bincount(self._coordinates, mixed, 3 * self._spheres),
                np.bincount(self._ends, np.append(same, same), self._spheres),
                mixed,
                multipliers * (squares + bend),
            ]
        )

    def _parts(self, variables: Vector) -> tuple[Vector, Vector, Vector, Vector]:
        """Return d, E, E |d|^2 and u_i - u_j."""
        gaps, (u, v) = variables[self._first] - variables[self._second], variables[self._logs]
        squares, factors = gaps**2, np.exp(-u - v)
        return gaps, factors, factors * (squares[0::3] + squares[1::3] + squares[2::3]), u - v


def cyipopt_model(program: Program) -> Callbacks:
    return BallCallbacks(program) if program.necklace.has_radii else Callbacks(program)
