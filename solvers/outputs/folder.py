"""Saves a report in an output folder without losing anything better that is already there."""

import hashlib
import itertools
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from models.crankshaft import write_moves
from models.errors import InputError, PearlsError
from models.formats import format_necklace, read_necklace, write_necklace, write_path
from models.geometry import Points
from models.history import KEY, history_fields
from models.instance import Instance
from models.knots import Knot
from models.necklace import Necklace
from models.proof.judgement import judge_geometry
from models.restraints import SIZE_KEYS
from models.storage import write_atomically
from models.verification import verify
from solvers.outputs.report import FORMAT, FORMAT_VERSION, Report
from solvers.pictures import write_viewer

NECKLACE, RESULT, PAGE, MISS, PATH = "necklace.tsv", "result.json", "necklace.html", "miss.tsv", "path.json"
MOVES = "moves.json"
COMPANIONS = (PAGE, MISS, PATH, MOVES)  # these belong to the result.json that lists them
LOCK = ".lock"
MAX_FOLDER_NAME, MAX_SUFFIX = 80, 140


@dataclass(frozen=True)
class Saved:
    """The files that were written, and why they have other names than usual if they do."""

    files: tuple[Path, ...]
    notice: str | None


def default_folder(knot: Knot, suffix: str = "") -> Path:
    """Return runs/NAME, in characters that need no quoting: T(3,7) is T3-7, and 3_1#3_1 is 3_1+3_1."""
    name = knot.name.replace("#", "+").replace(",", "-") if knot.is_named else knot.table_name
    return Path("runs", re.sub(r"[^\w+-]", "", name)[:MAX_FOLDER_NAME] + suffix)


def problem_suffix(instance: Instance) -> str:
    """Return what tells another problem's folder from that of free, equal spheres."""
    if instance.free_radii:
        return "-free-radii"
    restraints = instance.restraints
    if restraints.keep_on_lattice:
        return f"-{instance.spheres}-on-lattice"
    parts = [] if instance.bond_ratio == 1 else [f"bond-ratio-{instance.bond_ratio}"]
    parts += [each.label for each in restraints.conditions]
    parts += [f"{instance.spheres}-least-{instance.minimise}"] if instance.minimise else []
    suffix = "".join(f"-{re.sub(r'[^A-Za-z0-9_.+-]', '', part)}" for part in parts)
    if len(suffix) <= MAX_SUFFIX:
        return suffix
    return f"{suffix[: MAX_SUFFIX - 9]}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:8]}"


