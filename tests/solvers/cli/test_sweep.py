from importlib import import_module
from pathlib import Path

import pytest

from solvers.records import Store
from solvers.records.job import Outcome
from solvers.runtime.pool import Finished, attempt


class InlinePool:
    """Runs the real jobs in this process, which spares starting another."""

    def __init__(self, slots):
        self.slots, self.ended = 1, []

    def submit(self, work, job):
        self.ended.append(Finished(job, *attempt(work, job)))

    def collect(self, timeout):
        return [self.ended.pop()]

    def close(self):
        self.ended.clear()


@pytest.fixture(autouse=True)
def inline(monkeypatch):
    monkeypatch.setattr("solvers.runtime.local_pool.LocalPool", InlinePool)


def test_a_sweep_takes_a_range_and_shows_its_progress(pearls):
    outcome = pearls("sweep", "--crossings", "3-4", "--effort", 0.01)
    assert outcome.status == 0 and "1 of 2 jobs done, 1 running, about 0:0" in outcome.err
    assert "4_1: reached" in outcome.out and "CPU time" in outcome.out and "\r" not in outcome.err
    assert Store("results").knots() == ["3_1", "4_1"] and Store("results").witness("4_1")
    assert pearls("records", "check").status == 0
    assert "all been run" in pearls("sweep", "--crossings", "3-4", "--effort", 0.01).err


def test_the_provenance_is_enough_to_repeat_a_record(pearls):
    pearls("sweep", "4_1", "--effort", 0.01, "--seed", 3)
    record = Store("results").best("4_1")
    given = record.provenance
    pearls("run", "4_1", "--effort", given.effort, "--seed", given.random_seed, "--out", "again")
    assert Path("again/necklace.tsv").read_text() == record.text


def test_a_lattice_sweep_keeps_polygons_alone_and_its_provenance_repeats_them(pearls):
    words = "sweep", "5_1", "L2a1", "--lattice", "--effort", 0.002
    outcome = pearls(*words, "--rounds", 2)
    assert outcome.status == 0 and "5_1: reached 22 sites; kept a lattice polygon of 22 sites" in outcome.out
    assert "with a lattice polygon: 2. Sites in all: 34." in outcome.out
    assert Store("results").knots() == [] and pearls("records", "check").status == 0
    assert "all been run" in pearls(*words).err
    witness = Store("results").witness("5_1")
    again = pearls(*words, "--seed", witness.provenance.random_seed, "--store", "again", "--json")
    assert [job["sites"] for job in again.json] == [22, 12] and witness.provenance.method == "lattice sweep"
    assert Store("again").witness("5_1").text == witness.text


@pytest.mark.parametrize("kind", [[], ["--free-radii"]])
def test_sums_and_links_are_listed_and_the_kind_reaches_each_job(pearls, monkeypatch, kind):
    asked = []

    def submit(pool, work, job):
        asked.append((job.target.knot, job.instance().free_radii))
        pool.ended.append(Finished(job, Outcome((), None, None, 1, "casadi")))

    monkeypatch.setattr(InlinePool, "submit", submit)
    monkeypatch.setattr("solvers.cli.sweep.compile_with_notice", lambda *given: None)
    assert pearls("sweep", "--composites", 6, "--links", "2-4", *kind).status == 1
    assert asked == [(name, bool(kind)) for name in ("3_1#3_1", "3_1#m3_1", "L2a1", "L4a1")]


def test_a_count_that_is_not_reached_exits_1(pearls):
    Path("hard.yaml").write_text("knot: 3_1\nspheres: 12\neffort: 0.01\n")
    outcome = pearls("sweep", "hard.yaml", "--json")
    assert outcome.status == 1 and "not found with this effort: 3_1 at 12" in outcome.err
    assert (outcome.json[0]["spheres"], outcome.json[0]["effort"]) == (12, 0.01)


def test_a_failing_knot_is_a_fault(pearls, monkeypatch):
    monkeypatch.setattr(import_module("solvers.solve"), "solve", lambda instance, only_best: 1 / 0)
    outcome = pearls("sweep", "3_1")
    assert outcome.status == 70 and "3_1 failed: unforeseen error: ZeroDivisionError" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "name the knots"),
        (["8_99"], "8_99"),
        (["8_17#8_17"], "more than one knot"),
        (["absent.yaml"], "absent.yaml"),
        (["--crossings", "three"], "range such as 3-10"),
        (["--crossings", "9-4"], "crossings"),
        (["--links", "1"], "no prime links"),
        (["--composites", "5"], "from 6 to 15"),
        (["--composites", "999"], "from 6 to 15"),
        (["3_1", "--follow"], "--follow acts after the first round"),
        (["3_1", "--rounds", 0], "--rounds"),
        (["3_1", "--workers", 0], "--workers"),
        (["3_1", "--time", "nan"], "--time"),
        (["3_1", "--effort", -1], "effort"),
        (["3_1", "--from-records"], "after the first round"),
        (["3_1", "--lattice", "--free-radii"], "has no radii"),
        (["3_1", "--lattice", "--from-records", "--rounds", 2], "start from drawings"),
        (["8_1.yaml", "--lattice"], "8_1.yaml asks for a necklace"),
        (["3_1", "--store", "file"], "it is a file"),
    ],
)
def test_bad_input_is_refused_before_any_work(pearls, words, cause):
    Path("file").touch()
    outcome = pearls("sweep", *words)
    assert outcome.status == 2 and cause in outcome.err and not Path("results").exists()
