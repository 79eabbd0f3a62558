"""A primal-dual interior-point method for a `Program`: Mehrotra's, with the HKM direction.

Each H meets the other unknowns only through G, so Newton's equations are solved one small dense block at a
time. Nothing here is trusted, as `models.proof.exclusion` checks the multipliers.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import blas, lapack

from solvers.exclusion.program import SQUARED_BOND, Block, Program, Reals
from solvers.kernels.semidefinite import add_part, add_rows, cone_hessian, longest_step, mix_cones

MOST_ITERATIONS = 60
FIRST_GAP, LAST_GAP = 9.0, 1e-7
FIRST_SLACK = 4.0
TO_THE_BOUNDARY = 0.9  # the share of the longest step that is taken
LEAST_CENTRING = 0.02
ENOUGH = 2.0  # the gap, as a multiple of what the bound has to spare
DAMPING = 1e-14  # of the diagonal, against rounding in a thin box
EQUATION_WEIGHT = 1e5  # equations enter by an augmented Lagrangian, which keeps every block definite


@dataclass(frozen=True)
class Iterate:
    """A point of the method, or a direction from one."""

    unknowns: Reals
    slacks: Reals  # of the rows; those of equations are 0
    multipliers: Reals
    cones: Reals
    duals: Reals  # the multipliers of the cones
    infeasibility: float = 1.0  # the share that is left of the rows' first errors

    @property
    def gap(self) -> float:
        return float(self.slacks @ self.multipliers + np.vdot(self.cones, self.duals))

    @property
    def bound(self) -> float:
        """The bound on the surplus that the multipliers give, once they are feasible."""
        return -SQUARED_BOND * float(self.multipliers[0])

    def moved(self, by: "Iterate", primal: float, dual: float) -> "Iterate":
        return Iterate(
            self.unknowns + primal * by.unknowns,
            self.slacks + primal * by.slacks,
            self.multipliers + dual * by.multipliers,
            self.cones + primal * by.cones,
            self.duals + dual * by.duals,
            self.infeasibility * (1 - primal),
        )


class InteriorPoint:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._rows_adjoint, self._cones_adjoint = program.matrix.T, program.cones.T
        self._factors = [_Factor(block, own) for block, own in zip(program.blocks, program.own, strict=True)]
        self._objective = np.eye(1, program.unknowns, program.shared - 1)[0]
        self._inequalities = np.flatnonzero(~program.is_equation)
        self._factorised: Iterate | None = None
        self._room = np.empty((program.size, program.size))

    def iterates(self, goal: float = -np.inf) -> Iterator[Iterate]:
        """Yield the start and each later iterate, until there is no progress.

        Once the bound is well below the goal, the gap is held, and the steps go to making it feasible.
        """
        program = self._program
        # A line's ball starts with the multiplier that balances its large part in the cones' multipliers.
        sizes = np.where(program.matrix[:, [program.shared - 1]].toarray()[:, 0], FIRST_SLACK, 1.0)
        slacks = np.where(program.is_equation, 0, sizes)
        cones = program.padding + self._matrices(program.start)
        degree = len(self._inequalities) + len(cones) * program.size
        mean = FIRST_GAP / degree
        point = Iterate(program.start, slacks, mean * slacks / sizes**2, cones, mean * np.linalg.inv(cones))
        for _ in range(MOST_ITERATIONS):
            yield point
            if not (point.gap > LAST_GAP and self._factorise(point)):
                return
            if point.gap < ENOUGH * (goal - point.bound):
                direction = self._direction(point, point.gap / degree)
            else:
                predictor = self._direction(point, 0.0)
                shrinking = point.moved(predictor, *self._steps(point, predictor, 1.0)).gap / point.gap
                centring = min(1.0, max(LEAST_CENTRING, shrinking**2))
                direction = self._direction(point, centring * point.gap / degree, predictor)
            primal, dual = self._steps(point, direction, TO_THE_BOUNDARY)
            if not primal + dual > 0:
                return
            point = point.moved(direction, primal, dual)

    def made_feasible(self, point: Iterate) -> Iterate | None:
        """Move the multipliers to the nearest that meet the dual equations, if those are still positive.

        The second move takes up the rounding errors of the first.
        """
        if not self._factorise(point):
            return None
        moved = point
        for _ in range(2):
            change = self._solve(self._dual_residual(moved.multipliers, moved.duals))
            multipliers = moved.multipliers - self._weights * (self._program.matrix @ change)
            duals = -point.duals @ self._matrices(change) @ self._inverses
            duals = (duals + duals.mT) / 2
            if (
                multipliers[self._inequalities].min() < 0
                or longest_step(moved.duals, duals, 1.0, self._room) < 1
            ):
                return None
            moved = replace(moved, multipliers=multipliers, duals=moved.duals + duals)
        return moved

    def _dual_residual(self, multipliers: Reals, duals: Reals) -> Reals:
        return self._objective + self._rows_adjoint @ multipliers + self._cones_adjoint @ duals.ravel()

    def _matrices(self, unknowns: Reals) -> Reals:
        return (self._program.cones @ unknowns).reshape(self._program.padding.shape)

    def _factorise(self, point: Iterate) -> bool:
        """Prepare Newton's equations at this point, unless that is done. Return whether it could be."""
        if self._factorised is point:
            return True
        program, rows = self._program, self._inequalities
        self._inverses = np.linalg.inv(point.cones)
        self._residuals = program.matrix @ point.unknowns - program.constants - point.slacks
        self._weights = np.full(len(point.slacks), EQUATION_WEIGHT)
        self._weights[rows] = point.multipliers[rows] / point.slacks[rows]
        gram, *others = self._factors
        gram.assemble(point.duals[:1], self._inverses[:1], self._weights[program.rows[0]])
        for number, factor in enumerate(others, 1):
            cones = slice(2 * number - 1, 2 * number + 1)
            factor.assemble(point.duals[cones], self._inverses[cones], self._weights[program.rows[number]])
            if not factor.eliminate(gram):
                return False
        self._factorised = point if _cholesky(gram.shared) else None
        return self._factorised is point

    def _direction(self, point: Iterate, target: float, predictor: Iterate | None = None) -> Iterate:
        """Take Newton's step to where each slack times its multiplier is the target."""
        rows = self._inequalities
        multipliers = (
            np.where(self._program.is_equation, point.multipliers, 0) - self._weights * self._residuals
        )
        duals = target * self._inverses
        multipliers[rows] += target / point.slacks[rows]
        if predictor:
            multipliers[rows] -= (predictor.slacks * predictor.multipliers)[rows] / point.slacks[rows]
            duals -= predictor.duals @ predictor.cones @ self._inverses
        unknowns = self._solve(self._dual_residual(multipliers, duals))
        changes, cones = self._program.matrix @ unknowns, self._matrices(unknowns)
        duals -= point.duals @ cones @ self._inverses
        return Iterate(
            unknowns,
            np.where(self._program.is_equation, 0, changes + self._residuals),
            multipliers - self._weights * changes - point.multipliers,
            cones,
            (duals + duals.mT) / 2 - point.duals,
        )

    def _solve(self, vector: Reals) -> Reals:
        gram, *others = self._factors
        for factor in others:
            vector[factor.place] = _divided(factor.own, vector[factor.place])
            vector[factor.block.shared] -= vector[factor.place] @ factor.mixed
        shared = slice(self._program.shared)
        vector[shared] = _divided(gram.shared, _divided(gram.shared, vector[shared]), is_transposed=True)
        for factor in others:
            rest = vector[factor.place] - factor.mixed @ vector[factor.block.shared]
            vector[factor.place] = _divided(factor.own, rest, is_transposed=True)
        return vector

    def _steps(self, point: Iterate, by: Iterate, share: float) -> tuple[float, float]:
        def longest(numbers: Reals, changes: Reals, matrices: Reals, matrix_changes: Reals) -> float:
            rate = max(share, -(changes[self._inequalities] / numbers[self._inequalities]).min())
            return share * longest_step(matrices, matrix_changes, 1 / rate, self._room)

        primal = longest(point.slacks, by.slacks, point.cones, by.cones)
        return primal, longest(point.multipliers, by.multipliers, point.duals, by.duals)


