import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from models.errors import PearlsError
from models.proof import exclusion_referee as referee
from solvers.exclusion import pieces

ROOT, LEDGER = Path(__file__).parents[3], Path("run/ledger.jsonl")
PIECES = 8  # of 8 spheres
pytestmark = pytest.mark.usefixtures("pool")


@pytest.fixture
def run(pearls):
    return lambda *words: pearls("exclude", 8, "--out", "run", *words)


@pytest.fixture
def lines(run):
    assert run().status == 0
    return LEDGER.read_text().splitlines(keepends=True)


def changed(line, **fields):
    return json.dumps(json.loads(line) | fields) + "\n"


def test_it_proves_a_small_count_and_the_second_checker_agrees(run):
    outcome = run("--json", "--multipliers", "saved")
    [answer] = outcome.json
    assert outcome.status == 0 and answer["boxes"] >= PIECES
    assert {
        "spheres": 8,
        "distance": 2,
        "proved": True,
        "checked": PIECES,
        "open": None,
    }.items() <= answer.items()
    assert referee.judge(LEDGER, [Path("saved")]).startswith("proved")
    text = run().out
    assert text.startswith("Proved: no knot but the unknot has a necklace of 8 spheres\n")
    assert "were checked before" in text and "Denne" in text and "no person has refereed" in text


def test_each_claim_has_a_folder_of_its_own(pearls):
    for words in ([7], [7, "--distance", 1.8], [5], [5, "--threaded"], [3, "--threaded"]):
        assert pearls("exclude", *words).status == 0
    folders = {path.name.removeprefix("exclusion-") for path in Path("runs").iterdir()}
    assert folders == {"7", "7-at-1.8", "5", "ring-5", "ring-3"}


FALSE_CLAIMS = ["15 --distance 2.134", "7 --threaded --strands 2 --distance 1.99"]
if os.environ.get("PEARLS_ALL_KNOTS"):
    FALSE_CLAIMS += ["15", "14 --distance 1.985", "13 --distance 1.84", "12 --distance 1.84"]
    FALSE_CLAIMS += ["8 --threaded --strands 2"]
    FALSE_CLAIMS += ["9 --threaded --strands 3", "8 --threaded --strands 3 --distance 1.99"]
    FALSE_CLAIMS += ["8 --threaded --coil 5", "8 --threaded --coil 4 --distance 1.98"]


@pytest.mark.parametrize("claim", FALSE_CLAIMS)
def test_a_box_stays_open_where_a_necklace_exists(pearls, claim):
    outcome = pearls("exclude", *claim.split(), "--json")
    [answer] = outcome.json
    assert (outcome.status, answer["proved"]) == (1, False)
    assert {high - low for low, high in answer["open"]["box"]} == {1 / 64}


def test_it_proves_that_no_two_strands_pass_through_6_and_the_second_checker_agrees(pearls):
    outcome = pearls("exclude", 6, "--threaded", "--strands", 2, "--multipliers", "saved")
    assert outcome.out.startswith("Proved: no 2 strands pass through a ring of 6 spheres\n")
    assert referee.main(["--whole", "runs/exclusion-ring-6-strands-2/ledger.jsonl", "saved"]) == 0


def test_the_ledger_of_a_coil_is_for_its_own_length(pearls):
    shutil.copytree(ROOT / "results/exclusion/ring-8-coil-4", "runs/exclusion-ring-8-coil-4")
    outcome = pearls("exclude", 8, "--threaded", "--coil", 4)
    assert outcome.out.startswith("Proved: a ring of 8 spheres has no coil of length 4 or less\n")
    longer = pearls("exclude", 8, "--threaded", "--coil", 5, "--out", "runs/exclusion-ring-8-coil-4")
    assert longer.status == 2 and "has coil 4 and this one 5" in longer.err


def test_an_open_box_is_shown_and_never_saved(pearls):
    for _ in range(2):
        outcome = pearls("exclude", 5, "--threaded", "--distance", 1.97, "--out", "run")
        assert outcome.status == 1 and outcome.out.startswith("Not proved: no ring of 5")
        assert (
            "open case" in outcome.out and "Q from x2 to S" in outcome.out and "rests on" not in outcome.out
        )
    assert len(LEDGER.read_text().splitlines()) == 1


def test_a_missing_piece_proves_nothing_until_it_is_run(run, lines, pool):
    first, last = (json.loads(lines[place])["piece"] for place in (1, -1))
    LEDGER.write_text("".join(lines)[:-1])  # cut off
    assert f"lacks piece {last}" in run("--again").err
    outcome = run("--again", first, "--json")
    assert (outcome.status, outcome.json[0]["proved"], outcome.json[0]["checked"]) == (1, False, 1)
    pool.jobs.clear()
    assert run().status == 0 and pool.jobs == [last]


