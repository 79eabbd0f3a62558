import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.geometry import neighbours, non_neighbours
from solvers.kernels.beads import RADIUS, as_beads
from solvers.kernels.compiling import entry_kernel
from solvers.kernels.moves import slide
from solvers.kernels.overlap import set_field
from solvers.kernels.relax import FORCE, focus_on, new_workspace, relax

REACH = 2.1
RINGS = st.lists(st.integers(3, 150), min_size=1, max_size=1) | st.lists(
    st.integers(3, 40), min_size=2, max_size=5
)


@entry_kernel
def relaxed(space, beads, steps):
    set_field(space.field, len(beads), REACH)
    return relax(space, beads, len(beads), np.inf, 0.0, 0.0, steps)


def plain_energy(beads, rings):
    energy = 0.0
    for pairs, limit, floor in [(neighbours(rings), 4, -np.inf), (non_neighbours(rings), REACH**2, 0)]:
        apart, (r, s) = beads[pairs[:, 0], :3] - beads[pairs[:, 1], :3], beads[pairs.T, RADIUS]
        overlap = np.maximum(limit - ((apart**2).sum(axis=1) - (r - s) ** 2) / (r * s), floor)
        energy += overlap @ overlap
    return energy


def random_link(rings, seed, free_radii):
    random = np.random.default_rng(seed)
    steps = [random.normal(0, 1.2, (size, 3)) for size in rings]
    points = np.vstack([(each - each.mean(axis=0)).cumsum(axis=0) for each in steps])
    beads = as_beads(points, rings, np.exp(random.normal(0, 0.3 * free_radii, len(points))))
    return beads, new_workspace(len(points) + seed % 20, rings=len(rings), free_radii=free_radii)


@given(RINGS.map(tuple), st.integers(0, 10**6), st.booleans())
def test_the_vectorised_energy_and_force_are_the_formulas(rings, seed, free_radii):
    beads, space = random_link(rings, seed, free_radii)
    count, blocks, energy = len(beads), -(-len(beads) // 8), relaxed(space, beads.copy(), 0)
    assert energy == pytest.approx(plain_energy(beads, rings), rel=1e-4)

    packed, logs = np.split(space.vectors[FORCE], [24 * blocks])
    forces = packed.reshape(blocks, 3, 8).transpose(0, 2, 1).reshape(-1, 3)[:count]
    forces = np.column_stack([forces, logs[:count] if free_radii else np.zeros(count)])
    step = np.zeros_like(beads)
    step[:, :4] = 1e-6 * forces * beads[:, [RADIUS]] / np.abs(forces).max()  # the variables go by the radius
    slope = (plain_energy(beads + step, rings) - plain_energy(beads - step, rings)) / 2e-6
    assert slope == pytest.approx(-4 * (forces**2).sum() / np.abs(forces).max(), rel=1e-3)


@given(RINGS.map(tuple), st.integers(0, 10**6), st.booleans())
def test_relaxing_descends_and_its_lists_miss_no_pair(rings, seed, free_radii):
    beads, space = random_link(rings, seed, free_radii)
    before, after = plain_energy(beads, rings), relaxed(space, beads, 60)
    assert after < 0.2 * before
    assert after == pytest.approx(plain_energy(beads, rings), rel=1e-2, abs=1e-5)


@entry_kernel
def relax_near(space, before, first, level, by, moved, after):
    count = len(before)
    slide(before, count, first, 4, level, 5, by, moved)
    slide(before, count, first, 4, level, 5, by, after)
    set_field(space.field, count, REACH)
    energy = focus_on(space, before, after, count)
    return relax(space, after, count, np.inf, 0.0, 0.0, 30) - energy


@given(st.integers(0, 399), st.integers(0, 60), st.sampled_from([1.0, -1.0, 0.5]), st.integers(1, 2))
def test_relaxing_near_a_move_tells_the_change_in_the_whole_energy(first, level, by, coils):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    radii = 16 + 2.4 * np.cos(45 * angles)
    coil = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), 2.4 * np.sin(45 * angles)])
    rings = (400,) * coils
    before = as_beads(np.vstack([np.add(coil, (0, 0, 6.5 * k)) for k in range(coils)]), rings)
    moved, after = np.zeros_like(before), np.zeros_like(before)
    change = relax_near(new_workspace(len(before), rings=coils), before, first, level, by, moved, after)
    assert change == pytest.approx(plain_energy(after, rings) - plain_energy(before, rings), abs=0.03)
    assert (after == moved).all(axis=1).mean() > 0.6
