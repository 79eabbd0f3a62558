"""Workers on this machine. Each is a process with a pipe of its own, so that one death costs one job."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any

from models.errors import PearlsError
from solvers.runtime.pool import Finished, Work, attempt
from solvers.runtime.signals import shielding_children

EXIT_SECONDS = 1.0  # for a worker that has closed its pipe to give its exit status


class _Worker:
    """A fresh Python. A forked one would inherit the store's lock and the state of any threads."""

    def __init__(self, apart: bool) -> None:
        self._apart = apart
        try:
            self.pipe, theirs = Pipe()
            with theirs, shielding_children():
                self.process = subprocess.Popen(
                    [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({theirs.fileno()})"],
                    stdin=subprocess.PIPE,  # never written: it closes when the parent dies
                    stdout=subprocess.DEVNULL if apart else None,
                    pass_fds=[theirs.fileno()],
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
                    start_new_session=apart,
                )
        except OSError as error:
            raise PearlsError(f"cannot start a worker: {error.strerror or error}") from error

    def end(self) -> None:
        with self.process, self.pipe, suppress(OSError):
            if self.process.poll() is None:
                (os.killpg if self._apart else os.kill)(self.process.pid, signal.SIGKILL)


class LocalPool:
    """Starts up to `slots` processes as jobs need them.

    With `apart`, what a worker prints on standard output is dropped, and ending it ends the programs that
    it has started too.
    """

    def __init__(self, slots: int, apart: bool = False) -> None:
        self.slots = slots
        self._apart = apart
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Any] = {}

    def submit(self, work: Work, job: Any) -> None:
        worker = self._idle.pop() if self._idle else _Worker(self._apart)
        self._busy[worker] = job
        with suppress(OSError):  # if it has died, `collect` says so
            worker.pipe.send((work, job))

    def collect(self, timeout: float) -> list[Finished]:
        ready = wait([worker.pipe for worker in self._busy], timeout)
        return [self._receive(worker) for worker in list(self._busy) if worker.pipe in ready]

    def close(self) -> None:
        for worker in [*self._idle, *self._busy]:
            worker.end()
        self._idle, self._busy = [], {}

    def _receive(self, worker: _Worker) -> Finished:
        try:
            value, error = worker.pipe.recv()
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                worker.process.wait(EXIT_SECONDS)
            worker.end()
            code = worker.process.returncode
            cause = f"signal {-code}" if code < 0 else f"exit status {code}"
            return Finished(self._busy.pop(worker), error=f"its worker died with {cause}", crashed=True)
        self._idle.append(worker)
        return Finished(self._busy.pop(worker), value, error)


def serve(descriptor: int) -> None:
    """Be a worker: attempt each job that comes down the pipe."""
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError), Connection(descriptor) as pipe:
        while True:
            pipe.send(attempt(*pipe.recv()))


def _die_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
