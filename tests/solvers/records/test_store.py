import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from models.errors import InputError, PearlsError
from models.knots import identify, parse_knot
from models.necklace import Necklace
from models.storage import shipped
from solvers.records import Provenance, Store
from solvers.records.store import MODELS_PACKAGE


def test_fewer_spheres_replace_more_and_more_are_turned_away(store, ring, problems):
    assert store.add(ring(6)).kept
    assert store.add(ring(5)).reason == "fewer spheres than 6"
    turned_away = store.add(ring(7))
    assert not turned_away.kept and not turned_away.refused
    assert sorted(path.name for path in (store.folder / "records/0_1").iterdir()) == ["5.json", "5.tsv"]
    assert problems(store) == []


def test_at_the_same_count_only_more_clearance_wins(store, ring, either_form):
    assert [store.add(ring(4, squash)).kept for squash in (0.3, 0.4, 0.1, 0.1)] == [True, False, True, False]
    assert store.best("unknot").clearance == pytest.approx(ring(4, 0.1).clearance, abs=1e-5)


def test_a_triangle_has_no_clearance_to_print(store, ring, either_form, problems):
    assert store.add(ring(3)).kept and not store.add(ring(3)).kept
    assert (store.folder / "records.csv").read_text().endswith(",3,0,,3\n")
    assert problems(store) == []


def test_the_papers_count_stays_beside_the_fewest(store, ring, monkeypatch, either_form):
    monkeypatch.setattr("solvers.records.holdings.paper_count", lambda name: 6)
    assert [store.add(ring(spheres)).kept for spheres in (5, 6, 7, 4)] == [True, True, False, True]
    assert [record.spheres for record in store.records("0_1")] == [4, 6]


@pytest.mark.parametrize("mirrored", [False, True])
def test_either_hand_is_stored_in_the_tables_hand(store, published, mirrored, either_form):
    necklace = published("5_2").mirror() if mirrored else published("5_2")
    assert store.add(necklace).knot == "5_2"
    assert identify(store.best("5_2").necklace).name == "5_2"


@pytest.mark.parametrize("name", ["m8_1", "4_1", "m11n_19", "m3_1#m3_1", "m3_1#5_2", "3_1#m3_1", "mL5a1"])
def test_a_record_comes_in_the_hand_that_is_named(name):
    store, knot = Store.shipped(), parse_knot(name)
    records = [*store.records(name), store.witness(name), *store.balls.records(knot)]
    assert records[0] == store.best(name) and store.row(name).knot == knot.table_name
    for record in records:
        assert record.knot == identify(record.digits).name == knot.name
    stored = store.best(knot.table_name)
    assert records[0].necklace == (stored.necklace if stored.knot == knot.name else stored.necklace.mirror())
    assert records[0].clearance == stored.clearance


def test_a_record_draws_itself():
    record = Store.shipped().best("m3_1")
    assert record._repr_svg_() == record.necklace._repr_svg_()


def test_the_two_kinds_share_a_lock_and_a_batch(store, ring):
    with store.batch(), store.turn():
        assert store.balls.add(ring(5).with_radii()).kept and not (store.folder / "balls.csv").exists()
    assert (
        Store(store.folder, free_radii=True).knots() == ["0_1"] and store.balls.of_kind(False).knots() == []
    )


def test_a_claimed_knot_is_not_believed(store, published):
    added = store.add(published("5_1"), knot="5_2")
    assert added.refused and "5_1, not 5_2" in added.reason
    assert not store.folder.exists()


def test_overlapping_spheres_are_refused(store, ring):
    added = store.add(ring(4, 0.6))
    assert added.refused and "overlap" in added.reason


def test_few_digits_are_refined_before_they_are_saved(store, published, problems):
    assert store.add(Necklace(published("5_2").points.round(7))).kept
    assert store.best("5_2").necklace.bond_error < 1e-12
    assert problems(store) == []


