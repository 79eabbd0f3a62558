"""One piece of a run: some of the polygons, listed and then shortened."""

import hashlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solvers.kernels.fcc.grid import Rows
from solvers.lattice.exhaustive.corners import sites_in
from solvers.lattice.exhaustive.polygons import spell, standard

# Add a method for any change to the pieces, or to what one of them counts, lists or keeps.
WALKS, METHOD = 1, 2
FEWEST_STICKS = 6  # of any knot but the unknot
WHOLE = 23  # the polygons of up to this many sites are one piece, and each further site doubles the pieces
DIGEST_LETTERS = 16


@dataclass(frozen=True)
class Piece:
    sites: int
    number: int  # from 1
    start: tuple[Any, ...]  # its polygons' length, its part, how many parts; in method 1, their first sites
    method: int = METHOD


class Listing(NamedTuple):
    """What a method makes of a piece."""

    walks: int  # or timetables
    rows: Rows  # all the polygons
    left: Rows  # those that were not shortened
    dealing: int | None = None


@dataclass(frozen=True)
class Outcome:
    """What a piece gave. Every run of it gives the same, but for the time."""

    piece: Piece
    walks: int  # or timetables
    listed: int
    digest: str  # of the listed polygons, in their order
    kept: tuple[str, ...]  # the standard words of those that were not shortened
    cpu_seconds: float = field(compare=False)
    dealing: int | None = None  # method 1 deals nothing

    @classmethod
    def of(cls, piece: Piece, listing: Listing, cpu_seconds: float) -> "Outcome":
        kept = sorted({standard(spell(sites_in(row))) for row in listing.left})
        digest = hashlib.sha256(listing.rows.astype("<i4").tobytes()).hexdigest()[:DIGEST_LETTERS]
        return cls(piece, listing.walks, len(listing.rows), digest, tuple(kept), cpu_seconds, listing.dealing)


def shares(sites: int) -> list[tuple[int, int, int]]:
    """Return each length up to `sites` with each of its parts, and how many parts it has."""
    parts = {length: 2 ** max(0, length - WHOLE) for length in range(FEWEST_STICKS, sites + 1)}
    return [(length, part, count) for length, count in parts.items() for part in range(count)]
