"""A second checker for pearl necklaces: one file, the standard library, exact arithmetic, geometry only.

    python referee.py [--least-angle A] [--cavity D] [--tube D] [--height H] FILE...

A file has one centre a line: x, y, z, separated by spaces, tabs or commas. The spheres have radius 1.
An empty line parts the rings of a link. Under the comment "# x y z r", each line ends with its ball's radius.
Under "# bond ratio R", with R from 0.7 to 1.4, bonds are 2R long, and neighbours need not touch.
Exit status: 0 if every file is proved, 1 if one is not, 2 if one cannot be read.

"Proved" means: with m the least radius, within 1e-4 m of the given points there are centres at which
neighbours in a ring touch exactly, and no two balls overlap. Edges between those centres that share no end
are then at least sqrt(2) m apart, so they tie the same knot or link as the given points. Which that is,
this file does not look at. With a bond ratio, those edges are at least 0.28 apart. With an option, the
exact centres meet that condition too: the bonds at each enclose at least A degrees, or the whole spheres lie
in some ball, in some cylinder along z, or between some two planes across z.

The spacing of two balls with radii r and s, and centres d apart, is sqrt((d^2 - (r - s)^2) / rs). It is 2
where they touch, and d for unit spheres. The clearance is the least spacing of non-neighbours, less 2.

`off_lattice` and `on_lattice` each build polygons with exact bonds, and `check` measures them.
Every number is a fraction or an integer. The only approximation is `root`, whose error is accounted for.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, combinations, groupby, pairwise
from math import factorial, isqrt
from pathlib import Path

Point = tuple[Fraction, ...]
Rings = list[range]  # the numbers of each ring's balls
Built = tuple[list[Point], Fraction]  # exact centres to within SLACK, and a bound on their clearance
Sizes = dict[str, Fraction]  # by the option's name

GRID = 10**30  # square roots and centres are rounded to multiples of 1 / GRID
SLACK = Fraction(1, 10**20)  # far more than those roundings can move a centre
MAX_DISTANCE = Fraction(1, 10**4)
MAX_BOND_ERROR = 9 * MAX_DISTANCE  # in a squared spacing; no exact necklace is near enough beyond it
MAX_SITE = 10**9  # the error of `root`, times a site, stays below SLACK
PI_ABOVE = Fraction(314159265358979323846264338328, 10**29)
AXES = {"cavity": (0, 1, 2), "tube": (0, 1), "height": (2,)}
ONE, ORIGIN = Fraction(1), (Fraction(0),) * 3
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")


def add(p: Point, q: Point) -> Point:
    return tuple(a + b for a, b in zip(p, q, strict=True))


def sub(p: Point, q: Point) -> Point:
    return tuple(a - b for a, b in zip(p, q, strict=True))


def times(factor: Fraction, p: Point) -> Point:
    return tuple(factor * a for a in p)


def cross(p: Point, q: Point) -> Point:
    return (p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0])


def dot(p: Point, q: Point) -> Fraction:
    return p[0] * q[0] + p[1] * q[1] + p[2] * q[2]


def square(p: Point) -> Fraction:
    return p[0] ** 2 + p[1] ** 2 + p[2] ** 2


def root(value: Fraction) -> Fraction:
    """Return r with r <= sqrt(value) < r + 1 / GRID."""
    return Fraction(isqrt(value.numerator * GRID**2 // value.denominator), GRID)


def bonds(rings: Rings) -> list[tuple[int, int]]:
    return [(ring[k - 1], ring[k]) for ring in rings for k in range(len(ring))]


def gaps(points: list[Point], rings: Rings) -> Iterator[tuple[int, int, int]]:
    """Round the points to the grid. Yield (squared distance in its units, i, j) for non-neighbours."""
    whole = [[round(a * GRID) for a in p] for p in points]
    bonded = {(min(bond), max(bond)) for bond in bonds(rings)}
    for (i, (x, y, z)), (j, (u, v, w)) in combinations(enumerate(whole), 2):
        if (i, j) not in bonded:
            yield (x - u) ** 2 + (y - v) ** 2 + (z - w) ** 2, i, j


def spacing_square(distance_square: Fraction, r: Fraction, s: Fraction) -> Fraction:
    return max(distance_square - (r - s) ** 2, Fraction(0)) / (r * s)


def least_spacing(points: list[Point], rings: Rings, radii: list[Fraction], slack: Fraction) -> Fraction:
    """Bound from below the spacing of non-neighbours that are within `slack` of these points on the grid."""
    pairs = [min(gaps(points, rings))] if len(set(radii)) == 1 else gaps(points, rings)
    apart = ((max(Fraction(isqrt(gap), GRID) - 2 * slack, Fraction(0)), i, j) for gap, i, j in pairs)
    return root(min(spacing_square(d * d, radii[i], radii[j]) for d, i, j in apart))


def rational_direction(edge: Point) -> Point:
    """Return a rational vector of length exactly 1 that points almost along `edge`, which is not zero.

    For any u and v, (2u)^2 + (2v)^2 + (1 - u^2 - v^2)^2 = (1 + u^2 + v^2)^2: stereographic projection.
    """
    x, y, z = edge
    u, v = (Fraction(round(a / (root(square(edge)) + abs(z)) * 2**60), 2**60) for a in (x, y))
    height = 1 - u * u - v * v
    return times(1 / (1 + u * u + v * v), (2 * u, 2 * v, height if z >= 0 else -height))


def closed_ring(points: list[Point], radii: list[Fraction]) -> list[Point]:
    """Return the centres (within SLACK) of one ring whose neighbours touch exactly, or none.

    Walk along rational bonds up to the last centre but one, B. Let G lead from B to the first centre, and W
    be at right angles to G. The point B + k G + t W is q from B and p from the first centre when
    2 k G.G = G.G + q^2 - p^2 and t^2 W.W + k^2 G.G = q^2.
    """

    def flatness(i: int) -> Fraction:  # 0 where the corner before centre i has 60 degrees
        p, q = radii[i] + radii[i - 1], radii[i - 1] + radii[i - 2]
        return abs((square(sub(points[i], points[i - 2])) - p * p - q * q) / (p * q) + 1)

    start = min(range(len(points)), key=flatness)
    given, r = points[start:] + points[:start], radii[start:] + radii[:start]
    chain = [given[0]]
    for i in range(len(given) - 2):
        chain.append(add(chain[-1], times(r[i] + r[i + 1], rational_direction(sub(given[i + 1], given[i])))))
    gap, p, q = sub(chain[0], chain[-1]), r[-1] + r[0], r[-1] + r[-2]
    side = cross(gap, cross(sub(given[-1], given[0]), sub(given[0], given[-2])))
    if not any(side):
        return []
    side = times(1 / max(map(abs, side)), side)  # so `root` misplaces the last centre by under 2 / GRID
    along = (square(gap) + q * q - p * p) / (2 * square(gap))
    height = q * q - along * along * square(gap)
    if height < 0:
        return []
    chain.append(add(add(chain[-1], times(along, gap)), times(root(height / square(side)), side)))
    centres = [tuple(Fraction(round(a * GRID), GRID) for a in centre) for centre in chain]
    return centres[-start:] + centres[:-start]


def off_lattice(
    points: list[Point], rings: Rings, radii: list[Fraction], ratio: Fraction = ONE
) -> Iterator[Built]:
    """Yield the necklace in which each ring is closed by itself."""
    closed = [closed_ring([points[i] for i in ring], [radii[i] * ratio for i in ring]) for ring in rings]
    if all(closed):
        centres = [centre for ring in closed for centre in ring]
        yield centres, least_spacing(centres, rings, radii, SLACK) - 2


def on_lattice(
    points: list[Point], rings: Rings, radii: list[Fraction], ratio: Fraction = ONE
) -> Iterator[Built]:
    """Yield cubic, FCC and BCC polygons of unit spheres along the axes, which may touch exactly.

    Integer sites whose bonds all have squared length b have bonds of 2 when scaled by sqrt(4 / b).
    """
    if set(radii) != {1} or ratio != 1:
        return
    for bond in (1, 2, 3):
        scale = root(Fraction(4, bond))
        sites = [tuple(Fraction(round(a / scale)) for a in sub(p, points[0])) for p in points]
        steps = {square(sub(sites[i], sites[j])) for i, j in bonds(rings)}
        if steps == {bond} and max(map(square, sites)) < MAX_SITE**2:
            centres = [add(points[0], times(scale, site)) for site in sites]
            yield centres, 2 * root(Fraction(min(gaps(sites, rings))[0], bond * GRID**2)) - 2


def in_least_radii(rows: list[Point]) -> tuple[list[Point], list[Fraction], Fraction]:
    """Return the centres and the radii, both divided by the least radius, and that radius."""
    radii = [row[3] if len(row) == 4 else Fraction(1) for row in rows]
    least = min(radii)
    return [times(1 / least, row[:3]) for row in rows], [r / least for r in radii], least


def worst_bond(points: list[Point], pairs: list[tuple[int, int]], radii: list[Fraction]) -> Fraction:
    """Return how far the squared spacing of any of these pairs is from 4."""
    return max(
        abs(spacing_square(square(sub(points[i], points[j])), radii[i], radii[j]) - 4) for i, j in pairs
    )


def cosine_below(degrees: Fraction) -> Fraction:
    """Bound from below the cosine of an angle under 180 degrees, which falls as the angle grows.

    The series is cut after a negative term, and from there on its terms shrink.
    """
    x = Fraction(-(-degrees * PI_ABOVE * GRID // 180), GRID)
    return sum((Fraction((-1) ** k, factorial(2 * k)) * x ** (2 * k) for k in range(26)), Fraction(0)) - SLACK


def middle_of(points: list[Point]) -> Point:
    """Return the centre of the smallest ball round the points. It is only a guess: nothing rests on it."""

    def through(held: tuple[Point, ...]) -> Point:  # the nearest centre of a sphere through them all
        centre, directions = held[0], list[Point]()
        for point in held[1:]:
            edge = new = sub(point, held[0])
            for old in directions:
                new = sub(new, times(dot(new, old) / square(old), old))
            if any(new):
                step = (square(sub(point, centre)) - square(sub(held[0], centre))) / (2 * dot(edge, new))
                centre, directions = add(centre, times(step, new)), [*directions, new]
        return centre

    held: tuple[Point, ...] = (points[0],)
    centre = points[0]
    for _ in range(100):
        far = max(points, key=lambda point: square(sub(point, centre)))
        if square(sub(far, centre)) <= square(sub(held[0], centre)):
            break
        sets = [(far, *rest) for size in (1, 2, 3) for rest in combinations(held, size)]
        reaches = [max(square(sub(p, c)) for p in (far, *held)) for c in map(through, sets)]
        held = sets[reaches.index(min(reaches))]
        centre = through(held)
    return centre


def meets(centres: list[Point], rings: Rings, ratio: Fraction, name: str, size: Fraction) -> bool:
    """Whether every necklace with exact bonds that is within SLACK of these centres meets the condition.

    Bonds of length b that enclose the angle t have their far ends at the squared distance 2 b^2 (1 - cos t).
    """
    if name == "least-angle":
        least = root(min(square(sub(centres[r[k - 2]], centres[r[k]])) for r in rings for k in range(len(r))))
        return least > 2 * SLACK and (least - 2 * SLACK) ** 2 >= 8 * ratio**2 * (1 - cosine_below(size))
    shadows = [tuple(a * (axis in AXES[name]) for axis, a in enumerate(centre)) for centre in centres]
    reach = min(max(square(sub(p, middle)) for p in shadows) for middle in (ORIGIN, middle_of(shadows)))
    return root(reach) + 2 * SLACK <= size / 2 - 1


def layers_fit(points: list[Point], rings: Rings, height: Fraction) -> bool:
    """Whether the lattice polygon that `on_lattice` builds fits the height, in whole numbers."""
    step = sub(points[rings[0][1]], points[rings[0][0]])
    bond = sum(abs(a) > Fraction(1, 2) for a in step)
    levels = [round((p[2] - points[0][2]) / root(Fraction(4, bond))) for p in points]
    return height >= 2 and Fraction(4 * (max(levels) - min(levels)) ** 2, bond) <= (height - 2) ** 2


def check(
    rows: list[Point], rings: Rings | None = None, ratio: Fraction = ONE, sizes: Sizes | None = None
) -> tuple[Fraction, Fraction] | None:
    """Return a lower bound on the clearance and an upper bound on the distance, or None if not proved."""
    rings = rings or [range(len(rows))]
    points, radii, least = in_least_radii(rows)
    bond_error = worst_bond(points, bonds(rings), [r * ratio for r in radii])
    overlap = 4 - least_spacing(points, rings, radii, Fraction(0)) ** 2
    # Not needed for the theorem: do not repair wrong bonds, or an overlap that rounding cannot explain.
    if bond_error > MAX_BOND_ERROR or overlap > Fraction(4, 10**10) + 4 * bond_error:
        return None
    for construction in (on_lattice, off_lattice):
        for centres, clearance in construction(points, rings, radii, ratio):
            distance = max(root(square(sub(c, p))) for c, p in zip(centres, points, strict=True)) + 2 * SLACK
            if (
                clearance >= 0
                and distance <= MAX_DISTANCE
                and all(
                    layers_fit(points, rings, size)
                    if name == "height" and construction is on_lattice
                    else meets(centres, rings, ratio, name, size)
                    for name, size in (sizes or {}).items()
                )
            ):
                return clearance, distance * least
    return None


def words_of(line: str) -> list[str]:
    return line.partition("#")[0].replace(",", " ").split()


def read(text: str) -> list[Point]:
    """Return the decimals of a file as rows of exact fractions. Empty lines and # comments are skipped."""
    rows: list[Point] = []
    columns = ["x", "y", "z"]
    for number, line in enumerate(text.splitlines(), start=1):
        if not rows and line.split() == ["#", "x", "y", "z", "r"]:
            columns = line.split()[1:]
        if not (words := words_of(line)):
            continue
        if len(words) != len(columns) or not all(NUMBER.fullmatch(word) for word in words):
            raise ValueError(f"line {number} is not the numbers {' '.join(columns)}")
        rows.append(tuple(Fraction(word) for word in words))
        if len(words) == 4 and rows[-1][3] <= 0:
            raise ValueError(f"line {number} has a radius that is not positive")
    if len(rows) < 4:
        raise ValueError(f"at least 4 centres are needed, not {len(rows)}")
    return rows


