from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from models.proof import balls

FIRST_DIAGONAL = np.array([[0, 2]])


@pytest.fixture(autouse=True)
def precision():
    with balls.working_precision():
        yield


def exact_square(first, second):
    return sum((Fraction(a) - Fraction(b)) ** 2 for a, b in zip(first, second, strict=True))


@pytest.mark.parametrize("pairs", [None, FIRST_DIAGONAL])
def test_the_clearance_allows_for_the_rounding_of_a_squared_distance(monkeypatch, pairs):
    monkeypatch.setattr(balls, "READING_ERROR", 0.0)  # it would hide the fault
    for direction in np.random.default_rng(0).normal(size=(40, 3)):
        points = np.array([[0, 0, 0], [9, 0, 0], 2 * direction / np.linalg.norm(direction), [-9, 0, 0]])
        bound = Fraction(balls.clearance_bound(balls.as_balls(points), pairs))
        assert bound > -1e-14 and (2 + bound) ** 2 <= exact_square(points[0], points[2])


@pytest.mark.parametrize("pairs", [None, FIRST_DIAGONAL])
def test_the_clearance_allows_for_both_centres_being_anywhere_in_their_balls(pairs):
    enclosure = balls.as_balls(np.array([[0, 0, 0], [0, 9, 0], [2.25, 0, 0], [0, -9, 0]]))
    enclosure[:, 0] += arb(0, 0.25)
    assert -0.251 < balls.clearance_bound(enclosure, pairs) <= -0.25


def test_only_a_polygon_with_no_pairs_has_an_infinite_clearance(shapes):
    assert balls.clearance_bound(balls.as_balls(shapes.ring(3))) == np.inf
    assert balls.clearance_bound(balls.as_balls(shapes.ring(4)), FIRST_DIAGONAL[:0]) == np.inf


@pytest.mark.parametrize("count", [4, 5, 7])
def test_every_pair_but_the_bonds_counts_for_the_clearance(count):
    for i, j in zip(*np.triu_indices(count, 1), strict=True):
        points = np.outer(100 * np.arange(count), (1, 0, 0))
        points[j] = points[i] + (1, 2, 3)
        assert (balls.clearance_bound(balls.as_balls(points)) < 2) == (1 < j - i < count - 1)


def test_the_distance_covers_the_whole_ball_and_the_decimals_behind_a_point():
    points = np.array([[0, 0, 0], [-1000.1, 0, 0]])
    enclosure = balls.as_balls(points)
    assert abs(Fraction("1000.1") - Fraction(1000.1)) < balls.distance_bound(enclosure, points) < 1e-11
    enclosure[0] += [arb(0), arb(2, 1), arb(-4)]
    assert 5 <= balls.distance_bound(enclosure, points) < 5.01


def test_a_direction_that_may_be_zero_is_undecided():
    with pytest.raises(balls.Undecided):
        balls.unit(np.array([arb(0.1, 0.2), arb(0), arb(0)]))


@pytest.mark.parametrize("gap", [0.1, 3.99])
def test_a_chain_closes_with_exact_bonds_whatever_side_is_suggested(gap):
    chain = balls.as_balls(np.array([[1, 2, 3], [1 + gap, 2, 3]]))
    *ends, last = balls.close_chain(list(chain), balls.as_balls(np.array([5, 0.1, 0.2])))
    assert all(abs((last - end) @ (last - end) - 4) < 1e-30 for end in ends)


def test_a_float_bound_is_outside_a_wide_ball_and_one_between_floats():
    assert balls.below(arb(1, 0.5)) < 0.5 and balls.above(arb(1, 0.5)) > 1.5
    assert balls.below(1 - arb(2) ** -80) < np.nextafter(1, 0)
