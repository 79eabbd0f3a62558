"""A second checker for the proofs of docs/proofs/exclusion.md: one file, the standard library, integers only.

    python exclusion_referee.py [--whole] LEDGER [MULTIPLIERS ...]

Each MULTIPLIERS is a file piece-NUMBER.jsonl.gz, or a folder of them.
Exit status: 0 if all that is given holds, 1 if a check fails, 2 if something cannot be read, 130 on Ctrl-C.
With --whole it is 0 only for a whole proof, and 1 if the multipliers of any piece are not given.

This file was written from that page alone, and uses its words. The cases of docs/proofs/strands.md and the
distances above 2 were added with the first checker in sight. The cases of docs/proofs/coils.md were written
from that page and the two it builds on, without sight of the first checker.

From the ledger's heading it derives the cases and their facts. It checks that each case has one tree, which
covers its box, and that the multipliers close each leaf. The theorem is shown only when that is done for
every piece. The arguments that lead from a knot, a threaded ring or a coil to the cases are on those pages,
and are not checked here.

A piece is known by its case. Its number only names it in messages.
"""

import gzip
import json
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, product
from math import gcd
from pathlib import Path
from typing import Any

# A case is (j, k, l, r, p), with (r′, p′) in a subcase; a ring's faces, or () for one strand;
# or a coil's (j,) or (j, i, b)
Case = tuple[int, ...]
Bond = tuple[int, int]  # from one centre to another
Box = tuple[tuple[int, int], ...]  # (c, d) gives a weight the interval from (c - 1) / d to (c + 1) / d
Vector = dict[int, int]  # the coefficient of each symbol
Form = list[tuple[int, int, int]]  # (i, j, c) adds c times the dot product of symbols i and j
Scaled = tuple[int, int]  # a numerator and a denominator, which need not be in lowest terms
Terms = list[tuple[int, Form]]  # a sum of forms, each with its factor

DIGITS = "0123456789ABCDE"
WORD = re.compile(r"\[[0-9]+(?:,[0-9]+){4}\]|.", re.DOTALL)  # five centres, or any one letter
WHOLE = (1, 2)  # the interval [0, 1]
LOWER_HALF = (1, 4)
FACES: dict[int, list[Case]] = {  # by the spheres of the ring; that of four centres is the parallelogram
    5: [(0, 2, 4)],
    6: [(0, 2, 4)],
    7: [(0, 2, 4, 6)],
    8: [(0, 2, 4, 6)],
    9: [(0, 2, 4), (0, 4, 6), (0, 6, 8)],
}
SIGNS = {"+": 1, "-": -1}
A, C, B, D, R, P, R2, P2 = range(8)  # the points a, c, b, d, R, P, R′ and P′


class Refused(Exception):
    """A check has failed."""


class Unreadable(Exception):
    """A file is missing, damaged or in another format."""


def require(holds: bool, cause: str) -> None:
    if not holds:
        raise Refused(cause)


def integers(values: Iterable[Any], what: str) -> tuple[int, ...]:
    numbers = tuple(values)
    require(set(map(type, numbers)) <= {int}, f"{what} must be integers")
    return numbers


@contextmanager
def at(place: object) -> Iterator[None]:
    """Name the place of whatever goes wrong. JSON of the wrong shape raises one of the built-in errors."""
    try:
        yield
    except (Refused, Unreadable) as error:
        raise type(error)(f"{place}: {error}") from None
    except KeyError as error:
        raise Unreadable(f"{place}: {error} is missing") from None
    except (OSError, EOFError, zlib.error, ValueError, TypeError, AttributeError, RecursionError) as error:
        raise Unreadable(f"{place}: {error}") from None


# Vectors and forms


def x(centre: int) -> Vector:
    return {centre - 1: 1} if centre else {}


def mix(*terms: tuple[int, Vector]) -> Vector:
    total: Vector = defaultdict(int)
    for factor, vector in terms:
        for i, c in vector.items():
            total[i] += factor * c
    return {i: c for i, c in total.items() if c}


