import csv
import json

import pytest

from models.formats import read_polygon
from models.geometry import edge_lengths
from models.knots import match
from models.md_energy import md_energy
from models.storage import shipped
from solvers.studies.interface import Settings
from solvers.studies.md_energy.study import report, study_knot, study_published

FOLDER = shipped("results") / "studies" / "energy"
MINIMA = list(csv.DictReader((FOLDER / "minima.csv").read_text().splitlines()))


def test_two_pieces_at_a_tiny_effort_are_reported(tmp_path):
    settings = Settings(effort=0.01)
    rows = [study_published(settings, tmp_path), study_knot("3_1", settings, tmp_path, (12, 15, 18))]
    assert all(rows[1]["free"][count] <= energy for count, energy in rows[1]["equal"].items())
    assert "143.635" in report(json.loads(json.dumps(rows)), tmp_path)
    assert next(csv.DictReader((tmp_path / "minima.csv").read_text().splitlines()))["equal_count"] == "15"


@pytest.mark.parametrize("row", MINIMA, ids=lambda row: row["knot"])
@pytest.mark.parametrize("mode", ["equal", "free"])
def test_each_minimum_has_its_polygon(row, mode):
    points = read_polygon(FOLDER / "polygons" / f"{row['knot']}-{mode}.tsv").points
    assert match(points, row["knot"]).same
    assert len(points) == int(row[f"{mode}_count"])
    assert md_energy(points) == pytest.approx(float(row[f"{mode}_energy"]), abs=1e-4)
    assert mode == "free" or edge_lengths(points) == pytest.approx(2, abs=1e-12)
