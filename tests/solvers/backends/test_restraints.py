"""Every backend keeps to a height, and leaves pinned spheres where they are."""

import numpy as np
import pytest

from models.necklace import Necklace
from models.programs.program import local_program
from models.restraints import Restraints
from models.sites import on_sites
from models.storage import shipped
from models.verification import verify
from solvers.backends import BACKEND_NAMES, get_backend, maximise_clearance
from solvers.backends.choice import MissingBackendError
from solvers.backends.clearance import FINE
from solvers.lattice.snapping import own_sites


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
