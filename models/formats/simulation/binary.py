"""GSD, DCD and XTC, through the libraries of the extra `trajectories`."""

import ctypes
import importlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from models.errors import InputError
from models.formats.parsed import Box, Fault
from models.formats.polygon import Reading
from models.formats.ratio import RATIO_KEY, stated_ratio
from models.formats.simulation.boxes import cell_box, tilted_box
from models.formats.simulation.snapshot import Snapshot, Unparsed, refuse
from models.formats.simulation.start import Setup, bead_diameter, middle
from models.formats.text import MAX_BYTES, SIZE_LIMIT

BYTES_PER_ATOM = 12  # three single-precision numbers
XTC_MAGIC = (1995).to_bytes(4, "big")
STANDARD_STREAMS = (1, 2)
FREE_RADII = "pearls/free_radii"  # in the log of a GSD frame, this keeps radii that are all equal
BOND_RATIO = f"pearls/{RATIO_KEY}"


def binary_kind(head: bytes) -> str | None:
    if head.startswith(b"\xdf\x65" * 4):
        return "GSD"
    if b"CORD" in (head[4:8], head[8:12]) and head[:8].strip(b"\0").startswith(b"T"):
        return "DCD"
    return "XTC" if head.startswith(XTC_MAGIC) else None


def binary_frames(kind: str, path: Path, head: bytes) -> Iterator[Unparsed]:
    """Yield the frames. Where the library cannot go on, the last of them is the fault."""
    library = _library(kind, Fault)
    if kind == "XTC":
        _require_size(int.from_bytes(head[4:8], "big"))
    try:
        yield from {"GSD": _gsd_frames, "DCD": _dcd_frames, "XTC": _xtc_frames}[kind](library, path)
    except Fault:
        raise
    except Exception as error:  # each library has errors of its own
        yield partial(refuse, _damaged(kind, error))


def _library(kind: str, error: Callable[[str], Exception]) -> ModuleType:
    name = "gsd.hoomd" if kind == "GSD" else "mdtraj.formats"
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise error(
            f"{kind} files need the package {package}; `pip install {package}` adds it, "
            "as does the extra `trajectories` of pearls"
        ) from None


def _damaged(kind: str, error: Exception) -> str:
    return f"the {kind} file is damaged or cut off: {error}"


def _require_size(atoms: int) -> None:
    if atoms * BYTES_PER_ATOM > MAX_BYTES:
        raise Fault(f"a frame of {atoms} atoms is larger than the {SIZE_LIMIT}")


def _frame(positions: Any, **details: Any) -> Unparsed:
    _require_size(len(positions))
    with np.errstate(invalid="ignore"):  # a damaged number is named later
        return partial(Snapshot, np.array(positions, dtype=np.float64), **details)


def _gsd_frames(hoomd: ModuleType, path: Path) -> Iterator[Unparsed]:
    with hoomd.open(path) as trajectory:
        for number in range(len(trajectory)):
            try:
                frame = trajectory[number]
            except (OSError, RuntimeError, ValueError) as error:
                yield partial(refuse, _damaged("GSD", error))
                continue
            x, y, z, xy, xz, yz = map(float, frame.configuration.box)
            is_free = FREE_RADII in frame.log
            ratio = stated_ratio(frame.log[BOND_RATIO].item()) if BOND_RATIO in frame.log else None
            has_sizes = is_free or ratio or (frame.particles.diameter != 1).any()  # 1 is GSD's default
            yield _frame(
                frame.particles.position,
                ids=range(frame.particles.N),
                bonds=[(first, second, None) for first, second in frame.bonds.group.tolist()],
                box=Box(tilted_box((x, y, z), xy * y, xz * z, yz * z)),
                images=frame.particles.image.astype(np.float64) if frame.particles.image.any() else None,
                radii=frame.particles.diameter.astype(np.float64) / 2 if has_sizes else None,
                is_free=is_free,
                bond_ratio=ratio,
            )


def _dcd_frames(formats: ModuleType, path: Path) -> Iterator[Unparsed]:
    with _silenced():
        trajectory = formats.DCDTrajectoryFile(str(path))
    atoms = 0
    with trajectory:
        while True:
            with _silenced():
                positions, sides, angles = trajectory.read(1)
            if not len(positions):
                break
            atoms = positions.shape[1]
            yield _frame(positions[0], box=None if sides is None else cell_box(sides[0].tolist(), angles[0]))
        is_whole = trajectory.tell() >= len(trajectory)
    # The library drops half a frame in silence. A whole one ends with its size.
    with path.open("rb") as stream:
        stream.seek(-4, os.SEEK_END)
        end = stream.read()
    if not is_whole or end not in ((4 * atoms).to_bytes(4, "little"), (4 * atoms).to_bytes(4, "big")):
        yield partial(refuse, "the DCD file is damaged or cut off")


def _xtc_frames(formats: ModuleType, path: Path) -> Iterator[Unparsed]:
    with formats.XTCTrajectoryFile(str(path)) as trajectory:
        while True:
            with _silenced():
                positions, _, _, boxes = trajectory.read(1)
            if not len(positions):
                return
            yield _frame(positions[0], box=None if boxes is None else Box(boxes[0].astype(np.float64)))


@contextmanager
def _silenced() -> Iterator[None]:
    """Discard what C code prints, which would otherwise land among the answers."""
    sys.stdout.flush()
    kept = [os.dup(stream) for stream in STANDARD_STREAMS]
    try:
        with Path(os.devnull).open("wb") as nowhere:
            for stream in STANDARD_STREAMS:
                os.dup2(nowhere.fileno(), stream)
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        for stream, copy in zip(STANDARD_STREAMS, kept, strict=True):
            os.dup2(copy, stream)
            os.close(copy)


def format_gsd(polygon: Reading, setup: Setup) -> bytes:
    """Write one frame for HOOMD-blue, whose box is centred on the origin."""
    points, radii = polygon.points, polygon.radii
    hoomd, count = _library("GSD", InputError), len(points)
    single, sides = np.finfo(np.float32), setup.sides(polygon)
    if sides.max() > single.max.item():
        raise InputError("the polygon is too large for the single precision of GSD")
    if radii is not None and not single.tiny.item() <= radii.min() <= radii.max() <= single.max.item() / 2:
        raise InputError("the radii are out of the range of the single precision of GSD")
    frame = hoomd.Frame()
    frame.configuration.box = [*sides, 0, 0, 0]
    frame.particles.N, frame.bonds.N = count, len(polygon.bonds)
    frame.particles.types, frame.bonds.types = ["A"], ["A-A"]
    frame.particles.position = points - middle(points)
    if polygon.has_ratio:
        frame.log[BOND_RATIO] = np.array([polygon.bond_ratio])
    if radii is None:
        frame.particles.diameter = np.full(count, bead_diameter(polygon))
    else:
        frame.particles.diameter, frame.log[FREE_RADII] = 2 * radii, np.ones(1, np.uint8)
    frame.bonds.group = polygon.bonds
    if len(triples := setup.triples(polygon)):
        frame.angles.N, frame.angles.types, frame.angles.group = len(triples), ["A-A-A"], triples
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ring.gsd")
        with hoomd.open(path, "w") as trajectory:
            trajectory.append(frame)
        return path.read_bytes()
