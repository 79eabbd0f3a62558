"""`pearls exclude`: prove that a necklace of so many spheres is unknotted."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from models.storage import require_writable, write_atomically
from solvers.cli import pieces
from solvers.cli.output import NO, YES, labelled, say, say_json, summary_text

if TYPE_CHECKING:
    from solvers.exclusion.pieces import Claim, Failure, Ledger, Piece

MOST_SPHERES = 20  # from 15 on the claim is false


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("spheres", type=int, metavar="N", help="the number of spheres")
    add(
        "--distance",
        type=float,
        default=2.0,
        metavar="D",
        help="how close centres may come, from 1.8 to 2 (default)",
    )
    add(
        "--threaded", action="store_true", help="prove instead that no ring of N <= 5 spheres can be threaded"
    )
    add("--out", type=Path, metavar="DIR", help="where to save and resume (default: runs/exclusion-N)")
    add(
        "--again",
        type=int,
        nargs="*",
        metavar="PIECE",
        help="close the saved trees of these pieces again, or all",
    )
    add(
        "--multipliers", type=Path, metavar="DIR", help="save each piece's multipliers for the second checker"
    )
    pieces.add_pool_arguments(parser)
    add("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    from solvers.exclusion.pieces import Ledger

    claim = _claim(args)
    ledger = Ledger(args.out or _default_folder(claim), claim)
    if args.again is None:
        with pieces.resuming(ledger):
            checked, failure = _close(ledger.missing, ledger, args)
    else:
        recorded = [ledger.outcomes[number] for number in pieces.recorded_numbers(ledger, args.again)]
        checked, failure = _close([replace(each.piece, tree=each.tree) for each in recorded], ledger, args)
    proved = not (failure or ledger.missing)
    if args.json:
        say_json(_fields(ledger, proved, checked, failure))
    else:
        say(_summary(ledger, proved, checked, failure))
    return YES if proved else NO


def _claim(args: argparse.Namespace) -> Claim:
    from models.instance import whole_number
    from models.proof.exclusion.cases import THREADED_RING
    from models.proof.exclusion.facts import BOND, LEAST_DISTANCE
    from solvers.exclusion.pieces import Claim

    name, most = ("with --threaded, N", THREADED_RING) if args.threaded else ("N", MOST_SPHERES)
    whole_number(name, args.spheres, 3, most)
    if not float(LEAST_DISTANCE) <= args.distance <= float(BOND):
        raise InputError(f"--distance must be from 1.8 to 2, not {args.distance}")
    return Claim(args.spheres, args.distance, args.threaded)


def _default_folder(claim: Claim) -> Path:
    closer = "" if claim.distance == 2 else f"-at-{claim.distance}"
    return Path("runs", f"exclusion-{'ring-' * claim.is_ring}{claim.spheres}{closer}")


def _close(todo: Sequence[Piece], ledger: Ledger, args: argparse.Namespace) -> tuple[int, Failure | None]:
    """Run pieces until one fails, and return how many did not. New trees go into the ledger."""
    from solvers.exclusion.pieces import Failure, run_piece

    if args.multipliers:
        require_writable(args.multipliers)
        todo = [replace(piece, keeps_multipliers=True) for piece in todo]
    total, checked = len(ledger.pieces if args.again is None else todo), 0
    with closing(pieces.open_pool(args)) as pool:
        for outcome in pieces.outcomes(run_piece, todo, total, pool, lambda piece: piece.urgency):
            if isinstance(outcome, Failure):
                return checked, outcome
            if args.multipliers:
                name = f"piece-{outcome.piece.number}.jsonl.gz"
                write_atomically(args.multipliers / name, outcome.multipliers)
            if args.again is None:
                ledger.add(outcome)
            checked += 1
    return checked, None


def _fields(ledger: Ledger, proved: bool, checked: int, failure: Failure | None) -> dict[str, object]:
    return {
        "spheres": ledger.claim.spheres,
        "distance": ledger.claim.distance,
        "proved": proved,
        "boxes": ledger.boxes,
        "claim": ledger.claim.kind,
        "pieces": len(ledger.pieces),
        "checked": checked,
        "open": failure
        and {"piece": failure.piece.number, "case": failure.case.name, "box": failure.box.intervals},
    }


def _summary(ledger: Ledger, proved: bool, checked: int, failure: Failure | None) -> str:
    done = f"{len(ledger.outcomes):,} of {len(ledger.pieces):,} in the ledger"
    rows = [("pieces", f"{done}, with {ledger.boxes:,} closed boxes")]
    rows.append(("checked now", f"{checked:,}, in exact arithmetic"))
    if failure:
        rows += _failure_rows(failure)
    elif proved:
        if checked < len(ledger.pieces):
            rows.append(("", "the others are taken from the ledger; --again with no piece checks them all"))
        outside = "" if ledger.claim.is_ring else "Denne's theorem on quadrisecants, and "
        rows.append(("rests on", f"{outside}docs/proofs/exclusion.md, which no person has refereed"))
    headline = f"{'Proved' if proved else 'Not proved'}: {_statement(ledger.claim)}"
    return summary_text(headline, [*rows, ("file", ledger.path)])


def _statement(claim: Claim) -> str:
    closer = "" if claim.distance == 2 else f", even if centres may be {claim.distance} apart"
    if claim.is_ring:
        return f"no ring of {claim.spheres} spheres can be threaded{closer}"
    return f"no knot but the unknot has a necklace of {claim.spheres} spheres{closer}"


def _failure_rows(failure: Failure) -> list[tuple[str, str]]:
    weights = zip(failure.case.segments, failure.box.intervals, strict=True)
    box = [f"{low:.6f} to {high:.6f}  {segment.label}" for segment, (low, high) in weights]
    return [
        ("open case", f"{list(failure.case.name)}, in piece {failure.piece.number}"),
        *labelled("open box", box),
    ]
