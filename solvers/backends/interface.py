"""What every backend takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass

from models.geometry import Points
from models.necklace import Radii
from models.programs.program import Vector, split_variables

Options = Mapping[str, str | int | float]


@dataclass(frozen=True)
class Accuracy:
    """How hard to try. The limit on iterations also bounds the wait after Ctrl-C."""

    tolerance: float
    max_iterations: int


@dataclass(frozen=True, eq=False)
class Solution:
    """Where a solver stopped, and what it says of that. Nothing here is checked."""

    variables: Vector
    multipliers: Vector
    converged: bool
    status: str
    iterations: int
    build_seconds: float  # CPU time
    solve_seconds: float
    free_radii: bool = False  # `Backend` sets it from the program

    @property
    def points(self) -> Points:
        return split_variables(self.variables, self.free_radii)[0]

    @property
    def radii(self) -> Radii | None:
        return split_variables(self.variables, self.free_radii)[1]
