import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import Condition, Necklace, cross, dot, sqrt
from models.conditions.built_in import Container, LeastAngle
from models.restraints import Restraints
from solvers.kernels.beads import as_beads
from solvers.kernels.compiling import entry_kernel
from solvers.kernels.packing import pack
from solvers.kernels.penalties import OFFSET, WEIGHT, add_penalties, note_windows
from solvers.search.pressure import Pressure

CONDITIONS = [
    LeastAngle(130),
    *(Container(name, 5) for name in ("cavity", "tube", "height")),
    Condition(lambda a, b, c, d: dot(cross(b - a, c - b), d - c) / sqrt(1 + dot(a - d, a - d))),
    Condition(lambda a, b: np.exp(a[0] / 9) * np.sin(b[1]) - np.log(2 + np.cos(a[2])) * a[0] * a[0]),
]


@entry_kernel
def felt(penalties, beads, present, x, force):
    pack(beads, len(beads), x)
    note_windows(penalties, beads, len(beads))
    return add_penalties(penalties, present, x, len(beads), force)


def energy_and_force(pressure, necklace):
    count, ratio = necklace.spheres, necklace.bond_ratio
    present, (x, force) = (np.arange(48) < count).astype(np.float32), np.zeros((2, 144), np.float32)
    energy = felt(
        pressure.penalties(45), as_beads(necklace.points / ratio, necklace.rings), present, x, force
    )
    return energy, force.reshape(-1, 3, 8).transpose(0, 2, 1).reshape(-1, 3)[:count]


def from_the_tape(pressure, necklace):
    [condition], penalties = pressure.conditions, pressure.penalties(8)
    [row] = [*penalties.walls, *penalties.bends, *penalties.scales]
    values = condition.values(necklace) - (condition.radius**2 if isinstance(condition, Container) else 0)
    values /= (
        1 if len(penalties.scales) else necklace.bond_ratio**2
    )  # the built-in ones are in the kernel's unit
    return (np.maximum(float(row[OFFSET]) - float(row[WEIGHT]) * values, 0) ** 2).sum()


def random_link(rings, seed, ratio):
    return Necklace(np.random.default_rng(seed).normal(0, 2, (sum(rings), 3)), rings, bond_ratio=ratio)


RINGS, RATIOS = st.lists(st.integers(4, 15), min_size=1, max_size=3), st.sampled_from([0.7, 1.0, 1.3])


@given(st.sampled_from(CONDITIONS), RINGS, st.integers(0, 10**6), RATIOS)
def test_the_hopping_feels_each_conditions_tape_and_its_gradient(condition, rings, seed, ratio):
    necklace = random_link(rings, seed, ratio)
    pressure = Pressure.of(Restraints((condition,), ratio), necklace)
    energy, force = energy_and_force(pressure, necklace)
    assert energy == pytest.approx(from_the_tape(pressure, necklace), rel=1e-3, abs=1e-6)
    step = 1e-6 * np.random.default_rng(seed).normal(size=force.shape)
    ahead, behind = (
        from_the_tape(pressure, necklace.moved_to(necklace.points + s * ratio)) for s in (step, -step)
    )
    size = 4 * np.abs(force * step).sum()
    assert (ahead - behind) / 2 == pytest.approx(-4 * (force * step).sum(), abs=1e-3 * size + 1e-12)


def test_the_penalties_of_several_conditions_add_up():
    necklace = random_link((9, 12), 0, 1.0)
    whole, *parts = (
        energy_and_force(Pressure.of(Restraints(tuple(some)), necklace), necklace)
        for some in [CONDITIONS, *zip(CONDITIONS)]
    )
    assert whole[0] == pytest.approx(sum(energy for energy, _ in parts), rel=1e-5)
    assert whole[1] == pytest.approx(sum(force for _, force in parts), rel=1e-3, abs=1e-3)


def test_a_polygon_where_a_condition_has_no_value_is_never_taken():
    necklace = random_link((9,), 0, 1.0)
    pressure = Pressure.of(Restraints((Condition(lambda x: sqrt(x[0])),)), necklace)
    assert energy_and_force(pressure, necklace)[0] == np.inf
