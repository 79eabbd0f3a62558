"""A record: proved centres, their clearance, and where they came from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from models.errors import PearlsError
from models.formats import parse_saved
from models.geometry import Rings
from models.necklace import Necklace, Polygon, as_necklace
from models.proof.existence import prove
from models.version import __version__

FROM_SEARCH, FROM_FILE = "search", "added from a file"
MIN_GAIN = 1e-9  # a smaller gain in clearance is the same optimum with other rounding
PACKING_LOSS, PACKING_SHARE = 1e-5, 0.01  # dropping digits costs at most this much clearance, and this share


@dataclass(frozen=True)
class Provenance:
    """Where a record came from. The default describes a necklace that was added from a file."""

    source: str = FROM_FILE
    version: str = __version__
    method: str | None = None
    backend: str | None = None
    solver_options: dict[str, Any] | None = None
    seeds: tuple[str, ...] = ()  # the kinds of start: "lattice", "torus", "file" or "record"
    random_seed: int | None = None
    effort: float | None = None
    time: float | None = None
    spheres: int | None = None  # the count that the search asked for, or None for as few as it could
    from_record: bool = False

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> "Provenance":
        """Read the JSON keys. One that a later version has added is left out."""
        known = {key: value for key, value in fields.items() if key in cls.__dataclass_fields__}
        return cls(**{**known, "seeds": tuple(known.get("seeds", ()))})

    def fields(self) -> dict[str, Any]:
        """Return the JSON keys, without those that do not apply."""
        return {key: value for key, value in asdict(self).items() if value not in (None, ())}


@dataclass(frozen=True)
class Record:
    """A proved necklace from a `Store`. Take its centres from `necklace`. A notebook shows its picture."""

    knot: str  # the name of its knot or link, in its own hand
    path: Path  # its own file, or the shard that has its line; the table's hand is stored there
    text: str  # its digits, as a .tsv file holds them
    clearance: float  # the lower bound that was proved from them
    provenance: Provenance  # how it was found
    packed: bool = False  # it has only the digits that its proof needs

    def __repr__(self) -> str:
        return f"Record({self.knot}, {self.spheres} spheres, clearance {self.clearance:.9f})"

    def _repr_svg_(self) -> str:
        return self.necklace._repr_svg_()

    @property
    def spheres(self) -> int:
        """How many spheres or balls it has, in all its rings."""
        return sum(self.rings)

    @cached_property
    def rings(self) -> Rings:
        """How many each ring has."""
        rings = (ring.splitlines() for ring in self.text.strip("\n").split("\n\n"))
        return tuple(sum(not row.startswith("#") for row in rows) for rows in rings)

    @cached_property
    def digits(self) -> Necklace:
        """Exactly the saved digits, never rescaled or repaired."""
        return parse_saved(self.text)

    @cached_property
    def necklace(self) -> Necklace:
        """The necklace to full precision: for a packed record, the exact one that lies beside its digits."""
        if not self.packed or self.digits.is_valid:
            return self.digits
        if proof := prove(self.digits):
            return self.digits.moved_to(proof.centres)
        raise PearlsError(f"the record of {self.knot} in {self.path} fails its proof")

    def is_beaten_by(self, necklace: Polygon) -> bool:
        """Whether the necklace has fewer spheres, or more clearance than rounding can explain.

        One with another bond ratio answers another problem, and beats no record.
        """
        rival, to_beat = as_necklace(necklace), clearance_to_beat(self.clearance, self.packed)
        return rival.bond_ratio == 1 and (rival.spheres, -rival.clearance) < (self.spheres, -to_beat)


def clearance_to_beat(bound: float, packed: bool) -> float:
    """Return the most clearance that a necklace can have had, if it was stored with this bound."""
    return bound + MIN_GAIN + (min(PACKING_LOSS, PACKING_SHARE * bound) if packed else 0.0)


def read_text(path: Path) -> str | None:
    """Return a file's text with Unix line ends, which a checkout may have changed; None if it is absent."""
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise PearlsError(f"cannot read {path}: {error.strerror or error}") from error
