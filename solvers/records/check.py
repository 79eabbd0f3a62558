"""Prove a whole store again, trusting nothing that it says about itself."""

import os
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from models.errors import PearlsError
from models.formats import parse_saved
from models.knots import Knot
from solvers.records import loose
from solvers.records.admission import Refused, prove_record, prove_witness
from solvers.records.holdings import Holding, Holdings
from solvers.records.journal import JOURNAL, read_journal, volumes
from solvers.records.naming import knot_of
from solvers.records.packing import RECORD, WITNESS, Line, read_line
from solvers.records.readme import README, version_line
from solvers.records.record import read_text
from solvers.records.released_layouts import is_first_readme, is_true_readme, is_true_table
from solvers.records.render import KNOTS_CSV
from solvers.records.shards import SUFFIX, read_shard, shard_path
from solvers.records.store import Store
from solvers.records.writer import LOCK, UNFINISHED
from solvers.runtime.ordered import finished_in_order
from solvers.runtime.parallel import available_cores

BYTES_A_WORKER = 400_000  # of shards: a few seconds of proofs, which repay starting a process
OUT_OF_DATE = "it is out of date: run `pearls records table --write`"
REPLACED = "a better one has replaced it: run `pearls records table --write`"

Shard = tuple[Holdings, Path]


@dataclass(frozen=True)
class Finding:
    """The verdict on one file, or on one line of a shard."""

    path: Path
    kind: str  # "record", "witness", "table", "journal" or "stray"
    problem: str | None = None
    knot: str | None = None  # of a line
    free_radii: bool = False


def check_store(store: Store, workers: int | None = None) -> Generator[Finding, None, None]:
    """Yield a finding for every file and line. A change that was cut short is finished first."""
    equal, balls = Holdings.both(store.folder)
    with _still(store):
        entries = _visible(store.folder / loose.RECORDS)
    for entry in entries:
        knot = _loose_knot(entry.name) if entry.is_dir() else None
        with _still(store):
            found = _check_files(equal, _visible(entry), knot, RECORD) if knot else [_stray(entry)]
        yield from found
    for path in _visible(store.folder / loose.LATTICE):
        with _still(store):
            found = _check_files(equal, [path], _loose_knot(path.stem), WITNESS)
        yield from found
    shards = [(holdings, path) for holdings in (equal, balls) for path in _visible(holdings.shards)]
    yield from _check_shards(shards, workers or available_cores())
    with _still(store):
        found = [*_check_journal(store), *_check_tables(store)]
    yield from found


def _still(store: Store) -> AbstractContextManager[None]:
    """Keep writers out for a moment. A store that shows no sign of any is only read."""
    in_use = any((store.folder / sign).exists() for sign in (LOCK, UNFINISHED))
    writable = os.access(store.folder, os.W_OK) and not store.is_installed
    return store.locked() if in_use and writable else nullcontext()


def _loose_knot(name: str) -> Knot | None:
    knot = knot_of(name)
    return None if knot is None or knot.is_link else knot


def _check_files(holdings: Holdings, paths: list[Path], knot: Knot | None, kind: str) -> list[Finding]:
    beaten, found = set(), []
    with suppress(PearlsError):  # the damaged file gets a finding of its own
        beaten = {held.path for held in holdings.of(knot).beaten(kind)} if knot else set()
    for path in paths:
        if not knot or (kind == RECORD and not loose.RECORD_NAME.fullmatch(f"{path.stem}.tsv")):
            found.append(_stray(path))
        elif path in beaten:
            found.append(Finding(path, kind, REPLACED))
        elif path.suffix == ".tsv":
            try:
                found.append(Finding(path, kind, _file_problem(holdings, path, knot, kind)))
            except (Refused, PearlsError) as error:
                found.append(Finding(path, kind, str(error)))
        elif not (path.suffix == ".json" and path.with_suffix(".tsv").exists()):
            found.append(_stray(path))
    return found


def _file_problem(holdings: Holdings, path: Path, knot: Knot, kind: str) -> str | None:
    text = read_text(path) or ""
    spheres = len(text.splitlines())
    if kind == RECORD and str(spheres) != path.stem:
        return f"it holds {spheres} spheres, not {path.stem}"
    if not text.strip() or parse_saved(text).spheres != spheres:
        return "it has lines that are not centres"
    if record := loose.load(knot.name, path):
        holdings.prove(record, kind, knot)
        return None
    (prove_record if kind == RECORD else prove_witness)(text, knot)  # a worse fault is the one to tell
    return f"{loose.notes_path(path).name} has no provenance for these digits: use `pearls records add`"


def _check_shards(shards: list[Shard], workers: int) -> Iterator[Finding]:
    """Yield the findings in the shards' order. A shard is replaced in one step, so it needs no lock."""
    workers = min(workers, sum(path.stat().st_size for _, path in shards if path.is_file()) // BYTES_A_WORKER)
    with closing(finished_in_order(check_shard, shards, workers)) as ends:
        for end in ends:
            unchecked = Finding(end.job[1], RECORD, f"it was not checked: {end.error}")
            yield from [unchecked] if end.error else end.value


def check_shard(shard: Shard) -> list[Finding]:
    holdings, path = shard
    if path.suffix != SUFFIX:
        return [_stray(path)]
    try:
        texts = read_shard(path)
    except PearlsError as error:
        return [Finding(path, RECORD, str(error))]
    found, lines = [], dict[str, list[Line]]()
    for text in texts:
        try:
            line = read_line(text, path)
            lines.setdefault(line.knot, []).append(line)
        except PearlsError as error:
            found.append(Finding(path, RECORD, str(error)))
    for name, own in lines.items():
        for line in own:
            problem = _line_problem(holdings, line, own)
            found.append(Finding(path, line.kind, problem, name, holdings.free_radii))
    return found


def _line_problem(holdings: Holdings, line: Line, own: list[Line]) -> str | None:
    """Judge a line, given all those of its knot."""
    knot = knot_of(line.knot)
    belongs = knot and holdings.packs(knot) and shard_path(holdings.shards, line.knot) == line.path
    if not (knot and belongs) or (holdings.free_radii and line.kind == WITNESS):
        return "it does not belong in this file"
    try:
        holdings.prove(line, line.kind, knot)
    except Refused as refusal:
        return str(refusal)
    holding = Holding.of(knot, [(each.kind, each) for each in own], holdings.free_radii)
    return REPLACED if any(line is beaten for beaten in holding.beaten(line.kind)) else None


def _check_journal(store: Store) -> Iterator[Finding]:
    path = store.folder / JOURNAL
    if path.exists() or volumes(store.folder):
        try:
            read_journal(store)
        except PearlsError as error:
            yield Finding(path, "journal", str(error))
        else:
            yield Finding(path, "journal")


def _check_tables(store: Store) -> Iterator[Finding]:
    try:
        today = {path.name: text for path, text in store.tables().items()}
    except PearlsError as error:
        yield Finding(store.folder / KNOTS_CSV, "table", f"it cannot be generated: {error}")
        return
    held = {name: read_text(store.folder / name) or "" for name in today}
    readme = today[README].replace(version_line(today), version_line(held))
    for name, text in held.items():
        if name == README:
            is_true = is_true_readme(text, readme) or is_first_readme(text, store.rows())
        else:
            is_true = is_true_table(text, today[name])
        yield Finding(store.folder / name, "table", None if is_true else OUT_OF_DATE)


def _stray(path: Path) -> Finding:
    return Finding(path, "stray", "it is not part of the store")


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if not path.name.startswith("."))
