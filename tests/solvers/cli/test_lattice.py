import json
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

from models.errors import InputError
from solvers.lattice.shortest import find_lattice_polygon


def test_it_writes_root_two_times_integer_triples_of_even_sum(pearls):
    outcome = pearls("lattice", "m5_2", "--effort", 0.01, "--out", "out", "--json")
    [fields] = outcome.json
    assert (outcome.status, fields["knot"], fields["lattice_length"], fields["proved"]) == (
        0,
        "m5_2",
        23,
        True,
    )
    sites = np.loadtxt("out/necklace.tsv") / np.sqrt(2)
    assert sites == pytest.approx(np.rint(sites), abs=1e-14)
    assert not (np.rint(sites).sum(axis=1) % 2).any()
    assert json.loads(Path("out/result.json").read_text())["options"]["effort"] == 0.01


def test_the_summary_gives_the_published_length(pearls):
    out = pearls("lattice", "trefoil", "--effort", 0.01).out
    assert out.startswith("3_1: 15 sites on the FCC lattice, proved")
    assert "published      15 sites" in out
    assert "no shorter one exists\n  proved N_L     exactly 15" in out


def test_beyond_the_enumeration_a_shorter_polygon_may_exist(pearls):
    out = pearls("lattice", "8_1", "--effort", 0.01, "--out", "out").out
    assert "a shorter one may exist\n  proved N_L     at least 33" in out
    fields = json.loads(Path("out/result.json").read_text())
    assert (fields["lattice_lower_bound"], fields["lattice_exact"]) == (33, False)


def test_the_summary_says_when_it_was_interrupted(pearls, monkeypatch):
    monkeypatch.setattr("solvers.cli.searching.stop_on_interrupt", lambda: nullcontext(lambda: True))
    outcome = pearls("lattice", "3_1")
    assert outcome.status == 130
    assert "interrupted" in outcome.out.splitlines()[0]


@pytest.mark.parametrize("words", [["8_99"], ["3_1", "--effort", "0"], ["3_1", "--seed", "-1"]])
def test_bad_input_exits_2_and_leaves_no_folder(pearls, words):
    assert pearls("lattice", *words).status == 2
    assert not Path("runs").exists()


def test_the_hooks_may_be_none_but_nothing_else_that_cannot_be_called():
    assert find_lattice_polygon("3_1", effort=0.001, on_progress=None, should_stop=None).verdict.proved
    with pytest.raises(InputError, match="function or None"):
        find_lattice_polygon("3_1", should_stop=True)
