"""A knot or link in one hand: a sum of named primes, a split union of such, or a diagram without a name."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from models.errors import require_one_ring
from models.knots.catalogue import Prime, prime_names, table_prime
from models.knots.cubic import cubic_rings, two_layer_rings
from models.knots.diagram import Diagram, PDCode, connected_sum, split_union
from models.knots.factors import Factor, factorise

UNKNOT_NAME = "0_1"
UNION = "-U-"  # between the parts of a split link; it is safe in a shell and in the name of a file
TRIANGLE = 3
# The theorems of docs/proofs/exclusion.md, strands.md and coils.md. Their trees are in results/exclusion.
FEWEST_KNOTTED, FEWEST_THREADED, FEWEST_TWICE_THREADED = 15, 6, 8
FEWEST_WOUND = 18  # in two rings with a linking number of 2 or more
# By the least distance of centres, where bonds are 2 long.
FEWEST_KNOTTED_FROM = {"1.8": 12, "1.85": 13, "1.92": 14, "1.99": 15, "2.135": 16}
HOPF_CROSSINGS = 2
BY_COMPUTER = ", by the computer proof of `pearls exclude`"


@dataclass(frozen=True, repr=False)
class Knot:
    """A knot in one hand, from `parse_knot`, `knot_from_braid`, `knot_from_pd` or `knot_from_polygon`.

    It also stands for a link, whose rings have no order and no direction. A prime link is its one factor.
    """

    factors: tuple[Prime, ...] = ()  # sorted; none for the unknot and for a knot without a name
    drawing: Diagram | None = None  # set only for a knot without a name
    notices: tuple[str, ...] = field(default=(), compare=False)  # what its reading assumed or left open
    parts: tuple["Knot", ...] = ()  # sorted; set only for a split link, all of whose parts have names

    @classmethod
    def sum_of(cls, factors: Iterable[Prime]) -> "Knot":
        """Return the connected sum of these primes, which are the `factors` of named knots."""
        return cls(tuple(sorted(factors)))

    @classmethod
    def union_of(cls, links: Iterable["Knot"]) -> "Knot":
        """Return the link in which these named knots and links lie apart."""
        parts = sorted((part for link in links for part in link.parts or (link,)), key=_order)
        return cls(parts=tuple(Knot(part.factors) for part in parts)) if len(parts) > 1 else parts[0]

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Knot({self.name})"

    @property
    def is_named(self) -> bool:
        """Whether it has a name that `parse_knot` reads back. Otherwise only its diagram is known."""
        return self.drawing is None

    @property
    def components(self) -> int:
        """How many rings it has."""
        if self.parts:
            return sum(part.components for part in self.parts)
        return (
            self.drawing.components if self.drawing else max((f.components for f in self.factors), default=1)
        )

    @property
    def is_link(self) -> bool:
        """Whether it has more than one ring."""
        return self.components > 1

    @cached_property
    def ring_knots(self) -> tuple["Knot", ...]:
        """The knot that each ring ties by itself."""
        if not self.is_link:
            return (self,)
        return tuple(knot_of_factors(factorise(ring)) for ring in self.diagram.ring_diagrams())

    @property
    def name(self) -> str:
        """Such as m5_2, 3_1#4_1 or L6a4, where m marks a mirror image. Without a name, a description."""
        if self.drawing is not None:
            kind = f"link ({self.components} rings, " if self.is_link else "knot ("
            return f"unnamed {kind}{self.crossings} crossings)"
        if self.parts:
            return UNION.join(part.name for part in self.parts)
        return "#".join(factor.name for factor in self.factors) or UNKNOT_NAME

    @property
    def table_name(self) -> str:
        """The name that this knot shares with its mirror image. It is safe as the name of a folder."""
        if self.drawing is not None:
            signature = min(self.drawing.signature, self.drawing.mirror().signature)
            return f"unnamed_{hashlib.sha256(signature.encode()).hexdigest()[:12]}"
        return min(self, self.mirror(), key=_order).name

    @property
    def name_is_exact(self) -> bool:
        """Whether the name fits one knot only. Two factors that are not invertible can be tied two ways."""
        if self.parts:
            return all(part.name_is_exact for part in self.parts)
        return self.is_named and sum(not factor.invertible for factor in self.factors) < 2

    @property
    def diagram(self) -> Diagram:
        """Its reference diagram. That class may change: `pd_code` is the form to keep."""
        if self.is_link and self.is_named:
            return split_union(part.diagram for part in self.parts) if self.parts else self.factors[0].diagram
        return self.drawing or connected_sum(factor.diagram for factor in self.factors)

    @property
    def pd_code(self) -> PDCode:
        """The PD code of its diagram, in KnotInfo's convention."""
        return self.diagram.pd_code

    @property
    def crossings(self) -> int:
        """The crossings of its diagram: the crossing number of a named prime, else an upper bound on it."""
        return (
            self.drawing.crossings if self.drawing else sum(x.crossings for x in self.parts or self.factors)
        )

    @property
    def alternating(self) -> bool | None:
        """Whether the knot is alternating; None if it has no name."""
        return all(each.alternating for each in self.parts or self.factors) if self.is_named else None

    @property
    def torus(self) -> tuple[int, int] | None:
        """(p, q) with 2 <= p < |q| for a torus knot; q is negative for the left hand. A link has None."""
        return self.factors[0].torus if len(self.factors) == 1 and not self.is_link else None

    @property
    def ropelength(self) -> float | None:
        """KnotInfo's ropelength for a rope of radius 1: a numerical upper bound."""
        return self.factors[0].ropelength if len(self.factors) == 1 else None

    @property
    def stick_number(self) -> int | None:
        """A proved lower bound on the stick number; None if the knot has no name.

        A sum of k knots has bridge index at least k + 1 (Schubert) and so superbridge index at least
        k + 2 (Kuiper). A polygon needs twice that many edges. A link needs the edges of all its rings.
        """
        if self.is_link:
            return sum(ring.ball_lower_bound for ring in self.ring_knots)
        if not self.is_named:
            return None
        if len(self.factors) > 1:
            return 2 * (len(self.factors) + 2)
        return self.factors[0].sticks if self.factors else TRIANGLE

    @property
    def ball_lower_bound(self) -> int:
        """A count below which no balls of any radii tie this knot, as their centres make a polygon."""
        return self.stick_number or TRIANGLE

    @property
    def sphere_lower_bound(self) -> int:
        """A count below which it is proved that no necklace ties this knot, even with spheres that touch.

        Only the unknot can have fewer than 15, and an unnamed knot might be it. Each ring of a link is a
        necklace by itself, so their bounds add up. Two that wind round each other may need more.
        """
        if self.is_link:
            return sum(self.ring_bounds) + self._wound_pairs * (FEWEST_WOUND - 2 * FEWEST_TWICE_THREADED)
        return max(halving_bound(self), FEWEST_KNOTTED) if self.factors else TRIANGLE

    @property
    def ring_bounds(self) -> list[int]:
        """The bound of each ring, by its own knot and by the strands that must pass through it.

        Linking numbers force their sum. A prime link forces two, unless it is Hopf's.
        """
        if self.parts:
            return [bound for part in self.parts for bound in part.ring_bounds]
        if not self.is_link:
            return [self.sphere_lower_bound]
        forced = 2 if self.is_named and self.crossings > HOPF_CROSSINGS else 0
        by_strands = TRIANGLE, FEWEST_THREADED, FEWEST_TWICE_THREADED
        return [
            max(ring.sphere_lower_bound, by_strands[max(forced, min(2, sum(map(abs, numbers))))])
            for ring, numbers in zip(self.ring_knots, self.diagram.linking_numbers, strict=True)
        ]

    @property
    def _wound_pairs(self) -> int:
        """Count pairs of rings that have the bound 8 and a linking number of 2 or more. No ring is in two."""
        if self.parts or not self.is_link:
            return sum(part._wound_pairs for part in self.parts)
        small = [ring for ring, bound in enumerate(self.ring_bounds) if bound == FEWEST_TWICE_THREADED]
        numbers, paired = self.diagram.linking_numbers, set[int]()
        for one, other in combinations(small, 2):
            if abs(numbers[one][other]) > 1 and paired.isdisjoint((one, other)):
                paired |= {one, other}
        return len(paired) // 2

    def lower_bound(self, free_radii: bool) -> int:
        """Return `ball_lower_bound` for free radii, and otherwise `sphere_lower_bound`."""
        return self.ball_lower_bound if free_radii else self.sphere_lower_bound

    def bound_with_bonds(self, bond_ratio: float) -> tuple[int, str]:
        """Return a proved bound on the spheres where bonds are this many diameters long, and why it holds.

        Scaled to bonds of 2, its least distance is 2 over the ratio. So with shorter bonds it is a plain
        necklace, and with longer ones only the sticks are left. What is excluded at that distance may raise
        either bound of a knotted ring.
        """
        ratio = max(Fraction(bond_ratio), Fraction(str(bond_ratio)))  # it holds for the float and its decimal
        knotted = max(
            (n for least, n in FEWEST_KNOTTED_FROM.items() if ratio * Fraction(least) <= 2), default=0
        )
        if ratio <= 1:
            rings, otherwise = self.ring_bounds, (self.sphere_lower_bound, self.lower_bound_reason)
        else:
            rings = [ring.ball_lower_bound for ring in self.ring_knots]
            otherwise = self.ball_lower_bound, f"it needs {self.ball_lower_bound} sticks or more"
        bound = sum(
            max(least, knotted if ring.factors else 0)
            for least, ring in zip(rings, self.ring_knots, strict=True)
        )
        if bound <= otherwise[0]:
            return otherwise
        return bound, f"at this bond ratio a knot needs at least {knotted} spheres{BY_COMPUTER}"

    @property
    def lower_bound_reason(self) -> str:
        """Why `sphere_lower_bound` holds, in words."""
        if self.is_link:
            bounds = self.ring_bounds
            reasons = [ring.lower_bound_reason for ring in self.ring_knots if ring.factors]
            if FEWEST_THREADED in bounds:
                reasons.append(f"a ring that cannot be split off has at least {FEWEST_THREADED}{BY_COMPUTER}")
            if FEWEST_TWICE_THREADED in bounds:
                reasons.append(f"a ring round two strands has at least {FEWEST_TWICE_THREADED}{BY_COMPUTER}")
            if TRIANGLE in bounds:
                reasons.append(Knot().lower_bound_reason)
            counts = " + ".join(map(str, bounds))
            if more := self.sphere_lower_bound - sum(bounds):
                counts += f" + {more}"
                reasons.append(
                    f"two rings that wind twice round each other have {FEWEST_WOUND} or more in all"
                )
            return (
                f"its {len(bounds)} rings need at least {counts} spheres: {'; '.join(dict.fromkeys(reasons))}"
            )
        if not self.factors:
            return f"a closed polygon has at least {TRIANGLE} sticks"
        if halving_bound(self) < FEWEST_KNOTTED:
            return f"every knot but the unknot needs at least {FEWEST_KNOTTED} spheres{BY_COMPUTER}"
        in_table = len(self.factors) == 1 and self.factors[0].family != "T"
        source = "KnotInfo" if in_table else "from its superbridge index"
        return (
            f"the stick number of {self.name} is at least {self.stick_number} ({source}), so it needs "
            f"at least 2 * {self.stick_number} - 1 = {self.sphere_lower_bound} spheres"
        )

    def noting(self, *notices: str) -> "Knot":
        """Return the same knot with these notices added."""
        return replace(self, notices=tuple(dict.fromkeys(self.notices + notices)))

    def mirror(self) -> "Knot":
        """Return its mirror image, which equals it if it is named and amphichiral."""
        if self.drawing is not None:
            return Knot(drawing=self.drawing.mirror())
        if self.parts:
            return Knot.union_of(part.mirror() for part in self.parts)
        return Knot.sum_of(factor.mirror() for factor in self.factors)

    def cubic_rings(self) -> list[NDArray[np.int64]]:
        """Return a polygon of unit steps on the cubic lattice for each ring. No site is used twice."""
        return cubic_rings(self.diagram)

    def cubic_polygon(self) -> NDArray[np.int64]:
        """Return a self-avoiding polygon of unit steps on the cubic lattice: this knot, in this hand."""
        require_one_ring(self.components, "a single polygon")
        return self.cubic_rings()[0]

    def two_layer_polygon(self) -> NDArray[np.int64]:
        """Return such a polygon, a longer one, that lies in the planes z = 0 and z = 1."""
        require_one_ring(self.components, "a single polygon")
        return two_layer_rings(self.diagram)[0]