def save(report: Report, folder: Path) -> Saved:
    """Write a report under the usual names, or as necklace-2.tsv and so on beside what must be kept."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK):
            if reason := _reason_to_keep(folder, report):
                files = _write(report, folder, _free_tag(folder))
                return Saved(files, f"{reason}, so it was kept and this result is saved as {files[0]}")
            stale = [folder / name for name in COMPANIONS if name in _listed(folder)]
            files = _write(report, folder, "")
            for path in set(stale) - set(files):
                path.unlink(missing_ok=True)
            return Saved(files, None)
    except OSError as error:
        raise PearlsError(f"cannot write to the folder {folder}: {error.strerror or error}") from error


def _write(report: Report, folder: Path, tag: str) -> tuple[Path, ...]:
    """Write the coordinates first, and the page, which can be drawn again from them, last."""
    files = []
    for name, necklace in [(NECKLACE, report.necklace), (MISS, report.miss)]:
        if necklace:
            files.append(_tagged(folder / name, tag))
            write_necklace(necklace, files[-1])
    files += [save_aside(each, f"reached-{each.spheres}", folder) for each in reversed(report.reached)]
    if report.unmatched:
        files.append(save_aside(report.unmatched, f"unmatched-{report.unmatched.spheres}", folder))
    if report.reached and report.reached_history:
        document = json.loads(format_necklace(report.reached[-1], ".json"))
        text = json.dumps(document | {KEY: history_fields(report.reached_history)}) + "\n"
        files.append(_write_aside(text, folder / f"reached-{report.reached[-1].spheres}.json"))
    if report.path:
        files.append(_tagged(folder / PATH, tag))
        write_path(
            [Necklace(frame, bond_ratio=report.restraints.bond_ratio) for frame in report.path], files[-1]
        )
    if report.moves:
        files.append(_tagged(folder / MOVES, tag))
        write_moves(report.moves, files[-1])
    result, page = _tagged(folder / RESULT, tag), _tagged(folder / PAGE, tag)
    files += [result, page] if report.necklace else [result]
    write_atomically(result, report.to_json([path.name for path in files]))
    if report.necklace:
        write_viewer(report.necklace, page, verdict=report.verdict, frames=report.path)
    return tuple(files)


def save_aside(polygon: Necklace | Points, stem: str, folder: Path) -> Path:
    """Save a polygon as STEM.tsv, or as STEM-2.tsv and so on beside files that hold something else."""
    return _write_aside(format_necklace(polygon, ".tsv"), folder / f"{stem}.tsv")


def _write_aside(text: str, wanted: Path) -> Path:
    data, paths = text.encode(), (_tagged(wanted, tag) for tag in itertools.chain([""], _tags()))
    path = next(each for each in paths if not os.path.lexists(each) or _holds(each, data))
    write_atomically(path, data)
    return path


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _tags() -> Iterator[str]:
    return (f"-{number}" for number in itertools.count(2))


def _tagged(path: Path, tag: str) -> Path:
    return path.with_stem(path.stem + tag)


def _free_tag(folder: Path) -> str:
    names = (NECKLACE, RESULT, *COMPANIONS)
    return next(tag for tag in _tags() if not any(os.path.lexists(_tagged(folder / n, tag)) for n in names))


def _reason_to_keep(folder: Path, report: Report) -> str | None:
    """Say why the files under the usual names must stay, if they must."""
    earlier = _earlier_result(folder)
    if os.path.lexists(folder / RESULT) and earlier is None:
        return f"{folder / RESULT} is not a result that this pearls can read"
    old = _problem(earlier or {})
    if (earlier or os.path.lexists(folder / NECKLACE)) and old != _problem(report.fields | report.provenance):
        return f"{folder / (RESULT if earlier else NECKLACE)} answers another problem ({old})"
    if os.path.lexists(folder / NECKLACE):
        reason = _necklace_outranks(folder / NECKLACE, report)
        return reason and f"{folder / NECKLACE} {reason}"
    if os.path.lexists(folder / MISS) and not report.necklace:
        reason = _miss_outranks(folder / MISS, report)
        return reason and f"{folder / MISS} {reason}"
    if report.miss and os.path.lexists(folder / MISS) and MISS not in _listed(folder):
        return f"{folder / MISS} belongs to no result in this folder"
    return None


def _problem(document: dict[str, Any]) -> str:
    """Describe the restraints in a result. Only answers with the same description can be compared."""
    instance = document["instance"] if isinstance(document.get("instance"), dict) else {}
    if document.get("free_radii"):
        return "free radii"
    if instance.get("keep_on_lattice"):
        return f"{instance.get('spheres')!r} spheres kept on the lattice"
    least = document.get("minimise")
    parts = [
        f"{key.replace('_', ' ')} {document[key]!r}"
        for key in (*SIZE_KEYS, "conditions")
        if key != least and document.get(key)
    ]
    parts += [f"the least {least} for {document.get('spheres')!r} spheres"] if least else []
    return ", ".join(parts) or "free spheres"


def _necklace_outranks(path: Path, report: Report) -> str | None:
    old, new = _read(path), report.necklace
    if old is None:
        return "cannot be read as a necklace"
    if old == new:
        return None
    if old.has_radii and not report.fields["free_radii"]:
        return "holds balls with radii"
    if old.bond_ratio != report.restraints.bond_ratio:
        return f"has the bond ratio {old.bond_ratio}"
    if other := _other_knot(old, path, report):
        return other
    verdict = judge_geometry(old, conditions=report.restraints.conditions)
    if new is None:
        return f"holds a necklace of {old.spheres} spheres"
    if not verdict.valid:
        return "is not a valid necklace from an earlier run"
    pins, clearance = report.restraints.merit(old)
    new_pins, new_clearance = report.restraints.merit(new)
    if (-old.spheres, pins, clearance) > (-new.spheres, new_pins, new_clearance):
        pinned = f", {pins} on the lattice" if pins > 0 else ""
        same = (old.spheres, pins) == (new.spheres, new_pins) and clearance - new_clearance < 1e-9
        margin = " by less than 1e-9" if same else ""  # or the two would be printed alike
        measure = (
            f"{least} {-clearance:.9f}"
            if (least := report.restraints.minimise)
            else f"clearance {clearance:.9f}"
        )
        return f"is better{margin} ({old.spheres} spheres{pinned}, {measure})"
    if verdict.proved and not (report.verdict and report.verdict.proved):
        return "is proved"
    return None


def _miss_outranks(path: Path, report: Report) -> str | None:
    old, new = _read(path), report.miss
    if old is None:
        return "cannot be read as a necklace"
    if other := _other_knot(old, path, report):
        return other
    if (
        new is None
        or old.spheres != new.spheres
        or report.restraints.merit(old) > report.restraints.merit(new)
    ):
        return f"holds another miss ({old.spheres} spheres, least distance {old.least_distance:.11f})"
    return None


def _other_knot(old: Necklace, path: Path, report: Report) -> str | None:
    """Say so, unless the file ties the report's knot. An earlier run's word will do: a large knot is slow."""
    earlier = _earlier_result(path.parent) or {}
    is_described = earlier.get("points") == old.points.tolist()
    if is_described and _asked(earlier) == _asked(report.provenance) is not None:
        return None
    try:
        verdict = verify(path.parent / RESULT if is_described and KEY in earlier else old, report.knot)
    except InputError:  # its history is damaged
        verdict = verify(old, report.knot)
    if verdict.ties:
        return None
    return f"holds another knot ({verdict.knot or 'unidentified'})"


def _asked(document: dict[str, Any]) -> object:
    instance = document.get("instance")
    return instance.get("knot") if isinstance(instance, dict) else None


def _read(path: Path) -> Necklace | None:
    try:
        return read_necklace(path).necklace if path.is_file() else None
    except PearlsError:
        return None


def _earlier_result(folder: Path) -> dict[str, Any] | None:
    path = folder / RESULT
    try:
        document = json.loads(path.read_bytes()) if path.is_file() else None
    except (OSError, ValueError, RecursionError):
        return None
    ours = isinstance(document, dict) and document.get("format") == FORMAT
    return document if ours and document and document.get("version") == FORMAT_VERSION else None


def _listed(folder: Path) -> list[str]:
    files = (_earlier_result(folder) or {}).get("files")
    return files if isinstance(files, list) else []
