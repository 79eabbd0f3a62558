import csv

from models import verify
from models.storage import shipped
from solvers.studies import conditions
from solvers.studies.interface import Settings

FOLDER = shipped("results") / "studies/conditions"


def test_a_sample_of_the_shipped_necklaces_is_what_the_table_says():
    with (FOLDER / "data.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(list(conditions.pieces(Settings())))
    for row in rows[::13]:
        verdict = verify(FOLDER / row["file"], row["knot"], **{row["condition"]: float(row["size"])})
        assert verdict.proved and verdict.ties and verdict.spheres == int(row["spheres"])


def test_a_piece_saves_its_necklace_and_the_report_draws_it(tmp_path):
    row = next(conditions.pieces(Settings(effort=0.1))).work(tmp_path)
    assert verify(tmp_path / row["file"], "3_1").bond_ratio == 0.7
    assert f"{row['spheres']:>6}" in conditions.report([row], tmp_path)
    assert (tmp_path / "plot.png").stat().st_size > 1000
