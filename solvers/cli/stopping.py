"""How every command ends at Ctrl-C, at SIGTERM (`kill`, `timeout`, SLURM) and at SIGHUP (a lost terminal).

All three raise KeyboardInterrupt, so a command saves its work in `except KeyboardInterrupt` or `finally`.
A search that can end by itself asks `stop_on_interrupt` instead. Only a second Ctrl-C cuts the saving short:
the other two often come twice, and whoever sends them can follow with SIGKILL.
"""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from models.errors import PearlsError
from solvers.cli.output import INTERRUPTED, complain
from solvers.runtime.signals import STOP_SIGNALS

NOTICE = b"\npearls: stopping and saving the best so far; Ctrl-C now ends at once\n"
STANDARD_ERROR = 2
ECHO_SECONDS = 0.05  # `timeout` signals its command and then the whole group, which is not a second Ctrl-C
REPEAT_SECONDS = 0.2
SIGNALLED = 128  # a shell reports this plus the number of the signal


class _Stop:
    """The request to stop one command."""

    def __init__(self) -> None:
        self.number = 0  # of the first signal
        self.raises = True
        self._handlers: dict[int, Any] = {}

    def catch(self, number: int) -> None:
        with suppress(ValueError):  # only the main thread may handle signals
            self._handle(number, self._on_signal)

    def release(self) -> None:
        self.raises = False
        if signal.SIGALRM in self._handlers:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def _handle(self, number: int, handler: Any) -> None:
        self._handlers.setdefault(number, signal.signal(number, handler))

    def _on_signal(self, number: int, _: object) -> None:
        if self.number:
            return
        self.number = number
        time.sleep(ECHO_SECONDS)
        if signal.SIGINT in self._handlers:
            self._handle(signal.SIGINT, signal.SIG_DFL)  # the default works even inside compiled code
        if not self.raises:
            with suppress(OSError):
                os.write(STANDARD_ERROR, NOTICE)  # `print` may be in the middle of a line
            return
        # A finaliser, or a callback from the compiler or a solver, drops what is raised in it.
        self._handle(signal.SIGALRM, self._insist)
        signal.setitimer(signal.ITIMER_REAL, REPEAT_SECONDS, REPEAT_SECONDS)
        raise KeyboardInterrupt

    def _insist(self, *_: object) -> None:
        error = sys.exception()
        while error and not isinstance(error, KeyboardInterrupt):
            error = error.__context__
        if self.raises and not error:
            raise KeyboardInterrupt


_commands: list[_Stop] = []  # a signal's handler belongs to the whole process


def run_stoppably(command: Callable[[], int]) -> int:
    """Return the command's exit status, which after a signal is the shell's: 130, 143 or 129."""
    stop, hook = _Stop(), sys.unraisablehook
    _commands.append(stop)
    sys.unraisablehook = lambda lost: None if stop.number else hook(lost)
    try:
        try:
            for number in STOP_SIGNALS:
                if signal.getsignal(number) != signal.SIG_IGN:  # as under `nohup`
                    stop.catch(number)
            status = command()
        except Exception as error:
            # An import or the compiler may wrap the interruption, and the output may be gone with the signal.
            is_consequence = stop.number and (stop.raises or isinstance(error, OSError))
            if not is_consequence or isinstance(error, PearlsError):
                raise
            raise KeyboardInterrupt from None
        finally:
            stop.raises = False
    except KeyboardInterrupt as interruption:
        complain(str(interruption) or "interrupted")
        _drop_unwritable_output()
        status = INTERRUPTED
    finally:
        stop.release()
        sys.unraisablehook = hook
        _commands.remove(stop)
    return SIGNALLED + stop.number if stop.number and status == INTERRUPTED else status


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a function that tells whether to stop. Once it says so, the command ends in its own way."""
    stop = _commands[-1] if _commands else _Stop()
    if stop.number:
        raise KeyboardInterrupt
    stop.raises = False
    stop.catch(signal.SIGINT)  # even in the background of a script, where the shell has it ignored
    try:
        yield lambda: bool(stop.number)
    finally:
        stop.raises = not stop.number
        if stop not in _commands:
            stop.release()


def _drop_unwritable_output() -> None:
    """Python would try to write it again as it exits, and change the exit status."""
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
