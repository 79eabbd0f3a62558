"""The cases: the ways in which a knotted necklace, or a threaded ring, must put its bonds in line."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from flint import fmpq

Bond = tuple[int, int]  # its two centres
# A sum of multiples of places, which are the centres and then the point of each weight.
Place = tuple[tuple[int | fmpq, int], ...]
A, C, B, D, BACK, FRONT, NEXT_BACK, NEXT_FRONT = range(8)  # the points of a knot's case
POINT_NAMES = ("a", "c", "b", "d", "R", "P", "R'", "P'")
THREADED_RING = 5  # a smaller ring is made of corners, which nothing meets
MOST_STRANDS, WIDEST_RING = 3, 9  # of a claim on several strands
WAIST, WAISTED_RING = (0, 4), 7  # the shortest diagonal of its kind, in a ring of so many or more
PARALLELOGRAM = 0, 2, 4, 6  # the face of the midpoints of this quadrilateral's sides; others are triangles
COILED_RING, COILS = 8, range(2, 6)  # the spheres and the lengths of a claim on coils
FLAT_CENTRES = 5  # so many are affinely dependent in three dimensions


class Segment(NamedTuple):
    """What a weight is the weight of. Unless its point is given, that has a symbol of its own."""

    label: str
    start: Place
    end: Place
    point: Place | None = None


class Choice(NamedTuple):
    """Centres are numbered so that the squared distances of some pairs add up to no less than the others'."""

    name: str
    longer: tuple[Bond, ...]
    shorter: tuple[Bond, ...]


@dataclass(frozen=True)
class Case:
    """Points between two centres, and points that lie between others. The first segments are the former's."""

    name: tuple[int, ...]
    centres: int
    bonds: tuple[Bond, ...]
    points: tuple[Bond, ...]  # the two centres that each lies between
    segments: tuple[Segment, ...]
    orders: tuple[tuple[int, int], ...] = ()  # points of one bond, the earlier first
    is_flat: bool = False
    choices: tuple[Choice, ...] = ()
    halved: tuple[int, ...] = ()  # the weights that the numbering puts in [0, 1/2]
    strands: tuple[Bond, ...] = ()  # bonds of other rings that nothing ties to each other, if several

    @property
    def weights(self) -> int:
        return len(self.segments)

    @property
    def lines(self) -> list[int]:
        """The weights that have no symbol."""
        return [weight for weight, segment in enumerate(self.segments) if segment.point is not None]

    @property
    def symbols(self) -> int:
        return self.centres - 1 + self.weights - len(self.lines)


def knot_cases(spheres: int) -> list[Case]:
    """Return the list: a knotted necklace meets a far case, or a forward one and one of its subcases."""
    names = []
    for c, b, d in combinations(range(2, spheres - 1), 3):
        if b - c < 2 or d - b < 2:
            continue
        for back, front in product(range(c, b + 1), range(spheres)):
            name = c, b, d, back, front
            reverse = d - b, d - c, d, d - back, (d - front) % spheres
            is_far = not c - 1 <= front <= b + 1
            if _apart(back, front, spheres) and (name <= reverse if is_far else back < front):
                names.append(name)
    return [knot_case(spheres, name) for name in names]


def subcases(case: Case) -> list[Case]:
    """Return the ways in which the next firm crossing can follow a forward one. Other cases have none."""
    if len(case.name) != FRONT or case.is_flat:
        return []
    c, b, _, back, front = case.name
    if not back < front <= b + 1:
        return []
    return [
        knot_case(case.centres, (*case.name, next_back, next_front))
        for next_back, next_front in product(range(back, front + 1), range(case.centres))
        if _apart(next_back, next_front, case.centres)
        and not back < next_front < next_back
        and {next_back, next_front} != {back, front}
        and (next_back >= b or c - 1 <= next_front <= back)
    ]


