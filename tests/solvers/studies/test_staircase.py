import csv
import json

import pytest

from models.formats import read_necklace
from models.knots import parse_knot
from models.storage import shipped
from models.verification import verify
from solvers.studies import staircase
from solvers.studies.interface import Settings

FOLDER = shipped("results") / "studies/staircase"
ROWS = list(json.loads((FOLDER / "ledger.json").read_text())["pieces"].values())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_each_step_has_a_proved_necklace_that_no_bound_denies(row):
    necklace = read_necklace(FOLDER / row["file"]).necklace
    verdict = verify(necklace, "3_1")
    assert verdict.proved and verdict.matches
    assert (necklace.spheres, necklace.bond_ratio) == (row["spheres"], row["bond_ratio"])
    assert parse_knot("3_1").bound_with_bonds(necklace.bond_ratio)[0] <= necklace.spheres


def test_a_search_finds_a_step_and_the_report_says_where_the_count_is_exact(tmp_path):
    row = staircase._search(12, Settings(effort=0.05), tmp_path)
    assert row["bond_ratio"] == 1.087
    summary = staircase.report([row], tmp_path)
    assert summary.splitlines()[1:] == ["12 spheres, for bond ratios from 1.087 to 1.111"]
    [saved] = csv.DictReader((tmp_path / "data.csv").read_text().splitlines())
    assert (tmp_path / saved["file"]).is_file() and (tmp_path / "plot.png").is_file()
