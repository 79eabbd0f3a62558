"""What the commands share that prove something in pieces: the pool, the progress, and resuming."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from models.errors import InputError, PearlsError
from solvers.cli.output import complain
from solvers.cli.status import StatusLine, duration
from solvers.runtime.pieces import Outcome, Piece, Status, run_pieces

if TYPE_CHECKING:
    from solvers.runtime.ledger import Ledger
    from solvers.runtime.pool import Pool
    from solvers.runtime.vouching import VouchedLedger

RESUME = "Finished pieces are saved, and the same command resumes"


def add_pool_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers", type=int, help="pieces at once (default: every core, or the whole cluster)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster, as in tcp://HOST:8786")


def open_pool(args: argparse.Namespace) -> Pool:
    from models.instance import MAX_WORKERS, whole_number

    if args.workers is not None:
        whole_number("--workers", args.workers, 1, MAX_WORKERS)
    if args.scheduler is not None:
        from solvers.runtime.dask_pool import DaskPool

        return DaskPool(args.scheduler, args.workers, complain)
    from solvers.runtime.local_pool import LocalPool
    from solvers.runtime.parallel import available_cores

    return LocalPool(args.workers or available_cores())


def outcomes(
    work: Callable[[Piece], Outcome],
    pieces: Sequence[Piece],
    total: int,
    pool: Pool,
    urgency: Callable[[Piece], float] = lambda piece: 0,
) -> Iterator[Outcome]:
    """Run the pieces, showing their progress."""
    with closing(StatusLine()) as line:
        for event in run_pieces(work, pieces, pool, urgency):
            if not isinstance(event, Status):
                yield event
                continue
            running = f"{event.running} running" if event.running else "waiting for workers"
            left = "" if event.seconds_left is None else f", about {duration(event.seconds_left)} left"
            line.show(f"{total - event.left} of {total} pieces done, {running}{left}")


@contextmanager
def resuming(ledger: VouchedLedger[Any, Any]) -> Iterator[None]:
    """Open the ledger for writing. If the run is stopped with pieces left, say that it can be resumed."""
    with ledger.writing():
        if ledger.outcomes:
            complain(f"resuming with {len(ledger.outcomes)} of {len(ledger.pieces)} pieces done")
        if unchecked := ledger.unchecked:
            complain(f"{len(unchecked)} of them have no receipt of a check here, and are checked now")
        try:
            yield
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted. {RESUME}") from None
        except PearlsError as error:
            if not (ledger.missing or ledger.unchecked):
                raise
            raise PearlsError(f"{error}. {RESUME}") from error


def recorded_numbers(ledger: Ledger[Any, Any], asked: Sequence[int]) -> list[int]:
    """Read the ledger, and return the pieces to run again: those asked for, or else all."""
    recorded, total = ledger.read().outcomes, len(ledger.pieces)
    numbers = sorted(set(asked or range(1, total + 1)))
    for number in numbers:
        if number not in recorded:
            raise InputError(f"{ledger.path} lacks piece {number}; a whole run has pieces 1 to {total}")
    return numbers
