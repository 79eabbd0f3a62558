import math

import numpy as np
import pytest

from models import InputError, Instance, Necklace, identify, md_energy, refine, verify

SQUARE = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]]
RING = np.array([[0, 0, 0], [2, 0, 0], [4, 0, 0], [4, 2, 0], [4, 4, 0], [2, 4, 0], [0, 4, 0], [0, 2, 0]])
HOPF = [RING, RING[:, [0, 2, 1]] + (2, 2, -2)]


@pytest.mark.parametrize("take", [Necklace, identify])
@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([[10**400, 0, 0]] * 3, "rows of x, y, z numbers"),
        ([[0, 0]] * 3, "an array of shape"),
        ([[0, 0, 0]] * 2, "has 3 to"),
        ([[math.nan, 0, 0]] * 3, "finite numbers"),
    ],
)
def test_points_that_make_no_polygon_are_refused_with_the_cause(take, points, cause):
    with pytest.raises(InputError, match=cause):
        take(points)


def test_spheres_and_balls_answer_the_same_questions_about_their_radii():
    spheres, balls = Necklace(SQUARE), Necklace(SQUARE, radii=[0.5, 1.5, 0.5, 1.5])
    assert spheres.radii is None
    assert (spheres.has_radii, spheres.least_radius, spheres.noun) == (False, 1, "spheres")
    assert (balls.has_radii, balls.least_radius, balls.noun) == (True, 0.5, "balls")
    assert (spheres.ball_radii.tolist(), balls.ball_radii.tolist()) == ([1] * 4, [0.5, 1.5, 0.5, 1.5])
    assert spheres.with_radii().has_radii


def test_whatever_takes_one_ring_takes_a_list_of_rings():
    link = Necklace(np.concatenate(HOPF), (8, 8))
    assert Necklace(HOPF) == Necklace(link.polygons) == Necklace(np.array(HOPF), (8, 8)) == link
    assert Necklace([SQUARE]) == Necklace(np.array([SQUARE])) == Necklace(SQUARE)
    assert verify(HOPF) == verify(link) == verify(link.points, rings=(8, 8))
    assert refine(HOPF) == refine(link)
    assert Instance("Hopf", seeds=[HOPF]).seeds == (link,)
    assert Instance("0_1", seeds=HOPF[0]).seeds == Instance("0_1", seeds=HOPF).seeds[:1]
    with pytest.raises(InputError, match="only knots can be used for the minimum-distance energy"):
        md_energy(HOPF)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: verify(np.array(HOPF)), "could hold rings or frames"),
        (lambda: Necklace(HOPF, rings=(7, 9)), r"listed have \[8, 8\] spheres, not \(7, 9\)"),
        (lambda: Instance("Hopf", seeds=HOPF), "go in a list of their own"),
        (lambda: Instance("0_1", seeds=[[1, 2, 3]]), "seed 1: a necklace must be rows"),
    ],
)
def test_rings_are_never_guessed(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
