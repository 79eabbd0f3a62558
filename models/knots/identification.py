"""Naming the knot of a polygon or the link of several, and checking it against one that was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from models.errors import PearlsError
from models.geometry import split_rings
from models.knots.bracket import linking_pattern, possible_hands
from models.knots.diagram import MAX_SIMPLIFIED, Diagram, connected_sum, split_union
from models.knots.equivalence import BY_UNTYING
from models.knots.factors import Factor, factorise, homfly
from models.knots.knot import Knot, knot_of_factors, named_knot
from models.knots.names import parse_knot
from models.knots.pairing import same_sum, same_union
from models.knots.parts import Part, split
from models.knots.projection import polygon_diagram, unit_points
from models.knots.second_opinion import linking_integral, pyknotid_agrees
from models.knots.simplify import pieces, simplified
from models.necklace import Polygon

MAX_UNSIMPLIFIED = 120  # crossings; up to here pyknotid gets the projection itself, and so checks our moves
UNIDENTIFIED = "not shown to be a table knot, a torus knot or a sum of them"
NOT_SHOWN = "not shown to be the same knot, nor a different one"
DIFFERENT = "the Alexander polynomials differ"
DIRECTIONS_OPEN = "the directions of the non-invertible factors are not determined"
NO_SECOND_OPINION = "pyknotid gave no second opinion, as the diagram is too large for it"
UNIDENTIFIED_LINK = "not shown to be a table link, a torus link or a split union of named parts"
LINK_NOT_SHOWN = "not shown to be the same link, nor a different one"
OTHER_RINGS = "the numbers of rings differ"
OTHER_INVARIANTS = "the linking numbers, the rings' Alexander polynomials or the Kauffman brackets differ"
NO_INTEGRAL = "Gauss's integral gave no second opinion, as the rings are too long or too close for it"

# For each ring, its Alexander polynomial and the sizes of its linking numbers; sorted.
Profile = list[tuple[tuple[int, ...], list[int]]]


@dataclass(frozen=True)
class Identification:
    """What `identify` found. An invariant is None where the diagram is too big to compute it.

    For a link the polynomials and the determinant are None too, and the last three fields say what is known.
    """

    name: str | None  # in its hand; None unless proved
    method: str  # what proved the name, or why there is none
    crossings: int  # of the simplest diagram found: an upper bound on the crossing number
    alexander: tuple[int, ...] | None  # coefficients, the first one positive
    determinant: int | None  # the size of the Alexander polynomial at -1
    homfly: str | None  # in a and z, as Regina writes it
    factors: tuple[str | None, ...]  # the summands found, with None for one that has no name
    parts: tuple[str | None, ...] = ()  # that were seen to lie apart; one for a link that did not split
    ring_knots: tuple[str | None, ...] = ()  # of each ring by itself, in the order given
    linking_numbers: tuple[tuple[int, ...], ...] = ()  # with each ring directed as its points are listed


@dataclass(frozen=True)
class Match:
    """Whether a polygon ties a given knot. `same` is False both when it does not and when that is open."""

    same: bool  # proved to be the knot, in either hand
    mirrored: bool  # it is the mirror image
    method: str  # of the comparison
    found: str | None  # the name of the polygon's own knot
    found_method: str = ""  # what proved that name, or why there is none
    different: bool = False  # proved to be neither the knot nor its mirror image

    @property
    def ties(self) -> bool:
        """Whether it is proved to be the knot in that very hand."""
        return self.same and not self.mirrored


class _Examination:
    """What is found of a polygon, and passes the second opinions. A knot is one ring, and one part."""

    def __init__(self, polygon: Polygon) -> None:
        self.diagram = diagram = polygon_diagram(polygon)
        self.rings, self.profile, self.caveat = _checked_rings(polygon, diagram)
        self.parts = split(diagram) if diagram.is_link else self.rings
        self.factors = [factor for part in self.parts for factor in part]
        self.named = [knot for part in self.parts if (knot := named_knot(part))]
        self.knot = Knot.union_of(self.named) if len(self.named) == len(self.parts) else None
        if self.knot:
            _require_agreement(diagram, self.profile, self.knot)
        self.name, self.method = self.knot.name if self.knot else None, self._method() + self.caveat

    def _method(self) -> str:
        if self.knot is None:
            if any(factor.diagram.crossings > MAX_SIMPLIFIED for factor in self.factors):
                return f"not simplified to {MAX_SIMPLIFIED} crossings or fewer"
            return UNIDENTIFIED_LINK if self.diagram.is_link else UNIDENTIFIED
        method = " and ".join(sorted({factor.method for factor in self.factors})) or BY_UNTYING
        if self.knot.parts or len(self.knot.factors) > 1:
            method = f"split into {'parts' if self.knot.parts else 'factors'}, named by {method}"
        return method if self.knot.name_is_exact else f"{method}; {DIRECTIONS_OPEN}"


def identify(polygon: Polygon) -> Identification:
    """Name the knot of a closed polygon or the link of several, with its hand, if that can be proved.

    `polygon` is a Necklace, an array with a row of x, y, z for each vertex, or a list with an array for each
    ring. Raises InputError if two edges meet, and PearlsError if pyknotid disagrees.
    """
    found = _Examination(polygon)
    factors = [factor for factor in found.factors if not factor.is_trivial]
    crossings = sum((factor.prime or factor.diagram).crossings for factor in factors)
    primes = sorted(factor.prime for factor in factors if factor.prime)
    names = _padded([prime.name for prime in primes], len(factors))
    if found.diagram.is_link:
        parts = _padded(sorted(knot.name for knot in found.named), len(found.parts))
        ring_knots = tuple(knot.name if knot else None for knot in map(named_knot, found.rings))
        of_link = parts, ring_knots, found.diagram.linking_numbers
        return Identification(found.name, found.method, crossings, None, None, None, names, *of_link)
    alexander = found.profile[0][0] if found.profile else None
    determinant = abs(sum(alexander[::2]) - sum(alexander[1::2])) if alexander else None
    simplest = found.knot.diagram if found.knot else connected_sum(factor.diagram for factor in factors)
    return Identification(
        found.name, found.method, crossings, alexander, determinant, homfly(simplest), names
    )


def match(polygon: Polygon, knot: Knot | str) -> Match:
    """Try to prove that a polygon ties this knot or link, or its mirror image. The knot needs no name.

    It takes the same polygons as `identify`, and raises the same errors.
    """
    knot, found = parse_knot(knot), _Examination(polygon)
    naming = found.name, found.method
    if found.diagram.components != knot.components:
        return Match(False, False, OTHER_RINGS, *naming, different=True)
    if found.name and knot.is_named:
        same = found.name in (knot.name, knot.mirror().name)
        return Match(same, same and found.name != knot.name, found.method, *naming, different=not same)
    if found.profile and found.profile != _profile_of(knot):
        return Match(False, False, OTHER_INVARIANTS if knot.is_link else DIFFERENT, *naming, different=True)
    if not knot.is_link:
        sameness = same_sum(found.factors, _factors_of(knot)) if found.profile else None
    elif possible_hands(split_union(knot_of_factors(part).diagram for part in found.parts), knot.diagram):
        sameness = None if knot.is_named else same_union(found.parts, split(knot.diagram))
    else:
        return Match(False, False, OTHER_INVARIANTS, *naming, different=True)
    if sameness:
        return Match(True, 1 not in sameness.hands, sameness.method + found.caveat, *naming)
    return Match(False, False, LINK_NOT_SHOWN if knot.is_link else NOT_SHOWN, *naming)


def confirmed_match(polygon: Polygon, knot: Knot, method: str) -> Match:
    """Return the match for a polygon that `method` has proved to tie the knot, once pyknotid agrees."""
    diagram = polygon_diagram(polygon)
    if diagram.components != knot.components:
        raise PearlsError(f"{diagram.components} ring(s) cannot be {knot}, so it is not reported")
    if diagram.is_link:
        _, profile, caveat = _checked_rings(polygon, diagram, naming=False)
        _require_agreement(diagram, profile, knot)
        if 1 not in possible_hands(simplified(diagram), knot.diagram):
            raise PearlsError(f"Kauffman's bracket disagrees with that of {knot}, so no link is reported")
        method += caveat
    else:
        alexander = _alexander(_factors_of(knot))
        method += _caveat(pyknotid_agrees(connected_sum(pieces(diagram)), alexander), knot, alexander)
    if not knot.is_named:
        return Match(True, False, method, None, UNIDENTIFIED_LINK if knot.is_link else UNIDENTIFIED)
    return Match(True, False, method, knot.name, method)


def _padded(names: Sequence[str], count: int) -> tuple[str | None, ...]:
    return (*names, *[None] * (count - len(names)))


def _checked_rings(
    polygon: Polygon, diagram: Diagram, naming: bool = True
) -> tuple[list[Part], Profile | None, str]:
    """Return each ring's summands, the rings' profile, and a caveat unless second opinions confirm that."""
    checked = (_checked_factors(ring, naming) for ring in diagram.ring_diagrams())
    factors, polynomials, caveats = zip(*checked, strict=True)
    rings, caveat = split_rings(*unit_points(polygon)), ""
    for i, j in combinations(range(len(rings)), 2):
        if (number := linking_integral(rings[i], rings[j])) is None:
            caveat = f"; {NO_INTEGRAL}"
        elif number != diagram.linking_numbers[i][j]:
            raise PearlsError(f"two checks disagree on the linking number of rings {i + 1} and {j + 1}")
    profile = None if None in polynomials else _profile(diagram, polynomials)
    return list(factors), profile, max(caveats) + caveat


def _profile(diagram: Diagram, polynomials: Sequence[tuple[int, ...]]) -> Profile:
    return sorted(zip(polynomials, (sorted(map(abs, row)) for row in diagram.linking_numbers), strict=True))


def _profile_of(knot: Knot) -> Profile:
    if not knot.is_link:  # the summands' polynomials cost far less than that of their sum
        return _profile(knot.diagram, [_alexander(_factors_of(knot))])
    return _profile(knot.diagram, [ring.alexander for ring in knot.diagram.ring_diagrams()])


def _require_agreement(diagram: Diagram, profile: Profile | None, link: Knot) -> None:
    is_linked_alike = linking_pattern(diagram) == linking_pattern(link.diagram)
    if not is_linked_alike or (profile and profile != _profile_of(link)):
        raise PearlsError(
            f"the linking numbers or the rings' Alexander polynomials disagree with those of {link}, "
            "so no link is reported"
        )


def _checked_factors(diagram: Diagram, naming: bool) -> tuple[Part, tuple[int, ...] | None, str]:
    """Return a knot's summands, its Alexander polynomial, and a caveat unless pyknotid confirms that.

    The polynomial does not need the search for the summands' names, which is left out without `naming`.
    """
    factors = tuple(factorise(diagram) if naming else map(Factor, pieces(diagram)))
    if any(factor.diagram.crossings > MAX_SIMPLIFIED for factor in factors):
        return factors, None, f"; {NO_SECOND_OPINION}"
    alexander = _alexander(factors)
    agreed = pyknotid_agrees(diagram, alexander) if diagram.crossings <= MAX_UNSIMPLIFIED else None
    if agreed is None:
        opinions = [pyknotid_agrees(factor.diagram, _alexander([factor])) for factor in factors]
        agreed = False if False in opinions else None if None in opinions else True
    return factors, alexander, _caveat(agreed, named_knot(factors), alexander)


def _caveat(agreed: bool | None, knot: Knot | None, alexander: tuple[int, ...]) -> str:
    if agreed is False:
        raise PearlsError(
            f"pyknotid's Alexander polynomial disagrees with that of {knot or 'the knot'} "
            f"(coefficients {list(alexander)}), so no knot is reported"
        )
    return "" if agreed else f"; {NO_SECOND_OPINION}"


def _alexander(factors: Sequence[Factor]) -> tuple[int, ...]:
    product = np.array([1], dtype=object)  # Python's integers cannot overflow
    for factor in factors:
        diagram = factor.prime.diagram if factor.prime else factor.diagram
        product = np.convolve(product, np.array(diagram.alexander, dtype=object))
    return tuple(product.tolist())


@lru_cache(maxsize=64)
def _factors_of(knot: Knot) -> list[Factor]:
    return [Factor(prime.diagram, prime) for prime in knot.factors] or factorise(knot.diagram)
