"""Extended XYZ, and XYZ trajectories. A frame is a count, a comment, and a row for each atom."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from models.formats.cells import are_types, is_index, is_numeric, to_array, to_number
from models.formats.lists import names_molecules
from models.formats.parsed import CLOSED_MARK, Box, Fault, Row, quote
from models.formats.polygon import Reading
from models.formats.radii import loose_numbers, radius_column, to_radii
from models.formats.ratio import RATIO_KEY, stated_ratio
from models.formats.simulation.blocks import Block, split_frames
from models.formats.simulation.snapshot import (
    Snapshot,
    Unparsed,
    require_count,
    require_width,
    whole_number,
    whole_numbers,
)

_COUNT = re.compile(r"\s*(\d{1,9})\s*", re.ASCII)
_OPENING = re.compile(r"(?:\s|#[^\n]*+)*+(\d{1,9})[ \t]*\n([^\n]*)\n", re.ASCII)
_EXTENDED = re.compile(r"\b(?:lattice\s*=\s*[\"'{\[]\s*[-+.\d\[]|properties\s*=\s*\S*:)", re.IGNORECASE)
_FIELD = re.compile(r"""\b(\w++)\s*=\s*("[^"]*"|'[^']*'|\{[^}]*\}|\[(?:[^\[\]]|\[[^\]]*\])*+\]|\S+)""")
_ITEM = re.compile(r"""[^\s,"'{}\[\]]+""")
_LAMMPS = re.compile(r"\s*Atoms\. Timestep:")
_RESIDUE_NAMES = ("residuenumbers", "resid", "residue")


def lines_to_tell(head: str) -> int:
    """Return how many lines `is_simulation_xyz` needs: a whole frame, and the start of the next."""
    opening = _OPENING.match(head)
    return head.count("\n", 0, opening.end()) + int(opening[1]) + 4 if opening else 0


def is_simulation_xyz(head: str) -> bool:
    """Whether this is extended XYZ, or that of LAMMPS, or has a second frame. Any other is an ordinary table.

    Lists of bare x y z under their counts are not XYZ, and could as well be the rings of a link.
    """
    if (opening := _OPENING.match(head)) is None:
        return False
    if _EXTENDED.search(opening[2]) or _LAMMPS.match(opening[2]):
        return True
    lines = head[opening.end() :].split("\n")
    end = next((k for k, line in enumerate(lines) if _COUNT.fullmatch(line)), 0)
    rows = [cells for line in lines[:end] if len(cells := line.split()) >= 4]
    if len(rows) < 3:
        return False
    labels = [cells[0] for cells in rows]
    is_typed = are_types(labels) and any("." in cell for cells in rows for cell in cells)
    return is_typed or not any(map(is_numeric, labels))


def xyz_frames(lines: Iterable[str]) -> Iterator[Unparsed]:
    """Frames are told by their count lines and not by counting, so one that is cut short spoils no other."""
    has_begun = is_comment = False

    def starts_frame(line: str) -> bool:
        nonlocal has_begun, is_comment
        is_count = not is_comment and bool(_COUNT.fullmatch(line))
        is_new = is_count and has_begun
        has_begun, is_comment = has_begun or is_count, is_count
        return is_new

    return split_frames(lines, starts_frame, _snapshot)


def _snapshot(block: Block) -> Snapshot:
    count = block.rows()[0]
    comment = count.line + 1
    rows = block.rows(skip=comment + 1 - block.start)
    require_count(whole_number(count.cells[0], count.line), rows, "atoms", count.line)
    if not rows:
        raise Fault("the frame has no atoms", count.line)
    text = block.lines[comment - block.start]
    fields = {key.lower(): _ITEM.findall(value) for key, value in _FIELD.findall(text)}
    columns = _columns(fields.get("properties"), rows, comment)
    molecule = next((place for name, place in columns.items() if names_molecules(name)), None)
    residue = next((columns[name] for name in _RESIDUE_NAMES if name in columns), None)
    sizes = radius_column(list(columns))
    is_plain = "properties" not in fields and len(rows[0].cells) == columns["pos"] + 4
    return Snapshot(
        to_array(rows, range(columns["pos"], columns["pos"] + 3)),
        ids=whole_numbers(rows, columns["id"]) if "id" in columns else None,
        lines=[row.line for row in rows],
        molecules=None if molecule is None else [row.cells[molecule] for row in rows],
        residues=None if residue is None else [row.cells[residue] for row in rows],
        box=_box(fields, comment) if "lattice" in fields and _EXTENDED.search(text) else None,
        are_rings=fields.get("closed") == ["T"] or text.strip() == CLOSED_MARK,
        are_open=fields.get("closed") == ["F"],
        radii=to_radii(rows, list(columns.values())[sizes[0]], sizes[1]) if sizes else None,
        is_free=fields.get("free_radii") == ["T"],
        others=loose_numbers(rows, [columns["pos"] + 3]) if is_plain else None,
        bond_ratio=stated_ratio(" ".join(fields[RATIO_KEY]), comment) if RATIO_KEY in fields else None,
    )


def _columns(properties: list[str] | None, rows: list[Row], line: int) -> dict[str, int]:
    """Return the first column of each property, from triples such as pos:R:3."""
    if not properties:
        require_width(rows, max(3, *(len(row.cells) for row in rows[:3])))
        if len(rows[0].cells) > 4 and is_index([row.cells[1] for row in rows]):
            return {"pos": 2}  # no knot is lost: a polygon whose x only ever grows is the unknot
        return {"pos": int(len(rows[0].cells) > 3)}
    parts = properties[0].lower().split(":")
    columns, width = {}, 0
    for name, size in zip(parts[::3], parts[2::3], strict=False):
        if name != "pos" or size == "3":
            columns[name] = width
        width += max(1, whole_number(size, line))
    if "pos" not in columns:
        raise Fault(f"the Properties {quote(properties[0])} lack pos:R:3", line)
    require_width(rows, width)
    return columns


def _box(fields: dict[str, list[str]], line: int) -> Box:
    numbers = [to_number(cell, line) for cell in fields["lattice"]]
    periodic = [word.lower() in ("t", "true", "1") for word in fields.get("pbc", ["T"] * 3)]
    if len(numbers) != 9 or len(periodic) != 3:
        raise Fault(f"Lattice takes 9 numbers and pbc 3 values, not {len(numbers)} and {len(periodic)}", line)
    return Box(np.reshape(numbers, (3, 3)), periodic)


def format_xyz(polygon: Reading) -> str:
    """Write each ball as a carbon atom. Rings and radii take the further columns of extended XYZ."""
    rows, comment = [["C", *point] for point in polygon.points.tolist()], CLOSED_MARK
    if polygon.is_link or polygon.radii is not None or polygon.has_ratio or polygon.is_open:
        rows = [[*row, ring] for row, ring in zip(rows, polygon.ring_numbers, strict=True)]
        comment = f"closed={'F' if polygon.is_open else 'T'} Properties=species:S:1:pos:R:3:mol:I:1"
    if polygon.radii is not None:
        rows = [[*row, radius] for row, radius in zip(rows, polygon.radii.tolist(), strict=True)]
        comment += ":radius:R:1 free_radii=T"
    if polygon.has_ratio:
        comment += f" {RATIO_KEY}={polygon.bond_ratio!r}"
    return "\n".join([str(len(rows)), comment, *(" ".join(map(str, row)) for row in rows), ""])
