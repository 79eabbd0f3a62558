"""LAMMPS data files, as `read_data` takes them: a title, counts and a box, then named sections."""

import re

import numpy as np

from models.formats.cells import to_array, to_number
from models.formats.parsed import Box, Fault, Row, quote
from models.formats.polygon import Reading
from models.formats.radii import loose_numbers, to_radii
from models.formats.ratio import RATIO_MARK, stated_ratio
from models.formats.simulation.blocks import Block
from models.formats.simulation.boxes import tilted_box
from models.formats.simulation.snapshot import (
    Snapshot,
    require_count,
    require_width,
    whole_number,
    whole_numbers,
)
from models.formats.simulation.start import Setup, bead_diameter, middle

_MARKS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (r"^[ \t]*\d+[ \t]+atoms\b", r"^[ \t]*Atoms[ \t]*(?:#|$)|[ \t]xlo[ \t]+xhi\b")
]
_X_COLUMN = {  # by atom style
    **dict.fromkeys(("atomic", "hybrid"), 2),
    **dict.fromkeys(("angle", "bond", "molecular", "charge", "dipole"), 3),
    **dict.fromkeys(("full", "sphere", "ellipsoid"), 4),
    "bpm/sphere": 5,
}
_WITH_MOLECULE = ("angle", "bond", "molecular", "full", "bpm/sphere")
# LAMMPS heads the atoms with "hybrid" alone, so the title names the style too.
_BALL_STYLE = re.compile("hybrid (?:bond|angle) sphere")
_DIAMETER_COLUMN = {"sphere": 2, "bpm/sphere": 3, "hybrid": 6}
FREE_RADII = "free radii"  # in the title, this keeps radii that are all equal
_BEADS = re.compile(rf"{RATIO_MARK} (\S+) and bead diameter ([^\s,]+)")  # in the title
_WITH_MORE_COLUMNS = ("hybrid", "dipole")  # after z; the bonds unwrap these without image flags


def is_data_file(text: str) -> bool:
    return all(mark.search(text) for mark in _MARKS)


def data_snapshot(text: str) -> Snapshot:
    block = Block(1, text.split("\n"))
    header, sections = _sections(block)
    if "Atoms" not in sections:
        raise Fault("the LAMMPS data file is cut off: it has no section Atoms")
    atoms, bonds = sections["Atoms"][1:], sections.get("Bonds", [])[1:]
    for things, rows in ("atoms", atoms), ("bonds", bonds):
        if count := header.get(things):
            require_count(whole_number(count.cells[0], count.line), rows, things, count.line)
    heading = sections["Atoms"][0].line
    if not atoms:
        raise Fault("the section Atoms is empty", heading)
    style = "".join(block.lines[heading - 1].partition("#")[2].split()[:1]).removesuffix("/kk")
    x, has_images = _layout(style, atoms[0])
    require_width(atoms, len(atoms[0].cells))
    require_width(bonds, 4)
    is_known = style != "hybrid" or _BALL_STYLE.search(block.lines[0] + block.lines[heading - 1])
    diameters = _DIAMETER_COLUMN.get(style) if is_known else None
    unnamed = (
        range(x + 3, len(atoms[0].cells)) if style == "hybrid" else range(2, 2 if style in _X_COLUMN else x)
    )
    radii, ratio = to_radii(atoms, diameters, 0.5) if diameters else None, None
    if beads := _BEADS.search(block.lines[0]):
        ratio = stated_ratio(beads[1], 1)
        radii = np.full(len(atoms), to_number(beads[2], 1) / 2) if radii is None else radii
    return Snapshot(
        to_array(atoms, range(x, x + 3)),
        ids=whole_numbers(atoms, 0),
        lines=[row.line for row in atoms],
        molecules=whole_numbers(atoms, 1) if style in _WITH_MOLECULE else None,
        bonds=list(
            zip(whole_numbers(bonds, 2), whole_numbers(bonds, 3), (r.line for r in bonds), strict=True)
        ),
        box=_box(header),
        radii=radii,
        bond_ratio=ratio,
        is_free=FREE_RADII in block.lines[0],
        others=loose_numbers(atoms, unnamed) / 2 if unnamed else None,  # LAMMPS gives diameters
        images=np.array([whole_numbers(atoms, x + k) for k in (3, 4, 5)], float).T if has_images else None,
        notices=() if style in _X_COLUMN else (f"no known atom style is named; took x from column {x + 1}",),
    )


