"""The folder that keeps the kernels' machine code.

Numba's own cache is not used. It misses a change in a file that a kernel calls into, runs damaged code,
lets disk errors through, and writes beside the source when its folder is read-only. Here the folder is
named after a hash of all the kernels and of the processor, each file has a checksum, and any fault only
means compiling again.
"""

import contextlib
import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite

from models.errors import PearlsError
from models.storage import write_atomically
from models.version import __version__
from solvers.kernels.machine import processor

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_wanted: set[str] = set()  # the files of the machine code that this process has asked for


def cache_folder() -> Path | None:
    """Return the folder for this version of the kernels, or None for a user who has no home."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, _fingerprint())
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pearls", _fingerprint())
    except RuntimeError:
        return None


def file_name(function: Callable[..., Any], kinds: str) -> str | None:
    """Name the file for these kinds of arguments. Without the source there is no telling when it is stale."""
    try:
        source = Path(function.__code__.co_filename).read_bytes()  # it may be outside this folder
    except OSError:
        return None
    key = hashlib.sha256(f"{function.__code__.co_firstlineno} {kinds}".encode() + source)
    _wanted.add(name := f"{function.__module__}.{function.__name__}-{key.hexdigest()[:16]}")
    return name


def mark_complete(name: str) -> None:
    """List, under this name, the machine code that the process has used so far."""
    write(name, "\n".join(sorted(_wanted)).encode())


def is_complete(name: str) -> bool:
    """Whether all the machine code listed under this name is on disk and undamaged."""
    files = (read(name) or b"").decode().splitlines()
    return bool(files) and all(read(file) is not None for file in files)


def read(name: str | None) -> bytes | None:
    """Return what `write` was given, or None if the file is missing, unreadable or damaged."""
    if name and (folder := cache_folder()):
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if stored[:_CHECKSUM_BYTES] == _checksum(name, stored[_CHECKSUM_BYTES:]):
                return stored[_CHECKSUM_BYTES:]
    return None


def write(name: str | None, content: bytes) -> None:
    if name and (folder := cache_folder()):
        with contextlib.suppress(PearlsError):
            write_atomically(folder / name, _checksum(name, content) + content)


@cache
def _fingerprint() -> str:
    digest = hashlib.sha256(f"{__version__} {sys.version} {llvmlite.__version__} {processor()}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
