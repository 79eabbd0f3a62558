"""The record store: a folder of proved necklaces that many processes may read and add to at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from pathlib import Path

import models
from models.errors import InputError
from models.knots import Knot
from models.literature import lattice_length
from models.necklace import Necklace
from models.storage import require_writable, shipped
from solvers.records.admission import Refused, admit, full_precision, name_knot, on_lattice, require_kind
from solvers.records.generated import generate
from solvers.records.holdings import BALLS, PACKED, Holding, Holdings, opened
from solvers.records.loose import LATTICE, RECORDS
from solvers.records.naming import table_knot
from solvers.records.packing import RECORD, WITNESS
from solvers.records.readme import GENERATED_MARK, README
from solvers.records.record import Provenance, Record, read_text
from solvers.records.render import KNOTS_CSV
from solvers.records.table import Row, all_rows, row_of
from solvers.records.writer import Writer

MODELS_PACKAGE = Path(models.__file__).resolve().parent  # a wheel keeps its records in here


@dataclass(frozen=True)
class Addition:
    """What became of a necklace that was offered to the store."""

    kept: bool
    reason: str
    knot: str | None = None
    record: Record | None = None  # the new record, if it was kept
    refused: bool = False  # it failed its proof, as opposed to being no better


class Store:
    """A folder like `results`. Knots and links may be named in either hand; records come in the table's hand.

    It reads and takes necklaces of equal spheres. `balls` is the same for necklaces with radii.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.free_radii = False
        self._writer = Writer(self.folder)

    def __repr__(self) -> str:
        return f"Store({str(self.folder)!r}){'.balls' * self.free_radii}"

    @classmethod
    def shipped(cls) -> "Store":
        """Return the records that came with this version of pearls."""
        return cls(shipped("results"))

    @property
    def balls(self) -> "Store":
        """The records of free radii in this folder."""
        return self.of_kind(free_radii=True)

    def of_kind(self, free_radii: bool) -> "Store":
        twin = copy(self)  # the two share the lock
        twin.free_radii = free_radii
        return twin

    @property
    def exists(self) -> bool:
        return any((self.folder / part).exists() for part in (RECORDS, LATTICE, PACKED, BALLS, KNOTS_CSV))

    @property
    def is_installed(self) -> bool:
        return self.folder.resolve().is_relative_to(MODELS_PACKAGE)

    def knots(self) -> list[str]:
        """Return the names of the knots and links that have a record, in the table's order."""
        return [holding.knot.name for holding in self._holdings if holding.records]

    def records(self, knot: Knot | str) -> list[Record]:
        """Return a knot's records, the fewest spheres first."""
        return [opened(held) for held in self._holdings.of(table_knot(knot)).records]

    def best(self, knot: Knot | str) -> Record | None:
        return next(iter(self.records(knot)), None)

    def witness(self, knot: Knot | str) -> Record | None:
        """Return the shortest FCC polygon that is stored for the knot."""
        held = self._holdings.of(table_knot(knot)).witness
        return opened(held) if held else None

    def row(self, knot: Knot | str) -> Row | None:
        return row_of(self._holdings, table_knot(knot))

    def rows(self) -> list[Row]:
        """Return the table: one row for each knot, and then each link, that has a record."""
        return all_rows(self._holdings)

    def tables(self) -> dict[Path, str]:
        """Return what the generated files should hold."""
        return generate(self.folder)

    def add(
        self, necklace: Necklace, provenance: Provenance | None = None, knot: Knot | str | None = None
    ) -> Addition:
        """Prove a necklace and keep it if it is better. With `knot`, it must tie that knot in some hand."""
        name, holdings = None, self._holdings
        try:
            require_kind(necklace, self.free_radii)
            necklace = full_precision(necklace)
            wanted = name_knot(necklace) if knot is None else table_knot(knot)
            name = wanted.name
            if reason := _no_better(holdings.of(wanted), necklace, necklace.clearance):
                return Addition(False, reason, name)  # spares the proof
            proved = admit(necklace, wanted, packed=holdings.packs(wanted))
        except Refused as refusal:
            return Addition(False, str(refusal), name, refused=True)
        record = holdings.new_record(wanted, RECORD, necklace.spheres, proved, provenance or Provenance())
        with self.turn():
            before = holdings.of(wanted)
            if reason := _no_better(before, necklace, record.clearance):
                return Addition(False, reason, name)
            self._writer.commit(holdings, record, RECORD, before)
        return Addition(True, _improvement(before, record), name, record)

    def add_witness(
        self, polygon: Necklace, knot: Knot | str, provenance: Provenance | None = None
    ) -> Addition:
        """Prove an FCC polygon in integers and keep it if it is shorter than the stored one."""
        wanted, holdings = table_knot(knot), self._holdings
        name = wanted.name
        if self.free_radii:
            return Addition(False, "no lattice polygon is kept with free radii", name, refused=True)
        if reason := _no_shorter(holdings.of(wanted), polygon):
            return Addition(False, reason, name)
        try:
            proved = admit(on_lattice(polygon) or polygon, wanted, as_witness=True)
        except Refused as refusal:
            return Addition(False, str(refusal), name, refused=True)
        record = holdings.new_record(wanted, WITNESS, polygon.spheres, proved, provenance or Provenance())
        with self.turn():
            before = holdings.of(wanted)
            if reason := _no_shorter(before, polygon):
                return Addition(False, reason, name)
            self._writer.commit(holdings, record, WITNESS, before)
        published = lattice_length(name)
        news = f", below the published {published}" if published and record.spheres < published else ""
        return Addition(True, f"a lattice polygon of {record.spheres} sites{news}", name, record)

    def update_tables(self) -> None:
        """Generate the tables and the README again, and drop beaten records that a merge brought in."""
        with self.turn():
            self._writer.refresh(anew=True)

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Add many records, and write the tables once at the end. It fails now if it cannot write."""
        with self.turn():
            self._writer.refresh()
        with self._writer.batch():
            yield

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Make the folder if it may be a store, and hold it against other writers."""
        if self.is_installed:
            raise InputError(f"{self.folder} is part of the installed package: choose another store")
        readme = read_text(self.folder / README)
        if readme and GENERATED_MARK not in readme:
            raise InputError(f"a store in {self.folder} would replace its README.md: choose another folder")
        if not self.folder.is_dir():
            require_writable(self.folder)
        with self._writer.turn():
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Take a turn, first finishing any change that was cut short."""
        with self.turn(), self.locked():
            yield

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other writers out, first finishing any change that was cut short."""
        with self._writer.turn():
            self._writer.finish()
            yield

    @property
    def _holdings(self) -> Holdings:
        return Holdings(self.folder, self.free_radii)


def _no_better(holding: Holding, necklace: Necklace, bound: float) -> str | None:
    """Say why a necklace is not wanted. `bound` is the clearance that its record would have."""
    held, spheres = holding.records, necklace.spheres
    if held and spheres > held[0].spheres and spheres != holding.paper_spheres:
        return f"the record has {held[0].spheres} spheres"
    same = next((opened(record) for record in held if record.spheres == spheres), None)
    if same and not (same.is_beaten_by(necklace) and bound > same.clearance):
        return f"the record at {spheres} spheres has as much clearance or more"
    return None


def _no_shorter(holding: Holding, polygon: Necklace) -> str | None:
    held = holding.witness
    return (
        f"the stored polygon has {held.spheres} sites" if held and held.spheres <= polygon.spheres else None
    )


def _improvement(before: Holding, record: Record) -> str:
    held = before.records
    if not held:
        return "the first record"
    if record.spheres < held[0].spheres:
        return f"fewer spheres than {held[0].spheres}"
    if any(other.spheres == record.spheres for other in held):
        return "more clearance"
    return "the first at the paper's count"
