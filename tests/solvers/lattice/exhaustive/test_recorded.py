"""The recorded runs: their summaries follow from their ledgers, and today's code repeats their pieces."""

import json
import os
from functools import cache

import numpy as np
import pytest

from models import lattice_lengths, literature
from models.errors import PearlsError
from models.knots import Knot, parse_knot
from models.lattice_lengths import FOLDER, SUMMARY, lattice_lower_bound
from models.storage import shipped
from solvers import Store
from solvers.lattice.exhaustive.conclusion import POLYGONS, conclude, save
from solvers.lattice.exhaustive.ledger import Ledger
from solvers.lattice.exhaustive.methods import run_piece
from solvers.lattice.exhaustive.polygons import closure, count_images, spell, standard

RECORDED = shipped("results") / FOLDER
WALKED = RECORDED.parent  # the run of method 1
# Janse van Rensburg and Rechnitzer, arXiv:1107.2162, by way of a transcription
PUBLISHED = {"3_1": 64, "4_1": 2796, "5_1": 96, "5_2": 768, "6_1": 19008, "6_2": 5040}
PUBLISHED |= {"6_3": 102_720, "8_19": 276}
RIGID = "aabgjlkffcdbgjiikhcdbeejlkhc"  # an 8_19 with eight symmetries and no flip


@pytest.fixture(scope="module")
def summary():
    return json.loads((RECORDED / SUMMARY).read_text())


@cache
def read(folder):
    return Ledger(folder, json.loads((folder / SUMMARY).read_text())["sites"]).read()


@cache
def concluded(folder):
    """pyknotid's second opinion on the thousands of polygons is half of the time, and is tested elsewhere."""
    with pytest.MonkeyPatch.context() as patch:
        if not os.environ.get("PEARLS_ALL_KNOTS"):
            patch.setattr("models.knots.identification.pyknotid_agrees", lambda *_: True)
        return conclude(read(folder))


def shortest(knot):
    return next(each.words for each in concluded(RECORDED).knots if each.knot == knot)


@pytest.mark.parametrize("folder", [RECORDED, WALKED], ids=["method 2", "method 1"])
def test_the_summary_and_the_polygons_follow_from_the_ledger(folder, tmp_path, monkeypatch):
    conclusion = concluded(folder)
    monkeypatch.setattr(read(folder), "folder", tmp_path)
    save(conclusion, read(folder))
    assert (tmp_path / SUMMARY).read_text() == (folder / SUMMARY).read_text()
    for path in (WALKED / POLYGONS).iterdir():  # so the two methods found the same
        assert (tmp_path / POLYGONS / path.name).read_text() == path.read_text()


@pytest.mark.parametrize("folder", [RECORDED, WALKED], ids=["method 2", "method 1"])
def test_small_pieces_come_out_the_same_again(folder):
    by_size = sorted(read(folder).outcomes.values(), key=lambda outcome: outcome.walks)
    for outcome in [*by_size[: len(by_size) // 2 : 1000], *[each for each in by_size if each.kept][:3]]:
        assert run_piece(outcome.piece) == outcome


def test_each_short_polygon_in_the_store_is_among_the_shortest_of_its_knot(summary):
    store = Store.shipped()
    knots = {
        row.knot for row in store.rows() if row.knot[0] != "L" and row.lattice_length <= summary["sites"]
    }
    assert knots == {row["knot"] for row in summary["knots"]} - {"0_1"}
    for knot in knots:
        sites = np.rint(store.witness(knot).necklace.points / 2**0.5).astype(int).tolist()
        assert standard(spell(list(map(tuple, sites)))) in shortest(knot)


def test_it_agrees_with_the_published_lengths_and_counts(summary):
    rows = {row["knot"]: row for row in summary["knots"]}
    assert summary["proved_to"] == summary["sites"] and not summary["unresolved"]
    assert RIGID in shortest("8_19") and closure(RIGID) == {RIGID}
    counts = {knot: rows[knot]["polygons"] for knot in PUBLISHED}
    assert counts == PUBLISHED | {"8_19": PUBLISHED["8_19"] + count_images(RIGID)}
    for knot, row in rows.items():
        for hand in (parse_knot(knot), parse_knot(knot).mirror()):
            assert lattice_lower_bound(hand) == (row["lattice_length"], True)
        assert literature.lattice_length(knot) in (row["lattice_length"], None)


def test_any_other_named_knot_needs_more_sites(summary):
    assert lattice_lower_bound(parse_knot("10_124")) == (summary["sites"] + 1, False)
    assert lattice_lower_bound(Knot(drawing=parse_knot("3_1").diagram)) == (3, False)


def test_the_bound_stops_where_the_proof_does(tmp_path, monkeypatch):
    monkeypatch.setattr(lattice_lengths, "shipped", lambda folder: tmp_path)
    monkeypatch.setattr(lattice_lengths, "_recorded", lattice_lengths._recorded.__wrapped__)
    (tmp_path / FOLDER).mkdir(parents=True)
    blocked = {"format": 1, "sites": 20, "proved_to": 14, "knots": []}
    (tmp_path / FOLDER / SUMMARY).write_text(json.dumps(blocked))
    assert lattice_lower_bound(parse_knot("3_1")) == (15, False)
    (tmp_path / FOLDER / SUMMARY).write_text(json.dumps(blocked | {"format": 2}))
    with pytest.raises(PearlsError, match="not in format 1"):
        lattice_lower_bound(parse_knot("3_1"))
