"""Running a study piece by piece. Each finished piece is saved, so a study resumes where it stopped."""

import importlib
import json
import time
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from models.errors import InputError, PearlsError
from models.storage import require_writable, write_atomically
from models.version import __version__
from solvers.studies import STUDIES
from solvers.studies.interface import Piece, Row, Settings

LEDGER = "ledger.json"
FORMAT_VERSION = 1


def run_study(
    name: str,
    folder: Path,
    settings: Settings,
    restart: bool = False,
    on_piece: Callable[[str, int, int], None] = lambda key, number, total: None,
) -> str:
    """Do the pieces that the folder's ledger lacks, write the table and the plot, and return a summary."""
    if name not in STUDIES:
        raise InputError(f"unknown study {name!r}: choose from {', '.join(STUDIES)}")
    study = importlib.import_module(f"solvers.studies.{STUDIES[name][0]}")
    heading = {"study": name, "effort": settings.effort, "random_seed": settings.random_seed}
    require_writable(folder)
    try:
        with FileLock(folder / ".lock", timeout=0):
            done = {} if restart else _finished_pieces(folder / LEDGER, heading)
            pieces: list[Piece] = list(study.pieces(settings))
            if len({piece.key for piece in pieces}) < len(pieces):
                raise PearlsError(f"two pieces of the study {name} have the same key")
            for number, piece in enumerate(pieces, 1):
                if piece.key not in done:
                    on_piece(piece.key, number, len(pieces))
                    done[piece.key] = _timed(piece, folder)
                    _save(folder / LEDGER, heading, done)
            return str(study.report([done[piece.key] for piece in pieces], folder))
    except Timeout as error:
        raise PearlsError(f"another study is running in {folder}") from error


def _timed(piece: Piece, folder: Path) -> Row:
    """Return the piece's row as a resumed study would read it."""
    started = time.process_time()
    row = piece.work(folder) | {
        "cpu_seconds": round(time.process_time() - started, 2),
        "version": __version__,
    }
    return dict(json.loads(json.dumps(row)))


def _save(path: Path, heading: Row, done: dict[str, Row]) -> None:
    opening = json.dumps({"format_version": FORMAT_VERSION, **heading})[:-1]
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in done.items())
    write_atomically(path, f'{opening}, "pieces": {{\n{lines}\n}}}}\n')


def _finished_pieces(path: Path, heading: Row) -> dict[str, Row]:
    way_out = "use --restart to replace it, or --out for another folder"
    if not path.exists():
        return {}
    try:
        saved = json.loads(path.read_bytes())
        version, pieces = saved["format_version"], dict(saved["pieces"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} cannot be read as a study's ledger: {way_out}") from error
    if version != FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer release of pearls")
    for key, wanted in heading.items():
        if saved.get(key) != wanted:
            raise InputError(f"{path} was made with {key} {saved.get(key)}, not {wanted}: {way_out}")
    return pieces
