import csv

from models.storage import shipped
from models.verification import verify
from solvers.studies import part_lattice
from solvers.studies.interface import Settings


def test_a_few_pieces_make_a_report(tmp_path):
    pieces = {piece.key: piece for piece in part_lattice.pieces(Settings(effort=0.02))}
    summary = part_lattice.report(
        [pieces[key].work(tmp_path) for key in ("6_1 at 26", "6_1 at 23")], tmp_path
    )
    assert "of 26 (Klotz 2026: 16)" in summary and "no necklace of 23 spheres" in summary
    assert (tmp_path / "plot.png").exists()


def test_the_saved_necklaces_are_proved_and_match_the_paper():
    folder = shipped("results") / "studies" / "part-lattice"
    rows = [row for row in csv.DictReader((folder / "data.csv").read_text().splitlines()) if row["file"]]
    assert sum(bool(row["klotz_on_lattice"]) for row in rows) == 3
    for row in rows:
        verdict = verify(folder / row["file"], row["knot"])
        assert verdict.proved and verdict.matches and verdict.spheres == int(row["spheres"])
        assert len(verdict.on_lattice_spheres) == int(row["on_lattice"]) >= int(row["klotz_on_lattice"] or 0)
