"""The journal of finished jobs, one JSON object a line. It lets a sweep resume, and accounts for its time.

New lines go to `journal.jsonl`. Once that is long, they move as they are into a gzip file in `journal/`,
which never changes again. A line that a merge or a stopped writer has left in two places counts once.
"""

import gzip
import hashlib
import io
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, get_type_hints

from models.errors import PearlsError
from models.storage import write_atomically
from solvers.records.store import Store
from solvers.records.writer import VOLUMES

JOURNAL, VOLUME_SUFFIX = "journal.jsonl", ".jsonl.gz"
FORMAT = 1
BLOCK = 1024  # bytes to search at a time for the last line end
VOLUME_BYTES = 1_000_000  # about 6,500 jobs, which shrink to a seventh
SPHERES, BALLS, POLYGONS = "spheres", "balls", "polygons"  # what a job seeks


@dataclass(frozen=True)
class Entry:
    """One finished job. It is written after the job's necklaces are safely in the store."""

    knot: str
    spheres: int | None  # the count asked for, or None for as few as possible
    settings: str  # a digest of everything that was asked; jobs that share it differ only in `attempt`
    attempt: int  # 0 in the first round
    random_seed: int
    effort: float
    cpu_seconds: float
    reached: int | None = None  # the fewest spheres that the job reported
    miss_spheres: int | None = None
    miss_clearance: float | None = None  # negative: how far the nearest miss overlaps
    free_radii: bool = False
    sites: int | None = None  # of its shortest polygon, if the job sought lattice polygons alone

    @property
    def kind(self) -> str:
        return BALLS if self.free_radii else SPHERES if self.sites is None else POLYGONS


FIELD_TYPES = {  # JSON may write 1.0 as 1
    key: kind | int if issubclass(float, kind) else kind for key, kind in get_type_hints(Entry).items()
}


class JournalReader:
    """Follows a journal as it grows, and gives each job once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._volumes: set[Path] = set()
        self._seen: set[bytes] = set()
        self._inode = self._bytes = self._lines = 0  # of `journal.jsonl`, as far as it has been read

    def new_entries(self) -> list[Entry]:
        """Return the jobs since the last call. A last line with no end was cut off, and does not count."""
        path, entries = self._folder / JOURNAL, list[Entry]()
        # It is opened first, so that lines which move meanwhile are in this file or in a listed volume.
        with _reading(path), _opened(path) as (stream, inode):
            new_volumes = [volume for volume in volumes(self._folder) if volume not in self._volumes]
            if new_volumes or inode != self._inode:
                self._inode, self._bytes, self._lines = inode, 0, 0
            stream.seek(self._bytes)
            *lines, _ = stream.read().split(b"\n")
        for volume in new_volumes:
            with _reading(volume):
                entries += self._entries(gzip.decompress(volume.read_bytes()).split(b"\n"), volume, 0)
            self._volumes.add(volume)
        entries += self._entries(lines, path, self._lines)
        self._bytes += sum(map(len, lines)) + len(lines)
        self._lines += len(lines)
        return entries

    def _entries(self, lines: list[bytes], path: Path, before: int) -> Iterator[Entry]:
        for number, line in enumerate(map(bytes.strip, lines), before + 1):
            if line and line not in self._seen:
                try:
                    yield _parse(line.decode())
                except ValueError as error:
                    raise PearlsError(f"line {number} of {path} cannot be read: {error}") from error
                self._seen.add(line)


def volumes(folder: Path) -> list[Path]:
    """Return the files of older jobs, the oldest first."""
    return sorted((folder / VOLUMES).glob(f"[!.]*{VOLUME_SUFFIX}"))


def read_journal(store: Store) -> list[Entry]:
    """Return the necklace jobs of the store's kind: of equal spheres, or for `store.balls` of free radii."""
    kind = BALLS if store.free_radii else SPHERES
    return [job for job in JournalReader(store.folder).new_entries() if job.kind == kind]


def append_entry(store: Store, entry: Entry) -> None:
    fields = {key: value for key, value in vars(entry).items() if value is not None and value is not False}
    line = json.dumps({"format": FORMAT, **fields}, separators=(",", ":")) + "\n"
    with store.turn():
        with (store.folder / JOURNAL).open("a+b") as stream:
            _drop_cut_line(stream)
            stream.write(line.encode())
            stream.flush()
            os.fsync(stream.fileno())
            is_long = stream.tell() >= VOLUME_BYTES
        if is_long:
            close_volume(store.folder)


def close_volume(folder: Path) -> None:
    """Move the new lines into a volume, during the caller's turn. Its digest keeps two branches' apart."""
    text = (folder / JOURNAL).read_bytes()
    name = f"{len(volumes(folder)) + 1:04}-{hashlib.sha256(text).hexdigest()[:8]}{VOLUME_SUFFIX}"
    write_atomically(folder / VOLUMES / name, gzip.compress(text, mtime=0))
    write_atomically(folder / JOURNAL, b"")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zlib.error) as error:
        raise PearlsError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from error


@contextmanager
def _opened(path: Path) -> Iterator[tuple[BinaryIO, int]]:
    """Yield the file and its inode. One that is absent is empty."""
    if not path.exists():
        yield io.BytesIO(), 0
        return
    with path.open("rb") as stream:
        yield stream, os.fstat(stream.fileno()).st_ino


def _drop_cut_line(stream: BinaryIO) -> None:
    size = end = stream.seek(0, os.SEEK_END)
    while end > 0:
        start = stream.seek(max(0, end - BLOCK))
        end = start + stream.read(end - start).rfind(b"\n") + 1
        if end > start:
            break
    if end < size:
        stream.truncate(end)


def _parse(line: str) -> Entry:
    fields = json.loads(line)
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise ValueError(f"it is not a job in format {FORMAT}")
    fields.setdefault("free_radii", False)
    for key, kind in FIELD_TYPES.items():
        if not isinstance(fields.get(key), kind):
            raise ValueError(f"{key} is {fields.get(key)!r}")
    return Entry(**{key: fields.get(key) for key in FIELD_TYPES})  # type: ignore[arg-type]
