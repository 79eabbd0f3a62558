"""Real threaded rings are taken through docs/proofs/strands.md, and no box round them is closed."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from models.proof import exclusion_referee as referee
from models.proof.exclusion.cases import knot_case, ring_case, ring_cases
from models.proof.exclusion.facts import BOND, relax
from models.proof.exclusion.forms import combined
from models.proof.exclusion.trees import Box, leaves
from solvers import Store
from solvers.exclusion.bounds import Open
from solvers.exclusion.branching import FINEST, Prover
from solvers.exclusion.known import known_distance
from tests.models.proof.exclusion.test_real_knots import assert_facts_hold, box_round, flattened

# The widest that a local search finds: the ring, and then the two ends of each strand.
TWO_THROUGH_7 = """
     2.5798478  0.0461218 -0.4253176    1.3550923  1.6218686 -0.5556850
    -0.5183453  2.1292365 -0.0731818   -2.3488716  1.3238093 -0.0517182
    -2.1927173 -0.6390034  0.2989700   -0.4495148 -1.5359586 -0.0969043
     1.4975541 -1.6315505 -0.5438772    0.9765168 -0.0283657 -1.6041212
     0.7620566 -0.0305378  0.3843460   -0.8123011  0.2950411 -0.7908963
    -0.9393952  0.6362900  1.1756734
"""
THREE_THROUGH_8 = """
     2.6322340  0.6616292 -0.0671342    1.3165413  2.1669620 -0.0130424
    -0.6322605  2.4409206 -0.3695787   -2.3711080  1.5792969  0.1141716
    -2.1421164 -0.3995434  0.2923682   -1.2980041 -2.2058534  0.4495890
     0.5732699 -2.6874025 -0.0665933    1.9119782 -1.2030078 -0.1331691
     0.7267612  0.3420557 -0.5469124    1.2434942  0.6576338  1.3592349
    -1.1612048  0.5970649 -1.1245761   -0.6587079  0.8282898  0.7974104
    -0.3877352 -1.2349054 -1.0308878    0.2034787 -0.9649715  0.8605672
"""


def widest(text, spheres):
    points = np.array(text.split(), float).reshape(-1, 3)
    return points[:spheres], points[spheres:].reshape(-1, 2, 3)


def recorded(link, spheres):
    """Return a ring of so many spheres from a record, and all the bonds of the other rings."""
    necklace = Store.shipped().best(link).necklace
    rings = np.split(necklace.points, np.cumsum(necklace.rings)[:-1])
    ring = rings.pop(necklace.rings.index(spheres))
    return ring, np.concatenate([np.stack([each, np.roll(each, -1, axis=0)], axis=1) for each in rings])


def numberings(ring):
    """Yield those that put the waist at x₀x₄, and obey the mirror's rule."""
    for turn, step in product(range(len(ring)), (1, -1)):
        x = np.roll(ring[::step], turn, axis=0)
        diagonals = np.linalg.norm(x - np.roll(x, -4, axis=0), axis=1)
        if diagonals[0] < diagonals.min() + 1e-6 and np.linalg.norm(x[2] - x[-1]) >= np.linalg.norm(
            x[2] - x[5]
        ):
            yield x


def piercings(ring, face, bonds):
    """Yield each bond that meets the face, with the weights of S, Q and the line."""
    x = ring[list(face)]
    origin, sides = (
        (x[1], x[[0, 2]] - x[1]) if len(face) == 3 else ((x[1] + x[2]) / 2, (x[[0, 3]] - x[[2, 1]]) / 2)
    )
    for start, end in bonds:
        one, two, along = np.linalg.solve(np.column_stack([*sides, start - end]), start - origin)
        weights = (one / (one + two), along, one + two) if len(face) == 3 else (one, along, two)
        if min(weights) > 0 and max(weights) < 1:
            yield np.array([start, end]), weights


