"""Going through all the frames of a trajectory on every core."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from solvers.runtime.pool import Finished, attempt

if TYPE_CHECKING:
    from models.formats.reading import Frame

FEW_FRAMES = 8  # so few are done before a worker has started
LEAD = 64  # frames for each worker, that may wait behind a slow one
WAIT_SECONDS = 1.0


def each_frame(
    work: Callable[["Frame"], Any], frames: Iterator["Frame"], workers: int
) -> Generator[Finished, None, None]:
    """Yield the end of the work on each frame, in order, reading no further ahead than the workers need."""
    from solvers.runtime.local_pool import LocalPool

    first = list(islice(frames, FEW_FRAMES + 1 if workers > 1 else 0))
    frames = chain(first, frames)
    if len(first) <= FEW_FRAMES:
        yield from (Finished(frame, *attempt(work, frame)) for frame in frames)
        return
    ended: dict[int, Finished] = {}
    running, due = 0, 1
    with closing(LocalPool(workers)) as pool:
        while True:
            for frame in islice(frames, workers - running if len(ended) < LEAD * workers else 0):
                pool.submit(work, frame)
                running += 1
            if not running:  # so none is waiting either
                return
            for end in pool.collect(WAIT_SECONDS):
                ended[end.job.number] = end
                running -= 1
            while due in ended:
                yield ended.pop(due)
                due += 1
