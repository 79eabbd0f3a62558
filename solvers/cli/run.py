"""`pearls run`: find a necklace for a knot or an instance file, prove it and save it."""

import argparse
import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from models.errors import InputError
from models.storage import require_writable
from solvers.cli.knots import looks_like_a_path, record_named
from solvers.cli.options import BACKEND_HELP, CONDITIONS, SUMMARY, add_options, condition_options
from solvers.cli.output import complain
from solvers.cli.progress import compile_with_notice
from solvers.search.methods import METHOD_NAMES, method_for

if TYPE_CHECKING:
    from models.instance import Instance
    from models.knots import Knot

INSTANCE_SUFFIXES = (".yaml", ".yml", ".json")
SETTINGS = ("spheres", "seeds", "method", "backend", "effort", "time", "random_seed", "workers")
VARIANTS = ("keep_on_lattice", "free_radii")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        nargs="?",
        metavar="KNOT|FILE",
        help="a name such as 8_1, m5_2, 11n_34, '3_1#m3_1', 'T(3,7)', L6a4 or Hopf; a code such as "
        "'dt: 4 6 8 2', 'gauss: 1 -2 3 -1 2 -3' or 'conway: 2 2'; an instance (.yaml); or a result.json "
        "to repeat",
    )
    knot = parser.add_argument_group("other ways to give the knot").add_mutually_exclusive_group()
    knot.add_argument("--braid", metavar="WORD", help="a braid to close, such as '1 -2 1 -2', or its file")
    knot.add_argument(
        "--pd", metavar="CODE", help="a PD code, such as '[[1,5,2,4],[3,1,4,6],[5,3,6,2]]', or its file"
    )
    knot.add_argument(
        "--knot-file", metavar="FILE", help="the knot of a closed polygon, or of a code in a file"
    )
    parser.add_argument(
        "--frame", metavar="N", help="the frame to read of --knot-file and --seeds files, counted from 1"
    )
    add_options(parser, "--as", "--rings")

    search = parser.add_argument_group("the search (each overrides the instance file)")
    search.add_argument("--spheres", metavar="N", help="the count to reach, or fewest (the default)")
    search.add_argument(
        "--seeds",
        nargs="+",
        metavar="START",
        help="lattice (the default), torus, files of coordinates, or a name for its record",
    )
    search.add_argument("--from-record", action="store_true", help="start from the stored record")
    search.add_argument("--method", metavar="NAME", help=f"{', '.join(METHOD_NAMES)} (default: the first)")
    search.add_argument("--backend", metavar="NAME", help=BACKEND_HELP)
    budget = search.add_mutually_exclusive_group()
    budget.add_argument(
        "--effort", metavar="X", help="search this much, repeatably (default: until it settles, at most 1)"
    )
    budget.add_argument("--time", metavar="SECONDS", help="search by the clock, which does not repeat")
    search.add_argument("--seed", dest="random_seed", metavar="N", help="the random seed (default 0)")
    search.add_argument("--workers", metavar="N", help="cores to use (default: all)")

    add_options(parser.add_argument_group("conditions, in any combination"), *CONDITIONS, "--minimise")
    restraint = parser.add_argument_group("other problems").add_mutually_exclusive_group()
    restraint.add_argument(
        "--keep-on-lattice",
        action="store_true",
        default=None,
        help="with --spheres: keep as many as possible on FCC sites",
    )
    restraint.add_argument(
        "--free-radii", action="store_true", default=None, help="let the balls differ in size"
    )

    add_options(parser, out="runs/KNOT", json=SUMMARY)
    parser.epilog = (
        "Exit status: 0 proved, 1 count not reached, 2 bad input, 70 a fault, 130 Ctrl-C, 143 SIGTERM."
    )


def run(args: argparse.Namespace) -> int:
    instance = _instance(args)  # first, so that a mistake does not wait for the solvers to load

    from solvers.backends import get_backend
    from solvers.cli.searching import announce, search_and_save
    from solvers.cli.summary import beats, run_summary, stored_record
    from solvers.outputs.folder import default_folder, problem_suffix
    from solvers.outputs.report import run_report
    from solvers.solve import solve

    method_for(instance)
    backend = get_backend(instance.backend, instance.solver_options)
    folder = args.out or default_folder(instance.knot, problem_suffix(instance))
    require_writable(folder)
    if backend.notice:
        complain(backend.notice)
    compile_with_notice(instance)

    result, report, saved = search_and_save(partial(solve, instance), run_report, folder)
    record = stored_record(instance)
    summary = run_summary(result, saved, record)
    return announce(report, saved, summary, args.json, beats_record=beats(result.necklace, record))


