"""The signals that ask a command to stop. They often reach its whole process group."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


@contextmanager
def shielding_children() -> Iterator[None]:
    """Start processes that never see these signals, so that their parent alone acts on them."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)  # a blocked signal stays blocked in a child
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
