"""The pieces of an exclusion, one for each case, and its ledger."""

import gzip
import json
import time
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, ClassVar

from flint import fmpq

from models.errors import InputError, PearlsError
from models.proof.exclusion.cases import Case, coil_cases, knot_cases, ring_cases
from models.proof.exclusion.trees import CLOSED, Box, leaves
from solvers.exclusion.known import COILS_REACHED, DIGESTS, known_distance
from solvers.runtime.vouching import VouchedLedger

METHOD = 1  # raise it with any change to the cases, their order, or the meaning of a tree
TIGHT_TREFOIL = 0.2, 0.53, 0.73, 0.36, 0.86  # how far round it c, b, d, R and P lie
NEAR = 4  # bonds in all


@dataclass(frozen=True)
class Claim:
    """That no knot has so many spheres, or that no ring of so many has these strands or this coil."""

    spheres: int
    distance: float = 2.0  # it stands for the shortest decimal that rounds to it
    strands: int = 0  # none for a knot
    coil: int = 0  # the most centres that the one strand would pass before it comes through again

    @property
    def is_ring(self) -> bool:
        return self.strands > 0

    @property
    def name(self) -> str:
        """Such as 14, 12-at-1.85, ring-5, ring-7-strands-2 or ring-8-coil-4."""
        more = "".join(f"-{key}-{value}" for key, value in self._further.items())
        return f"{'ring-' * self.is_ring}{self.spheres}{more}{f'-at-{self.distance}' * (self.distance != 2)}"

    @property
    def fields(self) -> dict[str, object]:
        return {"spheres": self.spheres, **self._further, "distance": repr(self.distance)}

    @property
    def _further(self) -> dict[str, int]:
        return {"coil": self.coil} if self.coil else {"strands": self.strands} if self.strands > 1 else {}

    @property
    def cases(self) -> list[Case]:
        if self.coil:
            return coil_cases(self.spheres, self.coil)
        return ring_cases(self.spheres, self.strands) if self.is_ring else knot_cases(self.spheres)

    @property
    def is_refuted(self) -> bool:
        """Whether a necklace is known that it denies."""
        reached = (
            COILS_REACHED.get(self.coil, 0.0) if self.coil else known_distance(self.spheres, self.strands)
        )
        return self.distance <= reached

    @property
    def kind(self) -> str:
        return "coil" if self.coil else "ring" if self.is_ring else "knot"

    @property
    def exact_distance(self) -> fmpq:
        return fmpq(*Fraction(repr(self.distance)).as_integer_ratio())


@dataclass(frozen=True)
class Piece:
    claim: Claim
    number: int  # from 1
    case: Case
    tree: str | None = None  # to be closed again, instead of growing one
    keeps_multipliers: bool = False
    method: int = METHOD

    @property
    def urgency(self) -> float:
        """Long coils go first, as do cases near a tight trefoil's: they are slow, and refuse false claims."""
        if self.claim.coil:
            return sum(self.case.name[:2])
        shares = zip(self.case.name, TIGHT_TREFOIL, strict=False)
        return max(0.0, NEAR - sum(abs(bond - share * self.claim.spheres) for bond, share in shares))

    def heading(self, tree: str) -> dict[str, object]:
        """Return the first line of the file of its multipliers."""
        return {"piece": self.number, "case": list(self.case.name), **self.claim.fields, "tree": tree}

    def multipliers_in(self, folder: Path) -> Path:
        return folder / f"piece-{self.number}.jsonl.gz"


@dataclass(frozen=True)
class Outcome:
    piece: Piece
    tree: str
    cpu_seconds: float
    multipliers: bytes = b""  # the file for the second checker

    @property
    def boxes(self) -> int:
        return self.tree.count(CLOSED)

    def has_multipliers_in(self, folder: Path) -> bool:
        """Whether the folder has a file of multipliers for this claim, this case and this tree."""
        try:
            with gzip.open(self.piece.multipliers_in(folder)) as lines:
                return bool(json.loads(lines.readline()) == self.piece.heading(self.tree))
        except (OSError, EOFError, ValueError, RecursionError, zlib.error):
            return False


@dataclass(frozen=True)
class Failure:
    piece: Piece
    case: Case  # the piece's own, or a subcase
    box: Box


def run_piece(piece: Piece) -> Outcome | Failure:
    from solvers.exclusion.branching import Prover, Unclosed, compressed_line  # only a worker needs Numba

    if piece.method != METHOD:
        raise PearlsError(f"this worker's pearls excludes by method {METHOD}, not {piece.method}")
    began, prover = time.thread_time(), Prover(piece.claim.exact_distance, piece.keeps_multipliers)
    proof = prover.prove(piece.case) if piece.tree is None else prover.replay(piece.case, piece.tree)
    if isinstance(proof, Unclosed):
        return Failure(piece, proof.case, proof.box)
    multipliers = compressed_line(piece.heading(proof.tree)) + proof.multipliers
    return Outcome(piece, proof.tree, round(time.thread_time() - began, 3), multipliers)


class Ledger(VouchedLedger[Piece, Outcome]):
    """It holds only pieces whose boxes were all closed.

    Each line repeats the count and the distance, since a tree from a run on another claim would fit too.
    """

    TYPES: ClassVar = {"spheres": int, "distance": str, "case": list, "tree": str}
    RECORDED: ClassVar = set(DIGESTS.values())

    def __init__(self, folder: Path, claim: Claim) -> None:
        self.claim, self._question = claim, claim.fields
        pieces = [Piece(claim, number, case) for number, case in enumerate(claim.cases, 1)]
        super().__init__(folder, {"method": METHOD, "claim": claim.kind, **self._question}, pieces)

    @property
    def boxes(self) -> int:
        return sum(outcome.boxes for outcome in self.outcomes.values())

    def _check_heading(self, fields: object) -> None:
        super()._check_heading(fields)
        if isinstance(fields, dict) and "strands" in fields.keys() - self._question.keys():
            raise InputError(f"that run has strands {fields['strands']!r} and this one 1")

    def _fields(self, outcome: Outcome) -> dict[str, object]:
        found = {"case": outcome.piece.case.name, "tree": outcome.tree, "cpu_seconds": outcome.cpu_seconds}
        return {"piece": outcome.piece.number, **self._question, **found}

    def _outcome(self, piece: Piece, fields: Mapping[str, Any]) -> Outcome:
        for key, ours in (self._question | {"case": list(piece.case.name)}).items():
            if fields.get(key) != ours:
                raise InputError(f"piece {piece.number} has {key} {fields.get(key)}, and not {ours}")
        list(leaves(piece.case, fields["tree"]))  # which refuses a tree that does not cover the case
        return Outcome(piece, fields["tree"], fields["cpu_seconds"])
