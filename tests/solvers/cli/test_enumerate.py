import json
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from filelock import FileLock

from models.errors import PearlsError
from models.formats import read_polygon
from models.knots import identify
from solvers.lattice.exhaustive import conclusion, methods, pieces
from solvers.lattice.exhaustive.ledger import Ledger

ROOT = Path(__file__).parents[3]
SITES = 15
FOUND = [
    {"knot": "0_1", "lattice_length": 3, "polygons": 8, "up_to_symmetry": 1},
    {"knot": "3_1", "lattice_length": 15, "polygons": 64, "up_to_symmetry": 2},
]
LEDGER, SUMMARY = Path("run/ledger.jsonl"), Path("run/summary.json")
cut, run_piece = methods.cut_into_pieces, cache(methods.run_piece)


pytestmark = pytest.mark.usefixtures("pool")


@pytest.fixture
def run(pearls):
    return lambda *words: pearls("enumerate", SITES, "--out", "run", *words)


@pytest.fixture
def lines(run):
    assert run().status == 0
    return LEDGER.read_text().splitlines(keepends=True)


def whole_digest():
    ledger = Ledger(Path("whole"), SITES)
    ledger.outcomes = {piece.number: run_piece(piece) for piece in ledger.pieces}
    return ledger.digest


def test_the_trefoil_needs_15_sites(pearls):
    assert pearls("enumerate", 14, "--json").json == FOUND[:1]
    assert pearls("enumerate", 15, "--json").json == FOUND
    assert "any other      more than 15 sites" in pearls("enumerate", 15).out
    assert pearls("enumerate", 3, "--json").json == FOUND[:1]
    assert identify(read_polygon("runs/enumeration-3/polygons/0_1.xyz").points).name == "0_1"


def test_a_missing_piece_proves_nothing_until_it_is_run(run, lines, pool):
    holder = next(line for line in lines[1:] if json.loads(line)["kept"])
    number = json.loads(holder)["piece"]
    LEDGER.write_text("".join(line for line in lines if line != holder) + holder[:-1])  # cut off
    with pytest.raises(PearlsError, match=f"lacks piece {number}, so nothing is proved"):
        conclusion.conclude(Ledger(LEDGER.parent, SITES).read())
    assert f"lacks piece {number}" in run("--again").err
    pool.jobs.clear()
    assert run("--json").json == FOUND and pool.jobs == [number]
    assert json.loads(SUMMARY.read_text())["ledger_digest"] == whole_digest()


def changed(line, **fields):
    return json.dumps(json.loads(line) | fields) + "\n"


def test_a_ledger_from_elsewhere_is_checked_once(run, lines, pool):
    shutil.rmtree("state")
    with pytest.raises(PearlsError, match="was not checked here"):
        conclusion.conclude(Ledger(LEDGER.parent, SITES).read())
    assert "give --hours" in run("--hours", 1e-9).err
    pool.jobs.clear()
    assert [run("--json").json for _ in range(2)] == [FOUND] * 2 and len(pool.jobs) == len(lines) - 1


def test_an_edited_ledger_proves_nothing_and_no_receipt_outweighs_a_known_polygon(run, lines):
    SUMMARY.unlink()
    LEDGER.write_text("".join([lines[0], *(changed(line, kept=[]) for line in lines[1:])]))
    ledger = Ledger(LEDGER.parent, SITES).read()
    [edited] = ledger.unchecked
    ledger.vouch(edited, True)
    assert "missed a known polygon of 15 sites for 3_1" in run().err
    for words in (["--again"], []):
        outcome = run(*words)
        assert outcome.status == 1 and "differs from its line" in outcome.err and "proved" not in outcome.out
    assert not SUMMARY.exists()


def test_a_damaged_ledger_is_refused_and_left_alone(run, lines):
    heading, first, *rest = lines
    for cause, damaged in {
        "is there twice": [*lines, first],
        "there is no piece 0": [heading, changed(first, piece=0)],
        "has another start": [heading, changed(first, start=json.loads(rest[0])["start"])],
        "was not dealt": [heading, changed(first, dealing=None)],
        "is no polygon": [heading, changed(first, kept=["abc"])],
        "walks is missing or of the wrong type": [heading, changed(first, walks="1")],
        "it is not a piece": [heading, "[]\n"],
        "it is not JSON": [heading, first[:20], *rest],
        "line 1 of": [],
        "in format 1": [changed(heading, format=2)],
        "has sites 14 and this one 15": [changed(heading, sites=14)],
        "has method 0": [changed(heading, method=0)],
        "has pieces 1 ": [changed(heading, pieces=1)],
    }.items():
        LEDGER.write_text("".join(damaged))
        outcome = run()
        assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
        assert LEDGER.read_text() == "".join(damaged)


def test_the_parts_of_a_length_cover_it_and_must_be_dealt_alike(run, monkeypatch):
    whole = [run_piece(piece) for piece in cut(SITES)]
    monkeypatch.setattr(pieces, "WHOLE", SITES - 2)
    assert run("--json").json == FOUND
    summary = json.loads(SUMMARY.read_text())
    assert (summary["pieces"], summary["walks"]) == (len(whole) + 4, sum(each.walks for each in whole))
    *lines, last = LEDGER.read_text().splitlines(keepends=True)
    last, *lines[1:] = sorted([last, *lines[1:]], key=lambda line: -json.loads(line)["piece"])
    LEDGER.write_text("".join([*lines, changed(last, dealing=json.loads(last)["dealing"] + 1)]))
    assert "was not dealt like the other parts of 15 sites" in run().err


