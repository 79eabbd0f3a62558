import csv

import pytest

from models.crankshaft import read_moves, replay
from models.formats import read_necklace
from models.storage import shipped
from models.verification import verify
from solvers.studies.crankshaft import report, study_knot
from solvers.studies.interface import Settings

FOLDER = shipped("results") / "studies" / "crankshaft"
ROWS = list(csv.DictReader((FOLDER / "data.csv").read_text().splitlines()))


def test_a_piece_at_a_tiny_effort_is_reported(tmp_path):
    row = study_knot("5_1", Settings(effort=0.01), tmp_path)
    assert f"for {int(row['spheres'] < 22)} of 1 knots" in report([row], tmp_path)
    assert replay(tmp_path / "moves" / "5_1.json.gz").necklace.spheres == row["spheres"]
    assert (tmp_path / "plot.png").exists()


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["knot"])
def test_each_row_has_its_proved_necklace_and_as_many_removals(row):
    verdict = verify(FOLDER / "necklaces" / f"{row['knot']}.tsv", row["knot"])
    assert verdict.proved and verdict.matches and not verdict.mirrored
    moves = read_moves(FOLDER / "moves" / f"{row['knot']}.json.gz")
    removals = sum(move.removes is not None for move in moves.moves)
    assert verdict.spheres == len(moves.sites) - removals == int(row["spheres"])


@pytest.mark.parametrize("name", ["5_1", "6_3"])
def test_shipped_moves_lead_to_their_necklace(name):
    end = read_necklace(FOLDER / "necklaces" / f"{name}.tsv").necklace
    assert replay(FOLDER / "moves" / f"{name}.json.gz").necklace.points == pytest.approx(
        end.points, abs=1e-12
    )
