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
    table = action("table", "print the table of records", "each knot")
    table.add_argument(
        "--format",
        choices=("markdown", "csv", "latex"),
        default="markdown",
        help="markdown (the default), csv, or latex for a longtable",
    )
    table.add_argument("--links", action="store_true", help="only the links")
    table.add_argument("--free-radii", action="store_true", help="the records for balls of any sizes")
    table.add_argument("--write", action="store_true", help="generate the store's tables and README.md")
    site = action("site", "build a static gallery of the records")
    site.add_argument("--out", type=Path, metavar="DIR", required=True, help="the gallery's folder")


def run(args: argparse.Namespace) -> int:
    from solvers.cli.record_actions import act  # --help does without its libraries

    return act(args)
