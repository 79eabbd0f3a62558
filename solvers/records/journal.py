"""The journal of finished jobs, one JSON object a line. It lets a sweep resume, and accounts for its time."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, get_type_hints

from models.errors import PearlsError
from solvers.records.store import Store

JOURNAL = "journal.jsonl"
FORMAT = 1
BLOCK = 1024  # bytes to search at a time for the last line end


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
    def is_lattice(self) -> bool:
        return self.sites is not None


FIELD_TYPES = {  # JSON may write 1.0 as 1
    key: kind | int if issubclass(float, kind) else kind for key, kind in get_type_hints(Entry).items()
}


class JournalReader:
    """Follows a journal as it grows, and reads each line once."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / JOURNAL
        self._bytes = self._lines = 0

    def new_entries(self) -> list[Entry]:
        """Return the jobs since the last call. A last line with no end was cut off, and does not count."""
        try:
            with self._path.open("rb") as stream:
                stream.seek(self._bytes)
                *lines, _ = stream.read().split(b"\n")
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise PearlsError(f"cannot read {self._path}: {error.strerror or error}") from error
        entries = []
        for line in lines:
            self._bytes += len(line) + 1
            self._lines += 1
            try:
                entries += [_parse(line.decode())] if line.strip() else []
            except ValueError as error:
                raise PearlsError(f"line {self._lines} of {self._path} cannot be read: {error}") from error
        return entries


def read_journal(store: Store) -> list[Entry]:
    """Return the necklace jobs of the store's kind: of equal spheres, or for `store.balls` of free radii."""
    jobs = JournalReader(store.folder).new_entries()
    return [job for job in jobs if job.free_radii == store.free_radii and not job.is_lattice]


def append_entry(store: Store, entry: Entry) -> None:
    fields = {key: value for key, value in vars(entry).items() if value is not None and value is not False}
    line = json.dumps({"format": FORMAT, **fields}, separators=(",", ":")) + "\n"
    with store.turn(), (store.folder / JOURNAL).open("a+b") as stream:
        _drop_cut_line(stream)
        stream.write(line.encode())
        stream.flush()
        os.fsync(stream.fileno())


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
