"""An unforeseen error is one line, a file with the traceback, and a status that is neither yes nor no."""

import re
import sys
import tempfile
from pathlib import Path

import pytest

from solvers.cli.main import COMMANDS, build_parser
from solvers.cli.output import FAULT
from solvers.runtime.parallel import in_order


class UnprintableError(Exception):
    def __str__(self):
        raise TypeError


@pytest.fixture(autouse=True)
def temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def fail_with(error, monkeypatch):
    def deep_inside():
        raise error

    monkeypatch.setattr("solvers.cli.identify.run", lambda args: list(in_order([deep_inside], 2, 2)))


def saved_traceback(outcome):
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (70, "", 1)
    return Path(re.search(r"\(traceback in (.*)\)$", outcome.err)[1]).read_text()


@pytest.mark.parametrize(
    ("error", "named"),
    [
        (ZeroDivisionError("by\nzero"), "ZeroDivisionError: by zero"),
        (MemoryError(), "out of memory"),
        (RuntimeError("\x1b[2J\udc80" + "long " * 999), r"RuntimeError: \x1b[2J"),
        (UnprintableError(), "UnprintableError"),
    ],
)
def test_an_error_in_a_commands_thread(pearls, monkeypatch, error, named):
    fail_with(error, monkeypatch)
    outcome = pearls("identify", "x")
    assert "in deep_inside" in saved_traceback(outcome)
    assert named in outcome.err and len(outcome.err) < 500


def test_an_error_while_importing_a_command(pearls, monkeypatch):
    monkeypatch.setitem(sys.modules, "solvers.cli.identify", None)
    assert "ModuleNotFoundError" in saved_traceback(pearls("identify", "x"))


def test_with_nowhere_to_write_the_traceback_is_printed(pearls, monkeypatch, tmp_path):
    fail_with(KeyError("k"), monkeypatch)
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
        outcome = pearls("identify", "x")
    assert outcome.status == FAULT and "in deep_inside" in outcome.err
    assert "no file could be written" in outcome.err.splitlines()[-1]


def test_the_status_holds_when_nothing_can_be_printed(pearls, monkeypatch):
    def full(*_, **__):
        raise OSError("No space left on device")

    fail_with(KeyError("k"), monkeypatch)
    monkeypatch.setattr("builtins.print", full)
    assert pearls("identify", "x").status == FAULT


@pytest.mark.parametrize("command", [*COMMANDS, "records show", "records table"])
def test_a_mistake_shows_the_commands_own_usage(pearls, command):
    outcome = pearls(*command.split(), "--no-such-option")
    assert outcome.status == 2 and outcome.err.startswith(f"usage: pearls {command} ")


def test_a_word_too_many_shows_the_commands_own_usage(pearls):
    outcome = pearls("run", "3_1", "--json", "4_1")
    assert outcome.status == 2 and outcome.err.startswith("usage: pearls run ")
    assert outcome.err.endswith("unrecognized arguments: 4_1\n")


@pytest.mark.parametrize(
    ("words", "files"),
    [
        ("verify a --json b --knot 3_1 c", ["a", "b", "c"]),
        ("records add a --json b", ["a", "b"]),
        ("verify --json -- -a b", ["-a", "b"]),
        ("identify - --json b", ["-", "b"]),
    ],
)
def test_options_and_other_words_mix(words, files):
    args = build_parser(words.split()[0]).parse_args(words.split())
    assert args.json and list(map(str, args.files)) == files
