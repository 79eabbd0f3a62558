from fractions import Fraction

import numpy as np
import pytest

from models.errors import InputError
from models.necklace import Necklace
from models.proof import to_rational_angles
from models.proof.existence import prove
from models.proof.lattice import LatticePolygon
from models.restraints import Restraints
from models.sites import UNIT
from models.verification import verify

TWO_LAYERS = UNIT * np.array([(0, 0, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1)])  # a crossing
CUBIC = 2.0 * np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1), (0, 1, 1), (0, 0, 1)])
TURN = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])


def height_needed(points):
    return np.ptp(points[:, 2]) + 2


@pytest.mark.parametrize(("room", "status"), [(1e-9, "proved"), (-1e-11, "valid"), (-1e-9, "invalid")])
def test_the_exact_necklace_must_fit(shapes, room, status):
    points = shapes.published("5_1") + 7
    verdict = verify(points, height=height_needed(points) + room)
    assert verdict.status == status
    assert {"proved": "fits the height", "valid": "no room to spare", "invalid": "need a height"}[
        status
    ] in verdict.reason


def test_lattice_polygons_are_held_to_the_height_exactly():
    assert verify(CUBIC @ TURN + 0.1, height=4).proved
    assert verify(CUBIC @ TURN, height=3.9999999999999996).status == "valid"
    assert verify(TWO_LAYERS @ TURN, height=3.4142135623730954).proved
    assert verify(TWO_LAYERS, height=3.414213562373095).status == "valid"  # 5e-17 below 2 + √2


def test_a_tilted_lattice_polygon_does_not_fit():
    assert verify(CUBIC @ TURN[::-1, ::-1], height=4).status == "invalid"


def test_a_flat_ring_fits_the_height_of_one_sphere(shapes):
    assert verify(shapes.ring(7), height=2).proved
    assert not verify(shapes.ring(7), height=1.9999999999999998).proved


def test_part_lattice_necklaces_and_angles_are_held_to_the_height(shapes):
    for necklace in (shapes.published("8_1_part_lattice"), to_rational_angles(shapes.published("5_2"))):
        assert verify(necklace, height=20).proved and not verify(necklace, height=4).valid


def test_a_height_must_be_a_number():
    with pytest.raises(InputError, match="height"):
        verify(CUBIC, height=float("nan"))


@pytest.mark.parametrize(("up", "span"), [((0, 0, 12), 2), ((3, 0, -4), Fraction(14, 5))])
def test_a_lattice_span_is_compared_in_fractions(up, span):
    polygon, up = LatticePolygon("cubic", (CUBIC / 2).astype(int)), np.array(up)
    assert polygon.spans_at_most(up, Fraction(span))
    assert not polygon.spans_at_most(up, span - Fraction(1, 10**40))
    assert not polygon.spans_at_most(up, Fraction(-span))


def test_it_is_the_placed_lattice_polygon_that_fits():
    tilt = np.array([[1, 0, 1e-6], [0, 1, 0], [-1e-6, 0, 1]])
    assert (
        np.ptp(prove(Necklace((CUBIC @ tilt) * (1 + 1e-6)), Restraints.of(height=4).conditions).centres[:, 2])
        < 2 + 1e-14
    )


def test_a_height_that_passes_the_float_filter_is_held_against_every_construction(shapes):
    points = shapes.published("8_1_part_lattice")
    assert verify(points, height=height_needed(points) - 5e-11).status == "valid"
    angles = to_rational_angles(shapes.published("5_2"))
    assert verify(angles, height=height_needed(angles.necklace().points) - 5e-11).status == "valid"