def test_a_replay_closes_the_saved_boxes_and_no_others(pearls, run, lines):
    assert run("--again", "--json").json[0]["checked"] == PIECES
    assert LEDGER.read_text() == "".join(lines)
    assert pearls("exclude", 5, "--threaded", "--out", "ring").status == 0
    ledger = Path("ring/ledger.jsonl")
    heading, piece = ledger.read_text().splitlines()
    ledger.write_text(changed(heading, distance="1.97") + changed(piece, distance="1.97"))
    outcome = pearls("exclude", 5, "--threaded", "--distance", 1.97, "--out", "ring", "--again", "--json")
    assert (outcome.status, outcome.json[0]["proved"], outcome.json[0]["open"]["piece"]) == (1, False, 1)


def invent(claim, folder):
    """Write a whole ledger in which every tree says that its first box is closed."""
    ledger = pieces.Ledger(Path(folder), claim)
    heading = {"format": 1, "method": 1, "claim": claim.kind, **claim.fields, "pieces": len(ledger.pieces)}
    rows = [heading, *(piece.heading(".") | {"cpu_seconds": 0.0} for piece in ledger.pieces)]
    ledger.folder.mkdir()
    ledger.path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return ledger.read()


def test_an_invented_ledger_proves_nothing(pearls):
    invent(pieces.Claim(15), "run")
    outcome = pearls("exclude", 15, "--out", "run")
    assert outcome.status == 1 and outcome.out.startswith("Not proved") and "open box" in outcome.out
    assert "no receipt" in outcome.err and "makes this claim false" in outcome.out


def test_a_recorded_ledger_is_believed_until_it_is_edited(pearls, pool):
    shutil.copytree(ROOT / "results/exclusion/12", "run")
    assert pearls("exclude", 12, "--out", "run").out.startswith("Proved") and not pool.jobs
    LEDGER.write_text(LEDGER.read_text().replace('"2.0"', '"1.84"'))
    for words in (["--again"], []):
        outcome = pearls("exclude", 12, "--distance", 1.84, "--out", "run", *words)
        assert outcome.status == 1 and outcome.out.startswith("Not proved")


def test_a_ledger_from_elsewhere_is_checked_once_and_a_part_of_that_is_no_proof(run, lines, pool):
    shutil.rmtree("state")
    LEDGER.write_text("".join([lines[0], changed(lines[1], tree="0.."), *lines[2:]]))
    outcome = run("--again", 1)
    assert outcome.status == 1 and f"unchecked      {PIECES - 1}" in outcome.out
    assert [run("--json").json[0]["checked"] for _ in range(2)] == [PIECES - 1, 0]
    assert run().status == 0


def test_a_receipt_is_for_one_tree_and_is_taken_back_if_its_check_fails(pearls):
    words = ["exclude", 5, "--threaded", "--distance", 1.975, "--out"]  # one box is too few
    assert pearls(*words, "true").status == 0
    ledger = invent(pieces.Claim(5, 1.975, strands=1), "run")
    assert ledger.unchecked
    ledger.vouch(ledger.outcomes[1], True)
    assert [pearls(*words, "run", *more).status for more in ([], ["--again"], [])] == [0, 1, 1]


def test_nothing_is_proved_against_a_known_necklace_whatever_the_receipts(pearls):
    ledger = invent(pieces.Claim(5, 1.97, strands=1), "run")
    ledger.vouch(ledger.outcomes[1], True)
    outcome = pearls("exclude", 5, "--threaded", "--distance", 1.97, "--out", "run")
    assert (outcome.status, outcome.out) == (2, "") and "denies a known necklace" in outcome.err


def test_a_run_needs_no_place_for_its_receipts(pearls):
    Path("state").write_text("a file")
    assert [pearls("exclude", 5, "--threaded", "--distance", 2.1).status for _ in range(2)] == [0, 0]


def test_a_finished_ledger_gives_the_multipliers_that_a_folder_lacks(pearls, run, lines):
    assert pearls("exclude", 5, "--threaded", "--multipliers", "saved").status == 0  # another piece 1
    assert f"of {PIECES} pieces, in saved" in run("--multipliers", "saved").out
    assert referee.main(["--whole", str(LEDGER), "saved"]) == 0
    Path("saved/piece-2.jsonl.gz").write_text("damaged")
    assert run("--multipliers", "saved", "--json").json[0]["checked"] == 1