def knot_case(spheres: int, name: tuple[int, ...]) -> Case:
    """Return the case or subcase with c, b, d and each crossing's back and front on these bonds."""
    bonds, on = _ring(spheres), (0, *name)

    def line(point: int, start: Sequence[int], end: int) -> Segment:
        origin = POINT_NAMES[start[0]] if len(start) == 1 else "m"
        label = f"{POINT_NAMES[point]} from {origin} to {POINT_NAMES[end]}"
        mean = tuple((fmpq(1, len(start)), spheres + each) for each in start)
        return Segment(label, mean, _place(spheres + end), _place(spheres + point))

    segments = [_on_bond(point, bonds, bond) for point, bond in zip(POINT_NAMES, on, strict=False)]
    segments += [line(B, [A], C), line(C, [B], D), line(FRONT, [B, C], BACK)]
    orders = [(C, BACK), (BACK, B)]
    if len(on) > NEXT_FRONT:
        segments.append(line(NEXT_FRONT, [B, C], NEXT_BACK))
        orders += [(BACK, NEXT_BACK), (NEXT_BACK, FRONT), (NEXT_FRONT, BACK)]
        if not on[C] - 1 <= on[NEXT_FRONT] <= on[BACK]:
            orders.append((B, NEXT_BACK))
    shared = tuple((first, second) for first, second in orders if on[first] == on[second])
    return Case(name, spheres, bonds, tuple(bonds[bond] for bond in on), tuple(segments), shared)


def ring_cases(spheres: int, strands: int = 1) -> list[Case]:
    """Return the ways in which so many bonds of other rings can each meet a face of the ring."""
    if not 1 <= strands <= MOST_STRANDS or spheres > most_spheres(strands):
        raise ValueError(f"the argument does not cover a ring of {spheres} with {strands} strands")
    fan = [(0, centre, centre + 2) for centre in range(2, spheres - 2, 2)]
    faces = [PARALLELOGRAM] if len(fan) == 2 else fan
    return [ring_case(spheres, each) for each in combinations_with_replacement(faces, strands)]


def most_spheres(strands: int) -> int:
    return THREADED_RING if strands == 1 else WIDEST_RING


def ring_case(spheres: int, faces: Sequence[Sequence[int]]) -> Case:
    """Return the case in which a strand meets each of these faces."""
    centres = spheres + 2 * len(faces)
    bonds = (*_ring(spheres), *((end, end + 1) for end in range(spheres, centres, 2)))
    points, segments, lines = _in_faces(centres, bonds, zip(faces, range(spheres, len(bonds)), strict=True))
    case = Case((), centres, bonds, tuple(points), (*segments, *lines))
    if len(faces) == 1:
        return case
    return replace(
        case,
        name=tuple(centre for face in faces for centre in face),
        orders=tuple((2 * i, 2 * i + 2) for i in range(len(faces) - 1) if faces[i] == faces[i + 1]),
        choices=tuple(_choices(spheres, centres)),
        halved=(1,),
        strands=bonds[spheres:],
    )


