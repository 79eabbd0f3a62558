"""`pearls records`: add to, check, show and publish the record store."""

import argparse
from pathlib import Path

from solvers.cli.options import READING, add_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)

    def action(name: str, summary: str, json: str = "") -> argparse.ArgumentParser:
        command = actions.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        add_options(command, "--store", json=json and f"for {json}")
        return command

    add = action("add", "prove necklaces and keep those that are better", "each file")
    add.add_argument("files", nargs="+", metavar="FILE", help="coordinates; - is standard input")
    add_options(add, *READING)
    action("check", "prove every record again and see that the table is up to date", "each file")
    show = action("show", "show the record of a knot or link", "the record")
    show.add_argument("knot", metavar="KNOT", help="a name such as 8_1, m5_2 or L6a4")
    show.add_argument(
        "--spheres", type=int, metavar="N", help="the record at this count (default: the fewest)"
    )
    show.add_argument("--out", metavar="FILE", help="save the centres, in the suffix's format; - prints them")
    show.add_argument("--free-radii", action="store_true", help="the record for balls of any sizes")
    _add_table_arguments(
        action("table", "print the table of records, or chosen rows and columns", "each row")
    )
    site = action("site", "build a static gallery of the records")
    site.add_argument("--out", type=Path, metavar="DIR", required=True, help="the gallery's folder")


def _add_table_arguments(table: argparse.ArgumentParser) -> None:
    add = table.add_argument
    add("names", nargs="*", metavar="KNOT", help="only these knots and links, in this order")
    add("--crossings", metavar="N[-M]", help="only those with this many crossings, as in 3-7")
    add("--knots", action="store_true", help="only the knots")
    add("--links", action="store_true", help="only the links")
    add("--prime", action="store_true", help="leave out sums, split links and the unknot")
    add("--exact", action="store_true", help="only counts that are proved to be the fewest")
    add("--theorem", action="store_true", help="only where N_P < N_L is proved; with --exact, either will do")
    add("--lattice-exact", action="store_true", help="only where N_L is proved; with those two, any will do")
    add("--free-radii", action="store_true", help="the records for balls of any sizes")
    add(
        "--columns",
        metavar="A,B",
        help="some of knot, crossings, alternating, rings, lower_bound, spheres, exact and clearance; for "
        "equal spheres lattice_length, lattice_source, lattice_lower_bound, lattice_exact, gap, "
        "beats_lattice and paper_spheres; for free radii four_c, equal_spheres and inversive_distance",
    )
    add(
        "--format",
        choices=("markdown", "csv", "latex"),
        default="markdown",
        help="markdown (the default), csv, or latex for a longtable",
    )
    add("--write", action="store_true", help="generate the store's tables and README.md")


def run(args: argparse.Namespace) -> int:
    if args.action == "table":  # --help does without the libraries of either
        from solvers.cli.record_table import act
    else:
        from solvers.cli.record_actions import act

    return act(args)
