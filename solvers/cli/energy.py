"""`pearls energy`: minimise the minimum-distance energy of a knot at a fixed count."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError, require_one_ring
from models.storage import require_writable
from solvers.cli.knots import names_a_file, read_knot
from solvers.cli.options import READING, SUMMARY, add_options, reading_options
from solvers.cli.output import INTERRUPTED, NO, YES, complain, say, say_json, summary_text
from solvers.cli.progress import compile_with_notice
from solvers.cli.stopping import stop_on_interrupt

if TYPE_CHECKING:
    from models.formats import ReadingOptions
    from models.geometry import Points
    from models.knots import Knot
    from solvers.studies.md_energy.minimum import EnergyMinimum


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "start", metavar="FILE|KNOT", help="any closed polygon (- is stdin), or a knot's name"
    )
    parser.add_argument(
        "--spheres", type=int, metavar="N", help="the number of vertices (default: the file's, or N_L)"
    )
    parser.add_argument("--free-lengths", action="store_true", help="let the edges differ in length")
    add_options(parser, "--effort", "--seed", *READING, out="runs/KNOT-energy", json=SUMMARY)
    parser.epilog = "Exit status: 0 a polygon, 1 none found with that count, 2 bad input."


def run(args: argparse.Namespace) -> int:
    knot, points = _read_start(args.start, reading_options(args))

    from models.md_energy import md_energy
    from solvers.outputs.folder import default_folder, save_aside
    from solvers.studies.md_energy.minimum import minimise_energy

    folder = args.out or default_folder(knot, "-energy")
    require_writable(folder)
    compile_with_notice()
    start = knot if points is None else points
    edges = "free" if args.free_lengths else "equal"
    with stop_on_interrupt() as should_stop:
        found = minimise_energy(start, args.spheres, args.free_lengths, args.effort, args.seed, should_stop)
        file = save_aside(found.points, f"polygon-{len(found.points)}-{edges}", folder) if found else None
    before = None if points is None else md_energy(points)
    if args.json:
        say_json(
            {
                "knot": knot.name if knot.is_named else None,
                "vertices": len(found.points) if found else args.spheres,
                "free_lengths": args.free_lengths,
                "md_energy": found.energy if found else None,
                "md_energy_before": before,
                "knot_method": found.knot_method if found else None,
                "files": [str(file)] if file else [],
                "interrupted": should_stop(),
            }
        )
    elif found:
        say(_summary(found, before, file))
    elif not should_stop():
        say(f"{knot.name}: no polygon with that count and such edges was found with this effort")
    if should_stop():
        complain("interrupted" + (": this is the lowest so far" if found else ""))
        return INTERRUPTED
    return YES if found else NO


def _read_start(text: str, options: "ReadingOptions") -> tuple["Knot", "Points | None"]:
    """Read a file if there is one of this name, and otherwise a knot's name."""
    from models.formats import read_polygon
    from models.formats.polygon import require_closed
    from models.knots import knot_from_polygon

    if not names_a_file(text):
        if options:
            raise InputError(f"--frame, --as and --rings need a file, and there is none named {text}")
        knot = read_knot(text)
        require_one_ring(knot.components, "the energy")
        return knot, None
    reading = read_polygon(text, **options)
    try:
        require_closed(reading)
        for notice in reading.notices:
            complain(notice)
        require_one_ring(len(reading.rings), "the energy")
        if reading.has_ratio:
            complain(f"the energy has no spheres, so the bond ratio {reading.bond_ratio} is left out")
        return knot_from_polygon(reading.polygons), reading.points
    except InputError as error:
        raise InputError(f"{text}: {error}") from error


def _summary(found: "EnergyMinimum", before: float | None, file: Path | None) -> str:
    from models.geometry import edge_lengths

    lengths = edge_lengths(found.points)
    edges = f"free, from {lengths.min():.3f} to {lengths.max():.3f}" if found.free_lengths else "equal"
    rows = [] if before is None else [("before", f"{before:.3f}")]
    rows += [("edges", edges), ("knot", f"{found.knot.name} ({found.knot_method})")]
    rows += [("file", f"{file} (a polygon, not a necklace)")]
    headline = (
        f"{found.knot.name}: MD energy {found.energy:.3f} with {len(lengths)} vertices, the least found"
    )
    return summary_text(headline, rows, width=8)
