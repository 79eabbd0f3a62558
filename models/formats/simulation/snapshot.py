"""One frame of a simulation, as its file gives it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models.formats.cells import INTEGER
from models.formats.parsed import Box, Fault, Row, quote
from models.geometry import Points
from models.necklace import Radii

Bond = tuple[int, int, int | None]  # two ids, and the line that joins them


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Atoms in any order. Each list has one entry for each atom, except `bonds`."""

    positions: Points
    ids: Sequence[int] | None = None  # without them, the atoms count from 1
    lines: Sequence[int] | None = None
    molecules: Sequence[object] | None = None
    residues: Sequence[object] | None = None
    bonds: Sequence[Bond] = ()
    box: Box | None = None
    images: NDArray[np.float64] | None = None  # how many box edges to add to each position
    notices: tuple[str, ...] = ()
    are_rings: bool = False  # the file says that each molecule is closed
    are_open: bool = False  # or that none is
    is_backbone: bool = False  # each molecule is a polymer, which is open unless its ends meet
    may_be_shuffled: bool = False  # the program that wrote the rows does not keep them in order
    radii: Radii | None = None
    is_free: bool = False  # the file says that the radii are free, even if they are equal
    others: NDArray[np.float64] | None = None  # unnamed columns, one of which might hold radii
    bond_ratio: float | None = None  # if the file states one


# A frame is parsed only when it is called, so skipping it is cheap and its faults stay its own.
Unparsed = Callable[[], Snapshot]


def refuse(cause: str, line: int | None = None) -> Snapshot:
    """Stand in for a frame that cannot be read."""
    raise Fault(cause, line)


def whole_number(cell: str, line: int) -> int:
    if not INTEGER.fullmatch(cell):
        raise Fault(f"{quote(cell)} is not a whole number", line)
    return int(cell)


def whole_numbers(rows: Sequence[Row], column: int) -> list[int]:
    return [whole_number(cells[column], line) for line, cells in rows]


def require_width(rows: Sequence[Row], width: int) -> None:
    for line, cells in rows:
        if len(cells) != width:
            cause = "the row is cut off or lacks a value: it" if len(cells) < width else "this row"
            raise Fault(f"{cause} has {len(cells)} cells, not {width}", line)


def require_count(said: int, rows: Sequence[Row], things: str, line: int) -> None:
    if said != len(rows):
        cause = "; the file or frame is cut off" if len(rows) < said else ""
        raise Fault(f"this line announces {said} {things}, but there are {len(rows)}{cause}", line)
