"""The plain table in which pearls saves a necklace: a ball a row, and one empty row between rings."""

import numpy as np

from models.errors import InputError
from models.formats.dividing import divided, is_saved_link
from models.formats.layout import LINK, RING, Layout
from models.formats.parsed import OPEN_MARK, RADII_MARK, SIZES_MARK, Parsed, starts_from
from models.formats.parting import readings
from models.formats.polygon import Reading
from models.formats.ratio import RATIO_MARK, ratio_comment
from models.geometry import Points, split_rings
from models.necklace import Necklace


def format_rows(polygon: Reading, separator: str, style: str = "") -> str:
    """The default style gives the fewest digits that read back as the same float."""
    table, marks = polygon.points, ratio_comment(polygon.bond_ratio)
    if polygon.radii is not None:
        table, marks = np.column_stack([table, polygon.radii]), f"# {RADII_MARK}\n"
    if polygon.is_open:
        marks += f"# {OPEN_MARK}\n"
    elif _needs_sizes(polygon):
        marks += f"# {SIZES_MARK} {' '.join(map(str, polygon.rings))}\n"
    return marks + "\n".join(plain_rows(ring, separator, style) for ring in split_rings(table, polygon.rings))


def plain_rows(table: Points, separator: str, style: str = "") -> str:
    return "".join(f"{separator.join(format(value, style) for value in row)}\n" for row in table.tolist())


def _needs_sizes(polygon: Reading) -> bool:
    """Only one ring or a necklace goes without them, and only if its rows allow no other reading."""
    parsed = divided(Parsed(polygon.points, gaps=starts_from(polygon.rings), radii=polygon.radii))
    if polygon.is_link and not is_saved_link(parsed):
        return True
    found = readings(parsed)
    right = Layout(LINK, polygon.rings) if polygon.is_link else Layout(RING)
    return found.is_broken or found.layouts != [right]


def parse_saved(text: str) -> Necklace:
    """Return the necklace in the text of a .tsv file that pearls wrote. It assumes and rescales nothing."""
    ratio = "1"
    if text.startswith(f"# {RATIO_MARK} "):
        ratio, _, text = text.removeprefix(f"# {RATIO_MARK} ").partition("\n")
    has_radii = text.startswith(f"# {RADII_MARK}\n")
    text, sizes = text.removeprefix(f"# {RADII_MARK}\n"), None
    if text.startswith(f"# {SIZES_MARK}"):
        sizes, _, text = text.removeprefix(f"# {SIZES_MARK}").partition("\n")
    blocks = text.strip("\n").split("\n\n")
    try:
        bond_ratio = float(ratio)
        rings = [[list(map(float, row.split())) for row in block.split("\n")] for block in blocks]
    except ValueError as error:
        raise InputError(f"this is not a saved necklace: {error}") from error
    if any(len(row) != 3 + has_radii for ring in rings for row in ring):
        raise InputError(f"this is not a saved necklace: a row does not have {3 + has_radii} numbers")
    if sizes is not None and sizes.split() != [str(len(ring)) for ring in rings]:
        raise InputError("this is not a saved necklace: its ring sizes disagree with its empty rows")
    table = np.vstack(rings)
    return Necklace(
        table[:, :3], [len(ring) for ring in rings], table[:, 3] if has_radii else None, bond_ratio
    )
