import csv

import numpy as np

from models.knots import parse_knot
from models.necklace import Necklace
from models.sites import UNIT
from models.verification import verify
from solvers.kernels.fcc.anneal import BASIS
from solvers.records import Store
from solvers.studies import settled


def test_what_a_run_beats_is_counted_and_saved(pearls, tmp_path, monkeypatch):
    store, words = Store(tmp_path / "store"), ["study", "settled", "--effort", 0.01, "--out", "settled"]
    monkeypatch.setattr(Store, "shipped", lambda: store)
    monkeypatch.setattr(settled, "CROSSINGS", (2, 2))
    monkeypatch.setattr(settled, "SAMPLE", 1)
    assert "needs a record and a lattice polygon of L2a1" in pearls(*words).err

    rings = parse_knot("L2a1").cubic_rings()
    long = Necklace(np.vstack(rings) @ BASIS * UNIT, [len(ring) for ring in rings])
    assert store.add(long).kept and store.add_witness(long, "L2a1").kept
    out = pearls(*words).out
    for what in ("records", "lattice polygons"):
        assert f"{what}: 1 of 1 beaten (95% interval 2.5% to 100.0%), 0 matched" in out
    [row] = csv.DictReader((tmp_path / "settled" / "data.csv").read_text().splitlines())
    assert int(row["record"]) == int(row["lattice_length"]) == long.spheres
    for file, count in ("L2a1.tsv", "spheres"), ("L2a1-lattice.tsv", "sites"):
        assert verify(tmp_path / "settled" / file, "L2a1").spheres == int(row[count]) == 12
        pearls("records", "add", f"settled/{file}", "--store", "store")
    assert pearls(*words, "--restart").out.count("0 of 1 beaten (95% interval 0.0% to 97.5%), 1 matched") == 2
