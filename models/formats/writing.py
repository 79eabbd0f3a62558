"""Writes a polygon in the format that a suffix names. Every decimal format reads back bit for bit."""

import json
from collections.abc import Callable
from pathlib import Path

from models.errors import InputError
from models.formats.angles import format_angles
from models.formats.documents import POLYGON_FORMAT, WIDE_VERSION, document_fields, version_for
from models.formats.parsed import quote
from models.formats.polygon import Reading, Writable, as_reading
from models.formats.ratio import ratio_comment
from models.formats.saved import format_rows, plain_rows
from models.formats.simulation.binary import format_gsd
from models.formats.simulation.lammps_data import format_data
from models.formats.simulation.start import Setup
from models.formats.simulation.xyz import format_xyz
from models.proof.angles import to_rational_angles
from models.storage import write_atomically


def _vect(polygon: Reading) -> str:
    _refuse_radii(polygon, "VECT")
    rings = polygon.rings
    sizes, colours = (
        " ".join(f"{size if polygon.is_open else -size}" for size in rings),
        " ".join("0" * len(rings)),
    )
    rows = plain_rows(polygon.points, " ")
    return f"VECT\n{ratio_comment(polygon.bond_ratio)}{len(rings)} {sum(rings)} 0\n{sizes}\n{colours}\n{rows}"


def _json(polygon: Reading) -> str:
    fields = {"format": POLYGON_FORMAT, "version": version_for(polygon)}
    if version_for(polygon) >= WIDE_VERSION:
        fields |= document_fields(polygon)
    head = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in fields.items() if key != "points")
    rows = ",\n".join(f"    {json.dumps(row)}" for row in polygon.points.tolist())
    return f'{{\n{head}  "points": [\n{rows}\n  ]\n}}\n'


def _latex(polygon: Reading) -> str:
    """A verbatim listing, which needs no package, breaks across pages and can be copied from the PDF."""
    count, rows = len(polygon.points), format_rows(polygon, ", ", " 20.17g")
    return f"\\noindent\\textbf{{{count} vertices}}\n\\begin{{verbatim}}\n{rows}\\end{{verbatim}}\n"


def _angles(polygon: Reading) -> str:
    _refuse_radii(polygon, "rational angles")
    if polygon.is_open:
        raise InputError("rational angles hold a closed ring, and this is an open chain; use .tsv or .json")
    if polygon.has_ratio:
        raise InputError(
            f"rational angles cannot hold the bond ratio {polygon.bond_ratio}; use .tsv or .json"
        )
    if polygon.is_link:
        raise InputError(
            f"rational angles hold one ring, and this has {len(polygon.rings)}; use .tsv or .json"
        )
    return format_angles(to_rational_angles(polygon.points))


def _refuse_radii(polygon: Reading, form: str) -> None:
    if polygon.radii is not None:
        raise InputError(f"{form} cannot hold the radii of these balls; use .tsv or .json")


_WRITERS: dict[str, Callable[[Reading], str]] = {
    ".tsv": lambda polygon: format_rows(polygon, "\t", ".17g"),
    ".csv": lambda polygon: format_rows(polygon, ","),
    ".txt": lambda polygon: format_rows(polygon, " "),
    ".xyz": format_xyz,
    ".vect": _vect,
    ".json": _json,
    ".tex": _latex,
    ".angles": _angles,
    ".data": lambda polygon: format_data(polygon, Setup()),
}
SUFFIXES = tuple(_WRITERS)  # of the formats that are text
GSD = ".gsd"
SIMULATIONS = (".data", GSD)  # these hold the size of a bead, so they may be in any unit


def known_suffix(suffix: str) -> str:
    """Return the suffix in its usual spelling; case and the dot do not matter."""
    plain = f".{suffix.lower().removeprefix('.')}"
    if plain not in (*SUFFIXES, GSD):
        cause = f"unknown suffix {quote(suffix)}" if suffix else "the output has no suffix to give its format"
        raise InputError(f"{cause}; use one of {', '.join(SUFFIXES)}, {GSD}")
    return plain


def format_necklace(necklace: Writable, suffix: str) -> str:
    """Return the text of a necklace, or of any polygon, in one of the formats in `SUFFIXES`."""
    polygon, suffix = as_reading(necklace), known_suffix(suffix)
    if polygon.has_ratio and polygon.bead_radius not in (None, 1) and suffix not in SIMULATIONS:
        raise InputError(
            f"a {suffix} file with a bond ratio holds spheres of radius 1, and these have "
            f"{polygon.bead_radius:g}; leave the scale to pearls, or use .data or .gsd"
        )
    return _WRITERS[suffix](polygon)


def file_content(necklace: Writable, suffix: str, setup: Setup | None = None) -> str | bytes:
    if (suffix := known_suffix(suffix)) not in SIMULATIONS:
        return format_necklace(necklace, suffix)
    return (format_gsd if suffix == GSD else format_data)(as_reading(necklace), setup or Setup())


def write_necklace(necklace: Writable, path: str | Path) -> None:
    """Save a necklace, a `Reading`, an array of points or a list of rings, at the scale that it has.

    The suffix names the format: .tsv, .csv, .txt, .xyz, .vect, .json, .tex, .angles, .data or .gsd.
    Each keeps a bond ratio and the open ends of a chain, but for .angles, which refuses them.
    """
    write_atomically(Path(path), file_content(necklace, Path(path).suffix))
