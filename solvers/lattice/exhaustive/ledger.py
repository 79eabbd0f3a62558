"""What the ledger of an enumeration says of each piece."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

from models.errors import InputError
from solvers.lattice.exhaustive.methods import cut_into_pieces
from solvers.lattice.exhaustive.pieces import METHOD, WALKS, Outcome, Piece
from solvers.lattice.exhaustive.polygons import is_polygon
from solvers.runtime.ledger import LEDGER
from solvers.runtime.vouching import VouchedLedger


class Ledger(VouchedLedger[Piece, Outcome]):
    TYPES: ClassVar = {"start": list, "walks": int, "listed": int, "digest": str, "kept": list}
    RECORDED: ClassVar = {
        "e61ef8016ced87c1ed5ecc5b027c0d190af8e1e6d75b0115cc1f6e9080d8a84c",  # 27 sites, by method 1
        "f4c333d3951bd6550ef96fbe17073a359c52354bae3936d0eb365adb09c33951",  # 32 sites
    }

    def __init__(self, folder: Path, sites: int, method: int = METHOD) -> None:
        """`method` is for a new ledger: one that is there goes on by the method that it began with."""
        self.sites, self.method = sites, method
        # What is wrong with a heading is reported when the ledger is read.
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            if json.loads((folder / LEDGER).read_bytes().partition(b"\n")[0])["method"] == WALKS:
                self.method = WALKS
        super().__init__(folder, {"method": self.method, "sites": sites}, cut_into_pieces(sites, self.method))

    def _fields(self, outcome: Outcome) -> dict[str, object]:
        results = {key: getattr(outcome, key) for key in ("walks", "listed", "digest", "kept", "cpu_seconds")}
        dealing = {} if self.method == WALKS else {"dealing": outcome.dealing}
        return {"piece": outcome.piece.number, "start": outcome.piece.start, **dealing, **results}

    def _outcome(self, piece: Piece, fields: Mapping[str, Any]) -> Outcome:
        number, kept = piece.number, tuple(fields["kept"])
        if fields["start"] != json.loads(json.dumps(piece.start)):
            raise InputError(f"piece {number} has another start")
        if not all(isinstance(word, str) and len(word) <= self.sites and is_polygon(word) for word in kept):
            raise InputError(f"piece {number} keeps something that is no polygon of up to {self.sites} sites")
        dealing = None if self.method == WALKS else self._dealing(piece, fields.get("dealing"))
        return Outcome(
            piece, fields["walks"], fields["listed"], fields["digest"], kept, fields["cpu_seconds"], dealing
        )

    def _dealing(self, piece: Piece, dealing: object) -> int:
        """The parts of one length make up its whole search only if each of them dealt it out alike."""
        length, part, parts = piece.start
        first = piece.number - part
        other = next(filter(None, map(self.outcomes.get, range(first, first + parts))), None)
        if type(dealing) is not int or (other and other.dealing != dealing):
            raise InputError(f"piece {piece.number} was not dealt like the other parts of {length} sites")
        return dealing
