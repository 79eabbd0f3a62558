"""`pearls enumerate`: prove lattice lengths by listing the FCC polygons that could be shortest."""

from __future__ import annotations

import argparse
import math
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from solvers.cli import pieces
from solvers.cli.output import NO, YES, complain, labelled, say, say_json, summary_text

if TYPE_CHECKING:
    from solvers.lattice.exhaustive.conclusion import Conclusion
    from solvers.lattice.exhaustive.ledger import Ledger
    from solvers.lattice.exhaustive.pieces import Outcome, Piece
    from solvers.runtime.pool import Pool

DEFAULT_HOURS, MOST_HOURS = 12, 10**5
MOST_ASKED = 200  # sites; beyond this even the estimate is of no use
# From docs/proofs/enumeration.md: CPU seconds at so many sites, and the factor for each further site.
COSTS = {
    "method 2": (6700, 32, 2.8),
    "method 1": (1281, 27, 3.2),
    "unpruned": (12, 12, 8.0),
    "plain": (741, 20, 3.6),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sites", type=int, metavar="N", help="the most sites that a polygon may have")
    add("--out", type=Path, metavar="DIR", help="where to save and resume (default: runs/enumeration-N)")
    pieces.add_pool_arguments(parser)
    add("--hours", type=float, default=DEFAULT_HOURS, help="refuse a run that would take longer (default 12)")
    add("--json", action="store_true", help="print one JSON object for each knot")
    check = (
        parser.add_argument_group("checks, which leave the ledger as it is")
        .add_mutually_exclusive_group()
        .add_argument
    )
    check("--again", type=int, nargs="*", metavar="PIECE", help="repeat these pieces, or all, and compare")
    check("--unpruned", action="store_true", help="count all polygons, with the pruning rules off")
    check("--plain", action="store_true", help="find the knots with the second, plain enumerator")


def run(args: argparse.Namespace) -> int:
    from models.instance import positive_number, whole_number

    whole_number("N", args.sites, 3, MOST_ASKED)
    positive_number("--hours", args.hours, MOST_HOURS)
    if args.unpruned or args.plain:
        if any(option is not None for option in (args.out, args.workers, args.scheduler)):
            raise InputError("--unpruned and --plain run on one core here, and save nothing")
        return _count(args) if args.unpruned else _plain(args)
    from solvers.kernels.fcc.grid import MOST_SITES
    from solvers.lattice.exhaustive.ledger import Ledger

    _require_room(args, "method 2", MOST_SITES)
    ledger = Ledger(args.out or Path("runs", f"enumeration-{args.sites}"), args.sites)
    with closing(pieces.open_pool(args)) as pool:
        return _prove(ledger, pool, args) if args.again is None else _repeat(ledger, pool, args)


def _cpu_seconds(kind: str, sites: int) -> float:
    seconds, measured_at, factor = COSTS[kind]
    return seconds * factor ** (sites - measured_at)


def _roughly(seconds: float) -> str:
    units = ("years", 365 * 86_400), ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1)
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), units[-1])
    return f"{seconds / size:{'.0f' if seconds < 1000 * size else '.0e'}} {name}"


def _require_room(args: argparse.Namespace, kind: str, most: int) -> None:
    if args.sites > most:
        cost = _roughly(_cpu_seconds(kind, args.sites))
        raise InputError(f"{args.sites} sites would take about {cost} of one core, and {most} is the limit")


def _require_time(args: argparse.Namespace, kind: str, cores: int = 1, share: float = 1.0) -> None:
    seconds = share * _cpu_seconds(kind, args.sites) / cores
    if seconds > 3600 * args.hours:
        raise InputError(
            f"{args.sites} sites would take about {_roughly(seconds)} on {cores} core{'s' * (cores > 1)}: "
            f"to start all the same, give --hours {math.ceil(seconds / 3600)}"
        )