class _Factor:
    """A block's part of Newton's matrix: among its own unknowns, among those it shares, and between them."""

    def __init__(self, block: Block, place: slice) -> None:
        self.block, self.place = block, place
        own, shared = place.stop - place.start, len(block.shared)
        self.own, self.mixed, self.shared = (
            np.zeros((own, own)),
            np.zeros((own, shared)),
            np.zeros((shared, shared)),
        )

    def assemble(self, duals: Reals, inverses: Reals, weights: Reals) -> None:
        block = self.block
        cone_hessian(duals[-1], inverses[-1], len(block.symbols), self.shared)
        if len(duals) > 1:
            cone_hessian(duals[0], inverses[0], len(block.symbols), self.own)
            mix_cones(self.own, self.mixed, self.shared)
        self.mixed[:, -1] = self.shared[:, -1] = 0  # the surplus is in no cone
        add_rows(block.starts, block.columns, block.values, weights, self.own, self.mixed, self.shared)

    def eliminate(self, gram: "_Factor") -> bool:
        """Factorise the own part, and hand its Schur complement to the block of G."""
        if not _cholesky(self.own):
            return False
        blas.dtrsm(1.0, self.own.T, self.mixed.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        blas.dsyrk(-1.0, self.mixed.T, 1.0, self.shared.T, lower=1, overwrite_c=1)
        add_part(self.shared, self.block.shared, gram.shared)
        return True


def _cholesky(matrix: Reals) -> bool:
    """Factorise in place. Fortran sees the transpose, so its lower triangle is our upper one."""
    matrix.ravel()[:: len(matrix) + 1] *= 1 + DAMPING
    return not lapack.dpotrf(matrix.T, lower=1, clean=0, overwrite_a=1)[1]


def _divided(factor: Reals, vector: Reals, is_transposed: bool = False) -> Reals:
    return blas.dtrsv(factor.T, vector, lower=1, trans=is_transposed)
