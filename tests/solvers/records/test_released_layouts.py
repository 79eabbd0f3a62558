"""Tables that say less than today's pass the check, and are written anew at the next change."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from models import lattice_lengths
from models.storage import shipped
from solvers.records import Store
from solvers.records.check import check_store
from solvers.records.readme import to_readme, version_line
from solvers.records.released_layouts import is_true_readme
from solvers.records.render import CSV_FILES, csv_files

PROMISES = Path(__file__).parents[2] / "promises"
RELEASED = ["0.1.0/saved/store", "0.2.0/saved/store", "0.2.0/saved/packed-store"]


def released(folder, tmp_path):
    return Store(shutil.copytree(PROMISES / folder, tmp_path / "old"))


def failing(store):
    return [finding.path.name for finding in check_store(store) if finding.problem]


def written(store):
    return {path: path.read_text(encoding="utf-8") for path in store.tables()}


def edit(store, name, true, false):
    """Change one file, and give the README the version that the tables then have."""
    before = {path.name: text for path, text in written(store).items()}
    assert true in before[name]
    after = before | {name: before[name].replace(true, false)}
    after["README.md"] = after["README.md"].replace(version_line(before), version_line(after))
    for each, text in after.items():
        (store.folder / each).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("folder", RELEASED)
def test_a_released_store_passes_unchanged_and_is_written_anew_at_the_next_change(folder, tmp_path, ring):
    store = released(folder, tmp_path)
    before = written(store)
    assert failing(store) == [] and written(store) == before != store.tables()
    store.add(ring(5))
    assert written(store) == store.tables()


@pytest.mark.parametrize(
    ("folder", "name", "true", "false"),
    [
        (RELEASED[0], "records.csv", ",15,0,", ",14,1,"),
        (RELEASED[0], "records.csv", "3,11,", "3,16,"),
        (RELEASED[0], "README.md", "[15]", "[14]"),
        (RELEASED[0], "README.md", "| 11 |", "| 16 |"),
        (RELEASED[0], "README.md", "an upper bound", "the least"),
        (RELEASED[1], "records.csv", ",15\n", ",16\n"),
        (RELEASED[1], "records.csv", "3,11,", "3,many,"),
        (RELEASED[1], "records.csv", ",15\n", ",15,15\n"),
        (RELEASED[1], "records.csv", ",15\n", "\n"),
        (RELEASED[1], "records.csv", "lattice_lower_bound", "lattice_lower_bound,lattice_lower_bound"),
        (RELEASED[1], "records.csv", "\n3_1,", "\n4_1,4,15,20,published,,19,1,0.1,20\n3_1,"),
        (RELEASED[1], "README.md", "exact for 3_1.", "exact for 3_1, 4_1."),
        (RELEASED[1], "README.md", "N_L is exact", "N_P < N_L is a theorem"),
        (RELEASED[1], "README.md", "| all primes | 1 |", "| all primes | 2 |"),
        (RELEASED[1], "README.md", "tables is `", "tables is `0"),
        (RELEASED[2], "links.csv", ",6,", ",13,"),
    ],
)
def test_a_wrong_count_or_a_claim_that_is_not_proved_is_refused(folder, name, true, false, tmp_path):
    store = released(folder, tmp_path)
    edit(store, name, true, false)
    assert failing(store) == [name]


def test_a_longer_enumeration_leaves_the_tables_true_and_a_shorter_one_does_not(
    store, published, ring, monkeypatch
):
    def enumerated(to, lengths):
        monkeypatch.setattr(lattice_lengths, "_recorded", lambda: (to, {"0_1": 3, **lengths}))

    enumerated(21, {})
    store.add(published("5_1"))
    store.add(published("5_2"))
    before = written(store)
    enumerated(23, {"5_1": 22, "5_2": 23})
    assert failing(store) == [] and written(store) == before != store.tables()
    store.add(ring(5))
    assert written(store) == store.tables()
    assert "N_L is exact for 0_1, 5_1, 5_2." in written(store)[store.folder / "README.md"]
    enumerated(21, {})
    assert failing(store) == ["records.csv", "README.md"]


def test_a_higher_bound_for_a_link_reaches_its_row_at_the_next_change(store, lattice_polygon, ring):
    store.add(lattice_polygon("L2a1"))
    rows = [replace(row, lower_bound=row.lower_bound - 1) for row in store.rows()]
    tables = {"records.csv": written(store)[store.folder / "records.csv"], **csv_files(rows)}
    for name, text in (tables | {"README.md": to_readme(tables, store.row)}).items():
        (store.folder / name).write_text(text, encoding="utf-8")
    assert failing(store) == []
    store.add(ring(5))
    assert written(store) == store.tables()


def test_the_shipped_readme_follows_from_its_tables():
    tables = {name: (shipped("results") / name).read_text(encoding="utf-8") for name in CSV_FILES}
    readme = (shipped("results") / "README.md").read_text(encoding="utf-8")
    assert is_true_readme(readme, to_readme(tables, Store.shipped().row))
