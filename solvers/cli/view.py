"""`pearls view`: draw necklaces as a figure, a 3D page or a solid. The output's suffix chooses which."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

import solvers
from models.errors import InputError
from solvers.cli.knots import names_a_file, record_named
from solvers.cli.options import CONDITIONS, READING, add_options, condition_options, reading_options
from solvers.cli.output import YES, complain, say

if TYPE_CHECKING:
    from models.necklace import Necklace
    from models.proof import Verdict

FIGURES, PAGE, SOLID = (".png", ".svg", ".pdf"), ".html", ".stl"
STYLES, BOTH = ("ball-and-stick", "space-filling"), "both"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE|KNOT",
        help="a necklace, a saved path, or a name for its record; - is stdin; a figure takes several",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="OUT",
        help="a figure (.png, .svg, .pdf), a 3D page (.html) or a solid to print (.stl); "
        "default: a page named after FILE, in the current folder",
    )
    parser.add_argument(
        "--style",
        choices=[*STYLES, BOTH],
        default=BOTH,
        help="what a figure shows or a page opens with (default: both, one above the other)",
    )
    parser.add_argument(
        "--title",
        action="append",
        default=[],
        metavar="TEXT",
        help="a heading, shown as typed; repeat it for each FILE (default: the knot's name)",
    )
    parser.add_argument("--free-radii", action="store_true", help="for a name, draw its record of free radii")
    add_options(parser.add_argument_group("check and draw, beside what a result.json states"), *CONDITIONS)
    add_options(parser, *READING)
    parser.epilog = "An invalid necklace is drawn too, with its faults marked. Exit status: 0 drawn, 2 not."


def run(args: argparse.Namespace) -> int:
    out = args.out or _default_page(args.files[0])
    suffix = out.suffix.lower()
    _check_request(args.files, args.title, out)
    paths, verdicts, sources = zip(*(_read(file, args) for file in args.files), strict=True)
    necklaces = [frames[-1] for frames in paths]
    if suffix in FIGURES:
        solvers.write_figure(necklaces, out, titles=args.title, style=args.style, verdicts=verdicts)
    elif suffix == PAGE:
        title = "".join(args.title) or sources[0]
        style = STYLES[1] if args.style == BOTH else args.style
        solvers.write_viewer(necklaces[0], out, verdicts[0], title, paths[0], style=style)
    else:
        solvers.write_solid(necklaces[0], out)
    say(f"wrote {out}")
    return YES


def _default_page(file: str) -> Path:
    from solvers.pictures.pages import is_our_page

    stem = Path(file).stem if names_a_file(file) else re.sub(r"[^\w#+,()-]+", "-", file)[:100]
    out = Path(f"{'necklace' if file == '-' else stem}{PAGE}")
    if out.exists() and not is_our_page(out):
        raise InputError(f"{out} is here already and pearls did not write it: name the output with --out")
    return out


def _check_request(files: list[str], titles: list[str], out: Path) -> None:
    suffix = out.suffix.lower()
    if suffix not in (*FIGURES, PAGE, SOLID):
        cause = f"unknown suffix {out.suffix}" if suffix else "it has no suffix"
        raise InputError(f"cannot write {out}: {cause}; use {', '.join(FIGURES)}, {PAGE} or {SOLID}")
    if len(files) > 1 and suffix not in FIGURES:
        raise InputError(
            f"a {suffix} file holds one necklace, not {len(files)}; "
            f"to set them side by side, give --out a name that ends in {' or '.join(FIGURES)}"
        )
    if titles and len(titles) != len(files):
        raise InputError(f"give one --title for each file: found {len(titles)} for {len(files)}")


def _read(file: str, args: argparse.Namespace) -> "tuple[list[Necklace], Verdict, str | None]":
    """Return the frames of a path, or a necklace alone; the verdict on the last; and any file's name."""
    from models.formats import read_necklace, read_path
    from models.necklace import as_necklace, with_bond_ratio
    from models.restraints import Restraints
    from models.verification import verify

    options, sizes = reading_options(args), condition_options(args)
    Restraints.of(**sizes)
    record = record_named(file, options, args.free_radii)
    if path := [record] if record else None if file == "-" or options else read_path(Path(file)):
        frames = [with_bond_ratio(as_necklace(frame), args.bond_ratio) for frame in path]
        verdict = verify(frames[-1], **sizes)
    else:
        reading = read_necklace(file, **options, bond_ratio=args.bond_ratio)
        has_claims = reading.result and file != "-" and Path(file).is_file()  # a pipe can be read only once
        frames = [reading.necklace]
        verdict = (
            verify(file, **options, **sizes) if has_claims else verify(reading.angles or frames[0], **sizes)
        )
        for notice in dict.fromkeys([*reading.notices, *verdict.notices]):
            complain(f"{file}: {notice}")
    if not verdict.valid:
        complain(f"{file} is not a valid necklace: {verdict.reason}")
    return frames, verdict, None if record or file == "-" else Path(file).name
