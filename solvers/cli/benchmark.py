"""`pearls benchmark`: measure speed on this machine, which should be otherwise idle."""

import argparse
import importlib
from pathlib import Path

from models.errors import InputError
from solvers.cli.options import check_numbers
from solvers.cli.output import YES, say, say_json
from solvers.cli.progress import compile_with_notice

BENCHMARKS = {  # each with what it measures, and the options that it takes besides --runs
    "race": ("hopping against the multistart", ("time", "effort", "cases")),
    "scaling": ("more cores and more spheres", ()),
    "commands": ("whole commands", ("beside",)),
    "releases": ("the everyday commands and the first run, beside other releases", ("beside",)),
    "table": ("default runs over the table of records", ("beside",)),
    "sweep": ("a sweep from an empty store", ()),
    "braids": ("the count against the time, on three large knots", ("beside",)),
    "variants": ("links and free radii, and what they cost knots", ("beside",)),
    "large": ("random knots up to the limit of crossings", ()),
    "frames": ("naming every frame of a trajectory", ("beside",)),
    "melt": ("naming every ring of a melt", ()),
    "enumeration": ("the proof of lattice lengths to 25 sites, by both methods", ()),
    "exclusion": ("the proofs that 12 and 13 spheres tie no knot, and their solver", ()),
    "conditions": ("runs under conditions beside plain ones, and against the multistart", ("time",)),
    "guard": ("users' models: the knot's guard against plain IPOPT", ()),
}
BESIDE_SEVERAL = "commands", "releases"
MOST_RUNS, MOST_SECONDS = 10_000, 86_400
FIRST_WIDTH, OTHER_WIDTH = 32, 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(
        ["benchmarks:", *(f"  {name:<13}{about}" for name, (about, _) in BENCHMARKS.items())]
    )
    parser.add_argument("name", choices=BENCHMARKS, metavar="NAME", help="one of the benchmarks below")
    parser.add_argument(
        "--runs", type=int, metavar="N", help="how many runs; docs/reference/speed.md gives the defaults"
    )
    parser.add_argument(
        "--beside",
        type=Path,
        action="append",
        metavar="DIR",
        help=f"another release's checkout to time too; {' and '.join(BESIDE_SEVERAL)} take several",
    )
    race = parser.add_argument_group("the race")
    race.add_argument("--time", type=float, metavar="SECONDS", help="CPU time for each run (default 10)")
    race.add_argument(
        "--effort", type=float, metavar="X", help="make the first seeds with 15%% of this effort"
    )
    race.add_argument("--cases", nargs="+", metavar="KNOT:SPHERES", help="as in 8_1:31 (default: six knots)")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each row")


def run(args: argparse.Namespace) -> int:
    from solvers.compare.report import machine

    options = _options(args)
    compile_with_notice()
    rows = importlib.import_module(f"solvers.compare.benchmarks.{args.name}").measure(**options)
    headings = next(rows)
    if not args.json:
        say(f"{machine()}\n{_line(headings)}")
    for row in rows:
        if args.json:
            say_json(dict(zip(headings, row, strict=True)))
        else:
            say(_line(row))
    return YES


def _line(cells: tuple[str, ...]) -> str:
    return " ".join([cells[0].ljust(FIRST_WIDTH), *(cell.rjust(OTHER_WIDTH) for cell in cells[1:])]).rstrip()


def _options(args: argparse.Namespace) -> dict[str, object]:
    check_numbers(args, runs=MOST_RUNS, time=MOST_SECONDS)
    for option in ("time", "effort", "cases", "beside"):
        if getattr(args, option) is not None and option not in BENCHMARKS[args.name][1]:
            raise InputError(f"the benchmark {args.name} takes no --{option}")
    beside = args.beside
    for folder in beside or ():
        if not (folder / "solvers" / "run.py").is_file():
            raise InputError(f"{folder} is not a checkout of pearls")
    if beside and args.name not in BESIDE_SEVERAL:
        if len(beside) > 1:
            raise InputError(f"the benchmark {args.name} takes one --beside; `releases` takes several")
        beside = beside[0]
    cases = args.cases and [_case(text) for text in args.cases]
    given = {
        "runs": args.runs,
        "beside": beside,
        "limit": args.time,
        "effort": args.effort,
        "cases": cases,
    }
    return {name: value for name, value in given.items() if value is not None}


def _case(text: str) -> tuple[str, int]:
    from models.instance import Instance, shown

    name, _, spheres = text.rpartition(":")
    if not (name and spheres.isdecimal() and len(spheres) < 10):
        raise InputError(f"a case is a knot and a count, as in 8_1:31, not {shown(text)}")
    return Instance(name, int(spheres)).knot.name, int(spheres)
