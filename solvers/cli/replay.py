"""`pearls replay`: check a file of crankshaft moves, with proof."""

import argparse
from pathlib import Path

from models.errors import InputError, require_one_ring
from solvers.cli.knots import read_knot
from solvers.cli.options import SUMMARY, add_options
from solvers.cli.output import NO, YES, say, say_json, summary_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="moves.json from run --method crankshaft; - is stdin")
    parser.add_argument("--knot", metavar="NAME", help="also require this knot, in either hand")
    parser.add_argument("--out", type=Path, metavar="FILE", help="save the last necklace, in a new file")
    add_options(parser, json=SUMMARY)
    parser.epilog = "Exit status: 0 proved, 1 a move is refused or the knot is another, 2 unreadable."


def run(args: argparse.Namespace) -> int:
    from models.crankshaft import read_moves, replay
    from models.formats import write_necklace
    from models.knots import identify, match

    knot = None if args.knot is None else read_knot(args.knot)
    if knot:
        require_one_ring(knot.components, "crankshaft moves")
    moves = read_moves(args.file)
    if args.out and args.out.exists():
        raise InputError(f"{args.out} exists already; give --out another name")
    checked = replay(moves)
    end = checked.necklace
    matches = match(end, knot).same if end and knot else None
    found = identify(end) if end else None
    name, method = (found.name, found.method) if found else (None, None)
    if end and args.out:
        write_necklace(end, args.out)

    if args.json:
        counts = {"sites": len(moves.sites), "moves": len(moves.moves), "spheres": end and end.spheres}
        verdict = {
            "proved": checked.proved,
            "reason": checked.reason,
            "knot": name,
            "knot_method": method,
            "matches": matches,
        }
        say_json({"file": args.file, **verdict, **counts})
    else:
        rows = [("start", f"{len(moves.sites)} lattice sites"), ("moves", str(len(moves.moves)))]
        if end:
            rows += [("end", f"{end.spheres} spheres"), ("knot", f"{name or 'unidentified'} ({method})")]
        rows += [("verdict", checked.reason)]
        headline = "proved" if checked.proved else "not proved"
        if knot and matches is False:
            headline = f"not shown to be {knot.name} (the moves are proved)"
        say(summary_text(f"{args.file}: {headline}", rows, width=9))
    return YES if checked.proved and matches is not False else NO
