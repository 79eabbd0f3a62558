"""The one way in which commands stop. The signals are real, and go to this process alone."""

import errno
import signal
import sys
import time
from contextlib import closing, suppress

import pytest

from models.errors import PearlsError
from solvers.cli.output import INTERRUPTED, complain
from solvers.cli.stopping import run_stoppably, stop_on_interrupt
from solvers.runtime.local_pool import LocalPool
from solvers.runtime.signals import STOP_SIGNALS

PATIENCE = 60  # seconds: a guard against a hang


@pytest.fixture(autouse=True)
def own_handlers(monkeypatch):
    def fail(number, _):
        pytest.fail(f"signal {number} was not caught")

    monkeypatch.setattr("solvers.cli.stopping.REPEAT_SECONDS", 0.01)
    before = {number: signal.signal(number, fail) for number in STOP_SIGNALS}
    yield
    assert {signal.signal(number, handler) for number, handler in before.items()} <= {fail, signal.SIG_IGN}
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


@pytest.mark.parametrize("number", STOP_SIGNALS)
def test_each_signal_lets_a_command_save_and_a_repeat_does_not_cut_that_short(number, capsys):
    saved = []

    def command():
        try:
            signal.raise_signal(number)
        finally:
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGHUP)
            time.sleep(0.05)
            saved.append(signal.getsignal(signal.SIGINT))

    assert run_stoppably(command) == 128 + number
    assert saved == [signal.SIG_DFL] and capsys.readouterr().err == "pearls: interrupted\n"


@pytest.mark.parametrize("number", STOP_SIGNALS)
def test_a_search_is_asked_to_stop_and_ends_in_its_own_way(number):
    answers = []

    def command():
        with stop_on_interrupt() as should_stop:
            answers.append(should_stop())
            signal.raise_signal(number)
            answers.append(should_stop())
        return INTERRUPTED

    assert (run_stoppably(command), answers) == (128 + number, [False, True])


def in_a_finaliser():
    type("Dropped", (), {"__del__": lambda _: signal.raise_signal(signal.SIGTERM)})()


def swallowed():
    with suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGTERM)


def wrapped():
    try:
        signal.raise_signal(signal.SIGTERM)
    except KeyboardInterrupt:
        raise ImportError("the library could not load") from None


@pytest.mark.parametrize("library", [in_a_finaliser, swallowed, wrapped])
def test_a_library_cannot_lose_the_request(library, capsys):
    assert run_stoppably(lambda: library() or time.sleep(PATIENCE)) == 143
    assert capsys.readouterr().err == "pearls: interrupted\n"


@pytest.mark.parametrize("error", [PearlsError("the disk is full"), ZeroDivisionError()])
def test_an_error_in_saving_is_still_told(error):
    def command():
        with stop_on_interrupt():
            signal.raise_signal(signal.SIGTERM)
            raise error

    with pytest.raises(type(error)):
        run_stoppably(command)


def test_under_nohup_a_lost_terminal_stops_nothing(monkeypatch):
    def gone(_):
        raise OSError(errno.EIO, "Input/output error")

    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    monkeypatch.setattr(sys.stderr, "write", gone)
    assert run_stoppably(lambda: signal.raise_signal(signal.SIGHUP) or complain("going on") or 0) == 0


def test_a_worker_leaves_the_signals_to_its_parent():
    with closing(LocalPool(1)) as pool:
        for number in STOP_SIGNALS:
            pool.submit(signal.raise_signal, number)
            assert [end.error for end in pool.collect(PATIENCE)] == [None]
