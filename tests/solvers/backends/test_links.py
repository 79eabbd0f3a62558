"""Every backend takes several rings."""

import numpy as np
import pytest

from models.geometry import edge_lengths
from models.necklace import Necklace
from models.programs.program import ShortBond, local_program
from models.restraints import Restraints
from solvers.backends import BACKEND_NAMES, get_backend, maximise_clearance
from solvers.backends.choice import MissingBackendError
from solvers.backends.clearance import FINE, exact_step


def hopf(first, second):
    """Return two linked regular polygons, slightly shaken."""
    a, b = (np.exp(2j * np.pi * np.arange(n) / n) / np.sin(np.pi / n) for n in (first, second))
    points = np.vstack(
        [np.column_stack([a.real, a.imag, 0 * a.real]), np.column_stack([2 - b.real, 0 * b.real, b.imag])]
    )
    return Necklace(points + np.random.default_rng(0).normal(0, 0.02, points.shape), (first, second))


@pytest.mark.parametrize("name", BACKEND_NAMES[1:])
def test_a_link_opens_and_keeps_its_rings(name):
    try:
        backend = get_backend(name)
    except MissingBackendError:
        pytest.skip(f"{name} is not installed")
    optimum = maximise_clearance(hopf(6, 7), backend)
    assert optimum.converged and optimum.necklace.clearance > 0.05 and optimum.necklace.bond_error < 1e-12
    assert {frame.rings for frame in optimum.frames} == {(6, 7)}


def test_a_link_keeps_to_a_height():
    case = Restraints.of(height=6.0)
    necklace = maximise_clearance(hopf(6, 7), get_backend(), case).necklace
    assert necklace.rings == (6, 7) and necklace.is_valid and case.has_room_for(necklace)


def test_a_short_bond_closes_its_own_ring():
    program = local_program(hopf(6, 7), 0.3, 9, ShortBond(5, 1.8))
    assert program.pairs[program.weights < 1].tolist() == [[0, 4], [1, 5]]
    lengths = edge_lengths(get_backend().solve(program, FINE).points, (6, 7))
    np.testing.assert_allclose(lengths, program.bond_lengths)


def test_a_step_that_unlinks_the_rings_is_refused():
    start = hopf(6, 7)
    shift = np.repeat([[0, 0, 0], [1.0, 0, 0]], (6, 7), axis=0)
    assert exact_step(start, start.points + 0.3 * shift).rings == (6, 7)
    assert exact_step(start, start.points + 9 * shift) is None