def coil_cases(spheres: int, longest: int) -> list[Case]:
    """Return the ways in which a path can pass twice through the ring, and round it between."""
    if spheres != COILED_RING or longest not in COILS:
        raise ValueError(f"the argument does not cover a ring of {spheres} with a coil of {longest}")
    names: list[tuple[int, ...]] = []
    for length in range(COILS[0], longest + 1):
        names += [(length,), *product([length], range(length // 2 + 1), (0, 1))]
    return list(map(_coil_case, names))


def _coil_case(name: tuple[int, ...]) -> Case:
    """At Z the segment QQ' meets the corner at x₁, or a bond of the ring meets the fan of the path."""
    first, (length, *met) = COILED_RING, name
    centres = first + length + 2
    bonds = (*_ring(first), *((end, end + 1) for end in range(first, centres - 1)))
    crossings = (PARALLELOGRAM, first), (PARALLELOGRAM, first + length)
    points, segments, lines = _in_faces(centres, bonds, crossings)
    q, next_q, t, z = 1, 3, 4, 5
    places = [_place(centres + weight) for weight in range(z + 1)]
    if met:
        fanned, bond = met
        points += [bonds[first + fanned], bonds[bond]]
        segments += [_on_bond("T", bonds, first + fanned), _on_bond("Z", bonds, bond)]
        middle = tuple((fmpq(1, 2), centres + point) for point in (q, next_q))
        lines.append(Segment("Z from M to T", middle, places[t], places[z]))
    else:
        points.append(bonds[0])
        segments += [_on_bond("T", bonds, 0), Segment("Z from Q to Q'", places[q], places[next_q])]
        lines.append(Segment("Z from x2 to T", _place(2), places[t], places[z]))
    return Case(
        name,
        centres,
        bonds,
        tuple(points),
        (*segments, *lines),
        orders=((q, t),) if met and fanned == 0 else (),
        choices=tuple(_waists(first)),
        halved=(t,) if met and 2 * fanned == length else (),
    )


def _in_faces(
    centres: int, bonds: Sequence[Bond], crossings: Iterable[tuple[Sequence[int], int]]
) -> tuple[list[Bond], list[Segment], list[Segment]]:
    """Return the points, their segments and the lines that put Q of each bond in its face, by way of S."""
    points: list[Bond] = []
    segments, lines = [], []
    for strand, ((first, middle, last, *opposite), bond) in enumerate(crossings):
        mark, side = "'" * strand, centres + len(points)
        points += [(last, first), bonds[bond]]
        segments += [
            Segment(f"S{mark} from x{last} to x{first}", _place(last), _place(first)),
            _on_bond(f"Q{mark}", bonds, bond),
        ]
        label, start, end = f"Q{mark} from x{middle} to S{mark}", _place(middle), _place(side)
        if opposite:
            label = f"Q{mark} from (x{middle} + S{mark})/2 to (x{opposite[0]} + S{mark})/2"
            start, end = (((fmpq(1, 2), each), (fmpq(1, 2), side)) for each in (middle, *opposite))
        lines.append(Segment(label, start, end, _place(side + 1)))
    return points, segments, lines


def _choices(spheres: int, centres: int) -> Iterator[Choice]:
    """The numbering points all strands the same way, and puts the waist of a wide ring at x₀x₄."""
    first = spheres
    for strand, end in enumerate(range(first + 2, centres, 2), 1):
        across, along = ((first, end + 1), (first + 1, end)), ((first, end), (first + 1, end + 1))
        yield Choice(f"along {strand}", across, along)
    if spheres >= WAISTED_RING:
        yield from _waists(spheres)
        yield Choice("mirror", ((2, spheres - 1),), ((2, 5),))


def _waists(spheres: int) -> Iterator[Choice]:
    for centre in range(1, 4 if spheres == 8 else spheres):  # in a ring of 8 the others repeat these
        yield Choice(f"waist {centre}", ((centre, (centre + 4) % spheres),), (WAIST,))


def flat_cases(case: Case, centres: Sequence[int]) -> list[Case]:
    """Return the four ways in which the vectors from the first of five centres to the rest are dependent."""
    origin, *ends = centres
    flat = []
    for dependent in ends:
        first, second, third = (
            Segment(
                f"x{end} in x{dependent}, from x{origin}", ((1, origin), (-1, end)), ((-1, origin), (1, end))
            )
            for end in ends
            if end != dependent
        )
        new = case.centres + case.weights
        rest = ((1, dependent), (-1, origin), (-1, new), (-1, new + 1))
        segments = (*case.segments, first, second, third._replace(point=rest))
        flat.append(replace(case, segments=segments, is_flat=True))
    return flat


def _place(number: int) -> Place:
    return ((1, number),)


def _on_bond(point: str, bonds: Sequence[Bond], bond: int) -> Segment:
    return Segment(f"{point} on bond {bond}", _place(bonds[bond][0]), _place(bonds[bond][1]))


def _ring(spheres: int) -> tuple[Bond, ...]:
    return tuple((centre, (centre + 1) % spheres) for centre in range(spheres))


def _apart(bond: int, other: int, spheres: int) -> bool:
    return 2 <= (bond - other) % spheres <= spheres - 2
