"""`pearls identify`: name the knot or link of closed polygons, or of each frame or ring of a simulation."""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, combinations
from typing import TYPE_CHECKING

from models.errors import PearlsError
from solvers.cli.knots import record_named
from solvers.cli.options import READING, add_options, check_numbers, reading_options
from solvers.cli.output import BAD_INPUT, NO, YES, complain, say, say_json, summary_text
from solvers.cli.progress import draw_status

if TYPE_CHECKING:
    from models.formats.reading import Frame
    from models.knots import Identification

UNIDENTIFIED, FAILED = "unidentified", "failed"
MOST_NOTICES = 100  # different ones that are remembered, so as to be printed only once
FEW_FRAMES = 8  # so few are done before a worker has started
LOG_SECONDS = 10.0  # between lines of progress, where they cannot be drawn over


@dataclass(frozen=True)
class Answer:
    """What became of one frame, or of one ring in it: the knot found, or else an error."""

    name: str
    ring: int | None = None
    rings: tuple[int, ...] = ()  # their sizes; none if the frame was not read
    notices: tuple[str, ...] = ()
    found: "Identification | None" = None
    error: str | None = None
    is_chain: bool = False

    @property
    def spheres(self) -> int | None:
        return sum(self.rings) or None


@dataclass
class Tally:
    unit: str  # what is counted
    knots: Counter[str] = field(default_factory=Counter)
    notices: Counter[str] = field(default_factory=Counter)
    spheres: int | None = None  # of the first frame that was read

    def add(self, answer: Answer) -> list[str]:
        """Count an answer, and return those of its notices that have not been printed yet."""
        self.knots[answer.found.name or UNIDENTIFIED if answer.found else FAILED] += 1
        self.spheres = self.spheres or answer.spheres
        notices = list(answer.notices)
        if answer.ring is None and answer.spheres not in (None, self.spheres):
            notices += [
                "the frames differ in their number of points; each is named alone, never as part of a link"
            ]
        new = [notice for notice in notices if notice not in self.notices]
        self.notices.update(n for n in notices if n in self.notices or len(self.notices) < MOST_NOTICES)
        return new

    @property
    def status(self) -> int:
        return BAD_INPUT if self.knots[FAILED] else NO if self.knots[UNIDENTIFIED] else YES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE|KNOT",
        help="a knot, a link or a trajectory in any format (- is stdin), or a record's name",
    )
    add_options(parser, *READING, "--workers", json="for each frame, or ring, of each file")
    parser.add_argument(
        "--each-ring", action="store_true", help="name every ring by itself, as in a melt, and not their link"
    )
    parser.epilog = (
        "Exit status, the worst over all files and frames: 0 named, 1 unidentified, "
        "2 unreadable, ambiguous or self-intersecting."
    )


def run(args: argparse.Namespace) -> int:
    check_numbers(args)
    return max([_identify_file(file, args) for file in args.files])


def _identify_file(file: str, args: argparse.Namespace) -> int:
    from models.formats.reading import frames_of, read_frames

    try:
        record = record_named(file, options := reading_options(args))
        with closing(frames_of(record, file) if record else read_frames(file, **options)) as frames:
            first, tally = next(frames), Tally("rings" if args.each_ring else "frames")
            if first.is_alone or args.frame:
                for answer in _answers(first, args.each_ring):
                    _show(file, first, answer, tally, args.json)
                if tally.knots.total() > 1:
                    _close(file, tally, as_aside=args.json)
            else:
                _identify_trajectory(file, chain([first], frames), tally, args)
            return tally.status
    except PearlsError as error:
        complain(str(error))
        if args.json:
            say_json({"file": file, "error": str(error)})
        return BAD_INPUT


def _identify_trajectory(
    file: str, frames: Iterator["Frame"], tally: Tally, args: argparse.Namespace
) -> None:
    from solvers.runtime.ordered import finished_in_order
    from solvers.runtime.parallel import available_cores

    began = logged = time.monotonic()
    try:
        work = partial(_answers, each_ring=args.each_ring)
        with closing(finished_in_order(work, frames, args.workers or available_cores(), FEW_FRAMES)) as ends:
            for end in ends:
                draw_status()
                for answer in end.value or [Answer(end.job.name, error=f"{end.job.name}: {end.error}")]:
                    _show(file, end.job, answer, tally, args.json)
                now = time.monotonic()
                progress = f"{tally.knots.total()} {tally.unit} in {now - began:.0f} s"
                draw_status(progress)
                if now - logged >= LOG_SECONDS and not sys.stderr.isatty():
                    logged = now
                    complain(f"{end.job.source}: {progress}")
    except KeyboardInterrupt:
        _close(file, tally, as_aside=True)
        raise
    _close(file, tally, as_aside=args.json)


