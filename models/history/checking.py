"""The proof that a necklace ties a knot, from its history. `run` and `verify` both make this one check.

Theorem. The necklace is the same knot or link, in the same hand, as the polygon that `start_of` returns.

Proof. A linear map of positive determinant keeps the knot, and so does each walk. Every gap between one
polygon and the next is closed by `deforms`.
"""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpz_mat

from models.errors import PearlsError
from models.geometry import Points, split_rings
from models.history.record import History
from models.history.walking import BASIS, end_of
from models.knots import Identification, Knot, Match, identify, match
from models.knots.diagram import Diagram
from models.knots.identification import confirmed_match
from models.knots.projection import polygon_diagram
from models.necklace import Necklace
from models.proof.deformation import deforms
from models.sites import UNIT

BY_HISTORY = "its saved history, checked in integers"
FROM_DIAGRAM = f"{BY_HISTORY}; its start: a drawing of the reference diagram"

Polygons = list[Points]


class BrokenHistory(PearlsError):
    """A step of the history was not proved. That says nothing about the necklace's knot."""


def held_by_history(necklace: Necklace, history: History, knot: Knot) -> Match:
    """Hold the history's start against the knot: by its diagram as it stands, or else as any polygon is."""
    start = start_of(necklace, history)
    shown = _without_kinks(polygon_diagram(start))
    for hand in (knot, knot.mirror()):
        if shown == _without_kinks(hand.diagram):
            return replace(confirmed_match(necklace, hand, FROM_DIAGRAM), mirrored=hand is not knot)
    held = match(start, knot)
    if not held.same:
        return held
    hand, method = knot.mirror() if held.mirrored else knot, f"{BY_HISTORY}; its start: "
    return replace(confirmed_match(necklace, hand, method + held.method), mirrored=held.mirrored)


def named_by_history(necklace: Necklace, history: History) -> Identification:
    found = identify(start_of(necklace, history))
    return replace(found, method=f"{BY_HISTORY}; its start: {found.method}")


def start_of(necklace: Necklace, history: History) -> Polygons:
    """Return the history's first polygon, once it is proved to tie the necklace's knot."""
    if fmpz_mat(history.view).det() <= 0:
        raise BrokenHistory("the saved history does not hold: its view is flat or mirrored")
    last = None
    for name, start, end in _legs(necklace, history):
        if last is not None and not deforms(last, start):
            raise BrokenHistory(f"the saved history does not hold: the step to {name} was not proved")
        last = end
    if not history.walks:
        return history.frames[0].polygons
    return split_rings((history.walks[0].sites @ history.view).astype(float), history.walks[0].rings)


def _legs(necklace: Necklace, history: History) -> Iterator[tuple[str, Polygons, Polygons]]:
    for number, walk in enumerate(history.walks, 1):
        if (end := end_of(walk)) is None:
            raise BrokenHistory(f"the saved history does not hold: walk {number} has no lattice polygon")
        yield f"walk {number}", split_rings(UNIT * (walk.sites @ BASIS), walk.rings), end
    for number, frame in enumerate(history.frames, 1):
        yield f"frame {number}", frame.polygons, frame.polygons
    yield "the necklace", necklace.polygons, []


def _without_kinks(diagram: Diagram) -> str:
    """Return the signature, which keeps the hand, after the Reidemeister moves that only remove crossings."""
    link = diagram.link()
    link.simplifyToLocalMinimum()
    return Diagram.from_link(link).signature
