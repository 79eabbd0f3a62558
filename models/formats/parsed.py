"""What the parsers hand to each other, and how they complain."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.geometry import MAX_COORDINATE, Points, Rings
from models.necklace import Radii
from models.proof.angles import RationalAngles

RADII_MARK = "x y z r"  # a comment with these words says that the radii are free, even if they are equal
SIZES_MARK = "ring sizes:"
OPEN_MARK = "open chain"
CLOSED_MARK = "closed polygon, written by pearls"  # the comment of our XYZ
TRANSPOSED = "read the three rows as x, y and z"
QUOTE_LENGTH = 40  # enough of a value to find it again
MOST_NAMED = 6  # of the items of a list, in a message

Starts = tuple[int, ...]  # the place of the first point of each ring but the first


class Mark(Enum):
    """What the file says that its parts are."""

    NONE = "parts"
    GAPS = "lists between empty rows"
    LISTS = "lists"  # they could be rings or frames
    MOLECULES = "molecules"  # they belong to one frame, but could be open chains
    CLOSED = "rings or chains"  # bonds or a mark state them, and they are closed unless stated to be open


@dataclass(frozen=True, eq=False)
class Box:
    vectors: Points  # the three edges, as rows
    periodic: Sequence[bool] = (True, True, True)

    @cached_property
    def inverse(self) -> Points:
        return np.asarray(np.linalg.pinv(self.vectors), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class FirstFrame:
    """All frames hold the same rings, so where nothing marks them, the first is evidence for the others."""

    points: Points
    links: tuple[Rings, ...]  # the sizes of the rings that it may have


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Parsed:
    """The points as the file lists them, before any check that they form closed chains."""

    points: Points
    lines: Sequence[int] | None = None  # the line of each point, where each has its own
    notices: tuple[str, ...] = ()
    angles: RationalAngles | None = None
    starts: Starts = ()
    mark: Mark = Mark.NONE
    opened: frozenset[int] = frozenset()  # the parts, from 0, that are stated to be open chains
    frames: Starts = ()  # where the file says that a new frame starts
    is_frame: bool = False  # these points are one frame, and so are not several
    gaps: Starts = ()  # where an empty row, a comment or a new numbering may divide the points
    may_run_on: bool = False  # the gaps divide them, but they fit as well as one ring
    residues: Starts = ()
    first_frame: FirstFrame | None = None
    box: Box | None = None  # in which the points may still be wrapped
    images: NDArray[np.float64] | None = None  # how many box edges to add to each point
    radii: Radii | None = None
    is_free: bool = False  # the file says that the radii are free, even if they are equal
    others: NDArray[np.float64] | None = None  # further columns, one of which might hold radii
    bond_ratio: float | None = None  # if the file states one
    doubt: str = ""  # the question to ask if more than the knot's name hangs on whether the chain is closed
    result: Mapping[str, Any] | None = None  # all that the file says, if it is a run's result

    @property
    def sizes(self) -> Rings:
        return sizes_from(self.starts, len(self.points))

    def split(self, starts: Starts) -> list["Parsed"]:
        """Return the points from each start to the next, with all that is known of them."""
        return [self._part(*ends) for ends in pairwise((0, *starts, len(self.points)))] if starts else [self]

    def _part(self, start: int, end: int) -> "Parsed":
        changes: dict[str, Any] = {"frames": (), "may_run_on": False, "first_frame": None}
        for name in "points", "lines", "radii", "others", "images":
            changes[name] = None if (rows := getattr(self, name)) is None else rows[start:end]
        for name in "starts", "gaps", "residues":
            places = getattr(self, name)
            inside = places[bisect_right(places, start) : bisect_left(places, end)]
            changes[name] = tuple(place - start for place in inside)
        first, count = bisect_right(self.starts, start), len(changes["starts"]) + 1
        return replace(self, opened=frozenset(k for k in range(count) if first + k in self.opened), **changes)

    def fault_at(self, point: int, cause: str) -> "Fault":
        if self.lines is None:
            return Fault(f"point {point + 1}: {cause}")
        return Fault(cause, self.lines[point])


class Fault(Exception):
    """A fault in content, raised where the file's name is not known. `faults_of` adds the name."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def faults_of(name: str) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        place = name if fault.line is None else f"{name}, line {fault.line}"
        raise InputError(f"{place}: {fault}") from None


def require_points(parsed: Parsed) -> None:
    """Refuse coordinates that are not finite, and points that are too few."""
    for point, axis in np.argwhere(~(np.abs(parsed.points) <= MAX_COORDINATE))[:1]:
        value = parsed.points[point, axis]
        cause = (
            f"is beyond the limit of {MAX_COORDINATE:g}" if np.isfinite(value) else "is not a finite number"
        )
        raise parsed.fault_at(point, f"{value} {cause}")
    if len(parsed.points) < 3:
        raise Fault(f"a closed polygon needs at least 3 points, and there are {len(parsed.points)}")


def quote(text: str) -> str:
    return repr(text if len(text) <= QUOTE_LENGTH else f"{text[:QUOTE_LENGTH]}...")


def listed(numbers: Sequence[int]) -> str:
    return ", ".join([*map(str, numbers[:MOST_NAMED]), *["..."] * (len(numbers) > MOST_NAMED)])


def starts_from(sizes: Sequence[int]) -> Starts:
    return tuple(accumulate(sizes[:-1]))


def sizes_from(starts: Starts, count: int) -> Rings:
    return tuple(end - start for start, end in pairwise((0, *starts, count)))
