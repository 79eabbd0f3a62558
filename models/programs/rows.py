"""The one form that every constraint of the program has, and the formulas of a spacing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.conditions.tape import Tape, dot, record

Vector = NDArray[np.float64]
Columns = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints with one formula: floor <= tape(variables[columns]) - weight * s <= ceiling in each row."""

    name: str
    tape: Tape
    columns: Columns  # for each row, the variables that are the tape's inputs
    weights: Vector
    floors: Vector
    ceilings: Vector

    @classmethod
    def at_least(cls, name: str, tape: Tape, columns: Columns, weights: Any, floor: float) -> "Rows":
        ones = np.ones(len(columns))
        return cls(name, tape, columns, weights * ones, floor * ones, np.inf * ones)

    def __len__(self) -> int:
        return len(self.columns)

    def only(self, chosen: NDArray[Any]) -> "Rows":
        parts = self.columns, self.weights, self.floors, self.ceilings
        return Rows(self.name, self.tape, *(part[chosen] for part in parts))

    def values(self, variables: Vector) -> Vector:
        """Return the tape's value in each row."""
        return _evaluated(self.tape, variables[self.columns.T])

    def swings(self, variables: Vector, step: float) -> Vector:
        """Return about how far each value can fall when its inputs move by `step` in all."""
        inputs, squares = variables[self.columns.T], np.zeros(len(self))
        values = _evaluated(self.tape, inputs)
        for move in step * np.eye(self.tape.inputs)[:, :, None]:
            either = _evaluated(self.tape, np.stack([inputs + move, inputs - move], axis=1))
            squares += (values - either.min(axis=0)).clip(0) ** 2
        return np.sqrt(squares)


def coordinates(spheres: NDArray[np.intp]) -> Columns:
    """Return the variables x, y, z of each sphere in each row."""
    return (3 * spheres[:, :, None] + np.arange(3)).reshape(len(spheres), 3 * spheres.shape[1])


def _evaluated(tape: Tape, inputs: Vector) -> Vector:
    with np.errstate(all="ignore"):
        return np.asarray(tape.evaluate(inputs, number=np.float64))


def _squared_distance(x: Any) -> Any:
    return dot(x[0] - x[1], x[0] - x[1])


def _squared_spacing(x: Any) -> Any:
    """Of two centres, and then their log radii. More solvers read exp than cosh."""
    u, v, _ = x[2]
    return _squared_distance(x) * np.exp(-u - v) - (np.exp(u - v) - 1) * (1 - np.exp(v - u))


SQUARED_DISTANCE = record(_squared_distance, 2, "a distance")
SQUARED_SPACING = replace(record(_squared_spacing, 3, "a spacing"), inputs=8)
