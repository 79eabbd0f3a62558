"""`replay`: prove that a sequence of crankshaft moves is legal, and return where it leads."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

from flint import ctx

from models.crankshaft.exact import ExactNecklace, Illegal, TooFewBits
from models.crankshaft.moves import Moves, read_moves
from models.geometry import Points
from models.necklace import Necklace

FIRST_BITS, BITS_PER_RADIAN, MOST_BITS = 192, 8, 1 << 17  # the balls widen with the angle turned
FRAMES = 100  # of the path, besides those on either side of each removal


@dataclass(frozen=True)
class Replay:
    """The verdict of `replay` on a sequence of crankshaft moves."""

    proved: bool  # every move is legal
    reason: str  # the statement that is proved, or the first move that is refused
    necklace: Necklace | None = None  # if proved, the rounding of the exact necklace that they reach
    path: tuple[Points, ...] = ()  # some of the necklaces on the way, for the viewer


def replay(moves: Moves | str | os.PathLike[str]) -> Replay:
    """Check moves, or a file of them, in ball arithmetic.

    Theorem, if the answer is `proved`: throughout every rotation, made exactly, all bonds are 2 and no two
    spheres overlap; each removed sphere's neighbours are exactly 2 apart; and so the knot never changes.
    """
    if not isinstance(moves, Moves):
        moves = read_moves(moves if isinstance(moves, str) else Path(moves))
    turned = sum(min(math.pi, abs(move.angle)) for move in moves.moves)
    bits = FIRST_BITS + int(BITS_PER_RADIAN * turned)
    while bits <= MOST_BITS:
        try:
            with ctx.workprec(bits):
                return _replay(moves)
        except TooFewBits:
            bits *= 2
    return Replay(False, f"the moves cannot be followed with {MOST_BITS} bits")


def _replay(moves: Moves) -> Replay:
    try:
        necklace = ExactNecklace(moves.sites)
    except Illegal as fault:
        return Replay(False, f"the start is not a lattice necklace: {fault}")
    frames, total = [necklace.points], len(moves.moves)
    for number, move in enumerate(moves.moves, 1):
        try:
            necklace.turn(move)
        except Illegal as fault:
            return Replay(False, f"move {number} is refused: {fault}")
        if move.removes is not None:
            frames.append(necklace.points)
            necklace.remove(move.removes)
        if move.removes is not None or number == total or number % math.ceil(total / FRAMES) == 0:
            frames.append(necklace.points)
    reason = "every move keeps the bonds, the knot and the spheres apart, from its start to its end"
    return Replay(True, reason, Necklace(frames[-1]), tuple(frames))
