from pathlib import Path

import numpy as np
import pytest

from models.formats import SUFFIXES, read_polygon

SQUARE = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n"


@pytest.fixture
def square(pearls):
    Path("in.txt").write_text(SQUARE)
    return "in.txt"


def test_equal_bonds_are_rescaled_with_a_notice(pearls, square):
    outcome = pearls("convert", square, "new/out.TSV", "--json")
    assert outcome.status == 0 and "rescaled from bond length 1" in outcome.err
    assert outcome.json == [
        {"file": "in.txt", "out": "new/out.TSV", "spheres": 4, "rings": [4], "free_radii": False}
    ]
    assert Path("new/out.TSV").read_text() == "0\t0\t0\n2\t0\t0\n2\t2\t0\n0\t2\t0\n"


def test_the_scale_can_be_kept(pearls, square):
    assert pearls("convert", square, "out.tsv", "--keep-scale").err == ""
    assert Path("out.tsv").read_text() == SQUARE.replace(" ", "\t")


def test_any_polygon_converts_but_only_a_necklace_has_angles(pearls):
    Path("in.txt").write_text("0 0 0\n3 3 0\n3 0 1\n0 3 1\n")
    assert pearls("convert", "in.txt", "out.csv").status == 0
    assert Path("out.csv").read_text().splitlines()[1] == "3.0,3.0,0.0"
    outcome = pearls("convert", "in.txt", "out.angles")
    assert outcome.status == 2 and "clearance" in outcome.err
    assert not Path("out.angles").exists()


def test_the_input_is_never_overwritten(pearls, square):
    Path("link.txt").symlink_to(square)
    for source in square, "link.txt":
        outcome = pearls("convert", source, "./in.txt")
        assert outcome.status == 2 and "input itself" in outcome.err
    assert Path(square).read_text() == SQUARE


@pytest.mark.parametrize("words", [("in.txt", "out.pdb"), ("in.txt", "out"), ("--help",)])
def test_the_known_suffixes_are_listed(pearls, square, words):
    outcome = pearls("convert", *words)
    assert outcome.status == (0 if "--help" in words else 2)
    assert all(suffix in outcome.out + outcome.err for suffix in SUFFIXES)


def test_rings_and_radii_are_kept_or_the_format_is_refused(pearls):
    text = "# x y z r\n0\t0\t0\t1\n3\t0\t0\t2\n0\t4\t0\t3\n\n0\t0\t7\t1\n3\t0\t7\t2\n0\t4\t7\t3\n"
    Path("in.tsv").write_text(text)
    assert pearls("convert", "in.tsv", "out.data").out == "wrote 6 points with radii in 2 rings to out.data\n"
    (summary,) = pearls("convert", "out.data", "out.tsv", "--json").json
    assert summary["rings"] == [3, 3] and summary["free_radii"] and Path("out.tsv").read_text() == text
    outcome = pearls("convert", "in.tsv", "out.vect")
    assert outcome.status == 2 and "cannot hold the radii" in outcome.err and not Path("out.vect").exists()


@pytest.mark.parametrize("suffix", [".data", ".gsd"])
def test_a_simulation_takes_a_name_a_bond_length_and_a_box(pearls, suffix):
    hoomd = pytest.importorskip("gsd.hoomd") if suffix == ".gsd" else None
    assert pearls("convert", "L2a1", f"a{suffix}", "--bond-length", 3.5, "--box", "40,50,60").status == 0
    assert np.allclose(read_polygon(f"a{suffix}").bond_lengths, 3.5)
    triples = [[ring + (k + step) % 6 for step in range(3)] for ring in (0, 6) for k in range(6)]
    if hoomd:
        with hoomd.open("a.gsd") as frames:
            assert frames[0].angles.group.tolist() == triples
            assert frames[0].configuration.box.tolist() == [40, 50, 60, 0, 0, 0]
    else:
        head, angles = Path("a.data").read_text().split("Angles")
        assert "-20.0 20.0 xlo xhi\n-25.0 25.0 ylo yhi\n-30.0 30.0 zlo zhi" in head
        assert (np.loadtxt(angles.splitlines())[:, 2:] - 1).tolist() == triples
    assert pearls("identify", f"a{suffix}", "L2a1").out.count(": L2a1 (") == 2


def test_a_bond_ratio_is_kept_in_any_unit(pearls):
    assert (
        pearls("convert", "3_1", "a.data", "--bond-ratio", 1.2, "--bond-length", 6, "--no-angles").status == 0
    )
    assert "bead diameter 5.0" in (text := Path("a.data").read_text()) and "angle" not in text.lower()
    assert pearls("convert", "a.data", "a.tsv", "--json").json[0]["bond_ratio"] == 1.2
    assert np.allclose(read_polygon("a.tsv").bond_lengths, 2.4)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.data --box 1.5", "too small for the beads, which need the sides 2.002,2.002,1.001"),
        ("a.data --box 5,5", "one positive number, or three"),
        ("a.data --box nan", "one positive number, or three"),
        ("a.tsv --box 9", "has no box"),
        ("a.data --bond-length 0", "must be a number from"),
        ("a.data --bond-length 1 --keep-scale", "neither with keeping the scale"),
        ("a.tsv --bond-length 1 --bond-ratio 0.9", "holds spheres of radius 1"),
    ],
)
def test_a_setting_that_cannot_be_met_is_refused(pearls, square, words, cause):
    outcome = pearls("convert", square, *words.split())
    assert outcome.status == 2 and cause in outcome.err and not Path(words.split()[0]).exists()
