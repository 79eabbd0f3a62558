"""The rows of the table."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from models.geometry import Rings
from models.knots import Knot
from models.lattice_lengths import FEWEST_SITES, LatticeBound, lattice_lower_bound
from models.literature import lattice_length, paper_result
from models.proof import clearance_text
from solvers.records.holdings import Holding, Holdings

PUBLISHED, OURS, BELOW_PUBLISHED = "published", "ours", "ours, below published"


@dataclass(frozen=True)
class Row:
    """One knot or link in a table. Clearances are proved lower bounds."""

    knot: str
    crossings: int
    alternating: bool | None
    lower_bound: int
    spheres: int
    rings: Rings
    clearance: float
    path: Path
    lattice_length: int | None = None
    lattice_source: str | None = None  # PUBLISHED, OURS or BELOW_PUBLISHED
    published_lattice_length: int | None = None
    paper_spheres: int | None = None
    paper_clearance: float | None = None  # what the paper reports at its count
    clearance_at_paper_spheres: float | None = None  # ours at that count
    lattice_lower_bound: int = FEWEST_SITES  # N_L is proved to be at least this
    lattice_exact: bool = False  # `lattice_length` is proved to be the least possible
    free_radii: bool = False
    equal_spheres: int | None = None  # beside a record of free radii, the store's count of equal spheres

    @property
    def is_link(self) -> bool:
        """Whether the record has several rings."""
        return len(self.rings) > 1

    @property
    def four_c(self) -> int:
        """Four times the crossing number, which counts of balls are set beside."""
        return 4 * self.crossings

    @property
    def inversive_distance(self) -> float:
        """The lower bound on t that the clearance gives."""
        if not math.isfinite(self.clearance):
            return math.inf
        exact = (2 + Fraction(self.clearance)) ** 2 / 2 - 1
        return float(exact) if float(exact) <= exact else math.nextafter(float(exact), 0)

    @property
    def gap(self) -> int | None:
        """How many spheres the necklace saves on the lattice polygon."""
        return None if self.lattice_length is None else self.lattice_length - self.spheres

    @property
    def exact(self) -> bool:
        """Whether this count is proved to be the fewest possible."""
        return self.spheres == self.lower_bound

    @property
    def beats_lattice(self) -> bool:
        """Whether this count proves that N_P < N_L."""
        return self.spheres < self.lattice_lower_bound


def lattice_bound(knot: Knot, *proved_sites: int | None) -> LatticeBound:
    """Return what is proved of N_L, given the lengths of the knot's proved FCC polygons."""
    bound = lattice_lower_bound(knot)
    return LatticeBound(bound.sites, bound.exact or bound.sites in proved_sites)


def all_rows(holdings: Holdings) -> list[Row]:
    """Return a row for each knot and link that has a record."""
    return [_row(holdings, holding) for holding in holdings if holding.records]


def row_of(holdings: Holdings, knot: Knot) -> Row | None:
    holding = holdings.of(knot)
    return _row(holdings, holding) if holding.records else None


def make_row(holding: Holding) -> Row:
    """Return the row for a knot that has a record of equal spheres."""
    knot, records, witness = holding.knot, holding.records, holding.witness
    name = knot.name
    published, paper = lattice_length(name), paper_result(name) if holding.paper_spheres else None
    length, source = published, None if published is None else PUBLISHED
    if witness and (published is None or witness.spheres < published):
        length, source = witness.spheres, OURS if published is None else BELOW_PUBLISHED
    at_paper = next((r.clearance for r in records if paper and r.spheres == paper.spheres), None)
    bound = lattice_bound(knot, witness.spheres if witness else None)
    return replace(
        _bare_row(holding, knot.sphere_lower_bound),
        lattice_length=length,
        lattice_source=source,
        published_lattice_length=published,
        paper_spheres=paper.spheres if paper else None,
        paper_clearance=paper.clearance if paper else None,
        clearance_at_paper_spheres=at_paper,
        lattice_lower_bound=bound.sites,
        lattice_exact=bound.exact and length == bound.sites,
    )


def _row(holdings: Holdings, holding: Holding) -> Row:
    if not holdings.free_radii:
        return make_row(holding)
    equal = replace(holdings, free_radii=False).of(holding.knot).records
    row = _bare_row(holding, holding.knot.ball_lower_bound)
    return replace(row, free_radii=True, equal_spheres=equal[0].spheres if equal else None)


def _bare_row(holding: Holding, bound: int) -> Row:
    knot, best = holding.knot, holding.records[0]
    of_record = best.spheres, best.rings, best.clearance, best.path
    return Row(knot.name, knot.crossings, knot.alternating, bound, *of_record)


def rounded_down(clearance: float | None) -> str:
    """Return a bound to nine decimals that is never above it; nothing for none, or for a triangle's."""
    if clearance is None or not math.isfinite(clearance):
        return ""
    return clearance_text(clearance)