def _prove(ledger: Ledger, pool: Pool, args: argparse.Namespace) -> int:
    from solvers.lattice.exhaustive.conclusion import conclude, save
    from solvers.lattice.exhaustive.methods import run_piece

    def left() -> list[Piece]:
        return [*(each.piece for each in ledger.unchecked), *ledger.missing]

    if ledger.path.is_file():
        ledger.read()
    share = len(left()) / max(1, len(ledger.pieces))
    _require_time(args, f"method {ledger.method}", max(1, pool.slots), share)
    with pieces.resuming(ledger):
        for outcome in pieces.outcomes(run_piece, left(), len(ledger.pieces), pool):
            if outcome.piece.number not in ledger.outcomes:
                ledger.add(outcome)
            elif not _is_as_recorded(outcome, ledger):
                complain("nothing is proved: remove that line, and run this again")
                return NO
        conclusion = conclude(ledger.read())  # from the file, which is what a reader will have
        files = save(conclusion, ledger)
    if args.json:
        for shortest in conclusion.knots:
            say_json(shortest.fields)
    else:
        say(_summary(conclusion, ledger, files[-1]))
    if conclusion.unresolved:
        complain(
            f"nothing is proved beyond {conclusion.proved_to} sites: the polygons in {files[-2]} "
            "were neither shortened nor named"
        )
    return NO if conclusion.unresolved else YES


def _summary(conclusion: Conclusion, ledger: Ledger, summary: Path) -> str:
    from solvers.lattice.exhaustive.conclusion import POLYGONS, totals

    knot = "{lattice_length} sites; {polygons:,} shortest polygons, {up_to_symmetry:,} up to symmetry"
    work = "{pieces:,} pieces, {walks:,} walks, {listed:,} polygons listed, {kept:,} left to name"
    rows = [(each.knot, knot.format_map(each.fields)) for each in conclusion.knots]
    rows += [
        ("any other", f"more than {conclusion.proved_to} sites"),
        ("work", work.format_map(totals(ledger))),
    ]
    rows += labelled("files", map(str, [summary, ledger.path, ledger.folder / POLYGONS]))
    return summary_text(f"The knots with FCC polygons of up to {conclusion.proved_to} sites, proved", rows)


def _repeat(ledger: Ledger, pool: Pool, args: argparse.Namespace) -> int:
    from solvers.lattice.exhaustive.methods import run_piece

    numbers, recorded = pieces.recorded_numbers(ledger, args.again), ledger.outcomes
    _require_time(
        args, f"method {ledger.method}", max(1, pool.slots), len(numbers) / max(1, len(ledger.pieces))
    )
    same = 0
    for outcome in pieces.outcomes(
        run_piece, [recorded[number].piece for number in numbers], len(numbers), pool
    ):
        same += (is_same := _is_as_recorded(outcome, ledger))
        if args.json:
            say_json({"piece": outcome.piece.number, "same": is_same})
    if not args.json:
        say(f"{same} of {len(numbers)} pieces gave what the ledger records")
    return YES if same == len(numbers) else NO


def _is_as_recorded(outcome: Outcome, ledger: Ledger) -> bool:
    recorded = ledger.outcomes[outcome.piece.number]
    ledger.vouch(recorded, outcome == recorded)
    if outcome != recorded:
        complain(f"piece {outcome.piece.number} differs from its line in {ledger.path}")
    return outcome == recorded


def _count(args: argparse.Namespace) -> int:
    from solvers.lattice.exhaustive.counting import MOST_SITES, count_polygons

    _require_room(args, "unpruned", MOST_SITES)
    _require_time(args, "unpruned")
    for sites in range(3, args.sites + 1):
        count = count_polygons(sites)
        if args.json:
            say_json({"sites": sites, "polygons": count})
        else:
            say(f"{sites} sites: {count:,} polygons")
    return YES


def _plain(args: argparse.Namespace) -> int:
    from solvers.lattice.exhaustive.plain import MOST_SITES, plain_knots

    _require_room(args, "plain", MOST_SITES)
    _require_time(args, "plain")
    for knot, sites in plain_knots(args.sites).items():
        if args.json:
            say_json({"knot": knot, "lattice_length": sites})
        else:
            say(f"{knot}: {sites} sites")
    if not args.json:
        say(f"any other knot but the unknot: more than {args.sites} sites")
    return YES
