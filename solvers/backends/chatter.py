"""Keeps what solvers print, from C or from Python, off standard output."""

import contextlib
import ctypes
import io
import os
import sys
import tempfile
from collections.abc import Iterator

STDOUT, STDERR = 1, 2


@contextlib.contextmanager
def captured() -> Iterator[io.StringIO]:
    """Collect both output streams. The text is complete once the block has ended, even by an error."""
    text = io.StringIO()
    with tempfile.TemporaryFile() as file:
        try:
            with (
                _diverted(STDOUT, file.fileno()),
                _diverted(STDERR, file.fileno()),
                contextlib.redirect_stdout(text),
                contextlib.redirect_stderr(text),
            ):
                yield text
        finally:
            file.seek(0)
            text.write(file.read().decode(errors="replace"))


@contextlib.contextmanager
def logged() -> Iterator[None]:
    """Send standard output to standard error."""
    with _diverted(STDOUT, STDERR), contextlib.redirect_stdout(sys.stderr):
        yield


@contextlib.contextmanager
def _diverted(descriptor: int, target: int) -> Iterator[None]:
    _flush()
    saved = os.dup(descriptor)
    try:
        os.dup2(target, descriptor)
        yield
    finally:
        _flush()
        os.dup2(saved, descriptor)
        os.close(saved)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)
