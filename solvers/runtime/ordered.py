"""Jobs that are shared among local worker processes, and whose ends are wanted in order."""

from collections.abc import Generator, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any

from solvers.runtime.local_pool import LocalPool
from solvers.runtime.pool import Finished, Work, attempt

LEAD = 64  # jobs for each worker, that may wait behind a slow one
WAIT_SECONDS = 1.0


def finished_in_order(
    work: Work, jobs: Iterable[Any], workers: int, few: int = 0
) -> Generator[Finished, None, None]:
    """Yield the end of each job, reading no further ahead than the workers need. Closing this ends them.

    One worker, or no more than `few` jobs, are not worth a process.
    """
    waiting = iter(jobs)
    first = list(islice(waiting, few + 1 if workers > 1 else 0))
    if len(first) <= few:
        yield from (Finished(job, *attempt(work, job)) for job in chain(first, waiting))
        return
    numbered, ended = enumerate(chain(first, waiting)), dict[int, Finished]()
    running = due = 0
    with closing(LocalPool(workers)) as pool:
        while True:
            for job in islice(numbered, workers - running if len(ended) < LEAD * workers else 0):
                pool.submit(partial(_without_number, work), job)
                running += 1
            if not running:  # so none is waiting either
                return
            for end in pool.collect(WAIT_SECONDS):
                ended[end.job[0]] = replace(end, job=end.job[1])
                running -= 1
            while due in ended:
                yield ended.pop(due)
                due += 1


def _without_number(work: Work, job: tuple[int, Any]) -> Any:
    return work(job[1])
