"""A file keeps its necklace's bond ratio, and a reader never changes it in silence."""

import json

import numpy as np
import pytest

from models import InputError, Necklace, read_necklace, read_polygon, write_necklace
from models.formats import SUFFIXES, convert, format_necklace, parse_saved, read_path, write_path

TURNS = np.arange(8) * np.pi / 4
RING = np.column_stack([np.cos(TURNS), np.sin(TURNS), 0 * TURNS]) / np.sin(np.pi / 8)
HOPF = [RING, RING[:, [0, 2, 1]] + (RING[0, 0], 0, 0)]
HOLDERS = [suffix for suffix in (*SUFFIXES, ".gsd") if suffix != ".angles"]


def beads(ratio, rings=(RING,)):
    return Necklace([ring * ratio for ring in rings], bond_ratio=ratio)


def table(path, points, head=""):
    np.savetxt(path, points, header=head, comments="")
    return path


@pytest.mark.parametrize("suffix", HOLDERS)
@pytest.mark.parametrize("necklace", [beads(0.7), beads(1.4, HOPF), beads(1 + 1e-7, HOPF)], ids=str)
def test_every_format_keeps_the_ratio(tmp_path, necklace, suffix):
    if suffix == ".gsd":
        pytest.importorskip("gsd")
    write_necklace(necklace, saved := tmp_path / f"saved{suffix}")
    convert(saved, converted := tmp_path / f"converted{suffix}")
    assert not read_necklace(saved).is_rescaled
    for path in saved, converted:
        back = read_necklace(path).necklace
        assert (back.bond_ratio, back.rings) == (necklace.bond_ratio, necklace.rings)
        assert back == necklace or (suffix == ".gsd" and back.bond_error < 1e-5)


def test_the_marks_are_those_that_other_programs_read():
    text = format_necklace(beads(0.97, HOPF), ".tsv")
    assert text.startswith("# bond ratio 0.97\n")
    assert parse_saved(text) == beads(0.97, HOPF)
    document = json.loads(format_necklace(beads(0.97), ".json"))
    assert (document["bond_ratio"], document["version"]) == (0.97, 3)
    assert not any("ratio" in format_necklace(beads(1), suffix) for suffix in SUFFIXES)
    with pytest.raises(InputError, match=r"cannot hold the bond ratio 0\.97"):
        format_necklace(beads(0.97), ".angles")


def test_empty_rows_part_the_rings_of_a_link_with_a_ratio(tmp_path):
    (path := tmp_path / "a.tsv").write_text(
        format_necklace(beads(1.2, HOPF), ".tsv").replace("# ring sizes: 8 8\n", "")
    )
    assert read_necklace(path).necklace == beads(1.2, HOPF)


@pytest.mark.parametrize("frames", [[beads(1.2), beads(1.2)], [beads(1, HOPF), beads(0.8, HOPF)]])
def test_a_path_keeps_the_ratio_of_each_frame(tmp_path, frames):
    write_path(frames, path := tmp_path / "path.json")
    assert list(read_path(path)) == frames
    assert read_necklace(path, frame=2).necklace == frames[1]


def test_a_stated_ratio_is_neither_rescaled_nor_overruled(tmp_path):
    path = table(tmp_path / "a.txt", RING, "# bond ratio 0.9")
    assert read_necklace(path, bond_ratio=0.9).necklace == Necklace(RING, bond_ratio=0.9)
    for other in 1, 1.2:
        with pytest.raises(InputError, match=r"a\.txt: the file states the bond ratio 0\.9, and 1\.. was"):
            read_necklace(path, bond_ratio=other)


def test_a_given_ratio_sets_the_length_of_equal_bonds(tmp_path):
    path = table(tmp_path / "a.txt", RING * 0.485)
    plain, given = read_necklace(path), read_necklace(path, bond_ratio=0.97)
    assert (plain.given_bond, plain.is_rescaled, plain.fitting_ratio) == (pytest.approx(0.97), True, 0.97)
    assert given.notices == ("rescaled from bond length 0.97 to 1.94",)
    assert (given.necklace.is_valid, given.necklace.bond_ratio, given.fitting_ratio) == (True, 0.97, None)


def test_a_given_ratio_sets_the_mean_of_thermal_bonds(tmp_path):
    path = table(tmp_path / "a.txt", RING * 0.485 + np.random.default_rng(1).normal(0, 0.02, RING.shape))
    assert not read_necklace(path).is_rescaled
    assert read_necklace(path).fitting_ratio == pytest.approx(0.97, abs=0.02)
    assert 0.01 < read_necklace(path, bond_ratio=0.97).necklace.bond_error < 0.2


def test_the_size_of_the_beads_outweighs_the_bonds(tmp_path):
    path = table(tmp_path / "a.txt", np.column_stack([RING * 4.85, np.full(8, 10)]), "x y z diameter")
    assert not read_necklace(path).necklace.is_valid
    assert read_necklace(path).fitting_ratio == 0.97
    assert read_necklace(path, bond_ratio=0.97).necklace.is_valid
    assert not read_necklace(path, bond_ratio=0.9).necklace.is_valid


@pytest.mark.parametrize(
    "head",
    ["# bond ratio 0.9,,", '"# bond ratio 0,9";;', "% Bond-Ratio: 0.9", "#bond_ratio R = 9e-1,Unnamed: 1"],
)
def test_the_mark_survives_other_spellings(tmp_path, head):
    assert read_polygon(table(tmp_path / "a.txt", RING, head)).bond_ratio == 0.9


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ("# bond ratio 1.5", "line 1: the bond ratio must be a number from 0.7 to 1.4"),
        ("# bond ratio nan", "line 1: the bond ratio "),
        ("# bond ratio 0.9x", "line 1: the bond ratio '0.9x' is not a number"),
        ("# bond ratio 0.9\n# bond ratio 1.1", "line 2: the bond ratio is 1.1 here, and 0.9 above"),
    ],
)
def test_a_bad_mark_is_refused(tmp_path, head, cause):
    with pytest.raises(InputError, match=cause):
        read_necklace(table(tmp_path / "a.txt", RING, head))


def test_convert_says_if_spheres_overlap_at_the_ratio_that_it_is_given(tmp_path):
    rhombus = np.array([(1, 0, 0), (0, 3**0.5, 0), (-1, 0, 0), (0, -(3**0.5), 0)])
    assert (
        "overlap by up to 0.1 diameters" in convert(rhombus, tmp_path / "a.data", bond_ratio=0.9).notices[0]
    )
    assert "overlap" not in str(convert(rhombus, tmp_path / "a.data", bond_ratio=1.1).notices)


def test_a_simulation_gets_beads_of_diameter_1(tmp_path):
    convert(table(tmp_path / "a.txt", RING), data := tmp_path / "a.data", bond_ratio=0.97)
    reading = read_necklace(data)
    assert reading.given_bond == pytest.approx(0.97)
    assert (reading.necklace.is_valid, reading.necklace.bond_ratio) == (True, 0.97)
    with pytest.raises(InputError, match=r"holds spheres of radius 1, and these have 0\.5"):
        convert(data, tmp_path / "b.tsv", rescale=False)
