"""Links, and balls of free radii, in the store and through `pearls records`."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

from models.errors import InputError
from models.formats import parse_saved, write_necklace
from models.knots import identify
from models.necklace import Necklace
from solvers.records import Provenance, Store
from solvers.records.render import to_latex


def inverted(necklace):
    """Return the image under inversion in a far sphere: balls of many sizes, with the same spacings."""
    points = necklace.points - necklace.points.mean(axis=0) + (20, 0, 0)
    scale = 400 / ((points**2).sum(axis=1) - 1)
    return Necklace(points * scale[:, None], necklace.rings, scale)


@pytest.fixture
def hopf(ring):
    """Two octagons, each through the middle of the other."""
    flat = ring(8).points - ring(8).points.mean(axis=0)
    return Necklace(np.vstack([flat, flat[:, [0, 2, 1]] + (2.6, 0, 0)]), [8, 8])


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_link_keeps_its_rings_and_has_a_table_of_its_own(store, hopf, lattice_polygon, ring, problems):
    polygon = lattice_polygon("L2a1")
    assert store.add(hopf).knot == "L2a1" and store.add_witness(polygon, "hopf").kept
    store.add(ring(5))
    assert store.best("hopf").necklace.rings == (8, 8) and store.witness("hopf").rings == polygon.rings
    assert store.knots() == ["0_1", "L2a1"]
    assert [row["knot"] for row in table(store.folder / "records.csv")] == ["0_1"]
    (row,) = table(store.folder / "links.csv")
    assert (row["rings"], row["spheres"], row["lattice_length"]) == ("8+8", "16", str(polygon.spheres))
    assert f"| all links | 1 | {polygon.spheres} | 16 | 0 |" in (store.folder / "README.md").read_text(
        "utf-8"
    )
    assert r"$\mathrm{L2a1}$ &" in to_latex(store.rows()) and problems(store) == []


def test_a_link_is_stored_in_the_tables_hand_and_its_name_is_not_believed(store, lattice_polygon, hopf):
    assert (
        store.add(lattice_polygon("mL5a1")).kept and store.add_witness(lattice_polygon("mL5a1"), "L5a1").kept
    )
    assert {identify(held.necklace).name for held in (store.best("L5a1"), store.witness("L5a1"))} == {"L5a1"}
    assert store.add(hopf, knot="L4a1").refused and store.add(hopf, knot="0_1").refused
    assert store.add_witness(lattice_polygon("L2a1"), "L4a1").refused


def test_rings_that_are_parted_elsewhere_fail_the_check(store, hopf, problems):
    path = store.add(hopf).record.path
    path.write_text(path.read_text().replace(" | ", " ").replace("8+8", "16"))
    assert any("not proved" in problem for problem in problems(store))


def test_each_kind_refuses_the_other(store, ring):
    ones = Necklace(ring(4).points, radii=np.ones(4))
    assert "has radii" in store.add(ones).reason and "no radii" in store.balls.add(ring(4)).reason
    assert store.add_witness(ones, "0_1").refused and store.balls.add_witness(ring(4), "0_1").refused
    assert not store.folder.exists()


@pytest.mark.parametrize("ratio", [0.97, 1 + 1e-12, 1.2])
@pytest.mark.parametrize("scale", [True, False])
def test_another_bond_ratio_is_no_record(store, ring, ratio, scale):
    record = store.add(ring(6)).record
    other = Necklace(ring(4).points * ratio**scale, bond_ratio=ratio)
    for offer in store.add(other), store.balls.add(other), store.add_witness(other, "0_1"):
        assert offer.refused and f"its bond ratio is {ratio}" in offer.reason
    assert store.best("0_1") == record and not store.witness("0_1") and not record.is_beaten_by(other)


def test_a_record_can_be_added_to_another_store_with_its_provenance(store, tmp_path, ring):
    record = Store(tmp_path / "other").add(ring(5), Provenance("search", random_seed=4)).record
    assert store.add(record).record.provenance == record.provenance


@pytest.mark.parametrize(
    "call",
    [
        *(
            lambda store, _, name=name, knot=knot: getattr(store, name)(knot)
            for name in ("best", "records", "witness", "row")
            for knot in ([], None, 31, {"3_1"})
        ),
        lambda store, square: store.add(square, "0_1"),
        lambda store, square: store.add(square, {"source": "mine"}),
        lambda store, square: store.add(square, Provenance(effort=Path())),
        lambda store, square: store.add(square, Provenance(seeds=3)),
        lambda store, square: store.add(square, knot=[]),
        lambda store, square: store.add_witness(square, []),
        lambda store, _: store.add(None),
        lambda store, _: store.add("necklace.tsv"),
        lambda store, _: store.add_witness({}, "0_1"),
        lambda store, _: store.of_kind("no"),
        lambda *_: Store(None),
        lambda *_: Store("a\0b"),
    ],
)
def test_an_argument_that_cannot_be_used_is_an_input_error(store, ring, call):
    with pytest.raises(InputError):
        call(store, ring(4))
    assert not store.folder.exists()


@pytest.mark.parametrize(("source", "target"), [("balls", "packed"), ("packed", "balls")])
def test_a_shard_copied_to_the_other_kind_fails_the_check(store, hopf, problems, source, target):
    store.add(hopf)
    store.balls.add(inverted(hopf))
    shutil.copytree(store.folder / source, store.folder / target, dirs_exist_ok=True)
    assert any("radii" in problem for problem in problems(store))
    assert store.of_kind(target == "balls").best("L2a1") is None


def test_the_balls_table_sets_the_count_beside_4c_and_equal_spheres(store, published, hopf, problems):
    for necklace in published("5_1"), published("8_1"), hopf:
        record = store.balls.add(balls := inverted(necklace)).record
        assert record.necklace.is_valid and not record.is_beaten_by(balls)
    assert store.rows() == [] and store.best("5_1") is None
    store.add(published("5_1"))
    rows = table(store.folder / "balls.csv")
    assert [(row["knot"], row["four_c"], row["equal_spheres"], row["spheres"]) for row in rows] == [
        ("5_1", "20", "21", "21"),
        ("8_1", "32", "", str(published("8_1").spheres)),
        ("L2a1", "8", "", "16"),
    ]
    assert 0 <= hopf.inversive_distance - float(rows[2]["inversive_distance"]) < 1e-4
    readme = (store.folder / "README.md").read_text("utf-8")
    assert "Of 2 knots, 1 are above 4c. With equal spheres 1 are, and 1 of those stay" in readme
    assert f"Of 2 alternating knots, {int(published('8_1').spheres < 32)} fall below 4c" in readme
    assert problems(store) == []


def test_the_commands_file_each_kind_in_its_place(pearls, hopf):
    write_necklace(hopf, Path("spheres.tsv"))
    write_necklace(inverted(hopf), Path("balls.tsv"))
    (added,) = pearls("records", "add", "balls.tsv", "--json").json
    assert (added["records"], added["rings"]) == (["results/balls/L2a_00xx.txt"], [8, 8])
    assert pearls("records", "show", "hopf", "--store", "results").status == 1
    assert "kept in results/packed/L2a_00xx.txt" in pearls("records", "add", "spheres.tsv").out
    for flag in [], ["--free-radii"]:
        assert "8 + 8" in pearls("records", "show", "hopf", *flag).out
        (shown,) = pearls("records", "show", "hopf", *flag, "--json", "--out", "out.tsv").json
        saved = parse_saved(Path("out.tsv").read_text())
        assert saved.is_valid and saved.rings == (8, 8) and shown["rings"] == [8, 8]
        assert (
            (saved.radii is not None) == shown["free_radii"] == ("inversive_distance" in shown) == bool(flag)
        )
        assert "| 16 | 8+8 |" in pearls("records", "table", *flag).out
    for flag, name in ("--links", "links.csv"), ("--free-radii", "balls.csv"):
        assert pearls("records", "table", flag, "--format", "csv").out == Path("results", name).read_text()
    assert "--links" in pearls("records", "table", "--format", "csv").err
    assert "records proved: 1; records with free radii proved: 1" in pearls("records", "check").out
