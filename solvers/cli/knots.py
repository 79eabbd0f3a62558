"""Reading the knot that a command is asked for, telling its name from a file's, and finding its record."""

import os
import re
import shlex
from typing import TYPE_CHECKING

from models.errors import InputError
from solvers.cli.output import complain

if TYPE_CHECKING:
    from models.formats import ReadingOptions
    from models.knots import Knot
    from models.necklace import Necklace


def read_knot(text: str) -> "Knot":
    """Read a knot in any notation, and print on standard error what the reading assumed or left open."""
    from models.knots import parse_knot

    knot = parse_knot(text)
    for notice in knot.notices:
        complain(notice)
    return knot


def looks_like_a_path(text: str) -> bool:
    """Whether the word has a folder or a suffix, so that a mistake in it is a missing file."""
    return "/" in text or bool(re.search(r"\.[A-Za-z]\w*$", text))


def names_a_file(text: str) -> bool:
    """Whether a word that may be a file or a knot is to be read as a file."""
    exists = os.path.isfile(text)  # noqa: PTH113 (Path.is_file raises on a very long name)
    return exists or text == "-" or looks_like_a_path(text)


def record_named(
    text: str, options: "ReadingOptions | None" = None, free_radii: bool = False
) -> "Necklace | None":
    """Return the shipped record that a word names, with a notice; or None if it is to be read as a file.

    Whatever exists under that name comes first. A name takes none of the `options` for reading a file.
    """
    if names_a_file(text) or os.path.lexists(text):
        return None

    from models.knots import parse_knot
    from solvers.records.store import Store

    try:
        knot = parse_knot(text)
    except InputError as error:
        raise InputError(f"{text}: no such file, and as a knot's name: {error}") from error
    if options:
        raise InputError(f"{text}: no such file, and --frame, --as and --rings do not apply to a knot's name")
    record = Store.shipped().of_kind(free_radii).best(knot) if knot.is_named and knot.name_is_exact else None
    if record is None:
        kind, flag = (" with free radii", " --free-radii") if free_radii else ("", "")
        raise InputError(
            f"{text}: no such file, and no record{kind} of that name is shipped; "
            f"find a necklace with `pearls run {shlex.quote(text)}{flag}`"
        )
    necklace = record.necklace
    for notice in knot.notices:
        complain(notice)
    complain(f"{text}: using the shipped record of {record.knot}, with {necklace.spheres} {necklace.noun}")
    return necklace
