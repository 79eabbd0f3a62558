"""The record store: a folder of proved necklaces that many processes may read and add to at once."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import models
from models.errors import InputError
from models.formats import format_necklace
from models.knots import Knot, parse_knot
from models.literature import lattice_length
from models.necklace import Necklace, Polygon, as_necklace
from models.storage import require_writable, shipped
from solvers.records.admission import (
    Refused,
    full_precision,
    likely_knot,
    name_knot,
    on_lattice,
    require_kind,
)
from solvers.records.generated import generate
from solvers.records.holdings import BALLS, PACKED, Held, Holding, Holdings, opened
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
    """What became of a necklace that was offered to a `Store`."""

    kept: bool
    reason: str  # why, in words
    knot: str | None = None  # the table's name for it, once that is known
    record: Record | None = None  # the new record, if it was kept
    refused: bool = False  # it failed its proof, as opposed to being no better


class Store:
    """A folder of records, like `results`. It is made when the first record is added.

    A knot and its mirror image share a record: `best("m8_1")` is `best("8_1")` mirrored. The store reads and
    takes necklaces of equal spheres, or with `free_radii` only those with radii. Given another Store for
    `folder`, it shares that one's folder, lock and batches.
    """

    def __init__(self, folder: "str | Path | Store", *, free_radii: bool = False) -> None:
        if not isinstance(folder, str | os.PathLike | Store) or "\0" in str(folder):
            raise InputError(f"a store's folder must be a path, not {folder!r:.60}")
        if not isinstance(free_radii, int | np.bool_ | None):
            raise InputError(f"free_radii must be True or False, not {free_radii!r:.60}")
        self._writer: Writer = folder._writer if isinstance(folder, Store) else Writer(Path(folder))
        self.folder = self._writer.folder
        self.free_radii = bool(free_radii)

    def __repr__(self) -> str:
        return f"Store({str(self.folder)!r}){'.balls' * self.free_radii}"

    @classmethod
    def shipped(cls) -> "Store":
        """Return the records that came with this version of pearls."""
        return cls(shipped("results"))

    @property
    def balls(self) -> "Store":
        """The records of free radii in this folder."""
        return Store(self, free_radii=True)

    def of_kind(self, free_radii: bool) -> "Store":
        """Return the records of free radii in this folder, or else those of equal spheres."""
        return Store(self, free_radii=free_radii)

    @property
    def exists(self) -> bool:
        """Whether the folder has any of a store's files."""
        return any((self.folder / part).exists() for part in (RECORDS, LATTICE, PACKED, BALLS, KNOTS_CSV))

    @property
    def is_installed(self) -> bool:
        """Whether the folder lies in the installed package, where nothing is written."""
        return self.folder.resolve().is_relative_to(MODELS_PACKAGE)

    def knots(self) -> list[str]:
        """Return the names of the knots and links that have a record, in the table's order."""
        return [holding.knot.name for holding in self._holdings if holding.records]

    def records(self, knot: Knot | str) -> list[Record]:
        """Return a knot's record, and then any at the paper's count, in the hand that is named."""
        return [_in_hand(held, knot) for held in self._holdings.of(table_knot(knot)).records]

    def best(self, knot: Knot | str) -> Record | None:
        """Return the record with the fewest spheres, in the hand that is named, or None if there is none."""
        return next(iter(self.records(knot)), None)

    def witness(self, knot: Knot | str) -> Record | None:
        """Return the shortest FCC polygon that is stored, in the hand that is named, or None."""
        held = self._holdings.of(table_knot(knot)).witness
        return _in_hand(held, knot) if held else None

    def row(self, knot: Knot | str) -> Row | None:
        """Return the row that both hands share in the table, with an attribute for each column, or None."""
        return row_of(self._holdings, table_knot(knot))

    def rows(self) -> list[Row]:
        """Return the table: one row for each knot, and then each link, that has a record."""
        return all_rows(self._holdings)

    def tables(self) -> dict[Path, str]:
        """Return what the generated files should hold."""
        return generate(self.folder)

    def add(
        self, necklace: Polygon, provenance: Provenance | None = None, knot: Knot | str | None = None
    ) -> Addition:
        """Prove a necklace and keep it if it is better. With `knot`, it must tie that knot in some hand.

        Whatever has a `necklace` will do too: a result, a reading, or a record, which brings its provenance.
        Another bond ratio is refused. Conditions that the necklace happens to meet do not matter.
        """
        given, provenance = _offered(necklace, provenance)
        wanted = None if knot is None else table_knot(knot)
        try:
            require_kind(given, self.free_radii)
            exact = full_precision(given)
            likely = None if wanted else likely_knot(exact)
            if likely and (addition := self._offer(RECORD, exact, likely, provenance)).kept:
                return addition
            wanted = wanted or name_knot(exact)  # a name is checked in full even for one that is not kept
        except Refused as refusal:
            return Addition(False, str(refusal), refused=True)
        return self._offer(RECORD, exact, wanted, provenance)

    def add_witness(
        self, polygon: Polygon, knot: Knot | str, provenance: Provenance | None = None
    ) -> Addition:
        """Prove an FCC polygon in integers and keep it if it is shorter than the stored one."""
        (given, provenance), wanted = _offered(polygon, provenance), table_knot(knot)
        if self.free_radii:
            return Addition(False, "no lattice polygon is kept with free radii", wanted.name, refused=True)
        try:
            require_kind(given, free_radii=False)
        except Refused as refusal:
            return Addition(False, str(refusal), wanted.name, refused=True)
        return self._offer(WITNESS, on_lattice(given) or given, wanted, provenance)

    def _offer(self, kind: str, necklace: Necklace, knot: Knot, provenance: Provenance) -> Addition:
        holdings = self._holdings
        if reason := _no_better(holdings.of(knot), kind, necklace, necklace.clearance):
            return Addition(False, reason, knot.name)  # spares the proof
        try:
            record = holdings.new_record(knot, kind, necklace, provenance)
        except Refused as refusal:
            return Addition(False, str(refusal), knot.name, refused=True)
        with self.turn():
            before = holdings.of(knot)
            if reason := _no_better(before, kind, necklace, record.clearance):
                return Addition(False, reason, knot.name)
            self._writer.commit(holdings, record, kind, before)
        return Addition(True, _improvement(before, kind, record), knot.name, record)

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


