"""A deformation, saved as a list of frames in JSON. The frames may differ in their number of points."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from models.errors import InputError
from models.formats.documents import (
    PATH_FORMAT,
    RATIO_VERSION,
    WIDE_VERSION,
    document_fields,
    document_points,
    json_rows,
    load_document,
    require_known_version,
    version_for,
)
from models.formats.parsed import Fault, faults_of
from models.formats.polygon import Writable, as_reading
from models.formats.ratio import RATIO_KEY
from models.formats.text import MAX_BYTES, SIZE_LIMIT, STDIN, decode, opened, within_limit
from models.geometry import Points
from models.necklace import Necklace
from models.storage import write_atomically


def write_path(frames: Iterable[Writable], path: str | Path) -> None:
    polygons = [as_reading(frame) for frame in frames]
    if not polygons:
        raise InputError("a path needs at least one frame")
    if any(each.is_open for each in polygons):
        raise InputError("a path holds closed rings, and this has an open chain")
    version = max(map(version_for, polygons))
    items = (document_fields(each) if version >= WIDE_VERSION else each.points.tolist() for each in polygons)
    rows = ",\n".join(json.dumps(item, separators=(",", ":")) for item in items)
    is_shared = version == RATIO_VERSION and len({each.bond_ratio for each in polygons}) == 1
    ratio = f'"{RATIO_KEY}": {polygons[0].bond_ratio!r}, ' if is_shared else ""
    text = f'{{"format": "{PATH_FORMAT}", "version": {version}, {ratio}"frames": [\n{rows}\n]}}\n'
    if len(text) > MAX_BYTES:
        raise InputError(f"the path would exceed the file {SIZE_LIMIT}; keep fewer frames")
    write_atomically(Path(path), text)


def read_path(path: str | Path) -> tuple[Points | Necklace, ...] | None:
    """Return the frames, or None if the file is not a path.

    A frame is an array, or a Necklace if it has several rings, radii or a bond ratio.
    Standard input and pipes can be read only once, so they are left unread for `read_polygon`.
    """
    if path == STDIN or Path(path).is_fifo():
        return None
    with opened(path) as stream:
        data = stream.read(MAX_BYTES + 1)
    try:
        text = decode(within_limit(data, path), path)
    except InputError:
        return None
    if f'"{PATH_FORMAT}"' not in text:
        return None
    with faults_of(str(path)):
        return path_frames(load_document(text))


def path_frames(document: Any) -> tuple[Points | Necklace, ...] | None:
    """Return the frames of a JSON document, or None if it is not a path."""
    if not isinstance(document, dict) or document.get("format") != PATH_FORMAT:
        return None
    require_known_version(document, RATIO_VERSION)
    frames = document.get("frames")
    if not isinstance(frames, list) or not frames:
        raise Fault("the path has no frames")
    if (ratio := document.get(RATIO_KEY)) is not None:
        frames = [
            {RATIO_KEY: ratio} | (item if isinstance(item, dict) else {"points": item}) for item in frames
        ]
    return tuple(_frame(item, number) for number, item in enumerate(frames, 1))


def _frame(item: Any, number: int) -> Points | Necklace:
    try:
        if not isinstance(item, dict):
            return as_reading(json_rows(item)).points
        parsed = document_points(item)
        if not parsed.starts and parsed.radii is None and parsed.bond_ratio is None:
            return as_reading(parsed.points).points
        return Necklace(parsed.points, parsed.sizes, parsed.radii, parsed.bond_ratio or 1.0)
    except (Fault, InputError) as error:
        raise Fault(f"frame {number}: {error}") from error