def minus(u: Vector, v: Vector) -> Vector:
    return mix((1, u), (-1, v))


def midpoint(u: Vector, v: Vector) -> Vector:
    """The coefficients of u + v must be even."""
    return {i: c // 2 for i, c in mix((1, u), (1, v)).items()}


def dot(u: Vector, v: Vector) -> Form:
    return [(i, j, c * d) for i, c in u.items() for j, d in v.items()]


def square(u: Vector) -> Form:
    return dot(u, u)


def add(*terms: tuple[int, Form]) -> Form:
    total: dict[tuple[int, int], int] = defaultdict(int)
    for factor, form in terms:
        for i, j, c in form:
            total[(i, j) if i < j else (j, i)] += factor * c
    return [(i, j, c) for (i, j), c in total.items() if c]


def rank_if_semidefinite(terms: Terms, size: int) -> int | None:
    """Return the rank of a sum of forms in `size` symbols, or None unless it is positive semidefinite.

    This is Bareiss's elimination on the upper triangle. The rows left are always the Schur complement times
    the last pivot, which is positive, and each division is exact. A pivot of 0 needs a row of zeros.
    """
    total = [[0] * size for _ in range(size)]
    for factor, form in terms:
        for i, j, c in form:
            total[i][j] += factor * c
    used = [i for i, column in enumerate(zip(*total, strict=True)) if any(column) or any(total[i])]
    rows = [[total[i][j] + total[j][i] for j in used[n:]] for n, i in enumerate(used)]
    common = gcd(*(gcd(*row) for row in rows)) or 1
    rows = [[a // common for a in row] for row in rows]
    rank, last = 0, 1
    while rows:
        (pivot, *top), *rows = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return None
        if pivot > 0:
            rows = [
                [(pivot * a - first * b) // last for a, b in zip(row, top[n:], strict=True)]
                for n, (first, row) in enumerate(zip(top, rows, strict=True))
            ]
            rank, last = rank + 1, pivot
    return rank


# The facts that do not depend on the box. `near` is D² / 4, and each is multiplied by its denominator.


@cache
def bond_fact(near: Fraction, p: int, q: int) -> Form:
    return add((near.denominator, square(minus(x(q), x(p)))), (-near.denominator, square(x(1))))


@cache
def gap_fact(near: Scaled, y: int, z: int) -> Form:
    return add((near[1], square(minus(x(y), x(z)))), (-near[0], square(x(1))))


@cache
def side_fact(near: Scaled, bond: Bond, symbol: int, y: int, sign: int) -> Form:
    gaps = [(1, gap_fact(near, end, y)) for end in bond]
    away = mix((1, x(bond[0])), (1, x(bond[1])), (-2, x(y)))
    return add(*gaps, (near[1], dot({symbol: sign}, away)))


@cache
def pair_fact(near: Scaled, bonds: tuple[Bond, Bond], symbols: tuple[int, int], s: int, t: int) -> Form:
    gaps = [(1, gap_fact(near, y, z)) for y, z in product(*bonds)]
    e, f = {symbols[0]: s}, {symbols[1]: t}
    away = mix(*((1, x(end)) for end in bonds[0]), *((-1, x(end)) for end in bonds[1]))
    return add(*gaps, (2 * near[1], dot(minus(e, f), away)), (-2 * near[1], dot(e, f)))


# Cases


def apart(n: int, i: int, j: int) -> bool:
    return (i - j) % n not in (0, 1, n - 1)


def knot_cases(n: int) -> Iterator[Case]:
    """Yield the far and the forward cases. Here `last` is l, the bond of d."""
    quadrisecants = ((j, k, last) for last in range(n - 1) for k in range(last - 1) for j in range(2, k - 1))
    for j, k, last in quadrisecants:
        for r, p in ((r, p) for r in range(j, k + 1) for p in range(n) if apart(n, r, p)):
            case, reverse = (j, k, last, r, p), (last - k, last - j, last, last - r, (last - p) % n)
            if is_forward(case) or (not j - 1 <= p <= k + 1 and case <= reverse):
                yield case


def ring_cases(n: int, strands: int) -> list[Case]:
    if strands == 1:
        return [()] if n == 5 else []
    faces = FACES.get(n, [])
    return [sum(met, ()) for met in product(faces, repeat=strands) if list(met) == sorted(met)]


def coil_cases(longest: int) -> list[Case]:
    return [(j, *rest) for j in range(2, longest + 1) for rest in [(), *product(range(j // 2 + 1), (0, 1))]]


def is_forward(case: Case) -> bool:
    if len(case) != 5:
        return False
    _, k, _, r, p = case
    return r + 2 <= p <= k + 1


def turns_back(subcase: Case) -> bool:
    j, _, _, r, _, _, p2 = subcase
    return j - 1 <= p2 <= r


def subcases(n: int, case: Case) -> list[Case]:
    _, k, _, r, p = case
    return [
        (*case, r2, p2)
        for r2, p2 in product(range(r, p + 1), range(n))
        if apart(n, r2, p2) and not r < p2 < r2 and {r2, p2} != {r, p}
        if r2 >= k or turns_back((*case, r2, p2))
    ]


@dataclass(frozen=True)
class Figure:
    """The centres, bonds, points, lines and orders of a case or a subcase, or of a flat case of one."""

    case: Case
    spheres: int
    near: Fraction
    flat: tuple[int, ...] = ()  # in a flat case, the centres y₀ … y₄
    n: int = 0  # and the n for which vₙ is a combination of the other three

    @cached_property
    def is_coil(self) -> bool:
        return len(self.case) in (1, 3)

    @cached_property
    def meets_corner(self) -> bool:
        """In a coil's case (j,), Z lies between Q and Q′. It has a symbol, but is not among the points."""
        return len(self.case) == 1

    @cached_property
    def faces(self) -> list[Case]:
        """The face that each strand meets, or that a coil's first and last bonds do. A knot has none."""
        if self.is_coil:
            return FACES[8] * 2
        if len(self.case) in (5, 7):
            return []
        size = len(FACES[self.spheres][0])
        return [self.case[i : i + size] for i in range(0, len(self.case), size)] or FACES[5]

    @cached_property
    def centres(self) -> int:
        return self.spheres + (self.case[0] + 2 if self.is_coil else 2 * len(self.faces))

    @cached_property
    def bonds(self) -> list[Bond]:
        ring = [(i, (i + 1) % self.spheres) for i in range(self.spheres)]
        return ring + [(p, p + 1) for p in range(self.spheres, self.centres - 1, 1 if self.is_coil else 2)]

    @cached_property
    def points(self) -> list[Bond]:
        """The two centres that each point lies between."""
        if not self.faces:
            return [self.bonds[i] for i in (0, *self.case)]
        others = self.bonds[self.spheres :]
        if self.is_coil:
            last = [self.bonds[0]] if self.meets_corner else [others[self.case[1]], self.bonds[self.case[2]]]
            return [(4, 0), others[0], (4, 0), others[-1], *last]  # S, Q, S′, Q′, T, and Z if it is a point
        strands = zip(self.faces, others, strict=True)
        return [ends for face, strand in strands for ends in ((face[2], face[0]), strand)]

    @cached_property
    def first_box(self) -> Box:
        halved = 1 if len(self.faces) > 1 else None
        if self.is_coil:
            halved = 4 if not self.meets_corner and self.case[0] == 2 * self.case[1] else None
        return tuple(LOWER_HALF if i == halved else WHOLE for i in range(self.weights))

    @cached_property
    def placed(self) -> int:
        """The number of weights before the lines. The e of each is a symbol."""
        return len(self.points) + self.meets_corner

    @cached_property
    def symbols(self) -> int:
        return self.centres - 1 + self.placed + (2 if self.flat else 0)

    @cached_property
    def weights(self) -> int:
        return self.placed + len(self.lines([{}] * self.placed, 1)) + (3 if self.flat else 0)

    def lines(self, z: list[Vector], scale: int) -> list[tuple[Vector, Vector, Vector]]:
        """Return Z, A and B for each line, times `scale`. `z` has what is placed, likewise, and is even."""
        if self.faces and len(self.faces[0]) == 4:
            x2, x6 = mix((scale, x(2))), mix((scale, x(6)))
            lines = [
                (z[2 * s + 1], midpoint(x2, z[2 * s]), midpoint(x6, z[2 * s])) for s in range(len(self.faces))
            ]
            if self.meets_corner:
                return [*lines, (z[5], x2, z[4])]
            return [*lines, (z[5], midpoint(z[1], z[3]), z[4])] if self.is_coil else lines
        if self.faces:
            return [(z[2 * s + 1], mix((scale, x(j))), z[2 * s]) for s, (_, j, _) in enumerate(self.faces)]
        m = midpoint(z[B], z[C])
        lines = [(z[B], z[A], z[C]), (z[C], z[B], z[D]), (z[P], m, z[R])]
        return lines if len(self.case) == 5 else [*lines, (z[P2], m, z[R2])]

    @cached_property
    def orders(self) -> list[tuple[int, int]]:
        if self.is_coil:
            return [(1, 4)] if not self.meets_corner and self.case[1] == 0 else []
        if self.faces:
            return [
                (2 * s - 2, 2 * s) for s in range(1, len(self.faces)) if self.faces[s - 1] == self.faces[s]
            ]
        pairs = [(C, R), (R, B)]
        if len(self.case) == 7:
            pairs += [(R, R2), (R2, P), (P2, R)] + ([] if turns_back(self.case) else [(B, R2)])
        return [(i, j) for i, j in pairs if self.points[i] == self.points[j]]

    @cached_property
    def facts(self) -> dict[str, Form]:
        """The facts that do not depend on the box, times the denominator of `near`."""
        near, centres, first = self.near, range(self.centres), self.centres - 1
        joined = set(map(frozenset, self.bonds))

        def least(ends: Iterable[int], others: Iterable[int]) -> Scaled:
            """A fact with the g of a bond's two ends takes D as 2 at most."""
            has_bond = any(frozenset(pair) in joined for pair in product(ends, others))
            return min(near.numerator, near.denominator) if has_bond else near.numerator, near.denominator

        facts = {f"bond {i}": bond_fact(near, *bond) for i, bond in enumerate(self.bonds)}
        facts |= {f"gap {y} {z}": gap_fact(least([y], [z]), y, z) for y, z in combinations(centres, 2)}
        for (i, bond), y, s in product(enumerate(self.points), centres, SIGNS):
            if y not in bond:
                facts[f"side {i} {y} {s}"] = side_fact(least(bond, [y]), bond, first + i, y, SIGNS[s])
        for ((i, one), (j, two)), s, t in product(combinations(enumerate(self.points), 2), SIGNS, SIGNS):
            if not set(one) & set(two):
                symbols, signs = (first + i, first + j), (SIGNS[s], SIGNS[t])
                facts[f"pair {i} {j} {s} {t}"] = pair_fact(least(one, two), (one, two), symbols, *signs)
        return facts | {name: add((near.denominator, form)) for name, form in self.choices()}

    def choices(self) -> Iterator[tuple[str, Form]]:
        """Yield the facts that come from numbering a ring, and several strands if it has them."""
        n = self.spheres

        def d(y: int, z: int) -> Form:
            return square(minus(x(y), x(z)))

        def waists(stop: int) -> list[tuple[str, Form]]:
            return [(f"waist {i}", add((1, d(i, (i + 4) % n)), (-1, d(0, 4)))) for i in range(1, stop)]

        if self.is_coil:  # its reflections and its direction are spent on placing Z and T
            yield from waists(4)
            return
        for s, (p, q) in enumerate(self.bonds[n + 1 :], start=1):
            yield f"along {s}", add((2, dot(minus(x(n + 1), x(n)), minus(x(q), x(p)))))
        if len(self.faces) > 1 and n >= 7:
            yield from waists(n)
            yield "mirror", add((1, d(2, n - 1)), (-1, d(2, 5)))


# Leaves


class Leaf:
    """A figure in a box. Its vectors are kept times `scale`, and its forms times `unit`, as integers."""

    def __init__(self, figure: Figure, box: Box) -> None:
        self.figure = figure
        with_symbols = box[: len(figure.points)] + (box[-3:-1] if figure.flat else ())
        again = box[5][1] if figure.meets_corner else 1  # Z divides Q′ - Q, whose ends are divided already
        self.scale = scale = 2 * max(d for _, d in with_symbols) * again  # the 2 is for midpoints
        self.unit = scale**2 * figure.near.denominator

        def place(weight: int, symbol: int, start: Vector, end: Vector) -> tuple[Vector, Vector, Vector]:
            """Return Z, A and B, all times `scale`, for a weight whose e is a symbol. d divides B - A."""
            c, d = box[weight]
            step = {i: a // d for i, a in minus(end, start).items()}
            return mix((1, start), (c, step), (scale // d, {symbol: 1})), start, end

        xs = [mix((scale, x(y))) for y in range(figure.centres)]
        segments = [place(i, figure.centres - 1 + i, xs[p], xs[q]) for i, (p, q) in enumerate(figure.points)]
        if figure.meets_corner:
            segments.append(place(5, figure.centres - 1 + 5, segments[1][0], segments[3][0]))
        z = [point for point, _, _ in segments]
        segments += figure.lines(z, scale)
        if figure.flat:
            v = [minus(xs[y], xs[figure.flat[0]]) for y in figure.flat]
            f, g, h = (v[i] for i in range(1, 5) if i != figure.n)
            first = place(figure.weights - 3, figure.symbols - 2, mix((-1, f)), f)
            second = place(figure.weights - 2, figure.symbols - 1, mix((-1, g)), g)
            rest = mix((1, v[figure.n]), (-1, first[0]), (-1, second[0]))
            segments += [first, second, (rest, mix((-1, h)), h)]
        self.u: list[Vector] = []
        self.e: list[Vector] = []
        for (point, start, end), (c, d) in zip(segments, box, strict=True):
            self.u.append(minus(end, start))
            self.e.append(mix((d, minus(point, start)), (-c, self.u[-1])))
        factor = figure.near.denominator
        self.facts = {
            f"ball {i}": add((factor, square(u)), (-factor, square(e)))
            for i, (u, e) in enumerate(zip(self.u, self.e, strict=True))
        }
        for i, j in figure.orders:
            self.facts[f"order {i} {j}"] = add((factor, dot(minus(z[j], z[i]), self.u[i])))

    def less(self, multipliers: dict[str, int]) -> Terms:
        """Return -F for a sum of facts F."""
        integers(multipliers.values(), "multipliers")
        terms, fixed, factor = [], self.figure.facts, self.scale**2
        for name, multiplier in multipliers.items():
            if name in fixed:
                terms.append((-multiplier * factor, fixed[name]))
            elif name in self.facts:
                terms.append((-multiplier, self.facts[name]))
            else:
                raise Refused(f"there is no fact {name!r}")
            if multiplier < 0 and not name.startswith("bond "):
                raise Refused(f"{name!r} has a negative multiplier")
        return terms

    def less_cut(self, cut: dict[str, Any]) -> Terms:
        """Check a cut, and return -(Y + e · w)."""
        size, factor = self.figure.symbols, self.unit // self.scale
        (weight,) = integers([cut["weight"]], "weights")
        require(0 <= weight < len(self.u), f"there is no weight {weight}")
        w = dict(enumerate(integers(cut["w"], "the coefficients of w")))
        require(len(w) == size, f"w must have {size} coefficients")
        y = [(i, j, c) for i, j, c in cut["Y"]]
        integers((number for term in y for number in term), "the entries of Y")
        require(all(0 <= i < size and 0 <= j < size for i, j, _ in y), "Y names a symbol that does not exist")
        along = dot(self.u[weight], w)
        for key, sign in (("plus", 1), ("minus", -1)):
            terms = [(self.unit, y), (sign * factor, along), *self.less(cut[key])]
            require(rank_if_semidefinite(terms, size) is not None, f"its {key} form is not semidefinite")
        return [(-self.unit, y), (-factor, dot(self.e[weight], w))]

    def close(self, proof: dict[str, Any]) -> None:
        terms, size = self.less(proof["facts"]), self.figure.symbols
        for number, cut in enumerate(proof["cuts"]):
            with at(f"cut {number}"):
                terms += self.less_cut(cut)
        require(rank_if_semidefinite(terms, size) == size, "the closing form is not definite")


def flat_cases(figure: Figure, word: str) -> list[Figure]:
    centres = tuple(map(int, word[1:-1].split(",")))
    require(not figure.flat, f"{word} in the tree is within a flat case")
    require(len(set(centres)) == 5, f"{word} in the tree names a centre twice")
    require(max(centres) < figure.centres, f"{word} in the tree names a centre that does not exist")
    return [replace(figure, flat=centres, n=n) for n in range(1, 5)]


def leaves(whole: Figure, tree: str) -> Iterator[tuple[Figure, Box]]:
    """Yield the boxes of a tree from left to right. They cover the case if this runs to its end."""
    figures: Iterable[Figure] = [whole]
    if tree.startswith("+"):
        require(is_forward(whole.case), "only a forward case has subcases")
        figures = (Figure(case, whole.spheres, whole.near) for case in subcases(whole.spheres, whole.case))
    words = iter(WORD.findall(tree.removeprefix("+")))
    left: list[tuple[Figure, Box]] = [(figure, figure.first_box) for figure in figures][::-1]
    while left:
        (figure, box), word = left.pop(), next(words, "")
        require(word != "", "the tree ends before it covers the case")
        if word == ".":
            yield figure, box
        elif len(word) > 1:
            left += [(flat, box + (WHOLE,) * 3) for flat in reversed(flat_cases(figure, word))]
        else:
            i = DIGITS.find(word)
            require(0 <= i < len(box), f"{word!r} in the tree is not a weight")
            c, d = box[i]
            left += [(figure, (*box[:i], (half, 2 * d), *box[i + 1 :])) for half in (2 * c + 1, 2 * c - 1)]
    require(next(words, "") == "", "the tree goes on after it covers the case")


def describe(figure: Figure, box: Box) -> str:
    intervals = " ".join(f"[{Fraction(c - 1, d)}, {Fraction(c + 1, d)}]" for c, d in box)
    subcase = f"subcase {list(figure.case)}, " if len(figure.case) == 7 else ""
    flat = f"flat case {figure.n} of {list(figure.flat)}, " if figure.flat else ""
    return f"{subcase}{flat}box {intervals}"


# Files


@dataclass(frozen=True)
class Ledger:
    theorem: str
    spheres: int
    near: Fraction
    pieces: dict[Case, tuple[str, str]]  # the name and the tree of each case


def read_ledger(path: Path) -> Ledger:
    """Return a ledger whose trees cover every case of its claim."""
    heading, *lines = map(json.loads, path.read_text(encoding="utf-8").splitlines() or ["{}"])
    if (heading["format"], heading["method"]) != (1, 1):
        raise Unreadable("only format 1 and method 1 are known")
    claim, distance = heading["claim"], heading["distance"]
    numbers = [heading["spheres"], heading["pieces"], heading.get("strands", 1)]
    spheres, count, strands = integers(numbers, "the numbers of spheres, pieces and strands")
    if not isinstance(distance, str) or not re.fullmatch(r"[0-9]+(\.[0-9]+)?", distance):
        raise Unreadable("the distance must be a decimal in quotes")
    require(claim in ("coil", "knot", "ring"), "the claim must be coil, knot or ring")
    require(claim == "coil" or "coil" not in heading, "only the claim coil has the key coil")
    require(claim != "coil" or "strands" not in heading, "a coil has no key strands")
    require(strands == 1 or (claim == "ring" and strands in (2, 3)), "only a ring has strands, and at most 3")
    greatest, most = ("2.4", 5) if strands == 1 and claim != "coil" else ("2", 9)
    is_covered = Fraction(9, 5) <= Fraction(distance) <= Fraction(greatest)
    require(is_covered, f"the argument needs a distance from 1.8 to {greatest}")
    require(spheres >= 3, "a ring has at least 3 spheres")
    cases: Iterable[Case] = knot_cases(spheres)
    theorem = f"given Denne's theorem, no necklace of {spheres} spheres is knotted"
    if claim == "ring":
        require(spheres <= most, f"the argument needs a ring of at most {most} spheres")
        cases = ring_cases(spheres, strands)
        theorem = f"a ring of {spheres} spheres can be split off from the rest of its necklace"
    if strands > 1:
        theorem = f"no {strands} strands pass through a ring of {spheres} spheres"
    if claim == "coil":
        (longest,) = integers([heading["coil"]], "the lengths of coils")
        require(spheres == 8, "a coil needs a ring of 8 spheres")
        require(2 <= longest <= 5, "the argument needs a coil's length from 2 to 5")
        cases = coil_cases(longest)
        theorem = f"a ring of 8 spheres has no coil of length {longest} or less"
    given = {}
    for number, line in enumerate(lines, start=2):
        with at(f"line {number}"):
            case = integers(line["case"], "the bonds of a case")
            require(case not in given, f"case {list(case)} has a second piece")
            given[case] = (f"piece {line['piece']}, case {list(case)}", line["tree"])
    near, pieces = Fraction(distance) ** 2 / 4, {}
    for case in cases:
        require(case in given, f"case {list(case)} has no piece")
        pieces[case] = given.pop(case)
    for name, _ in given.values():
        raise Refused(f"{name}: not a case of the list")
    require(count == len(pieces), f"the heading has {count} pieces, and the list {len(pieces)}")
    for case, (name, tree) in pieces.items():
        with at(name):
            list(leaves(Figure(case, spheres, near), tree))
    which = "centres that no bond joins" if near > 1 else "centres"
    return Ledger(f"{theorem}, if {which} are at least {distance} apart", spheres, near, pieces)


def check_multipliers(ledger: Ledger, path: Path) -> Case:
    """Check that a file closes every leaf of a piece, and return that piece's case."""
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        case = integers(json.loads(next(lines, "{}"))["case"], "the bonds of a case")
        require(case in ledger.pieces, f"case {list(case)} is not in the ledger")
        name, tree = ledger.pieces[case]
        with at(name):
            for figure, box in leaves(Figure(case, ledger.spheres, ledger.near), tree):
                with at(describe(figure, box)):
                    line = next(lines, "")
                    require(line != "", "the file ends before this leaf")
                    Leaf(figure, box).close(json.loads(line))
            require(next(lines, "") == "", "the file has more lines than the tree has leaves")
    return case


def judge(path: Path, multipliers: list[Path], whole: bool = False) -> str:
    """Check all that is given, and say what it shows."""
    with at(path):
        ledger = read_ledger(path)
    checked = set()
    for given in multipliers:
        with at(given):
            files = sorted(given.glob("piece-*.jsonl.gz")) if given.is_dir() else [given]
        for file in files:
            with at(file):
                checked.add(check_multipliers(ledger, file))
    done = f"the multipliers of {len(checked)} of {len(ledger.pieces)} pieces were checked"
    if checked == set(ledger.pieces):
        return f"proved: {ledger.theorem} (the trees cover the cases, and {done})"
    require(not whole, f"only {done}")
    return f"not a whole proof: the trees cover the cases, and {done}"


def main(argv: list[str]) -> int:
    whole, argv = "--whole" in argv, [word for word in argv if word != "--whole"]
    if not argv or argv[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if argv else 2
    try:
        print(judge(Path(argv[0]), [Path(name) for name in argv[1:]], whole))
    except Refused as error:
        print(f"not proved: {error}")
        return 1
    except Unreadable as error:
        print(f"cannot be read: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted: nothing is shown", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
