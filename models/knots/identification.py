"""Naming the knot of a polygon or the link of several, and checking it against one that was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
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
    """The knot of a polygon. An invariant is None where the diagram is too big to compute it.

    For a link the polynomials and the determinant are None too, and the last three fields say what is known.
    """

    name: str | None  # None unless proved
    method: str
    crossings: int  # of the simplest diagram found: an upper bound on the crossing number
    alexander: tuple[int, ...] | None  # coefficients, the first one positive
    determinant: int | None
    homfly: str | None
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


def identify(polygon: Polygon) -> Identification:
    """Name the knot of a closed polygon or the link of several, with its hand, if that can be proved.

    Raises InputError if two edges meet, and PearlsError if pyknotid disagrees.
    """
    if (diagram := polygon_diagram(polygon)).is_link:
        return _identify_link(polygon, diagram)[0]
    factors, alexander, caveat = _checked_factors(diagram)
    knot = named_knot(factors)
    simplest = knot.diagram if knot else connected_sum(factor.diagram for factor in factors)
    primes = sorted(factor.prime for factor in factors if factor.prime)
    unnamed = sum(factor.prime is None and not factor.is_trivial for factor in factors)
    return Identification(
        name=knot.name if knot else None,
        method=_method(factors, knot) + caveat,
        crossings=simplest.crossings,
        alexander=alexander,
        determinant=abs(sum(alexander[::2]) - sum(alexander[1::2])) if alexander else None,
        homfly=homfly(simplest),
        factors=tuple(prime.name for prime in primes) + (None,) * unnamed,
    )


def match(polygon: Polygon, knot: Knot | str) -> Match:
    """Try to prove that a polygon ties this knot or its mirror image. It raises as `identify` does."""
    knot = parse_knot(knot)
    if (diagram := polygon_diagram(polygon)).is_link:
        return _match_link(polygon, diagram, knot)
    factors, alexander, caveat = _checked_factors(diagram)
    found = named_knot(factors)
    naming = found.name if found else None, _method(factors, found) + caveat
    if knot.is_link:
        return Match(False, False, OTHER_RINGS, *naming, different=True)
    if found and knot.is_named:
        same = found in (knot, knot.mirror())
        return Match(same, same and found != knot, naming[1], *naming, different=not same)
    theirs = _factors_of(knot)
    if alexander and alexander != _alexander(theirs):
        return Match(False, False, DIFFERENT, *naming, different=True)
    if alexander and (sameness := same_sum(factors, theirs)):
        return Match(True, 1 not in sameness.hands, sameness.method + caveat, *naming)
    return Match(False, False, NOT_SHOWN, *naming)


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


def _identify_link(polygon: Polygon, diagram: Diagram) -> tuple[Identification, list[Part], Profile | None]:
    ring_knots, profile, caveat = _checked_rings(polygon, diagram)
    parts = split(diagram)
    named = [knot for part in parts if (knot := named_knot(part))]
    link = Knot.union_of(named) if len(named) == len(parts) else None
    if link:
        _require_agreement(diagram, profile, link)
    factors = [factor for part in parts for factor in part if not factor.is_trivial]
    found = Identification(
        name=link.name if link else None,
        method=_link_method(parts, link) + caveat,
        crossings=sum((factor.prime or factor.diagram).crossings for factor in factors),
        alexander=None,
        determinant=None,
        homfly=None,
        factors=tuple(factor.prime.name if factor.prime else None for factor in factors),
        parts=(*sorted(knot.name for knot in named), *[None] * (len(parts) - len(named))),
        ring_knots=ring_knots,
        linking_numbers=diagram.linking_numbers,
    )
    return found, parts, profile


def _match_link(polygon: Polygon, diagram: Diagram, link: Knot) -> Match:
    found, parts, profile = _identify_link(polygon, diagram)
    naming = found.name, found.method
    if diagram.components != link.components:
        return Match(False, False, OTHER_RINGS, *naming, different=True)
    if found.name and link.is_named:
        same = found.name in (link.name, link.mirror().name)
        return Match(same, same and found.name != link.name, found.method, *naming, different=not same)
    simplest = split_union(knot_of_factors(part).diagram for part in parts)
    if not possible_hands(simplest, link.diagram) or (profile and profile != _profile_of(link)):
        return Match(False, False, OTHER_INVARIANTS, *naming, different=True)
    if not link.is_named and (sameness := same_union(parts, split(link.diagram))):
        caveats = "".join(f"; {each}" for each in (NO_SECOND_OPINION, NO_INTEGRAL) if each in found.method)
        return Match(True, 1 not in sameness.hands, sameness.method + caveats, *naming)
    return Match(False, False, LINK_NOT_SHOWN, *naming)


def _checked_rings(
    polygon: Polygon, diagram: Diagram, naming: bool = True
) -> tuple[tuple[str | None, ...], Profile | None, str]:
    """Return the names of a link's rings, their profile, and a caveat unless second opinions confirm that."""
    checked = (_checked_factors(ring, naming) for ring in diagram.ring_diagrams())
    factors, polynomials, caveats = zip(*checked, strict=True)
    rings, caveat = split_rings(*unit_points(polygon)), ""
    for i, j in combinations(range(len(rings)), 2):
        if (number := linking_integral(rings[i], rings[j])) is None:
            caveat = f"; {NO_INTEGRAL}"
        elif number != diagram.linking_numbers[i][j]:
            raise PearlsError(f"two checks disagree on the linking number of rings {i + 1} and {j + 1}")
    names = tuple(knot.name if knot else None for knot in map(named_knot, factors))
    if None in polynomials:
        return names, None, f"; {NO_SECOND_OPINION}{caveat}"
    return names, _profile(diagram, polynomials), max(caveats) + caveat