def test_the_claim_stops_below_the_shortest_polygon_without_a_name(monkeypatch):
    names = {"aabdlkkiegddcaijjlkc": None, "aabghkfchgjiiebdchklje": "5_1", "abdgjkfcabjlhki": "3_1"}
    names |= {"aabdlkffilgddaejikchlge": None, "aabeikhhdbjijikcdgbaffilglhd": "3_1"}
    monkeypatch.setattr(conclusion, "proved_name", names.get)
    monkeypatch.setattr(conclusion, "kept_words", lambda ledger: set(names))
    found = conclusion.conclude(SimpleNamespace(missing=[], unchecked=[], sites=28))
    assert (found.proved_to, [each.knot for each in found.knots]) == (19, ["0_1", "3_1"])
    assert set(map(len, found.knots[1].words)) == {15}


def test_a_piece_can_be_run_again_and_compared(run, lines):
    assert run("--again").status == 0
    number = json.loads(lines[1])["piece"]
    for change in ({"walks": 10**9}, {"listed": 10**9}, {"digest": "0"}, {"kept": [conclusion.TRIANGLE]}):
        LEDGER.write_text("".join([lines[0], changed(lines[1], **change), *lines[2:]]))
        outcome = run("--again", number, "--json")
        assert (outcome.status, outcome.json) == (1, [{"piece": number, "same": False}])


@pytest.mark.parametrize("name", [None, "9_32#9_32", "disagreement"])  # that sum is the name of two knots
def test_a_polygon_that_is_neither_shortened_nor_named_blocks_the_claim(run, monkeypatch, name):
    def without_a_name(polygon):
        if name == "disagreement":
            raise PearlsError("two checks disagree")
        return replace(identify(polygon), name=name)  # its polynomials are still the trefoil's

    monkeypatch.setattr(conclusion, "identify", without_a_name)
    outcome = run("--json")
    assert (outcome.status, outcome.json) == (1, FOUND[:1])
    assert "nothing is proved beyond 14 sites" in outcome.err
    summary = json.loads(SUMMARY.read_text())
    assert (
        summary["proved_to"] == 14
        and summary["unresolved"][0] in Path("run/polygons/unresolved.xyz").read_text()
    )


def test_a_piece_whose_worker_dies_runs_again_but_not_for_ever(run, pool):
    pool.crashes = 3
    outcome = run()
    assert outcome.status == 2 and "failed: it died" in outcome.err and not SUMMARY.exists()
    pool.crashes = 5
    assert run("--json").json == FOUND


def test_a_run_goes_on_by_the_method_that_it_began_with(run):
    LEDGER.parent.mkdir()
    heading = {"format": 1, "method": pieces.WALKS, "sites": SITES, "pieces": len(cut(SITES, pieces.WALKS))}
    LEDGER.write_text(json.dumps(heading) + "\n")
    assert run("--json").json == FOUND
    assert json.loads(SUMMARY.read_text())["pieces"] == heading["pieces"] > len(cut(SITES))


def test_a_worker_with_another_method_refuses():
    with pytest.raises(PearlsError, match="lists by method"):
        methods.run_piece(replace(cut(SITES)[0], method=0))


def test_two_runs_cannot_share_a_folder(run):
    with FileLock("run/.lock"):
        assert "another run is writing" in run().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([2], "N must be a whole number from 3"),
        ([40], "of one core, and 32 is the limit"),
        ([15, "--hours", 1e-9], "on 1 core: to start all the same, give --hours 1"),
        ([15, "--again"], "cannot read runs/enumeration-15/ledger.jsonl"),
        ([13, "--unpruned"], "12 is the limit"),
        ([25, "--plain"], "is the limit"),
        ([5, "--plain", "--out", "x"], "save nothing"),
    ],
)
def test_what_is_out_of_reach_is_refused(pearls, words, message):
    outcome = pearls("enumerate", *words)
    assert outcome.status == 2 and message in outcome.err and not Path("runs").exists()


def test_the_two_checks_print_their_findings(pearls):
    assert pearls("enumerate", 4, "--unpruned", "--json").json[-1] == {"sites": 4, "polygons": 33}
    assert "more than 8 sites" in pearls("enumerate", 8, "--plain").out


def test_a_run_resumes_after_kill_9(run, pool, tmp_path):
    # The run kills itself at its fourth piece, so that the signal cannot come too late.
    script = (
        "import os, sys; from solvers.cli.main import main\n"
        "from solvers.lattice.exhaustive.ledger import Ledger\n"
        "add = Ledger.add\n"
        "Ledger.add = lambda s, o: (add(s, o), len(s.outcomes) == 4 and os.kill(os.getpid(), 9))\n"
        "main(sys.argv[1:])"
    )
    words = ["enumerate", str(SITES), "--workers", "1", "--out", tmp_path / "run"]
    assert subprocess.run([sys.executable, "-c", script, *words], cwd=ROOT).returncode == -signal.SIGKILL
    assert not SUMMARY.exists()
    outcome = run("--json")
    assert outcome.json == FOUND and "resuming with 4 of" in outcome.err
    assert len(pool.jobs) == len(cut(SITES)) - 4
    assert json.loads(SUMMARY.read_text())["ledger_digest"] == whole_digest()


def test_a_dask_cluster_gives_the_same_ledger(run):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=8, processes=False, **local) as cluster:
        assert run("--scheduler", cluster.scheduler_address, "--json").json == FOUND
    assert json.loads(SUMMARY.read_text())["ledger_digest"] == whole_digest()
