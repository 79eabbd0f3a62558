"""Exact, sparse derivatives of rows. CasADi differentiates one row's tape, and that is scattered to all."""

from functools import lru_cache
from typing import Any

import casadi
import numpy as np

from models.conditions.tape import Tape
from models.programs.rows import Columns, Vector

Places = tuple[Columns, Columns]
VALUE, GRADIENT, HESSIAN = range(3)


class Derivatives:
    """Of a tape on each row of `columns`. A place may come more than once, and then its entries add up."""

    def __init__(self, tape: Tape, columns: Columns) -> None:
        self._tape, self._columns = tape, columns
        self._inputs, self._multipliers = np.zeros(columns.shape), np.zeros(len(columns))
        self._bound: dict[int, tuple[Any, Any, Vector]] = {}
        self._lower: Any = None

    def values(self, variables: Vector) -> Vector:
        return self._evaluated(VALUE, variables).copy()

    def jacobian_places(self) -> Places:
        inputs = _function(self._tape, GRADIENT)[1][0]
        return np.arange(len(self._columns)).repeat(len(inputs)), self._columns[:, inputs].ravel()

    def jacobian(self, variables: Vector) -> Vector:
        return self._evaluated(GRADIENT, variables).copy()

    def hessian_places(self) -> Places:
        """The lower triangle. It is cut out last, since a window may go round a ring and meet itself."""
        first, second = (self._columns[:, inputs].ravel() for inputs in _function(self._tape, HESSIAN)[1])
        lower, width = np.flatnonzero(first >= second), int(self._columns.max()) + 1
        places, slots = np.unique((first * width + second)[lower], return_inverse=True)
        self._lower = lower, slots
        return places // width, places % width

    def hessian(self, variables: Vector, multipliers: Vector) -> Vector:
        if self._lower is None:
            self.hessian_places()
        self._multipliers[:] = multipliers
        lower, slots = self._lower
        return np.asarray(np.bincount(slots, self._evaluated(HESSIAN, variables)[lower]), dtype=np.float64)

    def _evaluated(self, order: int, variables: Vector) -> Vector:
        """CasADi reads and writes our arrays in place: its own matrices cost more than the arithmetic."""
        if order not in self._bound:
            function: Any = _mapped(self._tape, order, len(self._columns))
            (buffer, run), result = function.buffer(), np.zeros(function.nnz_out(0))
            buffer.set_arg(0, self._inputs.reshape(-1).data)
            buffer.set_arg(1, self._multipliers.data)
            buffer.set_res(0, result.data)
            self._bound[order] = buffer, run, result
        _, run, result = self._bound[order]
        self._inputs[:] = variables[self._columns]
        run()
        return result


@lru_cache(maxsize=256)
def _function(tape: Tape, order: int) -> tuple[casadi.Function, Columns]:
    """Return the function of one row's inputs and multiplier, and the places of its entries."""
    inputs, multiplier = casadi.SX.sym("x", tape.inputs), casadi.SX.sym("multiplier")
    result = tape.evaluate(casadi.vertsplit(inputs), casadi, lambda each: casadi.SX(float(each)))
    if order == GRADIENT:
        result = casadi.jacobian(result, inputs).T
    elif order == HESSIAN:
        result = multiplier * casadi.hessian(result, inputs)[0]
    places = np.array(result.sparsity().get_triplet(), dtype=np.intp)
    return casadi.Function("row", [inputs, multiplier], [casadi.cse(result)]), places


@lru_cache(maxsize=1024)
def _mapped(tape: Tape, order: int, rows: int) -> casadi.Function:
    return _function(tape, order)[0].map(rows)
