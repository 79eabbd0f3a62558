import numpy as np
import pytest

from models.knots import identify, parse_knot
from solvers.records import Store
from solvers.studies.interface import Settings
from solvers.studies.near_misses import study
from solvers.studies.near_misses.neighbours import crossing_changes, neighbour_starts, neighbours
from solvers.studies.near_misses.splicing import spliced


def record(name):
    return Store.shipped().best(name).necklace.points


def test_splicing_with_a_turned_and_renumbered_copy_changes_nothing():
    mother = record("6_1") - record("6_1").mean(axis=0)
    father = np.roll(mother[::-1], 7, axis=0)[:, [1, 2, 0]]
    assert spliced(mother, father, np.random.default_rng(0)) == pytest.approx(mother, abs=1e-9)


def test_a_crossing_change_takes_the_cinquefoil_to_the_trefoil():
    assert "3_1" in {identify(points).name for points in crossing_changes(record("5_1"))}


def test_the_trefoils_neighbours_are_the_two_knots_of_five_crossings():
    assert neighbours(parse_knot("3_1")) == ["5_1", "5_2"]


@pytest.mark.parametrize("name", ["5_2", "m5_2"])
def test_starts_from_neighbours_tie_the_knot_in_its_hand(name):
    assert {identify(points).name for points in neighbour_starts(parse_knot(name), Settings())} == {name}


def test_a_neighbour_with_no_record_is_solved(monkeypatch):
    monkeypatch.setattr("solvers.studies.near_misses.neighbours.Store.records", lambda self, name: [])
    starts = neighbour_starts(parse_knot("3_1"), Settings(effort=0.1))
    assert {identify(points).name for points in starts} == {"3_1"}


def test_a_piece_saves_what_it_proves_and_reports_each_idea(tmp_path):
    row = study.try_ideas(parse_knot("3_1"), 15, Settings(effort=0.01), tmp_path)
    assert all(row[idea] > 2 for idea in study.IDEAS)
    assert identify(np.loadtxt(tmp_path / "3_1-15-crossing-changes.tsv")).name == "3_1"
    assert "necklaces found: 1" in study.report([row], tmp_path)


def test_the_misses_are_one_below_the_records():
    store = Store.shipped()
    name, spheres = study.nearest_misses(store)[0]
    assert spheres == store.best(name).spheres - 1
