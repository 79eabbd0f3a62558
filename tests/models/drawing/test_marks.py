import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from models.drawing.marks import find_marks
from models.necklace import Necklace
from models.sites import lattice_sites
from models.storage import shipped


def published(name):
    return np.loadtxt(shipped("instances") / "published" / f"{name}.csv", delimiter=",")


@pytest.mark.parametrize("seed", range(3))
def test_the_sixteen_sites_of_the_papers_6_1_are_found_in_any_position(seed):
    points = published("6_1_part_lattice")
    steps = points / np.sqrt(2)
    expected = np.abs(steps - steps.round()).max(axis=1) < 1e-9
    moved = Rotation.random(random_state=seed).apply(points) + seed
    assert expected.sum() == 16
    assert lattice_sites(moved.round(6)).tolist() == expected.tolist()


def test_a_square_is_all_sites():
    assert lattice_sites(np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0.0]])).all()


def test_a_free_necklace_has_no_marks():
    marks = find_marks(Necklace(published("8_1")))
    assert (marks.sites.sum(), len(marks.overlaps), len(marks.wrong_bonds)) == (0, 0, 0)


def test_faults_are_marked_unless_a_proof_shows_them_to_be_rounding():
    half = 1 - 5e-9
    tall = np.sqrt(4 - half**2)
    rhombus = Necklace([[-half, 0, 0], [0, tall, 0], [half, 0, 0], [0, -tall - 1e-8, 0]])
    marks, excused = find_marks(rhombus), find_marks(rhombus, proved=True)
    assert (marks.overlaps.tolist(), marks.wrong_bonds.tolist()) == ([[0, 2]], [2, 3])
    assert len(excused.overlaps) == len(excused.wrong_bonds) == 0


def test_sound_links_and_balls_have_no_faults(chain_of_rings, inverted):
    for necklace in (chain_of_rings(3), inverted(chain_of_rings(2))):
        marks = find_marks(necklace)
        assert (marks.sites.sum(), len(marks.overlaps), len(marks.wrong_bonds)) == (0, 0, 0)


def test_balls_are_judged_by_their_radii_and_lie_on_no_lattice():
    marks = find_marks(Necklace([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]], radii=[1.5, 0.5, 1.5, 1]))
    assert (marks.overlaps.tolist(), marks.wrong_bonds.tolist(), marks.sites.any()) == (
        [[0, 2]],
        [2, 3],
        False,
    )


def test_a_bond_is_wrong_by_the_necklaces_own_ratio():
    square = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]])
    assert not len(find_marks(Necklace(0.97 * square, bond_ratio=0.97)).wrong_bonds)
    assert len(find_marks(Necklace(square, bond_ratio=0.97)).wrong_bonds) == 4
