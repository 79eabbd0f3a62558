"""What a store holds for each knot, in loose files and packed lines alike, and which of it is beaten."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from models.errors import PearlsError
from models.knots import Knot
from models.literature import PAPER_KNOTS, paper_result
from models.necklace import Necklace
from solvers.records import loose, shards
from solvers.records.admission import Refused, admit, prove_record, prove_witness
from solvers.records.naming import knot_of, table_order
from solvers.records.packing import RECORD, WITNESS, Line, packed
from solvers.records.record import MIN_GAIN, Provenance, Record

LOOSE_CROSSINGS = 10  # a knot with more is packed
PACKED, BALLS = "packed", "balls"
BOUND_SLACK = 1e-15  # another release of the interval library may round the same bound differently

Held = Record | Line


@dataclass(frozen=True)
class Holding:
    """All that is stored for one knot. A merge, or a writer that was stopped, may leave beaten ones."""

    knot: Knot
    entries: dict[str, list[Held]]  # of each kind, the best first
    paper_spheres: int | None

    @classmethod
    def of(cls, knot: Knot, entries: Sequence[tuple[str, Held]], free_radii: bool) -> "Holding":
        ranked = sorted(entries, key=lambda entry: (entry[1].spheres, -entry[1].clearance))
        kinds = {kind: [held for own, held in ranked if own == kind] for kind in (RECORD, WITNESS)}
        return cls(knot, kinds, None if free_radii else paper_count(knot.name))

    @property
    def records(self) -> list[Held]:
        """The best record with the fewest spheres, and then the best at the paper's count."""
        ranked = self.entries[RECORD]
        at_paper = [held for held in ranked if ranked[0].spheres < held.spheres == self.paper_spheres]
        return ranked[:1] + at_paper[:1]

    @property
    def witness(self) -> Held | None:
        return next(iter(self.entries[WITNESS]), None)

    def kept(self, kind: str) -> list[Held]:
        return self.records if kind == RECORD else self.entries[WITNESS][:1]

    def beaten(self, kind: str) -> list[Held]:
        kept = self.kept(kind)
        return [held for held in self.entries[kind] if not any(held is other for other in kept)]


@dataclass(frozen=True)
class Holdings:
    """The records of one kind in a store's folder. Whoever changes them holds the store's lock."""

    folder: Path
    free_radii: bool

    @classmethod
    def both(cls, folder: Path) -> tuple["Holdings", "Holdings"]:
        """Return those of equal spheres, and those of free radii."""
        return cls(folder, free_radii=False), cls(folder, free_radii=True)

    @property
    def shards(self) -> Path:
        return self.folder / (BALLS if self.free_radii else PACKED)

    def packs(self, knot: Knot) -> bool:
        return self.free_radii or knot.is_link or knot.crossings > LOOSE_CROSSINGS

    def of(self, knot: Knot) -> Holding:
        # Release 0.1.0 left every knot loose. Such files go only once the line that beats them is there.
        files = self._loose(knot)
        return self._holding(knot, files, shards.lines_of(self.shards, knot.name) if self.packs(knot) else [])

    def __iter__(self) -> Iterator[Holding]:
        """Yield every knot's holding, in the table's order."""
        with_files = set() if self.free_radii else loose.names(self.folder)
        lines = shards.all_lines(self.shards)
        for knot in sorted(filter(None, map(knot_of, with_files | lines.keys())), key=table_order):
            files = self._loose(knot) if (name := knot.name) in with_files else []
            yield self._holding(knot, files, lines.get(name, []) if self.packs(knot) else [])

    def new_record(self, knot: Knot, kind: str, necklace: Necklace, origin: Provenance) -> Record:
        """Prove the necklace and return the record as it will be once it is put in, or raise Refused."""
        text, clearance = admit(necklace, knot, as_witness=kind == WITNESS, packed=self.packs(knot))
        if self.packs(knot):
            path = shards.shard_path(self.shards, knot.name)
        elif kind == RECORD:
            path = loose.record_path(self.folder, knot.name, necklace.spheres)
        else:
            path = loose.witness_path(self.folder, knot.name)
        return Record(knot.name, path, text, clearance, origin, self.packs(knot))

    def put(self, record: Record, kind: str, before: Holding) -> None:
        """Save a record that is better than those held, and only then remove those that it beats."""
        new: Held = packed(record, kind) if record.packed else record
        others = [(kind, held) for held in before.entries[kind]]
        beaten = Holding.of(before.knot, [(kind, new), *others], self.free_radii).beaten(kind)
        if isinstance(new, Line):
            shards.rewrite(new.path, [new], [held for held in beaten if isinstance(held, Line)])
        else:
            loose.save(new)
        for held in beaten:
            if isinstance(held, Record) and held.path != new.path:
                loose.remove(held)

    def drop_beaten(self, holding: Holding) -> None:
        """Remove what is beaten. A line only claims to be better, so nothing gives way to one that fails."""
        for kind in (RECORD, WITNESS):
            if beaten := holding.beaten(kind):
                with suppress(Refused):
                    for held in holding.kept(kind):
                        self.prove(held, kind, holding.knot)
                    if lines := [held for held in beaten if isinstance(held, Line)]:
                        shards.rewrite(lines[0].path, [], lines)
                    for held in beaten:
                        if isinstance(held, Record):
                            loose.remove(held)

    def prove(self, held: Held, kind: str, knot: Knot) -> None:
        """Prove what is held again, or raise Refused."""
        try:
            record = opened(held)
            if kind == RECORD:
                proved = prove_record(record.text, knot, packed=record.packed, free_radii=self.free_radii)
            else:
                proved = prove_witness(record.text, knot)
        except PearlsError as error:
            raise Refused(str(error)) from error
        if not proved - MIN_GAIN <= held.clearance <= proved + BOUND_SLACK:
            raise Refused(f"its clearance is given as {held.clearance}, but the proof gives {proved}")

    def _loose(self, knot: Knot) -> list[tuple[str, Held]]:
        if self.free_radii or knot.is_link:
            return []
        name = knot.name
        files: list[tuple[str, Held]] = [(RECORD, record) for record in loose.records(self.folder, name)]
        witness = loose.load(name, loose.witness_path(self.folder, name))
        return [*files, (WITNESS, witness)] if witness else files

    def _holding(self, knot: Knot, files: list[tuple[str, Held]], lines: list[Line]) -> Holding:
        counted = [(line.kind, line) for line in lines if line.has_radii == self.free_radii]
        return Holding.of(knot, [*files, *counted], self.free_radii)


def opened(held: Held) -> Record:
    return held.record() if isinstance(held, Line) else held


def paper_count(name: str) -> int | None:
    paper = paper_result(name) if name in PAPER_KNOTS else None
    return paper.spheres if paper else None
