"""The STL is read back from its bytes and judged without the library that made it."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from models.drawing.view import in_best_view
from models.necklace import Necklace
from solvers.pictures.solid import write_solid


def triangles_of(necklace, folder):
    write_solid(necklace, folder / "a.stl")
    content = (folder / "a.stl").read_bytes()
    facets = np.frombuffer(content, [("numbers", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
    assert int.from_bytes(content[80:84], "little") == len(facets)
    return facets["numbers"][:, 1:].astype(float)


def survey(triangles):
    """Return whether every edge is run once each way, the number of pieces, and the number of handles."""
    vertices, faces = np.unique(triangles.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    count, faces = len(vertices), faces.reshape(-1, 3)
    tails, heads = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    forwards, backwards = np.sort(tails * count + heads), np.sort(heads * count + tails)
    watertight = np.array_equal(forwards, backwards) and np.diff(forwards).all() and (tails != heads).all()
    pieces, _ = connected_components(coo_array((np.ones(len(tails)), (tails, heads))), directed=False)
    return watertight, pieces, pieces - (count - len(faces) / 2) / 2


@pytest.mark.parametrize("name", ["8_1", "6_1_part_lattice"])
def test_the_solid_is_one_watertight_ring_even_where_spheres_touch(published, tmp_path, name):
    necklace = published(name)
    triangles = triangles_of(necklace, tmp_path)
    assert survey(triangles) == (True, 1, 1)
    spheres = necklace.spheres * np.pi / 6 * 11.5**3
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(spheres, rel=0.04)  # so normals point out
    size = 6 * np.ptp(in_best_view(necklace).points, axis=0) + 11.5
    assert triangles.max(axis=(0, 1)) == pytest.approx(size, abs=0.1)


def test_a_link_of_balls_is_one_ring_apiece_and_its_smallest_ball_is_full_size(
    chain_of_rings, inverted, tmp_path
):
    balls = inverted(chain_of_rings(2))
    triangles = triangles_of(balls, tmp_path)
    assert survey(triangles) == (True, 2, 2)
    volume = 4 / 3 * np.pi * ((6 * balls.radii / balls.radii.min() - 0.25) ** 3).sum()
    assert np.linalg.det(triangles).sum() / 6 == pytest.approx(volume, rel=0.04)


def test_an_invalid_chain_is_still_one_watertight_solid(tmp_path):
    chain = Necklace([[0, 0, 0], [0, 0, 0], [5, 0, 0], [1, 1, 0.5], [0, 4, 1]])
    assert survey(triangles_of(chain, tmp_path))[:2] == (True, 1)


def test_the_survey_notices_a_hole_and_a_loose_piece(tmp_path):
    triangles = triangles_of(Necklace(np.eye(3) * np.sqrt(2)), tmp_path)
    assert not survey(triangles[1:])[0]
    assert survey(np.vstack([triangles, triangles + 100]))[1] == 2


def test_the_longest_bonds_pass_each_other_without_fusing(tmp_path):
    crossing = [
        [-1.4, 0, 0.15],
        [1.4, 0, 0.15],
        [0, 0, 2.575],
        [0, -1.4, -0.15],
        [0, 1.4, -0.15],
        [0, 0, -2.575],
    ]
    link = Necklace(crossing, (3, 3), bond_ratio=1.4)
    assert link.clearance > 0 and survey(triangles_of(link, tmp_path)) == (True, 2, 2)


def test_the_shortest_bonds_give_one_ring(tmp_path):
    turns = np.exp(2j * np.pi * np.arange(8) / 8) * 0.7 / np.sin(np.pi / 8)
    ring = Necklace(np.column_stack([turns.real, turns.imag, np.zeros(8)]), bond_ratio=0.7)
    assert ring.is_valid and survey(triangles_of(ring, tmp_path)) == (True, 1, 1)
