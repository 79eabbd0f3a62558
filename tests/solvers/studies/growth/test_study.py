import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from models.errors import InputError, PearlsError
from models.formats import read_necklace
from models.knots import parse_knot
from models.storage import shipped
from models.verification import verify
from solvers import fit_power_law, measure_gap, twist_knot
from solvers.records import Store
from solvers.studies.growth import gap, study
from solvers.studies.growth.families import FAMILIES
from solvers.studies.interface import Settings

SAVED = shipped("results") / "studies" / "growth"


def test_twist_knots_have_their_table_names_and_their_polynomial_beyond():
    names = [twist_knot(crossings).table_name for crossings in range(3, 11)]
    assert names == ["3_1", "4_1", "5_2", "6_1", "7_2", "8_1", "9_2", "10_1"]
    assert (twist_knot(40).crossings, twist_knot(40).diagram.alexander) == (40, (19, -39, 19))
    with pytest.raises(InputError, match="crossing number"):
        twist_knot(2)


def test_an_exact_power_law_is_recovered_and_too_few_points_are_not_fitted():
    law = fit_power_law([4, 9, 16, 25], [6, 9, 12, 15])
    assert (law.exponent, law.factor, law.margin) == pytest.approx((0.5, 3, 0), abs=1e-9)
    assert fit_power_law([4, 9], [6, 9]) is None
    assert fit_power_law([4, 9, 16], [0, 0, 1]) is None


def test_the_interval_covers_the_true_exponent_about_as_often_as_it_says():
    sizes, choices = np.geomspace(8, 40, 8), np.random.default_rng(0)
    laws = [fit_power_law(sizes, choices.poisson(sizes ** (2 / 3))) for _ in range(200)]
    assert 0.9 < np.mean([abs(law.exponent - 2 / 3) < law.margin for law in laws]) < 0.99


def test_the_gap_of_a_small_knot_is_the_known_one():
    found = measure_gap("5_1", effort=0.01, workers=1)
    assert (found.lattice_length, found.spheres, found.gap, found.unproved) == (22, 21, 1, 0)


def test_no_count_is_reported_for_polygons_of_another_knot(monkeypatch):
    annealing = gap.Annealing
    monkeypatch.setattr(gap, "Annealing", lambda knot, seed: annealing(parse_knot("5_2"), seed))
    with pytest.raises(PearlsError, match="could be proved to tie 5_1"):
        measure_gap("5_1", effort=0.001, workers=1)


def test_the_study_runs_at_a_tiny_effort(pearls, tmp_path, monkeypatch):
    monkeypatch.setattr(study, "FAMILIES", [replace(FAMILIES[0], indices=(5, 7, 9))])
    names = ["3_1", "5_1", "6_1", "8_19", "3_1#3_1", "L2a1"]
    monkeypatch.setattr(Store, "rows", lambda store: list(filter(None, map(store.row, names))))
    outcome = pearls("study", "growth", "--effort", "0.02", "--workers", "1", "--out", "growth")
    assert outcome.status == 0
    table = list(csv.DictReader((tmp_path / "growth" / "data.csv").read_text().splitlines()))
    assert [row["family"] for row in table] == ["T(2,q)"] * 9 + ["record table"] * 4
    assert "alternating records" in outcome.out
    assert verify(tmp_path / "growth" / "lattice" / "torus_2_7.tsv", "7_1").proved


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_the_saved_polygons_are_proved_again(family):
    pieces = json.loads((SAVED / "ledger.json").read_text())["pieces"]
    for index in family.indices:
        knot, label = family.knot(index), family.label(index)
        for folder, count in (("necklaces", "spheres"), ("lattice", "lattice_length")):
            verdict = verify(read_necklace(SAVED / folder / f"{label}.tsv").necklace, knot)
            assert verdict.proved and verdict.matches and not verdict.mirrored
            assert verdict.spheres == min(run[count] for run in pieces[label]["runs"])
            assert ("FCC" in verdict.reason) or folder == "necklaces"


def test_no_two_pieces_share_a_key():
    keys = [piece.key for piece in study.pieces(Settings())]
    assert len(set(keys)) == len(keys)
