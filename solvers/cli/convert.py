"""`pearls convert FILE OUT`: rewrites coordinates in the format of OUT's suffix."""

import argparse

from solvers.cli.options import READING, SUMMARY, add_options, reading_options
from solvers.cli.output import YES, complain, say, say_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a knot or link in any format; - is standard input")
    parser.add_argument(
        "out",
        metavar="OUT",
        help="the file to write: .tsv, .csv, .txt, .xyz, .vect, .json, .tex, .angles, "
        "or for a simulation .data (LAMMPS) or .gsd",
    )
    parser.add_argument(
        "--keep-scale",
        action="store_true",
        help="do not rescale equal bonds to length 2, or 1 for a simulation",
    )
    add_options(parser, "--bond-ratio", *READING, json=SUMMARY)


def run(args: argparse.Namespace) -> int:
    from models.formats import convert
    from models.formats.text import source_name

    reading = convert(
        args.file, args.out, rescale=not args.keep_scale, bond_ratio=args.bond_ratio, **reading_options(args)
    )
    for notice in reading.notices:
        complain(f"{source_name(args.file)}: {notice}")
    count, has_radii = len(reading.points), reading.radii is not None
    if args.json:
        shape = {"spheres": count, "rings": list(reading.rings), "free_radii": has_radii}
        shape |= {"bond_ratio": reading.bond_ratio} if reading.has_ratio else {}
        say_json({"file": args.file, "out": args.out, **shape})
    else:
        rings = f" in {len(reading.rings)} rings" if reading.is_link else ""
        say(f"wrote {count} points{' with radii' * has_radii}{rings} to {args.out}")
    return YES
