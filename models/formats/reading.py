"""Reads closed polygons from a file of any supported kind. A file holds frames, and a frame holds rings."""

import re
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from numbers import Integral
from pathlib import Path
from typing import Any

from models.errors import InputError
from models.formats.angles import table_angles
from models.formats.arrays import numpy_points
from models.formats.brackets import bracketed_table
from models.formats.cells import plain_signs
from models.formats.closure import as_evidence, checked_reading, each_ring
from models.formats.columns import table_points
from models.formats.documents import document_points, load_document
from models.formats.foreign import refuse_by_name, refuse_pd_code
from models.formats.layout import CHAIN, FRAMES, LINK, RING, Layout, stated_layout
from models.formats.parsed import OPEN_MARK, Fault, FirstFrame, Mark, Parsed, faults_of, starts_from
from models.formats.parting import frames_in
from models.formats.paths import path_frames
from models.formats.polygon import Reading, as_reading, require_closed
from models.formats.ratio import commented_ratio
from models.formats.scale import fitting_ratio, to_unit_spheres, with_ratio
from models.formats.simulation.detection import only_snapshot, streamed_frames
from models.formats.simulation.rings import in_order
from models.formats.simulation.snapshot import Unparsed
from models.formats.source import Source, open_source
from models.formats.table import find_table
from models.formats.text import decode, errors_of, source_name
from models.formats.vect import vect_points
from models.necklace import BOND, Necklace, Polygon
from models.proof.angles import RationalAngles

_OPEN_COMMENT = re.compile(rf"""^[ \t"]*+[#%] *{OPEN_MARK}[ \t",;]*$""", re.IGNORECASE | re.MULTILINE)

Content = Callable[[], Parsed]


@dataclass(frozen=True)
class NecklaceReading:
    """A necklace, which need not be valid, with a notice of each thing that the reader assumed or changed."""

    necklace: Necklace
    notices: tuple[str, ...] = ()
    angles: RationalAngles | None = None  # the exact form, if the file gave one
    given_bond: float = BOND  # the mean length of a bond, in the file's own unit
    is_rescaled: bool = False
    fitting_ratio: float | None = None  # the other bond ratio, if any, that the file's lengths suggest
    result: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)  # all of a result.json


@dataclass(frozen=True)
class Frame:
    """One frame of a file. It is parsed when it is read, which another process may do."""

    source: str
    number: int  # from 1
    is_alone: bool
    content: Content
    stated: Layout
    first: FirstFrame | None = None
    ring: int | None = None  # from 1, if this is one ring of the frame

    @property
    def name(self) -> str:
        frame = "" if self.is_alone else f", frame {self.number}"
        return self.source + frame + (f", ring {self.ring}" if self.ring else "")

    def read(self) -> Reading:
        with faults_of(self.name):
            return checked_reading(self._parsed(), self.stated)

    def each_ring(self) -> list["Frame"]:
        """Return each ring or chain by itself. There may be any number of them."""
        with faults_of(self.name):
            rings = each_ring(self._parsed(), self.stated)
        stated = Layout(self.stated.kind if self.stated.kind in (RING, CHAIN) else None)
        return [
            replace(self, content=partial(replace, ring), stated=stated, ring=number)
            for number, ring in enumerate(rings, 1)
        ]

    def _parsed(self) -> Parsed:
        return replace(self.content(), first_frame=self.first)


def read_frames(
    source: str | Path,
    frame: int | None = None,
    *,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
) -> Generator[Frame, None, None]:
    """Yield the frames of a trajectory one at a time, or just one. Most formats hold a single frame.

    Each has a `number`, from 1. Its `read()` gives the `Reading`, or raises InputError for that frame alone.
    Its `each_ring()` gives every ring or chain of a melt, to `read()` by itself. The options are those of
    `read_polygon`.
    """
    if frame is not None and (isinstance(frame, bool) or not isinstance(frame, Integral) or frame < 1):
        raise InputError(f"frames are counted from 1, so there is no frame {frame!r}")
    name, number, stated = source_name(source), 0, stated_layout(read_as, rings)
    with open_source(source) as content, faults_of(name):
        frames = _frames(content, name, stated, frame is not None)
        first = list(islice(frames, 2))
        stated = Layout(None, stated.sizes) if stated.kind == FRAMES else stated
        evidence = None
        if len(first) > 1 and stated in (Layout(), Layout(LINK)):
            with suppress(Fault):  # the first frame reports its own faults
                evidence = as_evidence(first[0]())
        for number, parse in enumerate(chain(first, frames), 1):
            if frame in (None, number):
                yield Frame(name, number, len(first) == 1, parse, stated, evidence)
            if frame == number:
                return
        if not number:
            raise Fault("the file holds no frames")
        if frame is not None:
            raise Fault(f"there is no frame {frame}: the file holds {number}")


