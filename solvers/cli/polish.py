"""`pearls polish`: maximise the clearance of a necklace at the same count, knot and hand."""

import argparse
from functools import partial
from typing import TYPE_CHECKING, Any

from models.errors import InputError
from models.storage import require_writable
from solvers.cli.knots import record_named
from solvers.cli.options import (
    BACKEND_HELP,
    CONDITIONS,
    READING,
    SUMMARY,
    add_options,
    condition_options,
    reading_options,
)
from solvers.cli.output import complain
from solvers.cli.progress import compile_with_notice
from solvers.cli.subjects import overridden, stated_in

if TYPE_CHECKING:
    from models.formats import NecklaceReading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE|KNOT", help="a necklace or near-necklace; - is stdin; a name is its record"
    )
    parser.add_argument(
        "--time", type=float, metavar="SECONDS", help="hop this long for a better optimum than the nearest"
    )
    parser.add_argument("--backend", default="auto", metavar="NAME", help=BACKEND_HELP)
    parser.add_argument("--free-radii", action="store_true", help="let equal spheres change their sizes")
    add_options(
        parser.add_argument_group("conditions; each replaces the one of its kind in a result.json"),
        *CONDITIONS,
        "--minimise",
    )
    add_options(parser, "--seed", "--workers", *READING, out="runs/KNOT-polished", json=SUMMARY)
    parser.epilog = (
        "Exit status: 0 a necklace, 1 an overlap or a missed condition is left, 2 bad input, 130 Ctrl-C."
    )


def run(args: argparse.Namespace) -> int:
    reading, sizes = _start(args)

    from solvers.backends import get_backend
    from solvers.cli.searching import announce, search_and_save
    from solvers.cli.summary import beats, polish_summary, stored_record
    from solvers.outputs.folder import default_folder, problem_suffix
    from solvers.outputs.report import polish_report
    from solvers.polish import polish_instance, polish_seed

    backend = get_backend(args.backend)
    try:
        instance = polish_instance(
            reading.necklace,
            time=args.time,
            backend=args.backend,
            random_seed=args.seed,
            workers=args.workers,
            free_radii=args.free_radii,
            **sizes,
        )
    except InputError as error:
        raise InputError(f"cannot polish {args.file}: {error}") from error
    folder = args.out or default_folder(instance.knot, problem_suffix(instance) + "-polished")
    require_writable(folder)
    for notice in filter(None, (*reading.notices, backend.notice)):
        complain(notice)
    if args.time is not None:
        compile_with_notice(instance)

    report_of = partial(polish_report, file=args.file)
    result, report, saved = search_and_save(partial(polish_seed, instance), report_of, folder)
    record = stored_record(instance)
    summary = polish_summary(result, reading.necklace, saved, record)
    better = result.verdict.proved and beats(result.necklace, record)
    return announce(report, saved, summary, args.json, beats_record=better)


def _start(args: argparse.Namespace) -> tuple["NecklaceReading", dict[str, Any]]:
    """Return the necklace, and the conditions of its file with those of the flags in their place."""
    from models.formats import NecklaceReading
    from models.formats.reading import necklace_in, read_polygon

    options, flags = reading_options(args), condition_options(args)
    if record := record_named(args.file, options, args.free_radii):
        return NecklaceReading(record), flags
    given = read_polygon(args.file, **options)
    reading = necklace_in(given, args.file, None if given.bond_ratio else flags.get("bond_ratio"))
    restraints = overridden(stated_in(args.file, reading), flags)
    return reading, {"bond_ratio": restraints.bond_ratio, **restraints.sizes, "minimise": restraints.minimise}
