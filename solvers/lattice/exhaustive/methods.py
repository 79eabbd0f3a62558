"""The methods of listing, by their numbers. Each has `starts(sites)` and `list_and_shorten(piece)`."""

import time

from models.errors import PearlsError
from solvers.lattice.exhaustive import timetables, walks
from solvers.lattice.exhaustive.pieces import METHOD, WALKS, Outcome, Piece

METHODS = {WALKS: walks, METHOD: timetables}


def cut_into_pieces(sites: int, method: int = METHOD) -> list[Piece]:
    starts = METHODS[method].starts(sites)
    return [Piece(sites, number, start, method) for number, start in enumerate(starts, 1)]


def run_piece(piece: Piece) -> Outcome:
    if piece.method not in METHODS:
        raise PearlsError(f"this worker's pearls lists by method {WALKS} or {METHOD}, not {piece.method}")
    began = time.thread_time()
    listing = METHODS[piece.method].list_and_shorten(piece)
    return Outcome.of(piece, listing, round(time.thread_time() - began, 3))
