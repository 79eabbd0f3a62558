"""`pearls view`: draw necklaces as a figure, a 3D page or a solid. The output's suffix chooses which."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

import solvers
from models.errors import InputError
from solvers.cli.options import READING, add_options, reading_options
from solvers.cli.output import YES, complain, say

if TYPE_CHECKING:
    from models.formats import ReadingOptions
    from models.necklace import Necklace
    from models.proof import Verdict

FIGURES, PAGE, SOLID = (".png", ".svg", ".pdf"), ".html", ".stl"
STYLES, BOTH = ("ball-and-stick", "space-filling"), "both"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a necklace or a saved path; - is stdin; a figure takes several",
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
    add_options(parser, *READING)
    parser.epilog = "An invalid necklace is drawn too, with its faults marked. Exit status: 0 drawn, 2 not."


def run(args: argparse.Namespace) -> int:
    out = args.out or _default_page(args.files[0])
    suffix = out.suffix.lower()
    _check_request(args.files, args.title, out)
    paths, verdicts = zip(*(_read(file, reading_options(args)) for file in args.files), strict=True)
    necklaces = [frames[-1] for frames in paths]
    if suffix in FIGURES:
        solvers.write_figure(necklaces, out, titles=args.title, style=args.style, verdicts=verdicts)
    elif suffix == PAGE:
        title = "".join(args.title) or (None if args.files[0] == "-" else Path(args.files[0]).name)
        style = STYLES[1] if args.style == BOTH else args.style
        solvers.write_viewer(necklaces[0], out, verdicts[0], title, paths[0], style=style)
    else:
        solvers.write_solid(necklaces[0], out)
    say(f"wrote {out}")
    return YES


def _default_page(file: str) -> Path:
    from solvers.pictures.pages import is_our_page

    out = Path(f"{'necklace' if file == '-' else Path(file).stem}{PAGE}")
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


def _read(file: str, options: "ReadingOptions") -> "tuple[list[Necklace], Verdict]":
    """Return the frames of a path, or a necklace alone, and the verdict on the last."""
    from models.formats import read_necklace, read_path
    from models.necklace import as_necklace
    from models.verification import verify

    if file != "-" and not options and (path := read_path(Path(file))):
        frames, verdict = list(map(as_necklace, path)), verify(path[-1])
    else:
        reading = read_necklace(file, **options)
        for notice in reading.notices:
            complain(f"{file}: {notice}")
        frames, verdict = [reading.necklace], verify(reading.angles or reading.necklace)
    if not verdict.valid:
        complain(f"{file} is not a valid necklace: {verdict.reason}")
    return frames, verdict