def _answers(frame: "Frame", each_ring: bool) -> list[Answer]:
    try:
        return [_answer(each) for each in (frame.each_ring() if each_ring else [frame])]
    except PearlsError as error:
        return [Answer(frame.name, error=str(error))]


def _answer(frame: "Frame") -> Answer:
    from models.formats.closure import OUTWARD
    from models.knots import identify

    try:
        reading = frame.read()
    except PearlsError as error:
        return Answer(frame.name, frame.ring, error=str(error))
    sizes = (len(reading.beads),) if reading.is_open else reading.rings
    answer = Answer(frame.name, frame.ring, sizes, reading.notices, is_chain=reading.is_open)
    try:
        found = identify(reading.polygons)
    except PearlsError as error:
        return replace(answer, error=f"{frame.name}: {error}")
    return replace(
        answer, found=replace(found, method=f"{OUTWARD}; {found.method}") if answer.is_chain else found
    )


def _show(file: str, frame: "Frame", answer: Answer, tally: Tally, as_json: bool) -> None:
    for notice in tally.add(answer):
        complain(f"{answer.name}: {notice}")
    if answer.error:
        complain(answer.error)
    if as_json:
        place = {"file": file, "frame": frame.number} | ({"ring": answer.ring} if answer.ring else {})
        shape = {"spheres": answer.spheres, "rings": answer.rings, "open_chain": answer.is_chain}
        fields = {**shape, **_fields(answer.found)} if answer.found else {"error": answer.error}
        say_json({**place, **fields, "notices": answer.notices})
    elif answer.found:
        say(_report(answer.found, answer.name.replace("\n", "\\n")))


def _close(file: str, tally: Tally, as_aside: bool) -> None:
    """Print the count of each knot. Beside JSON it goes to standard error."""
    from models.formats.text import source_name

    draw_status()
    source, total = source_name(file).replace("\n", "\\n"), tally.knots.total()
    for notice, count in tally.notices.items():
        if count > 1:
            complain(f"{source}: in {count} of {total} {tally.unit}: {notice}")
    rows = [(f"{name} ", f"{count} ({count / total:.1%})") for name, count in tally.knots.most_common()]
    (complain if as_aside else say)(summary_text(f"{source}: {total} {tally.unit}", rows, width=14))


def _fields(found: "Identification") -> dict[str, object]:
    of_link = {"parts": found.parts, "ring_knots": found.ring_knots, "linking_numbers": found.linking_numbers}
    return {
        "knot": found.name,
        "knot_method": found.method,
        "factors": found.factors,
        "crossings": found.crossings,
        "determinant": found.determinant,
        "alexander": found.alexander,
        "homfly": found.homfly,
        **(of_link if found.ring_knots else {}),
    }


def _report(found: "Identification", title: str) -> str:
    """One line for a named knot or link; an unidentified one is followed by what is known of it."""
    headline = f"{title}: {found.name or 'unidentified'} ({found.method})"
    if found.name:
        return headline
    rows = {
        "crossings": f"at most {found.crossings}",
        "factors": len(found.factors) > 1 and not found.parts and _listed(found.factors, " # "),
        "split parts": len(found.parts) > 1 and _listed(found.parts),
        "rings' knots": _listed(found.ring_knots),
        "linking": _linking(found.linking_numbers),
        "determinant": found.determinant,
        "Alexander": found.alexander and f"coefficients {list(found.alexander)}",
        "HOMFLY": found.homfly,
    }
    return summary_text(headline, [(label, text) for label, text in rows.items() if text], width=14)


def _listed(names: Sequence[str | None], separator: str = ", ") -> str:
    return separator.join(name or "?" for name in names)


def _linking(numbers: Sequence[Sequence[int]]) -> str:
    """List the linking numbers that are not 0, counting rings from 1."""
    pairs = list(combinations(range(len(numbers)), 2))
    linked = [f"lk({i + 1},{j + 1}) = {numbers[i][j]}" for i, j in pairs if numbers[i][j]]
    zeros = ["all others 0" if linked else "all 0"] if len(linked) < len(pairs) else []
    return ", ".join(linked + zeros)