def _profile(diagram: Diagram, polynomials: Sequence[tuple[int, ...]]) -> Profile:
    return sorted(zip(polynomials, (sorted(map(abs, row)) for row in diagram.linking_numbers), strict=True))


def _profile_of(link: Knot) -> Profile:
    return _profile(link.diagram, [ring.alexander for ring in link.diagram.ring_diagrams()])


def _require_agreement(diagram: Diagram, profile: Profile | None, link: Knot) -> None:
    is_linked_alike = linking_pattern(diagram) == linking_pattern(link.diagram)
    if not is_linked_alike or (profile and profile != _profile_of(link)):
        raise PearlsError(
            f"the linking numbers or the rings' Alexander polynomials disagree with those of {link}, "
            "so no link is reported"
        )


def _link_method(parts: Sequence[Part], link: Knot | None) -> str:
    factors = [factor for part in parts for factor in part]
    if link is None:
        return _method(factors, None).replace(UNIDENTIFIED, UNIDENTIFIED_LINK)
    methods = " and ".join(sorted({factor.method for factor in factors})) or BY_UNTYING
    if not link.parts:
        return methods
    return f"split into parts, named by {methods}" + ("" if link.name_is_exact else f"; {DIRECTIONS_OPEN}")


def _checked_factors(
    diagram: Diagram, naming: bool = True
) -> tuple[list[Factor], tuple[int, ...] | None, str]:
    """Return a knot's summands, its Alexander polynomial, and a caveat unless pyknotid confirms that.

    The polynomial does not need the search for the summands' names, which is left out without `naming`.
    """
    factors = factorise(diagram) if naming else [Factor(piece) for piece in pieces(diagram)]
    if any(factor.diagram.crossings > MAX_SIMPLIFIED for factor in factors):
        return factors, None, ""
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


def _method(factors: Sequence[Factor], knot: Knot | None) -> str:
    if knot is None:
        too_big = any(factor.diagram.crossings > MAX_SIMPLIFIED for factor in factors)
        return f"not simplified to {MAX_SIMPLIFIED} crossings or fewer" if too_big else UNIDENTIFIED
    methods = " and ".join(sorted({factor.method for factor in factors})) or BY_UNTYING
    if len(knot.factors) < 2:
        return methods
    return f"split into factors, named by {methods}" + ("" if knot.name_is_exact else f"; {DIRECTIONS_OPEN}")


def _factors_of(knot: Knot) -> list[Factor]:
    return [Factor(prime.diagram, prime) for prime in knot.factors] or factorise(knot.diagram)
