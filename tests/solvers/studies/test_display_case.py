import csv

from models.storage import shipped
from models.verification import verify
from solvers.studies import display_case
from solvers.studies.interface import Settings
from solvers.studies.ledger import run_study


def test_a_small_study_finds_the_trefoils_step(tmp_path, monkeypatch):
    monkeypatch.setattr(display_case, "KNOTS", ("3_1",))
    monkeypatch.setattr(display_case, "HEIGHTS", (display_case.THRESHOLD, 3.6))
    summary = run_study("display-case", tmp_path, Settings(effort=0.08))
    assert "3_1: 16 from 3.4142135624, 15 from 3.5" in summary and (tmp_path / "plot.png").exists()


def test_the_saved_necklaces_are_proved_in_their_heights():
    folder = shipped("results") / "studies" / "display-case"
    rows = [row for row in csv.DictReader((folder / "data.csv").read_text().splitlines()) if row["file"]]
    assert len(rows) == len(display_case.KNOTS) * len(display_case.HEIGHTS)
    for row in rows:
        verdict = verify(folder / row["file"], row["knot"], float(row["lowest_height"]))
        assert verdict.proved and verdict.matches and verdict.spheres == int(row["spheres"])
        assert float(row["lowest_height"]) <= float(row["height"])
