"""The packed part of a store. Much of test_store.py runs on it too."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from models.errors import PearlsError
from models.formats import format_necklace
from models.knots import identify, prime_names
from solvers.records import Provenance, Record, Store, shards
from solvers.records.packing import packed, read_line
from solvers.records.shards import shard_path

ATTRIBUTES = Path(__file__).parents[3] / ".gitattributes"


def test_a_knot_past_ten_crossings_is_two_lines_of_one_file(store, lattice_polygon, problems):
    polygon = lattice_polygon("m11n_19")
    assert store.add(polygon).kept and store.add_witness(polygon, "11n_19").kept
    assert sorted(path.name for path in store.folder.glob("[!.]*")) == ["README.md", "packed", "records.csv"]
    assert len((store.folder / "packed/11n_00xx.txt").read_text().splitlines()) == 3
    for record in store.best("11n_19"), store.witness("11n_19"):
        assert record.necklace.is_valid and identify(record.necklace).name == "11n_19"
    assert problems(store) == []


def test_the_catalogue_takes_few_shards_of_bounded_size():
    paths = [shard_path(Path(), name) for name in prime_names(11, 13)]
    assert len(set(paths)) < 140 and max(map(paths.count, set(paths[::100]))) == 100
    assert shard_path(Path(), "T(3,7)").name.startswith("other_")


@pytest.mark.parametrize("seed", range(4))
def test_dropped_digits_cost_little_and_the_same_optimum_is_no_gain(store, published, packing, seed):
    found = published(["5_1", "5_2", "8_1", "8_19"][seed])
    turned = found.moved_to(found.points @ Rotation.random(random_state=seed).as_matrix())
    record = store.add(turned).record
    assert record == store.best(record.knot) and len(record.text) < 0.7 * len(format_necklace(turned, ".tsv"))
    assert abs(found.clearance - record.clearance) <= min(1e-5, 0.01 * found.clearance) + 1e-9
    assert record.necklace.is_valid and record.necklace.clearance >= record.clearance
    for again in found, turned, record.necklace:
        assert not record.is_beaten_by(again) and not store.add(again, knot=record.knot).kept


def test_a_tiny_clearance_gets_more_digits(store, ring, packing):
    narrow = ring(4, np.pi / 6 - 1e-7)
    assert store.add(narrow).record.clearance >= 0.99 * narrow.clearance - 1e-9


@settings(max_examples=20)
@given(st.text('a \t\n\r\u2028é"|,'), st.none() | st.integers(0, 2), st.booleans(), st.floats(0, 1))
def test_a_line_reads_back_as_it_was_written(text, seed, from_record, clearance):
    origin = Provenance(text, solver_options={text: text}, random_seed=seed, from_record=from_record)
    record = Record("0_1", Path("any"), "0.5\t-1\t2\n" * 3 + "\n" + "1\t1\t1\n" * 4, clearance, origin, True)
    for written in record, replace(record, provenance=Provenance(random_seed=seed)):
        (line,) = packed(written, "record").text.splitlines()
        assert read_line(line, record.path).record() == written


@pytest.fixture
def shard(store, published, ring, packing):
    store.add(published("5_2"))
    store.add_witness(ring(4), "0_1")
    return store.folder / "packed/5_00xx.txt"


def field(path, place, change):
    header, line = path.read_text().splitlines()
    fields = line.split("\t")
    fields[place] = change(fields[place])
    path.write_text(f"{header}\n" + "\t".join(fields) + "\n")


def centres(path, change):
    def changed(shape):
        points = change(np.array([row.split(",") for row in shape.split()], dtype=float))
        return " ".join(",".join(map(str, row)) for row in points.tolist())

    field(path, 5, changed)


def walk(path, word):
    field(path.with_name("0_00xx.txt"), 5, lambda _: word)


DAMAGE = {
    "mirror image": lambda p: centres(p, lambda points: points * (1, 1, -1)),
    "not proved": lambda p: centres(p, lambda points: points * 0.9),
    "it has radii": lambda p: centres(p, lambda points: np.column_stack([points, np.ones(22)])),
    "not 5_1": lambda p: field(p, 0, lambda _: "5_1"),
    "does not belong": lambda p: field(p, 0, lambda _: "m5_2"),
    "6_00xx.txt: it does not belong": lambda p: shutil.copy(p, p.with_name("6_00xx.txt")),
    "22 spheres, not 21": lambda p: field(p, 2, lambda _: "21"),
    "but the proof gives": lambda p: field(p, 3, lambda bound: repr(float(bound) + 1e-12)),
    "not a number": lambda p: field(p, 3, lambda _: "nan"),
    "is damaged": lambda p: field(p, 4, lambda _: "7"),
    "six fields": lambda p: p.write_text(p.read_text() + "<<<<<<< HEAD\n"),
    "later format": lambda p: p.write_text(p.read_text().replace("format 1", "format 2")),
    "notes.md: it is not part": lambda p: p.with_name("notes.md").touch(),
    "do not close": lambda p: walk(p, "0,0,0:aaaa"),
    "letter from a to l": lambda p: walk(p, "0,0,0:alxx"),
    "self-avoiding": lambda p: walk(p, "0,0,0:alal"),
    "even sum": lambda p: walk(p, "0,0,1:adli"),
}


@pytest.mark.parametrize("expected", DAMAGE)
def test_the_check_says_no(store, shard, problems, expected):
    DAMAGE[expected](shard)
    assert any(expected in problem for problem in problems(store)), problems(store)


def test_several_workers_find_the_same(store, shard, problems, monkeypatch):
    monkeypatch.undo()  # a worker knows no patch, so both lines are in the wrong place
    monkeypatch.setattr("solvers.records.check.BYTES_A_WORKER", 1)
    found = problems(store, workers=2)
    assert found == problems(store) and sum("does not belong" in problem for problem in found) == 2


def test_a_true_line_does_not_give_way_to_a_false_claim(store, shard, problems):
    true = shard.read_text()
    field(shard, 3, lambda _: "0.5")
    shard.write_text(shard.read_text() + true)
    store.update_tables()
    assert true.splitlines()[1] in shard.read_text().splitlines()
    assert any("but the proof gives" in problem for problem in problems(store))


def test_digits_that_fail_their_proof_give_no_necklace(store, shard):
    DAMAGE["not proved"](shard)
    with pytest.raises(PearlsError, match="fails its proof"):
        _ = store.best("5_2").necklace


def test_loose_files_of_a_packed_knot_count_until_a_line_beats_them(store, ring, problems, request):
    store.add(ring(4, 0.2))
    store.add_witness(ring(6), "0_1")
    request.getfixturevalue("packing")
    assert not store.best("0_1").packed and store.witness("0_1").spheres == 6 and problems(store) == []
    assert not store.add(ring(4, 0.2 - 1e-8)).kept or store.best("0_1").packed
    assert store.add(ring(4, 0.1)).kept and store.add_witness(ring(4), "0_1").kept
    assert store.best("0_1").packed and not list(store.folder.rglob("*.tsv")) and problems(store) == []


def test_adding_a_record_reads_no_other_shard(store, ring, packing, lattice_polygon, problems, monkeypatch):
    store.add(lattice_polygon("10_1"))
    read, real = set(), shards.read_text
    monkeypatch.setattr(shards, "read_text", lambda path: read.add(path.name) or real(path))
    assert store.add(ring(6)).kept and store.add(ring(5)).kept
    assert read == {"0_00xx.txt"} and problems(store) == []


def test_adding_a_record_sums_no_table_again(store, lattice_polygon, published, monkeypatch):
    store.add(published("5_1"))
    store.add(lattice_polygon("L4a1"))
    with monkeypatch.context() as patch:
        patch.setattr("solvers.records.readme._rows", None)
        assert store.add(published("5_2")).kept
    assert {path: path.read_text(encoding="utf-8") for path in store.tables()} == store.tables()


def test_an_interrupted_addition_leaves_the_tables_up_to_date(store, ring, monkeypatch):
    def interrupted(_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr("solvers.records.writer.write_changed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        store.add(ring(5))
    assert {path: path.read_text(encoding="utf-8") for path in store.tables()} == store.tables()


def test_a_batch_writes_the_tables_once_and_another_writer_can_finish_it(store, ring, published, packing):
    table = store.folder / "records.csv"
    with store.batch():
        store.add(ring(5))
        assert "0_1" not in table.read_text()
        Store(store.folder).add(published("5_1"))
        assert "0_1" in table.read_text()
        store.add(published("5_2"))
    assert {path: path.read_text(encoding="utf-8") for path in store.tables()} == store.tables()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_merges_neighbouring_lines_and_the_same_knot(store, published, ring, packing, problems):
    def git(*words):
        settings = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
        subprocess.run(["git", *settings, *words], cwd=store.folder.parent, check=True, capture_output=True)

    def commit(*necklaces):
        assert all(store.add(necklace).kept for necklace in necklaces)
        with (store.folder / "journal.jsonl").open("a") as journal:
            journal.write(" " * necklaces[0].spheres + "\n")
        git("add", "--all")
        git("commit", "-m", "Add records")

    shutil.copy(ATTRIBUTES, store.folder.parent)
    git("init", "-b", "ours")
    commit(ring(7))
    git("checkout", "-b", "theirs")
    commit(ring(5), published("5_1"))
    git("checkout", "ours")
    commit(ring(6), published("5_2"))
    git("merge", "theirs", "-m", "Merge")
    assert [(row.knot, row.spheres) for row in store.rows()] == [("0_1", 5), ("5_1", 21), ("5_2", 22)]
    assert any("a better one has replaced it" in problem for problem in problems(store))
    store.update_tables()
    assert problems(store) == [] and store.knots() == ["0_1", "5_1", "5_2"]
