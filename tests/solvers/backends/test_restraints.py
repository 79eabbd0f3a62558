"""Every backend keeps to the conditions, and leaves pinned spheres where they are."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import identify
from models.conditions.built_in import LeastAngle
from models.conditions.condition import MARGIN, Objective
from models.necklace import Necklace
from models.programs.program import local_program
from models.restraints import Restraints
from models.sites import on_sites
from models.storage import shipped
from models.verification import verify
from solvers import Store
from solvers.backends import BACKEND_NAMES, get_backend, maximise_clearance
from solvers.backends.choice import MissingBackendError
from solvers.backends.clearance import CONDITION_MISSED, FINE, NO_ROOM, exact_step
from solvers.lattice.snapping import own_sites

TREFOIL = Store.shipped().best("3_1").necklace
TREFOIL = TREFOIL.moved_to(TREFOIL.points - TREFOIL.points.mean(axis=0))
GYRATION = Objective.of(lambda x: (x**2).sum(), 15)


@pytest.fixture(params=BACKEND_NAMES[1:])
def backend(request):
    try:
        return get_backend(request.param)
    except MissingBackendError:
        pytest.skip(f"{request.param} is not installed")


def test_the_walls_hold(backend):
    points = np.loadtxt(shipped("instances") / "published/5_2.csv", delimiter=",")
    points[:, 2] -= (points[:, 2].min() + points[:, 2].max()) / 2
    case = Restraints.of(height=round(np.ptp(points[:, 2]) + 1.7, 4))
    answer = backend.solve(local_program(points, 0.3, 0.6, restraints=case), FINE).points
    assert np.abs(answer[:, 2]).max() == pytest.approx(case.containers[0].radius, abs=1e-7)
    optimum = maximise_clearance(points, backend, case).necklace
    assert optimum.clearance > 0.005 and verify(optimum, "5_2", case.sizes["height"]).proved


def test_the_pins_hold_and_the_free_pairs_open(backend):
    start = Necklace(
        own_sites(np.loadtxt(shipped("instances") / "published/8_1_part_lattice.csv", delimiter=","))
    )
    pins, pinned = Restraints(keep_on_lattice=True), on_sites(start.points)
    answer = backend.solve(local_program(start.points, 0.3, 0.6, restraints=pins), FINE).points
    assert np.abs(answer - start.points)[pinned].max() < 1e-8
    optimum = maximise_clearance(start, backend, pins).necklace
    assert np.array_equal(optimum.points[pinned], start.points[pinned])
    assert pins.clearance(optimum) == pytest.approx(2.29837e-4, abs=1e-8)
    assert verify(optimum, "8_1").proved


def test_every_condition_holds_at_once_with_other_bonds(backend):
    asked = Restraints.of(bond_ratio=1.2, least_angle=100, tube=6.4, conditions=[lambda a: a[2] - 0.5])
    turns = np.arange(6) * np.pi / 3
    start = 2.4 * np.column_stack([np.cos(turns), np.sin(turns), 0.1 * np.cos(3 * turns)])
    optimum = maximise_clearance(start, backend, asked)
    assert asked.admits(optimum.necklace) and not asked.has_room_for(optimum.frames[0])
    assert min(each.values(optimum.necklace).min() for each in asked.conditions) >= MARGIN / 2


def test_a_condition_that_nothing_meets_is_missed_by_less_and_said_to_be():
    cavity = Restraints.of(cavity=4)
    optimum = maximise_clearance(TREFOIL, get_backend(), cavity)
    assert (optimum.converged, optimum.status) == (False, CONDITION_MISSED)
    assert 0 < cavity.shortfall(optimum.necklace) < cavity.shortfall(TREFOIL) - 1
    assert identify(optimum.necklace).name == identify(TREFOIL).name


@pytest.mark.parametrize("shake", [0.1, 0.25])
@pytest.mark.parametrize("cost", [Restraints.of(minimise="cavity"), Restraints(objective=GYRATION)])
def test_a_cost_is_lowered_until_the_spheres_touch_even_from_an_overlap(cost, shake):
    start = TREFOIL.points + np.random.default_rng(0).normal(0, shake, (15, 3))
    optimum = maximise_clearance(start, get_backend(), cost)
    assert optimum.converged and MARGIN / 2 < optimum.necklace.clearance < 2 * MARGIN
    assert cost.cost(optimum.necklace) < cost.cost(TREFOIL) - 0.1 and verify(optimum.necklace).proved


def test_no_cost_is_claimed_where_the_spheres_have_no_room():
    optimum = maximise_clearance(
        TREFOIL.points * 0.8, get_backend(), Restraints.of(bond_ratio=0.8, minimise="tube")
    )
    assert (optimum.converged, optimum.status) == (False, NO_ROOM)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.sampled_from([12, 130]), st.floats(0.7, 1.4), st.floats(-1e-3, 1e-2))
def test_an_exact_step_keeps_conditions_and_mends_a_slight_miss(seed, count, ratio, miss):
    turns = 2 * np.pi * np.arange(count) / count
    ring = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns]) * ratio / np.sin(np.pi / count)
    start = Necklace(ring + np.random.default_rng(seed).normal(0, 0.1, ring.shape), bond_ratio=ratio)
    start = exact_step(start, start)
    end = start.moved_to(start.points + np.random.default_rng(seed + 1).normal(0, 0.01, ring.shape))
    height, angle = 2 * np.abs(end.points[:, 2]).max() + 2, LeastAngle(90).measured(end)
    asked = Restraints.of(bond_ratio=ratio, height=height - miss, least_angle=angle + miss)
    exact = exact_step(start, end, asked)
    assert exact.bond_error < 1e-12 and np.abs(exact.points - end.points).max() < 0.25
    assert min(each.values(exact).min() for each in asked.conditions) >= MARGIN / 2


def test_the_unit_of_a_users_formula_does_not_matter():
    def ended(unit):
        wall = Restraints.of(conditions=[lambda a: unit * (1.7**2 - a[2] ** 2)])
        return maximise_clearance(TREFOIL, get_backend(), wall)

    small, large = ended(1), ended(1e9)
    assert large.converged and large.necklace.clearance == pytest.approx(small.necklace.clearance, abs=1e-6)


def test_a_triangle_has_no_pairs_but_is_turned_to_fit():
    flat = Restraints.of(height=2.1)
    assert flat.admits(maximise_clearance(np.eye(3) * 2**0.5, get_backend(), flat).necklace)


def test_a_height_of_two_has_no_margin_and_is_met_exactly():
    turns, flat = np.arange(6) * np.pi / 3, Restraints.of(height=2)
    start = np.column_stack([2.1 * np.cos(turns), 1.7 * np.sin(turns), 0.5 * np.cos(3 * turns)])
    optimum = maximise_clearance(start, get_backend(), flat)
    assert optimum.converged and not optimum.necklace.points[:, 2].any()
    assert optimum.necklace.least_distance == pytest.approx(12**0.5)
