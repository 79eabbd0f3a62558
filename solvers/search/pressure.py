"""Conditions as the hopping feels them: each about as stiff as an overlap, and eased by any slack.

A *gap* is how far a polygon is from meeting a condition, and a *slack* how far the condition is eased. Both
are lengths, about what a centre would have to move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from models.conditions.built_in import Container, LeastAngle
from models.conditions.condition import Condition, evaluated, windows
from models.conditions.tape import BINARY
from models.necklace import Necklace
from models.restraints import Restraints
from solvers.kernels.lanes import WIDTH
from solvers.kernels.penalties import OPERATIONS, Penalties

STIFFNESS = 4.0  # a pair's 4 - d² is about this many times its overlap
ROOM = 8e-4  # in that same measure; a fit then still holds once its bonds are made exact
DEGREES = 60.0  # of an angle, for a length of 1
NARROWEST, STRAIGHTEST = 0.25, 0.05  # a radius or a sine below this would make a penalty too stiff
PROBE = 1e-6  # the step by which the slope of a user's condition is measured


@dataclass(frozen=True)
class Pressure:
    conditions: tuple[Condition, ...] = ()
    bond_ratio: float = 1.0
    slopes: tuple[float, ...] = ()  # how fast the value of each changes as a centre moves
    slacks: tuple[float, ...] = ()

    @classmethod
    def of(cls, restraints: Restraints, sample: Necklace) -> "Pressure":
        """`sample` is any necklace, on which the scale of a user's condition is measured."""
        conditions = restraints.conditions
        slopes = tuple(_slope(each, sample) if each in restraints.own else 1.0 for each in conditions)
        return cls(conditions, restraints.bond_ratio, slopes, (0.0,) * len(conditions))

    def eased(self, slacks: Sequence[float] | NDArray[np.float64]) -> "Pressure":
        return replace(self, slacks=tuple(map(float, slacks)))

    def gaps(self, polygon: Necklace) -> NDArray[np.float64]:
        """Return the gap to each condition where the polygon stands, or 0 for one that it meets."""
        gaps = []
        for condition, slope in zip(self.conditions, self.slopes, strict=True):
            if isinstance(condition, Container):
                furthest = math.sqrt((polygon.points[:, condition.axes] ** 2).sum(axis=1).max())
                gaps.append(furthest - condition.radius)
            else:
                gaps.append(
                    condition.missed_by(polygon) / (DEGREES if isinstance(condition, LeastAngle) else slope)
                )
        return np.maximum(gaps, 0.0)

    @property
    def steps(self) -> int:
        """The steps of the tapes that the kernel interprets."""
        built_in = Container | LeastAngle
        return sum(len(each.tape.steps) for each in self.conditions if not isinstance(each, built_in))

    def penalties(self, capacity: int) -> Penalties | None:
        """Return the kernel's arrays, for polygons that are scaled to bonds of 2."""
        if not self.conditions:
            return None
        walls, bends, scales, ends = [], [], [], [0]
        steps, constants = list[tuple[int, int, int]](), list[float]()
        for condition, slope, slack in zip(self.conditions, self.slopes, self.slacks, strict=True):
            if isinstance(condition, Container):
                radius = (condition.radius + slack) / self.bond_ratio
                weight = STIFFNESS / (2 * max(radius, NARROWEST))
                offset = min(ROOM - weight * radius**2, 0.0)
                walls.append((offset, weight, *(axis in condition.axes for axis in range(3))))
            elif isinstance(condition, LeastAngle):
                angle = math.radians(max(condition.size - slack * DEGREES, 0.0))
                bends.append((ROOM, 1 / max(math.sin(max(angle, math.pi / 2)), STRAIGHTEST), math.cos(angle)))
            else:
                weight = STIFFNESS / (slope * self.bond_ratio)
                scales.append((ROOM - weight * slope * slack, weight, self.bond_ratio))
                for operation, first, second in condition.tape.steps:
                    constants.append(
                        float(condition.tape.constants[first]) if operation == "constant" else 0.0
                    )
                    arguments = ends[-1] + first, ends[-1] + second * (operation in BINARY)
                    if operation == "input":
                        arguments = first // 3, first % 3 * WIDTH
                    steps.append((OPERATIONS.index(operation), *arguments))
                ends.append(len(steps))
        row, window = -(-capacity // WIDTH) * WIDTH, max(each.window for each in self.conditions)
        with np.errstate(over="ignore"):
            values = np.array(constants, np.float32).repeat(row)
        return Penalties(
            np.array(walls, np.float32).reshape(-1, 5),
            np.array(bends, np.float32).reshape(-1, 3),
            np.array(scales, np.float32).reshape(-1, 3),
            np.array(ends, np.int32),
            np.array(steps, np.int32).reshape(-1, 3),
            values,
            np.zeros_like(values),
            np.zeros((window, row), np.int32),
        )


def _slope(condition: Condition, sample: Necklace) -> float:
    """Return the mean size of the gradient, for one centre, at the windows whose values are nearest to 0."""
    places = sample.points[windows(sample.rings, condition.window)]
    places = places + np.random.default_rng(0).normal(0, 0.1, places.shape)  # a lattice has flat spots
    values = evaluated(condition.tape, places)
    moves = PROBE * np.eye(places[0].size).reshape(-1, *places[0].shape)
    changes = np.array([evaluated(condition.tape, places + move) - values for move in moves]) / PROBE
    sizes = np.linalg.norm(changes, axis=0)[np.argsort(np.abs(values))[: len(values) // 3 + 1]]
    slope = float(sizes.mean()) / math.sqrt(min(condition.window, 2))
    return slope if 0 < slope < math.inf else 1.0
