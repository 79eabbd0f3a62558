"""Every backend frees the radii of a start that has them."""

from itertools import pairwise

import numpy as np
import pytest

from models.errors import InputError
from models.necklace import Necklace
from models.programs.program import local_program
from models.proof.deformation import deforms
from models.restraints import Restraints
from models.storage import shipped
from solvers.backends import BACKEND_NAMES, get_backend, maximise_clearance
from solvers.backends.choice import MissingBackendError
from solvers.backends.clearance import FINE, exact_step

PEARLS = np.loadtxt(shipped("instances") / "published/5_2.csv", delimiter=",")
START = Necklace(PEARLS, radii=np.ones(22))


def cross_polytope():
    """Return the Hopf link of eight balls on the axes of four dimensions, where t is exactly 1."""
    axes = np.array([[1, 1, 1, 1], [1, -1, -1, 1], [-1, 1, -1, 1], [-1, -1, 1, 1]]) / 2
    corners = np.vstack([axes[:2], -axes[:2], axes[2:], -axes[2:]])
    curvatures = 1 - 2**0.5 * corners[:, 3]  # by stereographic projection from the middle of a face
    return Necklace(2**0.5 * corners[:, :3] / curvatures[:, None], (4, 4), 1 / curvatures)


@pytest.fixture(scope="module")
def optimum():
    return maximise_clearance(START, get_backend())


def test_free_radii_give_more_room_by_steps_that_keep_the_knot(optimum):
    assert optimum.converged and optimum.necklace.inversive_distance > 1.5
    assert all(frame.bond_error < 1e-13 for frame in optimum.frames)
    assert all(deforms(*step) for step in pairwise([START, *optimum.frames]))


@pytest.mark.parametrize("name", BACKEND_NAMES[1:])
def test_every_backend_finds_the_optimum_of_a_shaken_link(name, capfd):
    try:
        backend = get_backend(name)
    except MissingBackendError:
        pytest.skip(f"{name} is not installed")
    balls, random = cross_polytope(), np.random.default_rng(0)
    shaken = balls.points + random.normal(0, 0.05, (8, 3)) * balls.radii[:, None]
    found = maximise_clearance(Necklace(shaken, (4, 4), balls.radii * random.uniform(0.9, 1.1, 8)), backend)
    assert found.converged and found.necklace.rings == (4, 4) and capfd.readouterr() == ("", "")
    assert found.necklace.inversive_distance == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_scale_does_not_matter(optimum, scale):
    balls = optimum.necklace
    shaken = balls.points + np.random.default_rng(0).normal(0, 0.02, (22, 3)) * balls.radii[:, None]
    found = maximise_clearance(Necklace(shaken * scale, radii=balls.radii * scale), get_backend()).necklace
    assert found.inversive_distance == pytest.approx(balls.inversive_distance, abs=1e-9)
    np.testing.assert_allclose(found.radii / scale, balls.radii, rtol=0.9)


def test_a_solution_carries_radii_inside_the_box():
    program = local_program(START, 0.1, 0.6)
    solution = get_backend().solve(program, FINE)
    assert np.abs(np.log(solution.radii)).max() == pytest.approx(0.1) and program.reaches_box(
        solution.variables
    )
    assert Necklace(solution.points, radii=solution.radii).bond_error < 1e-9
    assert get_backend().solve(local_program(PEARLS, 0.1, 0.6), FINE).radii is None


def test_a_step_keeps_the_radii_and_the_knot():
    assert np.array_equal(exact_step(START, PEARLS + 0.1).radii, START.radii)
    assert exact_step(START, START.mirror()) is None


def test_balls_cannot_be_restrained():
    with pytest.raises(InputError, match="only equal spheres"):
        maximise_clearance(START, get_backend(), Restraints.of(height=20.0))