def test_a_damaged_ledger_is_refused_and_left_alone(run, lines):
    heading, first, second, *_ = lines
    for cause, damaged in {
        "has distance 1.9, and not 2.0": [heading, changed(first, distance="1.9")],
        "has spheres 9, and not 8": [heading, changed(first, spheres=9)],
        "has case [": [heading, changed(first, case=json.loads(second)["case"])],
        "leaves a box uncovered": [heading, changed(first, tree="0.")],
        "tree is missing or of the wrong type": [heading, changed(first, tree=1)],
        "has distance '1.9' and this one 2.0": [changed(heading, distance="1.9")],
        "has spheres 9 and this one 8": [changed(heading, spheres=9)],
        "has strands 2 and this one 1": [changed(heading, strands=2)],
        "has claim 'ring'": [changed(heading, claim="ring")],
    }.items():
        LEDGER.write_text("".join(damaged))
        outcome = run()
        assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
        assert LEDGER.read_text() == "".join(damaged)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([2], "N must be a whole number from 3 to 20"),
        ([21], "N must be a whole number from 3 to 20"),
        ([6, "--threaded"], "from 3 to 5"),
        ([10, "--threaded", "--strands", 2], "from 3 to 9"),
        ([7, "--threaded", "--strands", 4], "--strands must be a whole number from 1 to 3"),
        ([7, "--threaded", "--strands", 0], "--strands must be a whole number from 1 to 3"),
        ([7, "--strands", 2], "needs --threaded"),
        ([7, "--threaded", "--strands", 2, "--distance", 2.01], "from 1.8 to 2, not"),
        ([8, "--coil", 4], "--coil is for one strand round a ring of 8"),
        ([7, "--threaded", "--coil", 4], "--coil is for one strand round a ring of 8"),
        ([8, "--threaded", "--strands", 2, "--coil", 4], "--coil is for one strand round a ring of 8"),
        ([8, "--threaded", "--coil", 0], "--coil must be a whole number from 2 to 5"),
        ([8, "--threaded", "--coil", 6], "--coil must be a whole number from 2 to 5"),
        ([8, "--threaded", "--coil", 4, "--distance", 2.01], "from 1.8 to 2, not"),
        ([8, "--distance", 1.79], "from 1.8 to 2.4"),
        ([8, "--distance", 2.41], "from 1.8 to 2.4"),
        ([8, "--distance", "nan"], "from 1.8 to 2.4"),
        ([8, "--again"], "cannot read runs/exclusion-8/ledger.jsonl"),
    ],
)
def test_bad_input_is_refused(pearls, words, message):
    outcome = pearls("exclude", *words)
    assert outcome.status == 2 and message in outcome.err and not Path("runs").exists()


def test_a_worker_with_another_method_refuses():
    piece = pieces.Ledger(LEDGER.parent, pieces.Claim(8)).pieces[0]
    with pytest.raises(PearlsError, match="excludes by method"):
        pieces.run_piece(replace(piece, method=0))


def test_a_run_resumes_after_kill_9(run, pool, tmp_path):
    script = (
        "import os, sys; from solvers.cli.main import main\n"
        "from solvers.exclusion.pieces import Ledger\n"
        "add = Ledger.add\n"
        "Ledger.add = lambda s, o: (add(s, o), len(s.outcomes) == 3 and os.kill(os.getpid(), 9))\n"
        "main(sys.argv[1:])"
    )
    words = ["exclude", "8", "--workers", "1", "--out", tmp_path / "run"]
    assert subprocess.run([sys.executable, "-c", script, *words], cwd=ROOT).returncode == -signal.SIGKILL
    outcome = run()
    assert outcome.status == 0 and "resuming with 3 of" in outcome.err and len(pool.jobs) == PIECES - 3


def test_it_runs_on_a_dask_cluster(run):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=4, processes=False, **local) as cluster:
        assert run("--scheduler", cluster.scheduler_address, "--multipliers", "saved").status == 0
    assert referee.judge(LEDGER, [Path("saved")]).startswith("proved")


@pytest.mark.parametrize(
    ("knot", "bound", "exact"), [("3_1", 15, True), ("L2a1", 12, True), ("4_1", 15, False)]
)
def test_the_summaries_give_the_bound_and_say_whether_a_count_is_exact(pearls, knot, bound, exact):
    [row] = pearls("records", "show", knot, "--json", "--out", "record.tsv").json
    assert (row["lower_bound"], row["exact"]) == (bound, exact)
    assert ("The count is exact" in pearls("records", "show", knot).out) == exact
    text = pearls(
        "run", knot, "--seeds", "record.tsv", "--effort", 0.002, "--workers", 1, "--out", "found"
    ).out
    assert f"proved N_P     {'exactly' if exact else 'at least'} {bound}\n" in text
    result = json.loads(Path("found/result.json").read_text())
    assert (result["lower_bound"], result["exact"]) == (bound, exact)
