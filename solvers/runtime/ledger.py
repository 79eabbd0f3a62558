"""The ledger of a proof's run: a heading, then one JSON line for each finished piece."""

import hashlib
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, Generic, Self

from models.errors import InputError, PearlsError
from models.storage import require_writable, write_atomically
from solvers.runtime.pieces import Outcome, Piece

LEDGER, LOCK = "ledger.jsonl", ".lock"
FORMAT, CPU_SECONDS = 1, "cpu_seconds"


class Ledger(ABC, Generic[Piece, Outcome]):
    """The finished pieces in a folder, held against the pieces that this code cuts for the same question."""

    TYPES: ClassVar[Mapping[str, type]]  # of the fields of a line, other than the piece's number and time

    def __init__(self, folder: Path, question: Mapping[str, object], pieces: Sequence[Piece]) -> None:
        self.folder, self.pieces = folder, pieces
        self.path = folder / LEDGER
        self.outcomes: dict[int, Outcome] = {}  # by the number of the piece
        self._heading = {"format": FORMAT, **question, "pieces": len(pieces)}

    @abstractmethod
    def _fields(self, outcome: Outcome) -> dict[str, object]:
        """Return the line of an outcome: its `piece`, the fields in `TYPES`, and its `cpu_seconds`."""

    @abstractmethod
    def _outcome(self, piece: Piece, fields: Mapping[str, Any]) -> Outcome:
        """Read such a line, or raise an `InputError` that says what is wrong with it."""

    @property
    def missing(self) -> list[Piece]:
        return [piece for piece in self.pieces if piece.number not in self.outcomes]

    @property
    def digest(self) -> str:
        """A digest of all that the pieces gave, whatever their order and their times."""
        rows = [self._fields(self.outcomes[number]) for number in sorted(self.outcomes)]
        lines = [self._heading, *({key: row[key] for key in row if key != CPU_SECONDS} for row in rows)]
        return hashlib.sha256("".join(map(_line, lines)).encode()).hexdigest()

    def read(self) -> Self:
        """Take in the file. A last line with no end was cut off, so its piece does not count."""
        try:
            lines = self.path.read_bytes().split(b"\n")[:-1]
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror or error}") from error
        self.outcomes = {}
        for number, line in enumerate(lines or [b""], 1):
            try:
                (self._take if number > 1 else self._check_heading)(json.loads(line))
            except (ValueError, RecursionError) as error:
                cause = error if isinstance(error, InputError) else "it is not JSON"
                raise InputError(f"line {number} of {self.path} cannot be used: {cause}") from error
        return self

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Keep other runs out of the folder, and read its ledger or begin one."""
        from filelock import FileLock, Timeout

        require_writable(self.folder)
        lock = FileLock(self.folder / LOCK)
        try:
            lock.acquire(timeout=0)
        except Timeout as error:
            raise PearlsError(f"another run is writing to {self.folder}") from error
        try:
            if not self.path.exists():
                write_atomically(self.path, _line(self._heading))
            self.read()
            yield
        finally:
            lock.release()

    def add(self, outcome: Outcome) -> None:
        line = _line(self._fields(outcome))
        self._take(json.loads(line))
        try:
            with self.path.open("a+b") as stream:
                stream.seek(0)
                stream.truncate(stream.read().rfind(b"\n") + 1)
                stream.write(line.encode())
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise PearlsError(f"cannot write {self.path}: {error.strerror or error}") from error

    def _check_heading(self, fields: object) -> None:
        if not isinstance(fields, dict) or fields.get("format") != FORMAT:
            raise InputError(f"it is not the heading of a ledger in format {FORMAT}")
        for key, ours in self._heading.items():
            if fields.get(key) != ours:
                raise InputError(f"that run has {key} {fields.get(key)!r} and this one {ours}")

    def _take(self, fields: object) -> None:
        if not isinstance(fields, dict):
            raise InputError("it is not a piece")
        for key, kind in {"piece": int, **self.TYPES, CPU_SECONDS: float}.items():
            if type(fields.get(key)) is not kind:
                raise InputError(f"its {key} is missing or of the wrong type")
        number = fields["piece"]
        if not 1 <= number <= len(self.pieces):
            raise InputError(f"there is no piece {number}")
        if number in self.outcomes:
            raise InputError(f"piece {number} is there twice")
        self.outcomes[number] = self._outcome(self.pieces[number - 1], fields)


def _line(fields: object) -> str:
    return json.dumps(fields, separators=(",", ":")) + "\n"