def meetings(ring, bonds, strands):
    """Yield each listed case that the ring meets, with its centres and its weights."""
    for x, case in product(numberings(ring), ring_cases(len(ring), strands)):
        faces = np.reshape(case.name, (strands, -1))
        for met in product(*(list(piercings(x, face, bonds)) for face in faces)):
            ends, weights = map(np.array, zip(*met, strict=True))
            if len(np.unique(ends.reshape(-1, 3), axis=0)) < 2 * strands:
                continue
            if any(weights[first // 2, 0] > weights[second // 2, 0] for first, second in case.orders):
                continue
            for strand, (start, end) in enumerate(ends.copy()):
                if (end - start) @ (ends[0, 1] - ends[0, 0]) < 0 if strand else weights[0, 1] > 0.5:
                    ends[strand], weights[strand, 1] = (end, start), 1 - weights[strand, 1]
            yield case, np.vstack([x, *ends]), np.append(weights[:, :2], weights[:, 2])


@pytest.mark.parametrize(
    ("threaded", "strands", "distance"),
    [
        (lambda: widest(TWO_THROUGH_7, 7), 2, "1.991"),
        (lambda: widest(THREE_THROUGH_8, 8), 3, "1.99"),
        (lambda: recorded("L6n1", 8), 2, "2"),
        (lambda: recorded("L6a3", 9), 3, "2"),
    ],
)
def test_a_threaded_ring_meets_a_listed_case_and_no_box_round_it_is_closed(threaded, strands, distance):
    ring, bonds = threaded()
    met, draws = list(meetings(ring, bonds, strands)), np.random.default_rng(0)
    assert met and float(distance) == known_distance(len(ring), strands)
    exact = fmpq(*Fraction(distance).as_integer_ratio())
    for whole, points, first_weights in met[:3]:
        assert all(
            low <= t <= high for t, (low, high) in zip(first_weights, Box.whole(whole).intervals, strict=True)
        )
        for case, weights in ((whole, first_weights), flattened(whole, points, first_weights, draws)):
            assert_facts_hold(
                case, box_round(weights, 2 ** draws.integers(0, 7, case.weights)), exact, points, weights
            )
    assert isinstance(Prover(exact).close(case, box_round(weights, np.full(case.weights, FINEST))), Open)


def test_a_ring_of_6_or_7_has_the_one_case_that_the_argument_uses():
    assert [case.name for spheres in (6, 7) for case in ring_cases(spheres, 2)] == [
        (0, 2, 4) * 2,
        (0, 2, 4, 6) * 2,
    ]


@given(st.lists(st.fractions(-9, 9, max_denominator=9), min_size=8, max_size=8))
def test_the_identity_that_keeps_other_rings_off_an_ear(numbers):
    a, b, (beta, gamma) = np.array(numbers[:3]), np.array(numbers[3:6]), numbers[6:]
    q = beta * a + gamma * b
    first, second = ((q - middle) @ (q - middle) + 4 - middle @ middle for middle in (a, b))
    assert (2 - beta - gamma) * (q @ q) + beta * first + gamma * second == 4 * (beta + gamma)


def as_ours(form, unit):
    return combined((fmpq(value, unit), {(max(i, j), min(i, j)): 1}) for i, j, value in form)


def assert_same_facts(case, spheres, distance):
    ((_, box), _), near = leaves(case, "2.."), Fraction(int(distance.p), int(distance.q)) ** 2 / 4
    (figure, their_box), _ = referee.leaves(referee.Figure(case.name, spheres, near), "2..")
    assert [((c - 1) / d, (c + 1) / d) for c, d in their_box] == box.intervals
    leaf, ours = referee.Leaf(figure, their_box), relax(case, box, distance).facts
    for name, fact in ours.items():
        [(factor, form)] = leaf.less({name: 1})
        assert combined([(-factor, as_ours(form, leaf.unit))]) == combined([(1, fact.form)]), name
    trivial = {
        "bond 0",
        *(f"gap {min(bond)} {max(bond)}" for bond in case.bonds),
        *(f"waist {i}" for i in range(4, 8) if spheres == 8),
    }
    assert {*figure.facts, *leaf.facts} - ours.keys() <= trivial


@pytest.mark.parametrize(("spheres", "strands"), list(product(range(3, 10), (2, 3))))
def test_the_two_checkers_derive_the_same_cases_and_facts(spheres, strands):
    cases = ring_cases(spheres, strands)
    assert [case.name for case in cases] == referee.ring_cases(spheres, strands)
    for case in cases[:2]:
        assert_same_facts(case, spheres, fmpq(19, 10))


@pytest.mark.parametrize("case", [knot_case(15, (3, 8, 11, 5, 13)), ring_case(5, [(0, 2, 4)])])
def test_they_derive_the_same_facts_above_the_distance_2(case):
    assert_same_facts(case, 15 if case.name else 5, fmpq(11, 5))


def test_what_the_argument_does_not_cover_is_refused():
    for spheres, strands in [(10, 2), (7, 4), (5, 0)]:
        with pytest.raises(ValueError, match="does not cover"):
            ring_cases(spheres, strands)
    [case] = ring_cases(6, 2)
    with pytest.raises(ValueError, match="does not cover"):
        relax(case, Box.whole(case), BOND + fmpq(1, 100))
