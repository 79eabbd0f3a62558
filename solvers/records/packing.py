"""A packed record or lattice polygon: one line of text. docs/reference/store.md gives the format."""

import json
import math
from dataclasses import astuple, dataclass
from itertools import product
from pathlib import Path
from string import ascii_lowercase

import numpy as np

from models.errors import InputError, PearlsError
from models.formats import format_necklace
from models.formats.parsed import RADII_MARK
from models.geometry import Rings, split_rings
from models.necklace import Necklace
from models.sites import STEP_SQUARED, UNIT, nearest_triples
from solvers.records.record import Provenance, Record

RECORD, WITNESS = "record", "witness"
RADII_HEADER = f"# {RADII_MARK}\n"
FCC_STEPS = [step for step in product((-1, 0, 1), repeat=3) if np.dot(step, step) == STEP_SQUARED]
STEPS = dict(zip(ascii_lowercase, FCC_STEPS, strict=False))
LETTERS = {step: letter for letter, step in STEPS.items()}


@dataclass(frozen=True)
class Line:
    """A line, read only as far as a row of the table needs."""

    knot: str
    kind: str  # RECORD or WITNESS
    rings: Rings
    clearance: float
    path: Path
    text: str

    @property
    def spheres(self) -> int:
        return sum(self.rings)

    @property
    def has_radii(self) -> bool:
        return self.kind == RECORD and _has_radii(self.text.rpartition("\t")[2])

    def record(self) -> Record:
        *_, origin, shape = self.text.split("\t")
        try:
            fields = dict(zip(Provenance.__dataclass_fields__, json.loads(origin), strict=False))
            text = _centres(shape) if self.kind == RECORD else _sites(shape)
            record = Record(self.knot, self.path, text, self.clearance, Provenance.from_fields(fields), True)
            if record.rings != self.rings:
                raise ValueError(f"it holds {rings_text(record.rings)} spheres, not {rings_text(self.rings)}")
        except (InputError, OverflowError, TypeError, ValueError) as error:
            raise _damaged(self.text, self.path, error) from error
        return record


def rings_text(rings: Rings) -> str:
    return "+".join(map(str, rings))


def read_line(text: str, path: Path) -> Line:
    try:
        fields = text.split("\t")
        if len(fields) != 6 or fields[1] not in (RECORD, WITNESS):
            raise ValueError("it is not the six fields of a record or a witness")
        if math.isnan(clearance := float(fields[3])):
            raise ValueError("its clearance is not a number")
        return Line(fields[0], fields[1], tuple(map(int, fields[2].split("+"))), clearance, path, text)
    except ValueError as error:
        raise _damaged(text, path, error) from error


def packed(record: Record, kind: str) -> Line:
    origin = list(astuple(record.provenance))
    while origin[-1] is None or origin[-1] is False or origin[-1] == ():
        origin.pop()
    if kind == RECORD:
        rows = "\n".join(row for row in record.text.splitlines() if not row.startswith("#"))
        shape = rows.replace("\n\n", " | ").replace("\n", " ").replace("\t", ",")
    else:
        shape = " | ".join(_walks(record.digits))
    head = record.knot, kind, rings_text(record.rings), repr(record.clearance)
    return read_line("\t".join([*head, json.dumps(origin, separators=(",", ":")), shape]), record.path)


def _has_radii(shape: str) -> bool:
    return shape.partition(" ")[0].count(",") == 3


def _centres(shape: str) -> str:
    header = RADII_HEADER if _has_radii(shape) else ""
    return header + shape.replace(" | ", "\n\n").replace(" ", "\n").replace(",", "\t") + "\n"


def _walks(polygon: Necklace) -> list[str]:
    """Return each ring as its first site and a letter for each step."""
    walks = []
    for ring in split_rings(nearest_triples(polygon.points).astype(np.int64), polygon.rings):
        steps = np.diff(ring, axis=0, append=ring[:1]).tolist()
        walks.append(f"{','.join(map(str, ring[0]))}:{''.join(LETTERS[tuple(step)] for step in steps)}")
    return walks


def _sites(shape: str) -> str:
    rings = []
    for walk in shape.split(" | "):
        start, _, word = walk.partition(":")
        if not set(word) <= STEPS.keys():
            raise ValueError("a step is not a letter from a to l")
        sites = np.cumsum(
            [tuple(map(int, start.split(","))), *(STEPS[s] for s in word)], axis=0, dtype=np.int64
        )
        if (sites[0] != sites[-1]).any():
            raise ValueError("its steps do not close")
        rings.append(sites[:-1])
    return format_necklace(Necklace(np.vstack(rings) * UNIT, [len(ring) for ring in rings]), ".tsv")


def _damaged(text: str, path: Path, cause: Exception) -> PearlsError:
    start = " ".join(text[:30].split("\t")[:2])
    return PearlsError(f"the line {start!r} of {path} is damaged: {cause}")