def frames_of(necklace: Necklace, name: str) -> Generator[Frame, None, None]:
    """Yield a necklace as the only frame of a file of this name."""
    yield Frame(name, 1, True, partial(_as_parsed, necklace), Layout())


def read_polygon(
    source: str | Path,
    *,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
) -> Reading:
    """Read any closed polygon, or those of a link, at the file's own scale. The string "-" is standard input.

    A file of several frames needs `frame`, which counts from 1. Where the points allow several readings,
    `read_as` picks "ring", "link", "frames" or "chain", and `rings` gives the size of each ring.
    Raises InputError, with the line and the cause, if the content is broken or ambiguous.
    """
    with closing(read_frames(source, frame, read_as=read_as, rings=rings)) as frames:
        chosen = next(frames)
    if frame is None and not chosen.is_alone:
        raise InputError(
            f"{chosen.source}: this is a trajectory of many frames, not one polygon; choose one with "
            "--frame N, or name the knot in each with `pearls identify`"
        )
    return chosen.read()


def read_necklace(
    source: str | Path,
    *,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
    bond_ratio: float | None = None,
) -> NecklaceReading:
    """Read a polygon as a necklace. Equal bonds of another length are rescaled to 2, with a notice.

    Balls with radii keep their scale. So does a file that states its bond ratio, unless its beads have
    another radius than 1. For one that states none, `bond_ratio` R brings the beads' radius to 1 if the file
    gives it, and otherwise the bonds to 2R. The other options are those of `read_polygon`.
    An open chain is no necklace, and raises InputError.
    """
    return necklace_in(read_polygon(source, frame=frame, read_as=read_as, rings=rings), source, bond_ratio)


def necklace_in(given: Reading, source: str | Path, bond_ratio: float | None = None) -> NecklaceReading:
    """Do what `read_necklace` does, with a polygon that has been read from `source`."""
    with errors_of(source):
        require_closed(given)
        unit, rescaled = to_unit_spheres(with_ratio(given, bond_ratio))
        necklace = Necklace(unit.points, unit.rings, unit.radii, unit.bond_ratio or 1.0)
    bond = float(given.bond_lengths.mean())
    fitting = fitting_ratio(given, bond)
    return NecklaceReading(
        necklace,
        unit.notices + rescaled,
        unit.angles,
        given_bond=bond,
        is_rescaled=unit.points is not given.points,
        fitting_ratio=None if fitting == necklace.bond_ratio else fitting,
        result=given.result,
    )


def _frames(source: Source, name: str, stated: Layout, is_chosen: bool) -> Iterator[Content]:
    if (streamed := streamed_frames(source)) is not None:
        return (partial(_rings_in, snapshot) for snapshot in streamed)
    data = source.whole()
    frames = [parsed] if (parsed := numpy_points(data)) else _text_frames(decode(data, name))
    if len(frames) == 1:
        frames = frames_in(frames[0], stated, is_chosen)
    return (partial(replace, frame) for frame in frames)


def _rings_in(snapshot: Unparsed) -> Parsed:
    return in_order(snapshot())


def _text_frames(text: str) -> list[Parsed]:
    if not text.strip():
        raise Fault("the file is empty")
    if (document := load_document(text)) is None:
        text = plain_signs(text)
        ratio, parsed = commented_ratio(text), _text_points(text)
        if not (parsed.starts or parsed.gaps) and _OPEN_COMMENT.search(text):
            parsed = replace(parsed, mark=Mark.CLOSED, opened=frozenset({0}))
        return [replace(parsed, bond_ratio=parsed.bond_ratio or ratio)]
    if frames := path_frames(document):
        return [_as_parsed(frame) for frame in frames]
    return [document_points(document)]


def _as_parsed(polygon: Polygon) -> Parsed:
    given = as_reading(polygon)
    stated = Parsed(given.points, starts=starts_from(given.rings), mark=Mark.CLOSED)
    return replace(stated, radii=given.radii, is_free=True, bond_ratio=given.bond_ratio)


def _text_points(text: str) -> Parsed:
    if snapshot := only_snapshot(text):
        return in_order(snapshot)
    if parsed := vect_points(text):
        return parsed
    refuse_pd_code(text)
    try:
        table = bracketed_table(text) or find_table(text)
        return table_angles(table) or table_points(table)
    except Fault:
        refuse_by_name(text)
        raise