def read_ratio(text: str) -> Fraction:
    """Return the bond ratio that a comment states, or 1."""
    stated = re.findall(r"(?im)^\s*#\s*bond[ _-]ratio\b(.*)", text)
    if not stated:
        return ONE
    word = stated[0].strip()
    if len(stated) > 1 or not (
        NUMBER.fullmatch(word) and Fraction(7, 10) <= Fraction(word) <= Fraction(7, 5)
    ):
        raise ValueError("the bond ratio must be stated once, as a number from 0.7 to 1.4")
    return Fraction(word)


def read_rings(text: str) -> Rings:
    """Return the rings that empty lines part. Unless every part closes, those lines mean nothing."""
    points, radii, _ = in_least_radii(read(text))
    parts = groupby(text.splitlines(), lambda line: bool(line.strip()))
    sizes = [size for _, lines in parts if (size := sum(bool(words_of(line)) for line in lines))]
    rings = [range(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    closing = [(ring[0], ring[-1]) for ring in rings]
    if (
        min(sizes) >= 3
        and worst_bond(points, closing, [r * read_ratio(text) for r in radii]) <= MAX_BOND_ERROR
    ):
        return rings
    return [range(len(points))]


def decimals(units: int) -> str:
    return f"{units // 10**15}.{units % 10**15:015}"


def judge(name: str, sizes: Sizes | None = None) -> int:
    try:
        text = Path(name).read_text(encoding="utf-8-sig")
        rows, rings, ratio = read(text), read_rings(text), read_ratio(text)
        if len(rows[0]) == 4 and (ratio != 1 or sizes):
            raise ValueError("a bond ratio and the conditions are for equal spheres, and these have radii")
    except (OSError, ValueError) as error:
        print(f"{name}: cannot be read: {error}", file=sys.stderr)
        return 2
    bounds = check(rows, rings, ratio, sizes)
    if bounds is None:
        print(f"{name}: not proved")
        return 1
    clearance, distance = decimals(int(bounds[0] * 10**15)), decimals(int(bounds[1] * 10**15) + 1)
    what = f"{len(rows)} {'spheres' if len(rows[0]) == 3 else 'balls'}"
    if len(rings) > 1:
        what += f" in rings of {' + '.join(str(len(ring)) for ring in rings)}"
    if len(rows[0]) == 4:
        inversive = decimals(int(((2 + bounds[0]) ** 2 / 2 - 1) * 10**15))
        what += f" with their own radii (not a pearl necklace), inversive distance at least {inversive}"
    for option, size in (({} if ratio == 1 else {"bond-ratio": ratio}) | (sizes or {})).items():
        what += f", {option.replace('-', ' ')} {float(size)}"
    print(f"{name}: proved: {what}, clearance at least {clearance}, within {distance}")
    return 0


def size_of(word: str) -> Fraction:
    if not NUMBER.fullmatch(word) or Fraction(word) <= 0:
        raise argparse.ArgumentTypeError(f"{word!r} is not a number above 0")
    return Fraction(word)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    for name in ("least-angle", *AXES):
        parser.add_argument(f"--{name}", dest=name, type=size_of, metavar="SIZE")
    given = vars(parser.parse_intermixed_args())
    files, sizes = given.pop("files"), {name: size for name, size in given.items() if size}
    if sizes.get("least-angle", 0) >= 180:
        parser.error("the least angle must be under 180 degrees")
    return max([judge(name, sizes) for name in files])


if __name__ == "__main__":
    sys.exit(main())
