from dataclasses import replace
from types import SimpleNamespace

import pytest

from models import Instance, Knot, Necklace, parse_knot, verify
from models.errors import PearlsError
from solvers.cli.summary import run_summary
from solvers.outputs.report import run_report
from solvers.records import Store
from solvers.result import Result

SAVED = SimpleNamespace(files=[])
KEYS = ("lattice_lower_bound", "lattice_exact", "beats_lattice")


def found(name):
    necklace = Store.shipped().best(name).necklace
    return Result(Instance(name), necklace, verify(necklace, name))


def claims(result):
    fields, text = run_report(result).fields, run_summary(result, SAVED, None)
    bound, exact, beats = (fields[key] for key in KEYS)
    assert ("N_P < N_L" in text) == bool(beats)
    assert f"{'exactly' if exact else 'at least'} {bound}" in text if bound else "N_L" not in text
    return bound, exact, beats


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("3_1", (15, True, False)),
        ("4_1", (20, True, True)),
        ("8_19", (28, True, True)),
        ("8_1", (33, False, True)),
        ("9_1", (33, False, False)),
    ],
)
def test_a_run_says_what_is_proved_of_the_lattice(name, expected):
    assert claims(found(name)) == expected


def test_a_mirror_image_has_the_same_bound():
    necklace = Store.shipped().best("3_1").necklace.mirror()
    assert claims(Result(Instance("m3_1"), necklace, verify(necklace, "m3_1"))) == (15, True, False)


def test_the_theorem_needs_this_runs_own_proved_necklace():
    result = found("4_1")
    assert claims(replace(result, necklace=None, verdict=None)) == (20, True, False)
    assert claims(replace(result, verdict=verify(Necklace(result.necklace.points * 0.9)))) == (
        20,
        True,
        False,
    )


def test_nothing_is_said_of_an_unnamed_knot():
    unnamed = Knot(drawing=parse_knot("4_1").diagram)
    assert claims(replace(found("4_1"), instance=Instance(unnamed))) == (None, None, None)


def test_a_damaged_enumeration_costs_only_the_claim(monkeypatch):
    def damaged(knot):
        raise PearlsError("cannot read it")

    monkeypatch.setattr("solvers.records.table.lattice_lower_bound", damaged)
    assert claims(found("4_1")) == (None, None, None)