def _sections(block: Block) -> tuple[dict[str, Row], dict[str, list[Row]]]:
    """Return the header's lines by their keywords, and each section's heading and rows by its name."""
    header: dict[str, Row] = {}
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for row in block.rows(skip=1):
        if row.cells[0][0].isalpha() and (len(row.cells) == 1 or row.cells[-1] in ("Coeffs", "Labels")):
            if (name := " ".join(row.cells)) in sections:
                raise Fault(
                    f"there is a second section {quote(name)}; keep one frame in a data file", row.line
                )
            rows = sections[name] = [row]
        elif sections:
            rows.append(row)
        else:
            header[" ".join(cell for cell in row.cells if cell.isalpha())] = row
    return header, sections


def _layout(style: str, row: Row) -> tuple[int, bool]:
    """Return the column of x, and whether image flags follow z. Common styles end with z or flags."""
    width = len(row.cells)
    x = _X_COLUMN.get(style, {5: 2, 6: 3, 7: 4, 8: 2, 9: 3, 10: 4}.get(width))
    if x is None:
        raise Fault(f"no known atom style has {width} columns; name it, as in Atoms # bond", row.line)
    if style in _WITH_MORE_COLUMNS and width >= x + 3:
        return x, False
    if width not in (x + 3, x + 6):
        raise Fault(f"an atom of style {style} has {x + 3} or {x + 6} cells, not {width}", row.line)
    return x, width == x + 6


def _box(header: dict[str, Row]) -> Box | None:
    def numbers(keywords: str, count: int) -> list[float]:
        row = header[keywords]
        require_width([row], count + len(keywords.split()))
        return [to_number(cell, row.line) for cell in row.cells[:count]]

    if all(f"{edge}vec" in header for edge in "abc"):
        return Box(np.array([numbers(f"{edge}vec", 3) for edge in "abc"]))
    if not all(f"{axis}lo {axis}hi" in header for axis in "xyz"):
        return None
    sides = [high - low for low, high in (numbers(f"{axis}lo {axis}hi", 2) for axis in "xyz")]
    return Box(tilted_box(sides, *(numbers("xy xz yz", 3) if "xy xz yz" in header else (0, 0, 0))))


def format_data(polygon: Reading, setup: Setup) -> str:
    """Write a molecule for each ring, with one type of atom, one of bond and one of angle.

    The atom style is angle, or bond if there are no angles. For balls with radii it is a hybrid of that and
    sphere, which adds a diameter and a density. A chosen box lies round the origin, with the beads in it.
    """
    points, radii, half = polygon.points, polygon.radii, setup.sides(polygon) / 2
    points, centre = (points - middle(points), np.zeros(3)) if setup.box else (points, middle(points))
    style = "angle" if setup.angles else "bond"
    content = "one open chain" if polygon.is_open else "one ring"
    content = f"{len(polygon.rings)} rings" if polygon.is_link else content
    if polygon.has_ratio:
        content += f" with {RATIO_MARK} {polygon.bond_ratio!r} and bead diameter {bead_diameter(polygon)!r}"
    atoms = list(enumerate(zip(polygon.ring_numbers, points.tolist(), strict=True), 1))
    if radii is None:
        rows = [f"{atom} {ring} 1 {x} {y} {z} 0 0 0" for atom, (ring, (x, y, z)) in atoms]
    else:
        style, content = "hybrid", f"{content} with {FREE_RADII}, for atom_style hybrid {style} sphere"
        rows = [
            f"{atom} 1 {x} {y} {z} {ring} {2 * radii[atom - 1]} 1.0 0 0 0"
            for atom, (ring, (x, y, z)) in atoms
        ]
    groups = {"bond": polygon.bonds} | ({"angle": setup.triples(polygon)} if setup.angles else {})
    lines = [f"LAMMPS data file of {content}, written by pearls", "", f"{len(points)} atoms", "1 atom types"]
    for kind, members in groups.items():
        lines += [f"{len(members)} {kind}s", f"1 {kind} types"]
    bounds = zip("xyz", (centre - half).tolist(), (centre + half).tolist(), strict=True)
    lines += ["", *(f"{low} {high} {axis}lo {axis}hi" for axis, low, high in bounds)]
    lines += ["", "Masses", "", "1 1.0", "", f"Atoms # {style}", "", *rows]
    for kind, members in groups.items():
        lines += ["", f"{kind.title()}s", ""]
        lines += [f"{k} 1 {' '.join(map(str, ids))}" for k, ids in enumerate((members + 1).tolist(), 1)]
    return "\n".join([*lines, ""])
