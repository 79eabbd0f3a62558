import importlib
from dataclasses import replace

import pytest

from models.knots import parse_knot
from models.necklace import Necklace
from models.restraints import Restraints
from solvers.backends import Optimum
from solvers.compare.profile import time_ratios
from solvers.compare.report import csv_text, table
from solvers.compare.starts import Subject, backend_starts
from solvers.compare.trials import Trial, judge, run_trials

UNRELIABLE = """
import os, sys, time
from solvers.backends import Optimum, get_backend

class Unreliable:
    name = backend = "unreliable"
    def prepare(self):
        return "version 1"
    def attempt(self, job):
        print("chatter")
        if job.random_seed == 0: raise ZeroDivisionError("oops")
        if job.random_seed == 1: os._exit(9)
        if job.random_seed == 2: time.sleep(600)
        return Optimum(job.seeds[0], True, "done", 1, 0.0, 0.0)

class Absent:
    name, backend = "absent", "cyipopt"
    def prepare(self):
        sys.modules["cyipopt"] = None
        get_backend("cyipopt")
"""


@pytest.fixture(scope="module")
def start():
    return backend_starts(Subject(parse_knot("m5_2")), 1, 0)[0]


def test_a_failure_a_crash_a_stall_and_a_missing_backend_are_rows(start, tmp_path, monkeypatch, capfd):
    (tmp_path / "unreliable.py").write_text(UNRELIABLE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    module = importlib.import_module("unreliable")
    starts = [replace(start, number=number) for number in (1, 2, 3, 4)]
    trials = list(run_trials([module.Absent(), module.Unreliable()], starts, stall_seconds=2))
    kinds = [trial.status.split(":")[0] for trial in trials]
    assert kinds == ["missing"] * 4 + ["failed", "crashed", "stalled", "done"]
    assert [trial.success for trial in trials] == [False] * 7 + [True]
    (saved,) = tmp_path.glob("pearls-error-*")
    assert str(saved) in trials[4].status and "in attempt" in saved.read_text()
    summary = table(trials, "backend", "")
    assert "pip install cyipopt-wheels" in summary and "1/4 (25%)" in summary and "oops" in summary
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("spoil", "converged", "status"),
    [
        (Necklace.mirror, True, "knot not kept"),
        (lambda necklace: Necklace(necklace.points * 1.01), True, "not a valid necklace"),
        (lambda necklace: Necklace(necklace.points[1:]), True, "wrong count"),
        (lambda necklace: Necklace(necklace.points, radii=[1] * 22), True, "not equal spheres"),
        (lambda necklace: necklace, False, "its word"),
    ],
)
def test_success_needs_our_check_and_the_solvers_word(start, spoil, converged, status):
    trial = judge("s", "", start, Optimum(spoil(start.seeds[0]), converged, "its word", 1, 0.0, 0.0))
    assert (trial.success, trial.status) == (False, status)


def test_the_profile_compares_with_the_fastest_success():
    def trial(solver, number, success, seconds):
        return Trial(solver, "3_1", None, number, 15, success, "", "", solve_seconds=seconds)

    trials = [
        trial("a", 1, True, 1.0),
        trial("b", 1, True, 3.0),
        trial("a", 2, False, 0.1),
        trial("b", 2, True, 5.0),
    ]
    assert time_ratios(trials) == {"a": [1], "b": [1, 3]}


def test_a_file_name_stays_text_in_the_csv():
    assert ",'=1+1," in csv_text([Trial("a", "3_1", "=1+1", 1, 15, True, "", "")])


@pytest.mark.parametrize(
    ("sizes", "status"),
    [({"tube": 5}, "misses a condition"), ({"bond_ratio": 0.9}, "wrong bond ratio"), ({"tube": 50}, "done")],
)
def test_success_needs_the_conditions(start, sizes, status):
    held = replace(start, subject=replace(start.subject, restraints=Restraints.of(**sizes)))
    trial = judge("s", "", held, Optimum(start.seeds[0], True, "done", 1, 0.0, 0.0))
    assert (trial.success, trial.status) == (status == "done", status)
