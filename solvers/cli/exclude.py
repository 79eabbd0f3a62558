"""`pearls exclude`: prove that a necklace of so many spheres is unknotted."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError, PearlsError
from models.storage import require_writable, write_atomically
from solvers.cli import pieces
from solvers.cli.output import NO, YES, labelled, say, say_json, summary_text

if TYPE_CHECKING:
    from solvers.exclusion.pieces import Claim, Failure, Ledger, Outcome, Piece

MOST_SPHERES = 20  # from 15 on the claim is false at the distance 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("spheres", type=int, metavar="N", help="the number of spheres")
    add(
        "--distance",
        type=float,
        default=2.0,
        metavar="D",
        help="how close centres may come that no bond joins, from 1.8 to 2.4 (default: 2); "
        "it is the same as a bond ratio of 2/D",
    )
    add(
        "--threaded", action="store_true", help="prove instead that no strand passes through a ring of N <= 5"
    )
    add(
        "--strands",
        type=int,
        metavar="K",
        help="with --threaded: that no K strands, 2 or 3, pass through a ring of N <= 9 (default: 1)",
    )
    add(
        "--coil",
        type=int,
        metavar="J",
        help="with --threaded: that no strand passes through a ring of N = 8, round it and through again "
        "within J spheres, from 2 to 5",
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
        "--multipliers",
        type=Path,
        metavar="DIR",
        help="save the multipliers that DIR lacks, for the second checker",
    )
    pieces.add_pool_arguments(parser)
    add("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    from solvers.exclusion.pieces import Ledger

    claim = _claim(args)
    ledger = Ledger(args.out or Path("runs", f"exclusion-{claim.name}"), claim)
    if args.again is None:
        with pieces.resuming(ledger):
            saved = ledger.outcomes.values() if args.multipliers else []
            again = {
                *ledger.unchecked,
                *(each for each in saved if not each.has_multipliers_in(args.multipliers)),
            }
            checked, failure = _close(again, ledger.missing, ledger, args)
    else:
        again = {ledger.outcomes[number] for number in pieces.recorded_numbers(ledger, args.again)}
        checked, failure = _close(again, [], ledger, args)
    proved = not (failure or ledger.missing or ledger.unchecked)
    if proved and claim.is_refuted:
        raise PearlsError(
            f"nothing is proved: {ledger.path} denies a known necklace, so its checks were false"
        )
    if args.json:
        say_json(_fields(ledger, proved, checked, failure))
    else:
        say(_summary(ledger, proved, checked, failure, args.multipliers))
    return YES if proved else NO


def _claim(args: argparse.Namespace) -> Claim:
    from models.instance import whole_number
    from models.proof.exclusion.cases import COILED_RING, COILS, MOST_STRANDS, most_spheres
    from models.proof.exclusion.facts import BOND, GREATEST_DISTANCE, LEAST_DISTANCE
    from solvers.exclusion.pieces import Claim

    if args.strands is not None and not args.threaded:
        raise InputError("--strands counts the strands through a ring, and needs --threaded")
    strands = (
        int(args.threaded)
        if args.strands is None
        else whole_number("--strands", args.strands, 1, MOST_STRANDS)
    )
    coil = 0 if args.coil is None else whole_number("--coil", args.coil, COILS[0], COILS[-1])
    if coil and (args.spheres, strands) != (COILED_RING, 1):
        raise InputError(
            f"--coil is for one strand round a ring of {COILED_RING}: exclude 8 --threaded --coil J"
        )
    if strands and not coil:
        whole_number(
            f"with --threaded and {strands} strand{'s' * (strands > 1)}, N",
            args.spheres,
            3,
            most_spheres(strands),
        )
    whole_number("N", args.spheres, 3, MOST_SPHERES)
    name, greatest = "--distance", GREATEST_DISTANCE
    if coil or strands > 1:
        name, greatest = f"with --{'coil' if coil else 'strands'}, --distance", BOND
    if not float(LEAST_DISTANCE) <= args.distance <= float(greatest):
        raise InputError(f"{name} must be from 1.8 to {float(greatest):g}, not {args.distance}")
    return Claim(args.spheres, args.distance, strands, coil)


def _close(
    again: Iterable[Outcome], new: Sequence[Piece], ledger: Ledger, args: argparse.Namespace
) -> tuple[int, Failure | None]:
    """Close saved trees again and grow new ones until a piece fails, and return how many did not."""
    from solvers.exclusion.pieces import Failure, run_piece

    todo = [*(replace(each.piece, tree=each.tree) for each in again), *new]
    todo = [replace(piece, keeps_multipliers=bool(args.multipliers)) for piece in todo]
    todo.sort(key=lambda piece: piece.number)
    if args.multipliers:
        require_writable(args.multipliers)
    total, checked = len(ledger.pieces if args.again is None else todo), 0
    with closing(pieces.open_pool(args)) as pool:
        for outcome in pieces.outcomes(run_piece, todo, total, pool, lambda piece: piece.urgency):
            if saved := ledger.outcomes.get(outcome.piece.number):
                ledger.vouch(saved, not isinstance(outcome, Failure))
            if isinstance(outcome, Failure):
                return checked, outcome
            if args.multipliers:
                write_atomically(outcome.piece.multipliers_in(args.multipliers), outcome.multipliers)
            if not saved:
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
        "strands": ledger.claim.strands,
        "coil": ledger.claim.coil,
        "pieces": len(ledger.pieces),
        "checked": checked,
        "unchecked": len(ledger.unchecked),
        "open": failure
        and {"piece": failure.piece.number, "case": failure.case.name, "box": failure.box.intervals},
    }


def _summary(
    ledger: Ledger, proved: bool, checked: int, failure: Failure | None, multipliers: Path | None
) -> str:
    done = f"{len(ledger.outcomes):,} of {len(ledger.pieces):,} in the ledger"
    rows = [("pieces", f"{done}, with {ledger.boxes:,} boxes")]
    rows.append(("checked now", f"{checked:,}, in exact arithmetic"))
    if failure:
        rows += _failure_rows(failure)
    elif unchecked := ledger.unchecked:
        rows.append(("unchecked", f"{len(unchecked):,}, which a run without --again checks"))
    elif proved:
        if checked < len(ledger.pieces):
            rows.append(("", "the others were checked before; --again with no piece checks them all"))
        outside = "" if ledger.claim.is_ring else "Denne's theorem on quadrisecants, and "
        page = "coils" if ledger.claim.coil else "strands" if ledger.claim.strands > 1 else "exclusion"
        rows.append(("rests on", f"{outside}docs/proofs/{page}.md, which no person has refereed"))
    if ledger.claim.is_refuted:
        rows.append(("known", "a necklace that makes this claim false"))
    if multipliers:
        saved = sum(each.has_multipliers_in(multipliers) for each in ledger.outcomes.values())
        rows.append(("multipliers", f"of {saved:,} pieces, in {multipliers}"))
    headline = f"{'Proved' if proved else 'Not proved'}: {_statement(ledger.claim)}"
    return summary_text(headline, [*rows, ("file", ledger.path)])


def _statement(claim: Claim) -> str:
    distance = f", even if centres may be {claim.distance} apart" * (claim.distance < 2)
    distance += f", if centres that no bond joins are {claim.distance} apart or more" * (claim.distance > 2)
    if claim.coil:
        return f"a ring of {claim.spheres} spheres has no coil of length {claim.coil} or less{distance}"
    if claim.strands > 1:
        return f"no {claim.strands} strands pass through a ring of {claim.spheres} spheres{distance}"
    if claim.is_ring:
        return f"no ring of {claim.spheres} spheres can be threaded{distance}"
    return f"no knot but the unknot has a necklace of {claim.spheres} spheres{distance}"


def _failure_rows(failure: Failure) -> list[tuple[str, str]]:
    weights = zip(failure.case.segments, failure.box.intervals, strict=True)
    box = [f"{low:.6f} to {high:.6f}  {segment.label}" for segment, (low, high) in weights]
    return [
        ("open case", f"{list(failure.case.name)}, in piece {failure.piece.number}"),
        *labelled("open box", box),
    ]
