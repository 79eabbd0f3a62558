from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.knots import identify, parse_knot
from models.necklace import Necklace
from solvers.backends import get_backend, maximise_clearance
from solvers.runtime.budget import Budget
from solvers.search.hopping import search
from solvers.search.interface import Task
from solvers.search.trial import Trial
from solvers.seeds import make_seeds


@cache
def seeds_of(name):
    return make_seeds(parse_knot(name), ["lattice"], Budget(0.03)).necklaces


def candidates(name, spheres=None, effort=0.02, **more):
    task = Task(seeds_of(name), spheres, 6, get_backend(), Budget(effort), **more)
    return [candidate.necklace for candidate in search(task)]


@given(st.sampled_from(["8_20", "m9_46", "10_140"]), st.integers(-8, 3), st.integers(0, 10**6))
def test_a_trial_keeps_the_knot_even_when_hot_and_crushed(name, change, key):
    seed = seeds_of(name)[key % len(seeds_of(name))]
    found = Trial(seed.points, seed.spheres + change, (key,), patience=20, temperature=1.0).run()
    assert identify(found.points).name == name


def test_a_fit_is_a_necklace_and_the_foreseen_distance_is_ipopts():
    seed = seeds_of("6_3")[0]
    for key in range(4):
        found = Trial(seed.points, 26, (key,), patience=40).run()
        assert found.fits
        assert Necklace(found.points).bond_error < 1e-4 < Necklace(found.points).clearance
        jammed = Trial(seed.points, 24, (key,), patience=40).run()
        optimum = maximise_clearance(jammed.points, get_backend()).necklace
        assert not jammed.fits
        assert jammed.distance == pytest.approx(optimum.least_distance, abs=2e-3)


@pytest.mark.parametrize(("name", "fewest"), [("4_1", 19), ("6_3", 25), ("8_20", 28), ("11n_34", 41)])
def test_it_gets_below_the_lattice_with_the_same_knot(name, fewest):
    best = min((n for n in candidates(name) if n.is_valid), key=lambda n: (n.spheres, -n.clearance))
    assert best.spheres <= fewest
    assert identify(best).name == name


def test_the_candidates_are_the_same_for_any_number_of_workers_but_not_for_another_seed():
    alone = candidates("7_4")
    assert candidates("7_4", workers=2) == alone
    assert candidates("7_4", workers=5) == alone
    assert candidates("7_4", random_seed=1) != alone


def test_a_count_out_of_reach_yields_only_misses_there():
    misses = [n for n in candidates("3_1", 14) if n.spheres == 14]
    assert not any(miss.is_valid for miss in misses)
    assert misses[-1].least_distance == pytest.approx(1.98579138665, abs=1e-10)


def test_a_count_above_the_seeds_is_reached_by_growing():
    grown = [n for n in candidates("3_1", 22) if n.spheres == 22]
    assert grown[-1].is_valid
    assert grown[-1].clearance > 0.3


def test_widening_only_ever_gains_clearance():
    found = [necklace for necklace in candidates("3_1", 15) if necklace.spheres == 15]
    assert np.all(np.diff([necklace.clearance for necklace in found]) > 0)
    assert found[-1].clearance == pytest.approx(0.134500, abs=1e-6)


def test_a_crushed_polygon_promises_nothing_for_another_knot():
    """The trefoil's best 14 spheres are 1.9858 apart, so a greater distance would be the unknot's."""
    seed, choices = seeds_of("3_1")[0].points, np.random.default_rng(0)
    crushed = (
        np.delete(seed, vertex, axis=0) * (1, 1, 0.02) @ choices.normal(0, 0.1, (3, 3))
        for vertex in range(15)
    )
    knotted = [points for points in crushed if identify(points).name != "0_1"]
    distances = [Trial(points, 14, (0,), patience=0).run().distance for points in knotted]
    assert 0.0 in distances and max(distances) < 1.99
