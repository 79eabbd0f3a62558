"""An array argument holds real numbers, and says plainly what its rings are."""

from fractions import Fraction

import numpy as np
import pytest

from models import InputError, Necklace, identify, knot_from_polygon, match, md_energy, verify
from models.formats import format_necklace

SQUARE = np.array([(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)])
TAKERS = [
    *(Necklace, verify, identify, knot_from_polygon, md_energy),
    lambda points: match(points, "0_1"),
    lambda points: format_necklace(points, ".tsv"),
]
UNREAL = {
    "complex numbers": SQUARE + 1j,
    "booleans": SQUARE > 0,
    "masked values": np.ma.masked_equal(SQUARE, 2),
    "times": SQUARE.astype("m8[s]"),
}


@pytest.mark.parametrize("kind", UNREAL)
def test_values_that_are_not_real_numbers_are_refused(kind):
    array = UNREAL[kind]
    mixed = [*SQUARE[:3].tolist(), [0.0, array[3, 1], 0.0]]
    for take in TAKERS:
        for given in array, list(array), [SQUARE + 5, array], mixed:
            with pytest.raises(InputError, match=f"not {kind}"):
                take(given)


def test_real_numbers_of_any_type_are_taken():
    exact = [[Fraction(int(value)) for value in row] for row in SQUARE]
    for given in exact, np.ma.masked_invalid(SQUARE), SQUARE.astype(np.uint8), SQUARE.astype(object):
        assert Necklace(given) == Necklace(SQUARE)


def test_an_array_of_frames_is_never_taken_for_a_link():
    frames = np.array([SQUARE, SQUARE + 5])
    for take in TAKERS:
        with pytest.raises(InputError, match="could hold rings or frames"):
            take(frames)
    assert identify(list(frames)).ring_knots == ("0_1", "0_1")


def test_numbers_that_are_written_as_text_are_taken_and_other_text_is_not():
    assert Necklace(SQUARE.astype(str).tolist()) == Necklace(SQUARE)
    with pytest.raises(InputError, match="rows of x, y, z numbers"):
        Necklace([["a", "b", "c"]] * 4)


def test_a_name_or_a_file_in_place_of_centres_is_told_the_way():
    with pytest.raises(InputError, match=r"read_necklace\(file\), or of Store"):
        Necklace("3_1")
