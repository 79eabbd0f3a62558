"""What a study is given, and the pieces of work that it yields."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from models.instance import Instance
from models.knots import Knot
from models.necklace import Necklace
from solvers.runtime.budget import Budget
from solvers.seeds import make_seeds

Row = dict[str, Any]  # what a piece found, in JSON's types


@dataclass(frozen=True)
class Settings:
    effort: float = 1.0  # scales the work in every piece
    random_seed: int = 0
    workers: int = 1  # changes no result

    def instance(self, knot: str, effort: float, **problem: Any) -> Instance:
        """Return a problem for `solve`. Here and below, `effort` is that at a study effort of 1."""
        effort *= self.effort
        return Instance(knot, effort=effort, random_seed=self.random_seed, workers=self.workers, **problem)

    def lattice_seeds(self, knot: Knot, effort: float) -> tuple[Necklace, ...]:
        return make_seeds(knot, ["lattice"], Budget(effort * self.effort), self.random_seed).necklaces


@dataclass(frozen=True)
class Piece:
    key: str  # names it in the ledger and in progress lines
    work: Callable[[Path], Row]  # may also save necklaces in the study's folder, which it is given
