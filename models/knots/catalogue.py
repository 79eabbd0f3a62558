"""The primes that have names: KnotInfo's knots to 13 crossings, LinkInfo's links to 11, and torus ones.

`catalogue.tsv`, `aliases.tsv` and `links.tsv` are extracts, written by `models.knots.build_catalogue`. An
alias is a DT name to 10 crossings, or a Conway notation that we cannot draw. Each file is read on first use.
"""

import math
import re
import zlib
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Real
from pathlib import Path
from typing import cast

import regina

from models.errors import InputError
from models.knots.bracket import Bracket, bracket, mirrored
from models.knots.codes import braid_diagram
from models.knots.diagram import MAX_CROSSINGS, Diagram
from models.knots.extract import extract

TABLE = Path(__file__).with_name("catalogue.tsv")
ALIASES = TABLE.with_name("aliases.tsv")
LINKS = TABLE.with_name("links.tsv")
TABLE_CROSSINGS, LINK_CROSSINGS = 13, 11
# KnotInfo draws each of these with right-handed crossings.
TORUS_NAMES = {
    (2, 3): "3_1",
    (2, 5): "5_1",
    (2, 7): "7_1",
    (3, 4): "8_19",
    (2, 9): "9_1",
    (3, 5): "10_124",
    (2, 11): "11a_367",
    (2, 13): "13a_4878",
}
# The right-handed torus links in LinkInfo, which draws some of them in the other hand.
TORUS_LINKS = {
    (2, 2): "L2a1",
    (2, 4): "L4a1",
    (2, 6): "mL6a3",
    (3, 3): "mL6n1",
    (2, 8): "mL8a14",
    (2, 10): "mL10a118",
}
REPEATED_LINKS = {"L11n437": "mL11n432"}  # LinkInfo lists this link twice; the extract keeps the first
FIRST_NON_ALTERNATING = {8: 19, 9: 42, 10: 124}  # from 11 crossings on, the name has an a or an n
_NAME = re.compile(r"(\d+)([an]?)_?(\d+)")


@dataclass(frozen=True, order=True)
class Prime:
    """A named prime knot or link in one hand. Primes sort in the order in which a sum lists them."""

    crossings: int
    family: str  # "a" or "n" as in the table's name, "" to 10 crossings, "T" beyond the table
    number: int  # within the family; p for a torus knot beyond the table
    mirrored: bool
    table_name: str
    amphichiral: bool
    invertible: bool
    sticks: int  # a proved lower bound on the stick number of a knot; 0 for a link
    ropelength: float | None
    torus: tuple[int, int] | None
    components: int = 1
    volume: float | None = None  # 0 unless hyperbolic; only KnotInfo's knots have this and the arc index
    arc_index: int | None = None

    @property
    def name(self) -> str:
        return "m" * self.mirrored + self.table_name

    @property
    def alternating(self) -> bool:
        if self.torus:
            return self.torus[0] == 2
        if self.components > 1:
            return self.family == "a"
        return self.family != "n" and self.number < FIRST_NON_ALTERNATING.get(self.crossings, math.inf)

    @property
    def diagram(self) -> Diagram:
        return _diagram(self)

    def mirror(self) -> "Prime":
        if self.amphichiral:
            return self
        return replace(self, mirrored=not self.mirrored, torus=self.torus and (self.torus[0], -self.torus[1]))


def prime_names(min_crossings: int = 3, max_crossings: int = TABLE_CROSSINGS) -> list[str]:
    """Return KnotInfo's names of the prime knots in a range of crossing numbers, in table order."""
    return _names(TABLE, min_crossings, max_crossings)


def table_prime(name: str) -> Prime | None:
    """Return the prime with this exact KnotInfo name, if there is one."""
    if not (row := extract(TABLE).row(name)):
        return None
    _, symmetry, sticks, ropelength, volume, arc_index, _ = row
    return Prime(
        *_split(name),
        mirrored=False,
        table_name=name,
        amphichiral="a" in symmetry,
        invertible="i" in symmetry,
        sticks=int(sticks),
        ropelength=float(ropelength) if ropelength else None,
        torus=next((pair for pair, known in TORUS_NAMES.items() if known == name), None),
        volume=float(volume),
        arc_index=int(arc_index),
    )


def link_names(min_crossings: int = 2, max_crossings: int = LINK_CROSSINGS) -> list[str]:
    """Return LinkInfo's names of the prime links in a range of crossing numbers, in order, each link once."""
    return _names(LINKS, min_crossings, max_crossings)


def table_link(name: str) -> Prime | None:
    """Return the prime link with this exact LinkInfo name, which may follow an m, if there is one."""
    name = REPEATED_LINKS.get(name, name)
    if name.startswith("m") and (prime := table_link(name[1:])):
        return prime.mirror()
    if not (row := extract(LINKS).row(name)):
        return None
    _, symmetry, components, *_ = row
    return Prime(*_split(name), False, name, "a" in symmetry, True, 0, None, None, int(components))


