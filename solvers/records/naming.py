"""The names under which a store keeps knots and links, and their order."""

import re
from functools import cache

from models.errors import InputError
from models.knots import Knot, parse_knot


def table_knot(knot: Knot | str) -> Knot:
    """Return the knot in the hand under which the store keeps it."""
    return _table_knot(knot if isinstance(knot, str) else parse_knot(knot))


@cache
def _table_knot(knot: Knot | str) -> Knot:
    knot = parse_knot(knot)
    if not knot.is_named:
        raise InputError(f"records are kept for named knots only, and this is {knot.name}")
    if not knot.name_is_exact:
        raise InputError(f"no record is kept for {knot.name}, because more than one knot has that name")
    return knot if knot.name == knot.table_name else parse_knot(knot.table_name)


def knot_of(file_name: str) -> Knot | None:
    """Return the knot that the store keeps under exactly this name, if there is one."""
    try:
        knot = table_knot(file_name)
    except InputError:
        return None
    return knot if knot.name == file_name else None


def table_order(knot: Knot) -> tuple[bool, bool, int, list[str]]:
    """Sort primes, then sums, then links; each by crossing number, then by name with 8_2 before 8_10."""
    name = knot.name
    parts = [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
    return knot.is_link, "#" in name, knot.crossings, parts


def crossing_range(flag: str, text: str) -> tuple[int, int]:
    """Return the least and the most crossings that an option such as `--crossings 3-10` asks for."""
    ends = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", text.strip())
    if not ends or int(ends[2] or ends[1]) < int(ends[1]):
        raise InputError(f"{flag} takes a number of crossings or a range such as 3-10, not {text!r}")
    return int(ends[1]), int(ends[2] or ends[1])
