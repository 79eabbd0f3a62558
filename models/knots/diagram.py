"""Diagrams of knots and links as signed Gauss codes, and their passage to and from Regina."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, pairwise

import regina

from models.errors import require_one_ring
from models.knots.alexander import alexander_polynomial

MAX_CROSSINGS = 200  # of a knot that is asked for or named; the invariants take seconds beyond this
MAX_SIMPLIFIED = 300  # of a summand that is looked at: simplifying often stops well above the crossing number

PDCode = tuple[tuple[int, int, int, int], ...]


@dataclass(frozen=True)
class Diagram:
    """A walk along the knot: +c passes over crossing c and -c under it, with c counted from 1.

    `signs[c - 1]` is 1 if crossing c is right-handed, else -1. Edge e runs from visit e to the next.
    A link's rings are walked one after another, and `rings` says how many visits each has.
    """

    visits: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()
    rings: tuple[int, ...] = ()  # empty for a knot

    @classmethod
    def from_walk(cls, walk: Sequence[int], signs: dict[int, int]) -> "Diagram":
        """Build a knot's diagram from crossings with any positive labels."""
        return cls.from_walks([walk], signs)

    @classmethod
    def from_walks(cls, walks: Sequence[Sequence[int]], signs: dict[int, int]) -> "Diagram":
        """Build a diagram from one such walk for each ring."""
        walk = list(chain.from_iterable(walks))
        labels = dict.fromkeys(map(abs, walk))
        number = {label: c for c, label in enumerate(labels, 1)}
        visits = tuple([number[visit] if visit > 0 else -number[-visit] for visit in walk])
        rings = tuple(map(len, walks)) if len(walks) > 1 else ()
        return cls(visits, tuple([signs[label] for label in labels]), rings)

    @classmethod
    def from_link(cls, link: regina.Link) -> "Diagram":
        walks = []
        for strand in link.components():
            walk: list[int] = []
            while (crossing := strand.crossing()) is not None:
                visit = crossing.index() + 1 if strand.strand() else -crossing.index() - 1
                if walk and visit == walk[0]:
                    break
                walk.append(visit)
                strand = strand.next()
            walks.append(walk)
        return cls.from_walks(walks, {c.index() + 1: c.sign() for c in link.crossings()})

    def link(self) -> regina.Link:
        if not self.visits:
            return regina.Link(self.components)
        return regina.Link.fromData(list(self.signs), [list(walk) for walk in self.walks])

    @property
    def components(self) -> int:
        return len(self.rings) or 1

    @property
    def is_link(self) -> bool:
        return bool(self.rings)

    @property
    def spans(self) -> list[range]:
        """The positions of each ring's visits."""
        if not self.rings:
            return [range(len(self.visits))]
        return [range(*ends) for ends in pairwise(accumulate(self.rings, initial=0))]

    @property
    def walks(self) -> list[tuple[int, ...]]:
        return [self.visits[span.start : span.stop] for span in self.spans] if self.rings else [self.visits]

    @cached_property
    def following(self) -> list[int]:
        """The position that comes after each one, round its ring."""
        following = list(range(1, len(self.visits) + 1))
        for span in filter(None, self.spans):
            following[span[-1]] = span[0]
        return following

    @cached_property
    def preceding(self) -> list[int]:
        preceding = list(range(-1, len(self.visits) - 1))
        for span in filter(None, self.spans):
            preceding[span[0]] = span[-1]
        return preceding

    @cached_property
    def ring_of(self) -> dict[int, int]:
        """The ring that makes each visit."""
        return {visit: ring for ring, walk in enumerate(self.walks) for visit in walk}

    @property
    def crossings(self) -> int:
        return len(self.signs)

    @property
    def alternates(self) -> bool:
        return all(visit * self.visits[i] < 0 for i, visit in zip(self.preceding, self.visits, strict=True))

    @cached_property
    def signature(self) -> str:
        """A text that is equal for equal diagrams, whatever their labels and direction. It keeps the hand."""
        return str(self.link().sig(False))

    @cached_property
    def alexander(self) -> tuple[int, ...]:
        """The coefficients of a knot's Alexander polynomial, the first one positive."""
        require_one_ring(self.components, "the Alexander polynomial")
        return alexander_polynomial(self.visits, self.signs)

    @cached_property
    def linking_numbers(self) -> tuple[tuple[int, ...], ...]:
        """For each two rings, the sum of the signs with which one passes over the other."""
        numbers = [[0] * self.components for _ in range(self.components)]
        for c, sign in enumerate(self.signs, 1):
            if self.ring_of[c] != self.ring_of[-c]:
                numbers[self.ring_of[c]][self.ring_of[-c]] += sign
        return tuple(map(tuple, numbers))

    @cached_property
    def positions(self) -> dict[int, int]:
        """Where in the walk each visit comes."""
        return {visit: position for position, visit in enumerate(self.visits)}

    @cached_property
    def faces(self) -> list[int]:
        """The face beside each edge: item 2e is on the left of edge e, and item 2e + 1 on its right."""
        sides, preceding = 2 * len(self.visits), self.preceding
        following = [0] * sides
        for c, sign in enumerate(self.signs, 1):
            # Turn the crossing so that one strand leaves it eastwards and the other northwards.
            east, north = 2 * self.positions[c * sign], 2 * self.positions[-c * sign]
            west, south = 2 * preceding[east // 2], 2 * preceding[north // 2]
            following[west], following[north + 1] = north, east
            following[south], following[east + 1] = west + 1, south + 1
        faces = [-1] * sides
        for first in range(sides):
            side = first
            while faces[side] < 0:
                faces[side], side = first, following[side]
        return faces

    @cached_property
    def borders(self) -> dict[int, list[int]]:
        """The sides of edges round each face, numbered as in `faces`."""
        borders: dict[int, list[int]] = {}
        for side, face in enumerate(self.faces):
            borders.setdefault(face, []).append(side)
        return borders

    @property
    def pd_code(self) -> PDCode:
        """Each crossing's edges, anticlockwise from the incoming under-strand, as KnotInfo lists them."""
        code = []
        for c, sign in enumerate(self.signs, 1):
            under, over = self.positions[-c], self.positions[c]
            over_in, over_out = over + 1, self.following[over] + 1
            second, fourth = (over_out, over_in) if sign > 0 else (over_in, over_out)
            code.append((under + 1, second, self.following[under] + 1, fourth))
        for loose in range(self.rings.count(0)):  # a ring shows only by a crossing, so it gets a kink
            edge = len(self.visits) + 2 * loose + 1
            code.append((edge, edge, edge + 1, edge + 1))
        return tuple(sorted(code))

    def mirror(self) -> "Diagram":
        return Diagram(self.visits, tuple(-sign for sign in self.signs), self.rings)

    def reverse(self) -> "Diagram":
        return Diagram(self.visits[::-1], self.signs, self.rings[::-1])

    def part(self, walk: Sequence[int]) -> "Diagram":
        """Return the diagram of a walk through some of these crossings."""
        return Diagram.from_walk(walk, dict(enumerate(self.signs, 1)))

    def sublink(self, rings: Sequence[int]) -> "Diagram":
        """Return the diagram of these rings, with the others taken away."""
        kept, walks = set(rings), self.walks
        walks = [tuple(visit for visit in walks[ring] if self.ring_of[-visit] in kept) for ring in rings]
        return Diagram.from_walks(walks, dict(enumerate(self.signs, 1)))

    def ring_diagrams(self) -> list["Diagram"]:
        return [self.sublink([ring]) for ring in range(self.components)]


def split_union(diagrams: Iterable[Diagram]) -> Diagram:
    """Lay the diagrams side by side."""
    parts = list(diagrams)
    whole, rings = connected_sum(parts), tuple(len(span) for part in parts for span in part.spans)
    return Diagram(whole.visits, whole.signs, rings if len(rings) > 1 else ())


def layers(diagram: Diagram) -> list[Diagram]:
    """Part a link wherever some of its rings never pass under the rest, and so can be lifted off."""
    if not diagram.is_link:
        return [diagram]
    rings = range(diagram.components)
    below = [{ring} for ring in rings]
    for c in range(1, diagram.crossings + 1):
        below[diagram.ring_of[c]].add(diagram.ring_of[-c])
    for middle in rings:
        below = [lower | below[middle] if middle in lower else lower for lower in below]
    groups = dict.fromkeys(tuple(low for low in sorted(below[ring]) if ring in below[low]) for ring in rings)
    return [diagram.sublink(group) for group in groups] if len(groups) > 1 else [diagram]


def connected_sum(diagrams: Iterable[Diagram]) -> Diagram:
    """Tie the diagrams one after another, each in its own direction."""
    visits: list[int] = []
    signs: list[int] = []
    for diagram in diagrams:
        visits += [visit + len(signs) if visit > 0 else visit - len(signs) for visit in diagram.visits]
        signs += diagram.signs
    return Diagram(tuple(visits), tuple(signs))


def summands(diagram: Diagram) -> list[Diagram]:
    """Cut a knot's diagram wherever a stretch of the walk crosses nothing but itself."""
    require_one_ring(diagram.components, "cutting into summands")
    parts: list[Diagram] = []
    walk: list[int] = []
    open_crossings = [0]  # after each visit, a bit for every crossing that has been passed just once
    seen = {0: 0}
    for visit in diagram.visits:
        walk.append(visit)
        state = open_crossings[-1] ^ (1 << abs(visit))
        if state in seen:
            start = seen[state]
            parts.append(diagram.part(walk[start:]))
            for stale in open_crossings[start + 1 :]:
                del seen[stale]
            del walk[start:], open_crossings[start + 1 :]
        else:
            seen[state] = len(walk)
            open_crossings.append(state)
    return parts
