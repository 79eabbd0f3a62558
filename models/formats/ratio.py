"""The bond ratio that a file states. Without it, a reader would take the bonds for the spheres' diameter."""

import re

from models.errors import InputError
from models.formats.cells import to_number
from models.formats.parsed import Fault
from models.necklace import checked_bond_ratio

RATIO_MARK, RATIO_KEY = "bond ratio", "bond_ratio"  # in a comment, and as the name of a field
_STATEMENT = re.compile(  # a spreadsheet may quote the comment, or spread it over cells
    r"""^[^\w\n]*+bond[^\w\n]*+_?ratio(?:[^\w\n.+-]|(?:is|r)\b)*+((?:[-+.]?\d|nan\b)(?:[^\s,;"']|,\d)*+)""",
    re.IGNORECASE | re.MULTILINE,
)


def ratio_comment(ratio: float | None) -> str:
    return "" if ratio in (None, 1) else f"# {RATIO_MARK} {ratio!r}\n"


def commented_ratio(text: str) -> float | None:
    """Return the ratio that a line such as "# bond ratio 0.97" states."""
    ratio = None
    for found in _STATEMENT.finditer(text) if "ratio" in text.lower() else ():
        line = text.count("\n", 0, found.start()) + 1
        value = stated_ratio(found[1].rstrip("."), line)
        if ratio not in (None, value):
            raise Fault(f"the bond ratio is {value} here, and {ratio} above; keep one in a file", line)
        ratio = value
    return ratio


def stated_ratio(value: object, line: int | None = None) -> float | None:
    """Check a ratio that a file gives as a number or as text."""
    try:
        number = to_number(value, line) if isinstance(value, str) else value
        return None if value is None else checked_bond_ratio(number)
    except Fault as fault:
        raise Fault(f"the bond ratio {fault}", line) from None
    except InputError as error:
        raise Fault(str(error), line) from None
