"""One piece of a run: some of the polygons, listed and then shortened."""

import hashlib
import time
from dataclasses import dataclass, field
from typing import Any

from models.errors import PearlsError
from solvers.kernels.fcc.grid import Rows
from solvers.lattice.exhaustive.corners import sites_in
from solvers.lattice.exhaustive.polygons import spell, standard
from solvers.lattice.exhaustive.timetables import Timetables, resistant
from solvers.lattice.exhaustive.walks import Lister, shortened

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


def cut_into_pieces(sites: int, method: int = METHOD) -> list[Piece]:
    parts = {length: 2 ** max(0, length - WHOLE) for length in range(FEWEST_STICKS, sites + 1)}
    shares = ((length, part, count) for length, count in parts.items() for part in range(count))
    starts = Lister(sites).starts() if method == WALKS else shares
    return [Piece(sites, number, start, method) for number, start in enumerate(starts, 1)]


def run_piece(piece: Piece) -> Outcome:
    began = time.thread_time()
    walks, rows, left, dealing = _list_and_shorten(piece)
    kept = {standard(spell(sites_in(row))) for row in left}
    digest = hashlib.sha256(rows.astype("<i4").tobytes()).hexdigest()[:DIGEST_LETTERS]
    seconds = round(time.thread_time() - began, 3)
    return Outcome(piece, walks, len(rows), digest, tuple(sorted(kept)), seconds, dealing)


def _list_and_shorten(piece: Piece) -> tuple[int, Rows, Rows, int | None]:
    if piece.method == METHOD:
        search = Timetables(*piece.start)
        rows = search.polygons()
        return search.count, rows, resistant(rows), search.dealing
    if piece.method == WALKS:
        lister = Lister(piece.sites)
        rows = lister.polygons(piece.start)
        return lister.walks, rows, rows[(shortened(rows) == rows).all(axis=1)], None
    raise PearlsError(f"this worker's pearls lists by method {WALKS} or {METHOD}, not {piece.method}")
