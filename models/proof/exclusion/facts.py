"""The facts: forms that are 0, or at least 0, for every necklace that meets a case in a box."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations, count, product
from typing import NamedTuple

from flint import fmpq

from models.proof.exclusion.cases import Bond, Case, Place
from models.proof.exclusion.forms import Form, Vector, combined, dot, minus
from models.proof.exclusion.trees import Box

LEAST_DISTANCE, GREATEST_DISTANCE = fmpq(9, 5), fmpq(12, 5)  # the argument holds between these
BOND = fmpq(2)
SIGNS = {"+": 1, "-": -1}


class Fact(NamedTuple):
    form: Form
    gaps: int = 0  # how many squared distances it bounds from below
    is_zero: bool = False


class Weight(NamedTuple):
    """The vectors u and e of a weight, where e = τu for some τ in [−1, 1]."""

    segment: Vector
    offset: Vector


@dataclass(frozen=True)
class Relaxation:
    """All that is known in one box."""

    case: Case
    distance: fmpq
    weights: tuple[Weight, ...]
    own: dict[str, Fact]  # the balls and the orders, most of which depend on the box

    @property
    def facts(self) -> dict[str, Fact]:
        return common_facts(self.case, self.distance) | self.own


def relax(case: Case, box: Box, distance: fmpq) -> Relaxation:
    # The centres of other rings may be joined by a bond that the case does not have.
    if not LEAST_DISTANCE <= distance <= (BOND if case.choices else GREATEST_DISTANCE):
        raise ValueError(f"the argument does not cover the distance {distance}")
    places = [_centre(number) for number in range(case.centres)]
    symbols, weights, own = count(case.centres - 1), [], {}

    def at(place: Place) -> Vector:
        return combined((factor, places[number]) for factor, number in place)

    for i, (_, start, end, point) in enumerate(case.segments):
        segment = minus(at(end), at(start))
        middle = combined([(1, at(start)), (box.centre(i), segment)])
        offset: Vector = (
            {next(symbols): 1} if point is None else combined([(1 / box.radius(i), minus(at(point), middle))])
        )
        weights.append(Weight(segment, offset))
        places.append(combined([(1, middle), (box.radius(i), offset)]))
        own[f"ball {i}"] = Fact(minus(dot(segment, segment), dot(offset, offset)))  # (1 − τ²)|u|²
    points = places[case.centres :]
    for first, second in case.orders:
        own[f"order {first} {second}"] = Fact(
            dot(minus(points[second], points[first]), weights[first].segment)
        )
    return Relaxation(case, distance, tuple(weights), own)


@lru_cache(maxsize=16)
def common_facts(case: Case, distance: fmpq) -> dict[str, Fact]:
    """Return the facts that hold in every box of the case, the bonds first."""
    return dict(_named_facts(case, (distance / BOND) ** 2))


def _named_facts(case: Case, ratio: fmpq) -> Iterator[tuple[str, Fact]]:
    first = case.centres - 1  # the symbol of the first point
    bonded = {*case.bonds, *(bond[::-1] for bond in case.bonds)}

    def among(ends: Iterable[int], others: Iterable[int]) -> fmpq:
        """Return a ratio that holds for all these pairs. A bond has 1, whatever the least distance."""
        return ratio if bonded.isdisjoint(product(ends, others)) else min(ratio, fmpq(1))

    for i, bond in enumerate(case.bonds[1:], 1):
        yield f"bond {i}", Fact(_gap(*bond, fmpq(1)), is_zero=True)
    for y, z in combinations(range(case.centres), 2):
        if (y, z) not in bonded:
            yield f"gap {y} {z}", Fact(_gap(y, z, ratio), 1)
    for i, bond in enumerate(case.points):
        for y, (sign, factor) in product(range(case.centres), SIGNS.items()):
            if y not in bond:
                yield f"side {i} {y} {sign}", _side(first + i, bond, y, factor, among(bond, [y]))
    for (i, bond), (k, other) in combinations(enumerate(case.points), 2):
        if set(bond).isdisjoint(other):
            for (sign, factor), (other_sign, other_factor) in product(SIGNS.items(), repeat=2):
                fact = _pair((first + i, factor), bond, (first + k, other_factor), other, among(bond, other))
                yield f"pair {i} {k} {sign} {other_sign}", fact
    for name, longer, shorter in case.choices:
        signed = [*((1, pair) for pair in longer), *((-1, pair) for pair in shorter)]
        yield name, Fact(combined((sign, dot(_along(pair), _along(pair))) for sign, pair in signed))


def _centre(number: int) -> Vector:
    return {number - 1: 1} if number else {}


def _along(bond: Bond) -> Vector:
    return minus(_centre(bond[1]), _centre(bond[0]))


@cache
def _gap(y: int, z: int, ratio: fmpq) -> Form:
    """g(y, z) = |x_y − x_z|² − ratio · |x₁|²."""
    return minus(dot(_along((y, z)), _along((y, z))), {(0, 0): ratio})


@cache
def _side(symbol: int, bond: Bond, y: int, sign: int, ratio: fmpq) -> Fact:
    """(1 − στ) g(p, y) + (1 + στ) g(q, y), for a point on the bond pq."""
    towards = combined((1, _along((y, end))) for end in bond)
    gaps = [(1, _gap(end, y, ratio)) for end in bond]
    return Fact(combined([*gaps, (sign, dot({symbol: 1}, towards))]), len(gaps))


@cache
def _pair(
    signed: tuple[int, int], bond: Bond, signed_other: tuple[int, int], other: Bond, ratio: fmpq
) -> Fact:
    """The sum of (1 ± στ)(1 ± σ′τ′) g over the ends of two bonds. Each point is its symbol and its σ."""
    one, two = dict([signed]), dict([signed_other])
    towards = combined((1, _along(ends)) for ends in zip(other, bond, strict=True))
    gaps = [(1, _gap(y, z, ratio)) for y, z in product(bond, other)]
    return Fact(combined([*gaps, (2, dot(minus(one, two), towards)), (-2, dot(one, two))]), len(gaps))