def test_provenance_comes_back_as_it_was_given(store, ring, either_form):
    given = Provenance("search", method="hopping", seeds=("lattice",), random_seed=0, effort=2.0)
    store.add(ring(5), given)
    assert Store(store.folder).best("0_1").provenance == given


def test_a_witness_is_kept_only_if_it_is_shorter_and_on_the_lattice(store, ring):
    assert store.add_witness(ring(6), "0_1").kept
    assert not store.add_witness(ring(6), "0_1").kept
    assert store.add_witness(ring(5), "0_1").refused
    assert store.add_witness(ring(4), "3_1").refused
    assert store.add_witness(ring(4), "0_1").kept
    sites = np.loadtxt(store.folder / "lattice/0_1.tsv") / np.sqrt(2)
    assert np.allclose(sites, sites.round()) and not (sites.round().sum(axis=1) % 2).any()


def test_a_witness_below_the_published_length_is_announced(store, ring, monkeypatch):
    monkeypatch.setattr("solvers.records.store.lattice_length", lambda name: 5)
    assert store.add_witness(ring(4), "0_1").reason.endswith("4 sites, below the published 5")


def test_a_witness_is_mirrored_too(store, lattice_polygon, either_form):
    assert store.add_witness(lattice_polygon("m3_1"), "m3_1").kept
    assert identify(store.witness("3_1").necklace).name == "3_1"


class Killed(BaseException):
    pass


@pytest.mark.parametrize("new_count", [4, 6])
def test_a_writer_stopped_at_any_step_leaves_a_whole_store(
    tmp_path, ring, monkeypatch, new_count, either_form, problems
):
    old, new = ring(6, 0.2), ring(new_count)
    for steps in count():
        store = Store(tmp_path / str(steps))
        store.add(old, Provenance(random_seed=1))
        left = iter(range(steps))

        def until_killed(real, left=left):
            def step(*arguments, **options):
                if next(left, None) is None:
                    raise Killed  # and so does every later step: a dead process tidies nothing
                return real(*arguments, **options)

            return step

        with monkeypatch.context() as patch:
            for name in ("replace", "unlink", "touch"):
                patch.setattr(Path, name, until_killed(getattr(Path, name)))
            try:
                finished = store.add(new, Provenance(random_seed=2)).kept
            except Killed:
                finished = False
        best = store.best("0_1")
        assert np.allclose(
            best.necklace.points, {1: old, 2: new}[best.provenance.random_seed].points, atol=1e-5
        )
        assert problems(store) == []
        assert not list(store.folder.rglob("*.partial"))
        if finished:
            break
    assert steps > 4


@pytest.mark.parametrize("room", range(4))
def test_a_full_disk_gives_one_message_and_loses_nothing(store, ring, fill_disk, room, either_form, problems):
    store.add(ring(6))
    fill_disk(after=room)
    with pytest.raises(PearlsError, match="No space left on device"):
        store.add(ring(5))
        store.add(ring(4))
    assert store.best("0_1").spheres in (4, 5, 6) and store.best("0_1").necklace.is_valid
    fill_disk(after=None)
    assert problems(store) == []


def test_writers_side_by_side_keep_the_best(store, ring, either_form, problems):
    offers = [ring(4, 0.01 * step) for step in (9, 3, 7, 1, 8, 2, 6, 5)]
    store.add(ring(5))
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda necklace: Store(store.folder).add(necklace, knot="0_1"), offers))
    assert store.best("0_1").clearance == pytest.approx(ring(4, 0.01).clearance, abs=1e-5)
    assert problems(store) == []


def test_a_foreign_readme_is_not_replaced(tmp_path, ring):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(InputError, match="README"):
        Store(tmp_path).add(ring(5))
    assert os.listdir(tmp_path) == ["README.md"]  # noqa: PTH208


def test_nothing_is_written_into_the_package(ring):
    with pytest.raises(InputError, match="installed package"):
        Store(MODELS_PACKAGE / "shipped/elsewhere").add(ring(5))