def halving_bound(knot: Knot) -> int:
    """Return the bound on the spheres from the stick numbers of the rings: see docs/proofs/lower-bounds.md.

    A necklace of N >= 5 spheres has a polygon of the same knot with N / 2 edges, rounded up.
    """
    return sum(2 * ring.ball_lower_bound - 1 if ring.factors else TRIANGLE for ring in knot.ring_knots)


def search_floor(knot: Knot, free_radii: bool) -> int:
    """Return the count below which a search does not go. It may be impossible, and then gives a near miss."""
    return knot.ball_lower_bound if free_radii else halving_bound(knot)


def _order(knot: Knot) -> tuple[tuple[Prime, ...], ...]:
    return tuple(part.factors for part in knot.parts or (knot,))


def named_knot(factors: Sequence[Factor]) -> Knot | None:
    """Return the sum of the factors, if all of them have names."""
    if all(factor.prime or factor.is_trivial for factor in factors):
        return Knot.sum_of(factor.prime for factor in factors if factor.prime)
    return None


def knot_of_factors(factors: Sequence[Factor]) -> Knot:
    """Return the sum of the factors, by its name if that fits no other knot."""
    knot = named_knot(factors)
    if knot and knot.name_is_exact:
        return knot
    diagrams = [factor.diagram for factor in factors]
    return Knot(drawing=diagrams[0] if diagrams[0].is_link else connected_sum(diagrams))


def composite_names(max_crossings: int) -> list[str]:
    """Return the table name of each sum of table primes with at most this many crossings, fewest first.

    A sum and its mirror image count as one.
    """
    listed = [prime for name in prime_names(3, max_crossings - 3) if (prime := table_prime(name))]
    primes = sorted({hand for prime in listed for hand in (prime, prime.mirror())})

    def sums(first: int, room: int) -> Iterator[tuple[Prime, ...]]:
        yield ()
        for index in range(first, len(primes)):
            if (left := room - primes[index].crossings) < 0:
                return
            yield from ((primes[index], *rest) for rest in sums(index, left))

    knots = sorted((Knot(f) for f in sums(0, max_crossings) if len(f) > 1), key=lambda knot: knot.crossings)
    return [knot.name for knot in knots if knot.name == knot.table_name]
