"""Which lines of a ledger may be believed. Anyone can write a line, so the file alone proves nothing."""

import hashlib
import json
import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from solvers.runtime.ledger import CPU_SECONDS, Ledger
from solvers.runtime.pieces import Outcome, Piece


class VouchedLedger(Ledger[Piece, Outcome]):
    """A line is believed if this user's pearls has checked it, or if the whole ledger is a recorded one.

    Each check leaves a receipt: an empty file, named by digests of the heading and the line, in
    `pearls/checked` under `XDG_STATE_HOME` or `~/.local/state`. Without its receipt a piece is checked again.
    """

    RECORDED: ClassVar[Collection[str]]  # the digests of the ledgers in results/, which were checked in full

    def __init__(self, folder: Path, question: Mapping[str, object], pieces: Sequence[Piece]) -> None:
        super().__init__(folder, question, pieces)
        self._checked: dict[str, bool] = {}  # what this run found, by the name of the receipt

    @property
    def unchecked(self) -> list[Outcome]:
        """The outcomes in the ledger for which nothing vouches."""
        is_recorded, kept = self.digest in self.RECORDED, set()
        with suppress(OSError, RuntimeError):
            kept = {path.name for path in self._receipts.iterdir()}
        return [
            outcome
            for _, outcome in sorted(self.outcomes.items())
            if not self._checked.get(name := self._receipt(outcome), is_recorded or name in kept)
        ]

    def add(self, outcome: Outcome) -> None:
        """Take in an outcome that was just computed."""
        self.vouch(outcome, True)
        super().add(outcome)

    def vouch(self, outcome: Outcome, holds: bool) -> None:
        """Note what a check of this outcome has just shown."""
        name = self._receipt(outcome)
        self._checked[name] = holds
        with suppress(OSError, RuntimeError):  # as for a user with no home; a lost receipt costs only time
            if holds:
                self._receipts.mkdir(parents=True, exist_ok=True)
                (self._receipts / name).touch()
            else:
                (self._receipts / name).unlink()

    @property
    def _receipts(self) -> Path:
        state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state"
        return Path(state, "pearls", "checked", _digest(self._heading))

    def _receipt(self, outcome: Outcome) -> str:
        return _digest({key: value for key, value in self._fields(outcome).items() if key != CPU_SECONDS})


def _digest(fields: Mapping[str, object]) -> str:
    return hashlib.sha256(json.dumps(fields).encode()).hexdigest()
