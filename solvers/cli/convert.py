"""`pearls convert FILE OUT`: rewrites coordinates in the format of OUT's suffix."""

import argparse

from solvers.cli.knots import record_named
from solvers.cli.options import READING, SUMMARY, add_options, reading_options
from solvers.cli.output import YES, complain, say, say_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE|KNOT",
        help="a knot, link or open chain in any format (- is stdin), or a record's name",
    )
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
    parser.add_argument(
        "--bond-length", type=float, metavar="L", help="scale the mean bond to L, in a unit of your own"
    )
    parser.add_argument(
        "--box",
        metavar="X[,Y,Z]",
        help="the sides of a simulation's box, round the origin (default: 3 times the ring's width)",
    )
    parser.add_argument(
        "--no-angles", action="store_true", help="list no angles for a simulation, as atom_style bond needs"
    )
    add_options(parser, "--bond-ratio", *READING, json=SUMMARY)


def run(args: argparse.Namespace) -> int:
    from models.formats import convert
    from models.formats.text import source_name

    options = reading_options(args)
    reading = convert(
        record_named(args.file, options) or args.file,
        args.out,
        rescale=not args.keep_scale,
        bond_ratio=args.bond_ratio,
        bond_length=args.bond_length,
        box=args.box,
        angles=not args.no_angles,
        **options,
    )
    for notice in reading.notices:
        complain(f"{source_name(args.file)}: {notice}")
    count, has_radii = len(reading.points), reading.radii is not None
    if args.json:
        shape = {"spheres": count, "rings": list(reading.rings), "free_radii": has_radii}
        shape |= {"bond_ratio": reading.bond_ratio} if reading.has_ratio else {}
        shape |= {"open_chain": True} if reading.is_open else {}
        say_json({"file": args.file, "out": args.out, **shape})
    else:
        rings = (
            f" in {len(reading.rings)} rings" if reading.is_link else " as an open chain" * reading.is_open
        )
        say(f"wrote {count} points{' with radii' * has_radii}{rings} to {args.out}")
    return YES