def rolfsen_links() -> dict[str, str]:
    """Return LinkInfo's name for each of Rolfsen's, such as 6^3_2."""
    return {row[4]: row[0] for row in extract(LINKS).rows if row[4]}


def aliased_primes(alias: str) -> list[Prime]:
    """Return the primes with this alias: one, none, or two where KnotInfo repeats a notation."""
    return [prime for name, known in extract(ALIASES).rows if known == alias and (prime := table_prime(name))]


def dt_names(prefix: str) -> list[str]:
    """Return the DT names of a series such as `8n_`, in order."""
    return sorted(
        (dt for _, dt in extract(ALIASES).rows if dt.startswith(prefix)), key=lambda dt: (len(dt), dt)
    )


def torus_prime(p: int, q: int) -> Prime:
    """Return the right-handed torus knot or link for 2 <= p <= q. It has (p - 1) q crossings (Murasugi).

    A knot's superbridge index is min(2p, q) (Kuiper), and a polygon needs twice that many edges (Jin).
    """
    if (rings := math.gcd(p, q)) > 1:
        listed = table_link(TORUS_LINKS.get((p, q), ""))
        return listed or Prime((p - 1) * q, "T", p, False, f"T({p},{q})", False, True, 0, None, (p, q), rings)
    in_table = table_prime(TORUS_NAMES.get((p, q), ""))
    sticks = 2 * min(2 * p, q)
    return in_table or Prime((p - 1) * q, "T", p, False, f"T({p},{q})", False, True, sticks, None, (p, q))


def candidates(alexander: tuple[int, ...]) -> list[Prime]:
    """Return every named prime, in one hand, that may have this Alexander polynomial."""
    names = extract(TABLE).names_with(alexander_key(alexander))
    primes = [prime for name in names if (prime := table_prime(name))]
    # The polynomial of T(p,q) starts 1 - t + t^p and has degree (p - 1)(q - 1).
    if alexander[:2] == (1, -1) and 1 in alexander[2:]:
        p = alexander.index(1, 2)
        q = (len(alexander) - 1) // (p - 1) + 1
        if p < q and math.gcd(p, q) == 1 and (p - 1) * q <= MAX_CROSSINGS and (p, q) not in TORUS_NAMES:
            primes.append(torus_prime(p, q))
    return primes


def link_candidates(diagram: Diagram) -> list[Prime]:
    """Return every named prime link, in one hand, that the diagram may show."""
    polynomial = bracket(diagram)
    names = extract(LINKS).names_with(bracket_key(polynomial)) if polynomial else []
    primes = [prime for name in names if (prime := table_link(name))]
    # T(na,nb), for coprime a and b, has n rings, and each two of them have the linking number ab.
    n, numbers = diagram.components, diagram.linking_numbers
    product, *others = {abs(number) for ring, row in enumerate(numbers) for number in row[:ring]}
    for a in range(1, math.isqrt(0 if others else product) + 1):
        p, q = n * a, n * (product // a)
        fits = product % a == 0 and math.gcd(p, q) == n and (p, q) not in TORUS_LINKS
        if fits and (p - 1) * q <= min(diagram.crossings, MAX_CROSSINGS):
            primes.append(torus_prime(p, q))
    return primes


def bracket_key(polynomial: Bracket) -> str:
    """Return a hash, as `alexander_key` does, that is the same for both hands."""
    return alexander_key(min(polynomial, mirrored(polynomial)))


def alexander_key(alexander: tuple[object, ...]) -> str:
    """Return a short hash of the polynomial. It only picks candidates, so a collision does no harm."""
    return f"{zlib.crc32(repr(alexander).encode()) >> 8:06x}"


@lru_cache(maxsize=4096)
def _diagram(prime: Prime) -> Diagram:
    if prime.mirrored:
        return prime.mirror().diagram.mirror()
    if prime.torus and prime.family == "T":
        p, q = prime.torus
        return braid_diagram(list(range(1, p)) * q)
    row = extract(LINKS if prime.components > 1 else TABLE).row(prime.table_name)
    assert row
    return Diagram.from_link(regina.Link.fromSig(row[-1]))


def _split(name: str) -> tuple[int, str, int]:
    crossings, family, number = _NAME.findall(name)[0]
    return int(crossings), family, int(number)


def _names(path: Path, least: object, most: object) -> list[str]:
    low, high = _crossing_number(least), _crossing_number(most)
    return [name for name, *_ in extract(path).rows if low <= _split(name)[0] <= high]


def _crossing_number(given: object) -> float:
    """Take a number, or the digits of one."""
    if isinstance(given, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", given):
        return int(given)
    if isinstance(given, Real) and not isinstance(given, bool) and given == given:
        return cast(float, given)
    raise InputError(f"a number of crossings is needed, as in prime_names(3, 8), not {given!r:.60}")
