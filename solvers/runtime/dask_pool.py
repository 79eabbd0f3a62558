"""Workers on a Dask cluster, with one job each. The scheduler gives a dead worker's job to another."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from models.errors import InputError, PearlsError
from solvers.runtime.pool import Finished, Work, attempt

CONNECT_SECONDS = 10
POLL_SECONDS = 0.05
LIBRARIES = "distributed", "tornado", "asyncio"  # each logs a lost connection, with its traceback
THREADS_NOTICE = (
    "a Dask worker with several threads gets one job at a time, as the solver allows no more in a process; "
    "to use every core, start it with `--nworkers CORES --nthreads 1`"
)

_one_job = threading.Lock()  # in a worker's process: MUMPS is not thread-safe


class DaskPool:
    def __init__(
        self, address: str, most_jobs: int | None = None, on_notice: Callable[[str], None] | None = None
    ) -> None:
        try:
            import distributed
        except ImportError as error:
            raise PearlsError("a scheduler needs Dask: install pearls with its `cluster` extra") from error
        if not address.strip():
            raise InputError("the scheduler's address is empty")
        self._address = address
        self._most_jobs = most_jobs
        self._on_notice = on_notice
        self._running: dict[Any, Any] = {}
        _silence_libraries()
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise PearlsError(f"cannot reach a Dask scheduler at {address}: {error}") from error

    @property
    def slots(self) -> int:
        """The workers that the cluster has now: they may come and go."""
        with self._scheduler():
            threads = self._client.nthreads()
        if self._on_notice and max(threads.values(), default=1) > 1:
            self._on_notice(THREADS_NOTICE)
            self._on_notice = None
        return min(len(threads), self._most_jobs or len(threads))

    def submit(self, work: Work, job: Any) -> None:
        with self._scheduler():
            # In a partial call the job is opaque to Dask, which would otherwise take its dataclasses apart.
            self._running[self._client.submit(partial(attempt_alone, work, job), pure=False)] = job

    def collect(self, timeout: float) -> list[Finished]:
        deadline = time.monotonic() + timeout
        while not any(future.done() for future in self._running) and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        return [self._receive(future) for future in list(self._running) if future.done()]

    def close(self) -> None:
        with suppress(Exception):  # a client that has lost its scheduler fails in many ways
            self._client.close(timeout=CONNECT_SECONDS)

    def _receive(self, future: Any) -> Finished:
        job = self._running.pop(future)
        try:
            return Finished(job, *future.result())
        except Exception as error:  # the job's own errors come as text, so this is the cluster's
            return Finished(job, error=f"the cluster lost it: {type(error).__name__}: {error}", crashed=True)

    @contextmanager
    def _scheduler(self) -> Iterator[None]:
        """Talk to the scheduler. What its loss raises depends on the moment at which the client notices."""
        lost = PearlsError(f"lost the Dask scheduler at {self._address}")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise lost from error
            raise


def attempt_alone(work: Work, job: Any) -> tuple[Any, str | None]:
    """Wait for any other job in this process, as the scheduler may send several to a worker with threads."""
    with _one_job:
        return attempt(work, job)


def _silence_libraries() -> None:
    """What they log is raised here too. It lasts, as the client's thread does, until the program ends."""
    for name in {*LIBRARIES, *logging.root.manager.loggerDict}:
        if name.partition(".")[0] in LIBRARIES:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
