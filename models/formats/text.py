"""From a path to bytes, and from bytes to text."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO

from models.errors import InputError

STDIN = "-"
MAX_BYTES = 32 * 2**20  # half a million vertices at 17 digits; anything larger is the wrong file
SIZE_LIMIT = f"limit of {MAX_BYTES // 2**20} MB"

_MARKS = (  # UTF-32 comes first because its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF; copy the text into a plain file",
    b"{\\rtf": "rich text (RTF); save it as plain text",
    b"MATLAB 5.0 MAT": "a binary MATLAB file; save it with writematrix",
    b"MATLAB 7.3 MAT": "a binary MATLAB file; save it with writematrix",
    b"\x89HDF": "HDF5, such as H5MD, which is not read; save it as GSD, DCD or XTC",
    b"CDF\x01": "NetCDF, which is not read; save it as DCD or XTC",
    b"CDF\x02": "NetCDF, which is not read; save it as DCD or XTC",
    b"\x00\x00\x07\xc9": "a GROMACS TRR file, which is not read; save it as XTC",
    b"LammpS RestartT": "a LAMMPS restart file, which is not read; convert it with lmp -restart2data",
    b"\xf8" + b"\xff" * 7 + b"DUMPATOM": "a binary LAMMPS dump, which is not read; dump it as text",
    b"\xf6" + b"\xff" * 7 + b"DUMPCUSTOM": "a binary LAMMPS dump, which is not read; dump it as text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
}
_KNOT = re.compile(r"m?[0-9]{1,2}[an]?_[0-9]+")  # a table name, typed in place of a file
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def source_name(source: str | Path) -> str:
    return "standard input" if source == STDIN else str(source)


@contextmanager
def errors_of(source: str | Path) -> Iterator[None]:
    """Put the file's name before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from error


def read_bytes(source: str | Path) -> bytes:
    """Return the content of a file, or of standard input for the string "-"."""
    with opened(source) as stream:
        return within_limit(stream.read(MAX_BYTES + 1), source)


def within_limit(data: bytes, source: str | Path) -> bytes:
    if len(data) > MAX_BYTES:
        raise InputError(f"{source_name(source)}: the file is larger than the {SIZE_LIMIT}")
    return data


@contextmanager
def opened(source: str | Path) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for the string "-". A failure to open or read it is an InputError."""
    name = source_name(source)
    try:
        with nullcontext(_stdin()) if source == STDIN else _open(source) as stream:
            yield stream
    except FileNotFoundError as error:
        hint = (
            f"; in Python, its record is Store.shipped().best({name!r}).necklace"
            if _KNOT.fullmatch(name)
            else ""
        )
        raise InputError(f"{name}: no such file{hint}") from error
    except IsADirectoryError as error:
        saved = filter(os.path.lexists, (Path(source) / file for file in ("result.json", "necklace.tsv")))
        hint = next((f"; did you mean {path}?" for path in saved), "")
        raise InputError(f"{name}: this is a folder, not a file{hint}") from error
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror or error}") from error


def _open(path: str | Path) -> IO[bytes]:
    try:
        return Path(path).open("rb")
    except ValueError as error:  # a name that no file can have
        raise OSError(str(error)) from error


def _stdin() -> IO[bytes]:
    if sys.stdin is None or sys.stdin.closed:
        raise OSError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer
    return io.BytesIO(sys.stdin.read().encode(errors="replace"))


def decode(data: bytes, name: str | Path) -> str:
    """Return `data` as text with "\\n" line ends and no byte-order mark. Binary data is refused.

    Text that is not Unicode is read as Windows-1252. Code pages agree on digits and punctuation, so
    the wrong one can garble a title but cannot change a number.
    """
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{name}: this is {kind}")
    if encoding := wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(f"{name}: binary data, or {encoding.upper()} text that is cut off") from error
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    if control := _CONTROL.search(text):
        if text.startswith("KnotPlot"):
            raise InputError(f"{name}: this is KnotPlot's binary format, which is not read; save it as text")
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{name}, line {line}: binary data (byte {ord(control[0]):#04x}), not text")
    return text


def wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by their mark, or else by where mostly-ASCII text has its zero bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = tuple(2 * data[k::4].count(0) > len(data[k::4]) for k in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)
