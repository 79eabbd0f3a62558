"""The measured pairs of counts, and the groups of them that get a fit each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solvers.records import Store
from solvers.studies.growth.fit import PowerLaw, fit_power_law
from solvers.studies.interface import Row

TABLE = "record table"
EFFORT_DIVISORS = (16, 4, 1)  # each knot is measured at the full effort divided by these
CLASSES = {True: "alternating", False: "non-alternating"}
GUESSES = {True: 2 / 3, False: 1 / 2}  # Klotz's exponents, by whether the knots alternate


@dataclass(frozen=True)
class Point:
    family: str
    knot: str
    alternating: bool
    crossings: int
    lattice_length: int
    spheres: int
    divisor: int | None = None  # the run had the full effort divided by this; None for a record
    lattice_hits: int | None = None
    unproved: int | None = None
    knot_method: str | None = None

    @property
    def gap(self) -> int:
        return self.lattice_length - self.spheres


@dataclass(frozen=True)
class Group:
    name: str
    divisor: int | None
    points: Sequence[Point]

    @property
    def gap_law(self) -> PowerLaw | None:
        return self.law("crossings", "gap")

    @property
    def share(self) -> float:
        """The sum of the gaps over the sum of the lattice lengths."""
        return self.total("gap") / self.total("lattice_length")

    def total(self, field: str) -> int:
        return sum(self.column(field))

    def column(self, field: str) -> list[int]:
        return [getattr(point, field) for point in self.points]

    def law(self, x: str, y: str) -> PowerLaw | None:
        return fit_power_law(self.column(x), self.column(y))


def family_points(rows: Iterable[Row]) -> list[Point]:
    return [
        Point(row["family"], row["knot"], row["alternating"], row["crossings"], **run)
        for row in rows
        for run in row["runs"]
    ]


def table_points(store: Store) -> list[Point]:
    """Return the prime knots that have both counts."""
    return [
        Point(TABLE, row.knot, bool(row.alternating), row.crossings, row.lattice_length, row.spheres)
        for row in store.rows()
        if row.crossings and row.lattice_length is not None and not (row.is_link or "#" in row.knot)
    ]


def groups_of(points: Sequence[Point]) -> list[Group]:
    """Return each family at each effort, then each class of families, then each class of records."""
    runs = [point for point in points if point.family != TABLE]
    records = [point for point in points if point.family == TABLE]
    named = [
        *((point.family, point) for point in runs),
        *((f"{CLASSES[point.alternating]} families", point) for point in runs),
        *((f"{CLASSES[point.alternating]} records", point) for point in records),
    ]
    members: dict[tuple[str, int | None], list[Point]] = {}
    for name, point in named:
        members.setdefault((name, point.divisor), []).append(point)
    return [Group(name, divisor, group) for (name, divisor), group in members.items()]