def _offered(given: Any, provenance: object) -> tuple[Necklace, Provenance]:
    if provenance is None:
        provenance = given.provenance if isinstance(given, Record) else Provenance()
    if not isinstance(provenance, Provenance):
        hint = "; give a knot's name as knot=NAME" if isinstance(provenance, str | Knot) else ""
        raise InputError(f"provenance must be a Provenance or None, not {provenance!r:.60}{hint}")
    try:
        json.dumps(provenance.fields())
        Provenance.from_fields(provenance.fields())
    except (TypeError, ValueError) as error:
        raise InputError(f"the provenance cannot be saved: {error}") from error
    if (necklace := getattr(given, "necklace", given)) is None:
        raise InputError("there is no necklace to add")
    return as_necklace(necklace), provenance


def _in_hand(held: Held, knot: Knot | str) -> Record:
    record, name = opened(held), parse_knot(knot).name
    if name == record.knot:
        return record
    return replace(record, knot=name, text=format_necklace(record.digits.mirror(), ".tsv"))


def _no_better(holding: Holding, kind: str, necklace: Necklace, bound: float) -> str | None:
    """Say why a necklace is not wanted. `bound` is the clearance that its record would have."""
    held, spheres = holding.kept(kind), necklace.spheres
    if kind == WITNESS:
        return (
            f"the stored polygon has {held[0].spheres} sites" if held and held[0].spheres <= spheres else None
        )
    if held and spheres > held[0].spheres and spheres != holding.paper_spheres:
        return f"the record has {held[0].spheres} spheres"
    same = next((opened(record) for record in held if record.spheres == spheres), None)
    if same and not (same.is_beaten_by(necklace) and bound > same.clearance):
        return f"the record at {spheres} spheres has as much clearance or more"
    return None


def _improvement(before: Holding, kind: str, record: Record) -> str:
    if kind == WITNESS:
        published = lattice_length(record.knot)
        news = f", below the published {published}" if published and record.spheres < published else ""
        return f"a lattice polygon of {record.spheres} sites{news}"
    held = before.records
    if not held:
        return "the first record"
    if record.spheres < held[0].spheres:
        return f"fewer spheres than {held[0].spheres}"
    if any(other.spheres == record.spheres for other in held):
        return "more clearance"
    return "the first at the paper's count"