def _instance(args: argparse.Namespace) -> "Instance":
    from models.instance import Instance
    from models.instance_file import convert, read_instance

    flags = {key: getattr(args, key) for key in SETTINGS + VARIANTS if getattr(args, key) is not None}
    flags |= condition_options(args)
    forms = {"braid": args.braid, "pd": args.pd, "file": args.knot_file}
    if knot := {form: text for form, text in forms.items() if text is not None}:
        flags["knot"] = knot
    if args.problem is None and not knot:
        order = "; put it before --seeds, which takes all the words after it" if args.seeds else ""
        raise InputError(f"give a knot or an instance file, as in: pearls run 8_1{order}")
    options = {"frame": args.frame, "as": args.read_as, "rings": args.rings}
    if options := {key: value for key, value in options.items() if value is not None}:
        flags |= _files_with(args, options)
    if "seeds" in flags and not options:
        flags["seeds"] = [_seed(word, args.free_radii) for word in args.seeds]
    settings: dict[str, Any] = {key: convert(key, value, Path()) for key, value in flags.items()}
    if "effort" in settings:
        settings["time"] = None  # or else the file's time would decide

    if args.problem is None:
        instance = Instance(**settings)
    elif args.problem.lower().endswith(INSTANCE_SUFFIXES):
        instance = read_instance(args.problem, **settings)
    elif knot:
        raise InputError(f"the knot is given twice: as {args.problem} and by an option")
    else:
        instance = Instance(_named_knot(args.problem), **settings)
    for notice in instance.notices:
        complain(notice)
    return _from_record(instance, keep_seeds="seeds" in flags) if args.from_record else instance


def _seed(word: str, free_radii: bool | None) -> object:
    """Return a knot's name as an instance file would give its record, and any other word as it is."""
    from models.instance import SEED_KINDS
    from models.instance_file import necklace_fields
    from models.knots import parse_knot

    if word in SEED_KINDS or os.path.lexists(word):
        return word
    try:
        parse_knot(word)
    except InputError:  # the reader of seeds says what else may have been meant
        return word
    record = record_named(word, {}, bool(free_radii))
    return necklace_fields(record) if record else word


def _files_with(args: argparse.Namespace, options: dict[str, str]) -> dict[str, Any]:
    """Return the flags that name files, as an instance file would give them with these options."""
    from models.instance import SEED_KINDS

    flags: dict[str, Any] = {}
    if args.knot_file is not None:
        flags["knot"] = {"file": args.knot_file, **options}
    if set(args.seeds or ()) - set(SEED_KINDS):
        flags["seeds"] = [s if s in SEED_KINDS else {"file": s, **options} for s in args.seeds]
    if not flags:
        key = next(iter(options))
        raise InputError(
            f"--{key} needs a file, from --knot-file or --seeds; an instance has its own `{key}`"
        )
    return flags


def _named_knot(text: str) -> "Knot":
    """Read a knot's name, but do not call a mistaken file name an unknown knot."""
    from models.knots import parse_knot

    try:
        return parse_knot(text)
    except InputError as error:
        if os.path.lexists(text):
            raise InputError(
                f"{text} is not an instance file, whose name ends in .yaml; for the knot of a file of "
                "coordinates or with a code, use --knot-file"
            ) from error
        if looks_like_a_path(text):
            meant = f"; did you mean {text}.yaml?" if os.path.lexists(f"{text}.yaml") else ""
            raise InputError(f"{text}: no such file{meant}") from error
        raise


def _from_record(instance: "Instance", keep_seeds: bool) -> "Instance":
    from dataclasses import replace

    from solvers.records import Store

    store = Store.shipped().of_kind(instance.free_radii)
    records = store.records(instance.knot) if instance.knot.is_named else []
    if not records:
        raise InputError(f"there is no stored record of {instance.knot.name} to start from")
    record = next((each for each in records if each.spheres == instance.spheres), records[0])
    return replace(instance, seeds=(record.necklace, *(instance.seeds if keep_seeds else ())))
