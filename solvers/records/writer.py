"""Taking turns to change a store, so that a change that is cut short can always be finished."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import PearlsError
from solvers.records import loose
from solvers.records.generated import generate, patched, write_changed
from solvers.records.holdings import BALLS, PACKED, Holding, Holdings
from solvers.records.naming import knot_of
from solvers.records.record import Record, read_text

if TYPE_CHECKING:
    from filelock import BaseFileLock

VOLUMES = "journal"  # the folder of a sweep's older jobs
LOCK = ".lock"
UNFINISHED = ".unfinished"  # names each knot from the first write of its change until the tables show it
MOST_PATCHES = 500  # for more knots than this, it is quicker to generate the tables anew


class Writer:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._batches = 0

    @cached_property
    def _lock(self) -> "BaseFileLock":
        from filelock import FileLock  # a reader does without it

        return FileLock(self.folder / LOCK)

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Keep other writers out."""
        try:
            with self._lock:
                yield
        except OSError as error:
            raise PearlsError(f"cannot write to {self.folder}: {error.strerror or error}") from error

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Leave the tables until the end of the block. Other writers still get their turns."""
        self._batches += 1
        try:
            yield
        except BaseException:
            with suppress(PearlsError):  # the first error is the one to tell
                self.finish()
            raise
        else:
            self.finish()
        finally:
            self._batches -= 1

    def commit(self, holdings: Holdings, record: Record, kind: str, before: Holding) -> None:
        """Put a record in, during the caller's turn."""
        self._begin(record.knot)
        try:
            holdings.put(record, kind, before)
            if not self._batches:
                self.finish()
        except KeyboardInterrupt:
            self.finish()
            raise

    def refresh(self, anew: bool = False) -> None:
        """Make the tables, if they are not as this version left them or `anew` says so."""
        with self.turn():
            self._begin("")
            self.finish(anew)

    def finish(self, anew: bool = False) -> None:
        """Clear up after the changes that have begun, and bring the tables up to date with them."""
        with self.turn():
            if (begun := read_text(self.folder / UNFINISHED)) is None:
                return
            for part in ("", loose.LATTICE, PACKED, BALLS, VOLUMES):
                for partial in list((self.folder / part).glob(".*.partial")):
                    partial.unlink(missing_ok=True)
            names = set(begun.split())
            files = None if anew or len(names) > MOST_PATCHES else self._patched(names)
            write_changed(files or self._rebuilt())
            (self.folder / UNFINISHED).unlink()

    def _begin(self, name: str) -> None:
        with (self.folder / UNFINISHED).open("a", encoding="utf-8") as stream:
            stream.write(f"\n{name}\n")  # the first line end parts it from a name that a full disk cut off

    def _patched(self, names: set[str]) -> dict[Path, str] | None:
        knots = list(filter(None, map(knot_of, names)))
        for knot in knots:
            loose.tidy(self.folder, knot.name)
            for holdings in Holdings.both(self.folder):
                holdings.drop_beaten(holdings.of(knot))
        return patched(self.folder, knots)

    def _rebuilt(self) -> dict[Path, str]:
        for name in filter(knot_of, loose.names(self.folder)):
            loose.tidy(self.folder, name)
        for holdings in Holdings.both(self.folder):
            for holding in holdings:
                holdings.drop_beaten(holding)
        return generate(self.folder)
