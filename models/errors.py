"""The errors that pearls raises on purpose, and how it reports those that it did not foresee.

The message of a `PearlsError` names its cause and can be shown as it is.
"""

import contextlib
import platform
import shlex
import sys
import tempfile
import traceback
from pathlib import Path

from models.version import __version__

LONGEST_CAUSE = 200  # characters; Numba's and CasADi's messages run to pages


class PearlsError(Exception):
    """The base of every error that pearls raises on purpose, as for a full disk or checks that disagree."""


class InputError(PearlsError, ValueError):
    """A name, a file or an option cannot be used. The message names the cause, and can be shown as it is."""


def require_one_ring(rings: int, feature: str) -> None:
    """Refuse a link for a feature that handles only knots."""
    if rings > 1:
        raise InputError(f"only knots can be used for {feature}, and this has {rings} rings")


def save_traceback(error: BaseException) -> Path | None:
    """Write the traceback to a new file in the temporary folder. Return None if that cannot be done."""
    path = None
    try:
        heading = f"pearls {__version__}, Python {platform.python_version()}, {platform.platform()}"
        text = f"{heading}\n{shlex.join(sys.argv)}\n\n{''.join(traceback.format_exception(error))}"
        with tempfile.NamedTemporaryFile(prefix="pearls-error-", suffix=".txt", delete=False) as file:
            path = Path(file.name)
            file.write(text.encode(errors="backslashreplace"))
    except (OSError, MemoryError):
        if path:
            with contextlib.suppress(OSError):
                path.unlink()
        return None
    return path


def one_line(error: BaseException) -> str:
    """Return the kind of an error and the start of its message."""
    kind = "out of memory" if isinstance(error, MemoryError) else type(error).__name__
    try:
        cause = " ".join(str(error).split())
    except Exception:  # a library's own `__str__` can fail too
        cause = ""
    if len(cause) > LONGEST_CAUSE:
        cause = f"{cause[:LONGEST_CAUSE]}..."
    return f"{kind}: {cause}" if cause else kind


def report_fault(error: BaseException) -> str:
    """Save the traceback of an unforeseen error, and return one line that says what it is and where.

    If no file can be written, the traceback goes to standard error.
    """
    if path := save_traceback(error):
        return f"{one_line(error)} (traceback in {path})"
    with contextlib.suppress(OSError, MemoryError):
        traceback.print_exception(error)
    return f"{one_line(error)} (traceback on standard error, as no file could be written)"
