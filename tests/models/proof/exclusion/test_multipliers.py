"""Each check of a box can say no."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from models.proof.exclusion.cases import ring_cases
from models.proof.exclusion.facts import BOND, Fact, relax
from models.proof.exclusion.forms import combined, dot, is_positive
from models.proof.exclusion.multipliers import Cut, Multipliers, closes
from models.proof.exclusion.trees import Box
from solvers.exclusion.bounds import bound

[RING] = ring_cases(5)
BOX = Box.whole(RING).halves(2)[1]  # it holds a threaded ring whose least distance is 1.9734
TRUE, FALSE = relax(RING, BOX, BOND), relax(RING, BOX, fmpq(197, 100))
EVERY_SYMBOL = {(i, i): 1 for i in range(RING.symbols)}


@pytest.fixture(scope="module")
def found():
    return bound(TRUE, range(TRUE.case.weights))


def test_multipliers_close_their_own_box_and_no_false_claim(found):
    assert closes(TRUE, found) and len(found.cuts) == RING.weights
    assert not closes(FALSE, found)
    assert not closes(relax(RING, Box.whole(RING).halves(0)[0], BOND), found)


def test_a_semidefinite_sum_closes_nothing():
    assert not closes(FALSE, Multipliers({}))


def test_a_negative_multiplier_is_refused_unless_its_fact_is_an_equation(found):
    assert min(found.facts.values()) < 0  # those of the bonds
    for is_zero in (False, True):
        knowing = replace(FALSE, own={"lengths": Fact(EVERY_SYMBOL, is_zero=is_zero)})
        assert closes(knowing, Multipliers({"lengths": -1})) == is_zero


def test_a_cut_must_hold():
    assert not closes(FALSE, Multipliers({}, (Cut(0, {}, combined([(-1, EVERY_SYMBOL)]), {}, {}),)))


@pytest.mark.parametrize("side", ["plus", "minus"])
def test_a_cut_must_hold_for_each_sign(found, side):
    first, *rest = found.cuts
    for change in ({"gap 0 2": 2**60}, {"gap 0 2": -1}):
        spoiled = replace(first, **{side: getattr(first, side) | change})
        assert not closes(TRUE, replace(found, cuts=(spoiled, *rest)))


def test_a_cut_counts_only_for_its_own_weight(found):
    first, *rest = found.cuts
    assert not closes(TRUE, replace(found, cuts=(replace(first, weight=1), *rest)))


@pytest.mark.parametrize("distance", [fmpq(179, 100), fmpq(241, 100)])
def test_a_distance_that_the_argument_does_not_cover_is_refused(distance):
    with pytest.raises(ValueError, match="does not cover"):
        relax(RING, BOX, distance)


@given(st.lists(st.integers(-3, 3), min_size=16, max_size=16), st.integers(-2, 2))
def test_definiteness_agrees_with_the_eigenvalues(entries, shift):
    rows = np.reshape(entries, (4, 4))
    squares = [(1, dot(vector, vector)) for vector in (dict(enumerate(row)) for row in rows.tolist())]
    form = combined([*squares, (shift, {(i, i): 1 for i in range(4)})])
    assert is_positive(form, range(4)) == (np.linalg.eigvalsh(rows.T @ rows).min() + shift > 1e-9)


def test_definiteness_is_exact_and_is_not_faked_by_exchanging_rows():
    tiny, difference = fmpq(1, 10**40), dot({0: 1, 1: -1}, {0: 1, 1: -1})
    signs = [is_positive(combined([(1, difference), (each, {(0, 0): 1})])) for each in (tiny, 0, -tiny)]
    assert signs == [True, False, False]
    assert not is_positive({(1, 0): 1})
    assert is_positive({(0, 0): 1}) and not is_positive({(0, 0): 1}, range(2))