def test_a_file_copied_in_is_no_record_and_is_not_lost(store, ring):
    copied = store.folder / "records/0_1/5.tsv"
    copied.parent.mkdir(parents=True)
    copied.write_text("1\t2\t3\n" * 5)
    assert store.best("0_1") is None and store.rows() == []
    assert store.add(ring(5)).kept
    assert copied.with_suffix(".unproved").read_text() == "1\t2\t3\n" * 5


def save(path, points):
    np.savetxt(path, points, fmt="%.17g", delimiter="\t")


def change_note(folder, **changes):
    path = folder / "records/5_2/22.json"
    document = json.loads(path.read_text())
    document["notes"][0].update(changes)
    path.write_text(json.dumps(document))


def reshape(folder, change, name="records/5_2/22.tsv"):
    save(folder / name, change(np.loadtxt(folder / name)))


DAMAGE = {
    "mirror image": lambda f: reshape(f, lambda points: points * (1, 1, -1)),
    "not proved": lambda f: reshape(f, lambda points: points * 0.9),
    "too rough": lambda f: reshape(f, lambda points: points.round(7)),
    "no provenance": lambda f: reshape(f, lambda points: points[::-1]),
    "has no provenance": lambda f: (f / "records/5_2/22.json").unlink(),
    "not 5_1": lambda f: (f / "records/5_2").rename(f / "records/5_1"),
    "22 spheres, not 21": lambda f: (f / "records/5_2/22.tsv").rename(f / "records/5_2/21.tsv"),
    "but the proof gives": lambda f: change_note(f, clearance=0.5),
    "is damaged": lambda f: (f / "records/5_2/22.json").write_text("<<<<<<<"),
    "has format 2": lambda f: (f / "records/5_2/22.json").write_text('{"format": 2}'),
    "not a saved necklace": lambda f: (f / "records/5_2/22.tsv").write_text("x\n" * 22),
    "lines that are not centres": lambda f: (f / "lattice/0_1.tsv").write_text(
        "# x y z r\n" + "0 0 0 1\n" * 3
    ),
    "notes.txt: it is not part": lambda f: (f / "records/5_2/notes.txt").touch(),
    "m5_2: it is not part": lambda f: shutil.copytree(f / "records/5_2", f / "records/m5_2"),
    "records.csv: it is out of date": lambda f: (f / "records.csv").write_text("knot\n"),
    "README.md: it is out of date": lambda f: (f / "README.md").write_text("edited"),
    "even sum": lambda f: reshape(f, lambda points: points + np.sqrt(2), "lattice/0_1.tsv"),
    "self-avoiding": lambda f: reshape(f, lambda points: points[[0, 1, 2, 1]], "lattice/0_1.tsv"),
    "not 3_1": lambda f: (f / "lattice/0_1.tsv").rename(f / "lattice/3_1.tsv"),
    "line 1 of": lambda f: (f / "journal.jsonl").write_text("{}\n"),
}


@pytest.mark.parametrize("expected", DAMAGE)
def test_the_check_says_no(store, published, ring, expected, problems):
    store.add(published("5_2"))
    store.add_witness(ring(4), "0_1")
    DAMAGE[expected](store.folder)
    assert any(expected in problem for problem in problems(store)), problems(store)


def test_the_check_finds_a_beaten_record_after_a_merge(store, tmp_path, ring, problems):
    other = Store(tmp_path / "other")
    store.add(ring(5))
    other.add(ring(6))
    shutil.copytree(other.folder / "records", store.folder / "records", dirs_exist_ok=True)
    assert "6.tsv: a better one has replaced it" in problems(store)[0]
    store.update_tables()
    assert problems(store) == []


def test_a_checkout_with_windows_line_ends_still_passes(store, ring, either_form, problems):
    store.add(ring(5))
    for path in store.folder.rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert problems(store) == []


def test_the_shipped_store_is_the_results_folder():
    assert Store.shipped().folder == shipped("results")
