"""Knots and links given by a braid word, a PD code or a polygon. Each gets its name if one can be proved."""

from collections.abc import Iterable, Sequence

from models.errors import InputError
from models.knots.braid_words import braid_letters, is_spelled_braid
from models.knots.codes import braid_diagram, pd_diagram
from models.knots.diagram import MAX_CROSSINGS, Diagram, split_union
from models.knots.knot import Knot, knot_of_factors
from models.knots.parts import split
from models.knots.projection import polygon_diagram
from models.necklace import Polygon


def knot_from_braid(word: Iterable[int] | str) -> Knot:
    """Return the closure of a braid whose letter i crosses strands i and i + 1. [1, 1, 1] gives 3_1."""
    if isinstance(word, str) and is_spelled_braid(word):
        word = braid_letters(word)
    return knot_of(braid_diagram(word))


def knot_from_pd(code: Iterable[Sequence[int]] | str) -> Knot:
    """Return the knot or link of a PD code in KnotInfo's convention: [[1,5,2,4], [3,1,4,6], [5,3,6,2]]."""
    return knot_of(pd_diagram(code))


def knot_from_polygon(polygon: Polygon) -> Knot:
    """Return the knot or link of any polygon that `identify` takes, even one that has no name."""
    return knot_of(polygon_diagram(polygon))


def knot_of(diagram: Diagram) -> Knot:
    """Return the knot or link of a diagram, by its name if that fits no other."""
    parts = [knot_of_factors(part) for part in split(diagram)]
    is_named = all(part.is_named for part in parts)
    knot = Knot.union_of(parts) if is_named else Knot(drawing=split_union(part.diagram for part in parts))
    if knot.crossings > MAX_CROSSINGS:
        kind = "link" if knot.is_link else "knot"
        raise InputError(
            f"the {kind}'s simplest diagram has {knot.crossings} crossings; the limit is {MAX_CROSSINGS}"
        )
    return knot
