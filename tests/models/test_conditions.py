import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from models import Condition, InputError, Instance, Necklace, cross, dot, sqrt, verify
from models.conditions.built_in import Container, LeastAngle
from models.conditions.condition import windows

SEEDS = st.integers(0, 10**6)
FORMULAS = [
    lambda a, b, c, d: sum((a[k] - d[k]) ** 2 for k in range(3)) - 3.2**2,
    lambda a, b, c, d: dot(cross(b - a, c - b), d - c) / sqrt(dot(d - c, d - c)),
    lambda a, b, c, d: np.linalg.norm(a - c) - (b @ d) ** 3 + np.cross(a, b)[1],
    lambda a, b, c, d: np.exp(-a[0]) + np.log(1 + b[1] ** 2) * np.sin(c[2]) - np.cos(d[0]),
    lambda a, b, c, d: (
        2 ** a[0] + (1 + b[0] ** 2) ** 1.5 + (2 + c[0] ** 2) ** -0.3 + 1 / d[1] ** 2 + a[1] ** 0
    ),
]


@given(st.sampled_from(FORMULAS), SEEDS)
def test_a_tape_gives_what_its_function_does_at_each_window_of_each_ring(function, seed):
    rings = list(np.random.default_rng(seed).normal(size=(2, 5, 3)))
    direct = [function(*np.roll(ring, -k, axis=0)[:4]) for ring in rings for k in range(5)]
    condition = pickle.loads(pickle.dumps(Condition(function)))
    assert condition.values(Necklace(rings)) == pytest.approx(direct, rel=1e-9, abs=1e-12)


def test_a_window_wraps_round_its_own_ring():
    assert windows((3, 4), 3)[[2, 6]].tolist() == [[2, 0, 1], [6, 3, 4]]


def forgiving(x):
    try:
        return 1 - math.sqrt(dot(x, x))
    except Exception:
        return 100 - x[0]


def test_a_coordinate_of_another_call_is_refused():
    kept = []
    Condition(lambda x: kept.append(x[0]) or x[0])
    with pytest.raises(InputError, match="another call"):
        Condition(lambda x: x[1] + kept[0])


def test_a_small_function_is_not_excused_by_the_tolerance(shapes):
    assert not verify(shapes.ring(9), conditions=[lambda x: 1e-12 * (1 - dot(x, x))]).valid


def fails(x):
    raise KeyError("gone")


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda x: x[0] if x[1] > 0 else -x[0], "branches on a coordinate"),
        (lambda x: x[0] if x[1] else 1, "branches on a coordinate"),
        (lambda x: max(x), "branches on a coordinate"),
        (lambda x: x[0] >= 1, "return a - b"),
        (lambda x: math.sqrt(x[0]), "models.sqrt"),
        (lambda x: x.astype(float)[0], "plain number"),
        (lambda x: abs(x[0]), "absolute value"),
        (fails, "the condition fails raised KeyError: 'gone'"),
        (lambda x: math.nan, "not a finite number"),
        (lambda x: x[0] * math.inf, "not a finite number"),
        (lambda x: x[0] / 0, "divides by zero"),
        (forgiving, "plain number"),
        (lambda x: 1 - x[0] if np.isscalar(x[0]) else 100 - x[0], "other values for plain numbers"),
        (lambda x: np.arccos(x[0]), "it has .* sqrt, exp"),
        (lambda x: x, "one number"),
        (lambda x: None, "one number"),
        (lambda x: 1, "does not depend"),
        (lambda *x: x[0][0], "one named argument for each centre"),
        ("x > 0", "function of centres"),
    ],
)
def test_what_is_not_plain_arithmetic_gets_one_message(function, cause):
    with pytest.raises(InputError, match=cause):
        Condition(function)


def test_a_function_with_no_value_at_the_centres_is_refused(shapes):
    with pytest.raises(InputError, match="no finite number at sphere"):
        verify(shapes.ring(7), conditions=[Condition(lambda x: sqrt(x[0]))])


def test_a_label_is_stable_and_tells_two_conditions_of_one_name_apart():
    one, same, other = (Condition(lambda x, level=level: x[2] - level, "floor") for level in (1, 1.0, 2))
    assert one == same and one.label == same.label != other.label and one.label.startswith("floor-")


@given(st.sampled_from(["cavity", "tube", "height"]), SEEDS, st.booleans())
def test_a_container_is_put_where_it_fits_best(name, seed, on_a_grid):
    points = np.random.default_rng(seed).normal(size=(12, 3)) * 2
    points, container = (np.round(points) if on_a_grid else points) + 50, Container(name, 9)
    across = points[:, container.axes]
    solved = minimize(
        lambda x: x[-1],
        [*across.mean(axis=0), 100],
        constraints={"type": "ineq", "fun": lambda x: x[-1] - ((across - x[:-1]) ** 2).sum(axis=1)},
        tol=1e-10,
    )
    radius = np.linalg.norm(across - solved.x[:-1], axis=1).max()  # SLSQP may stop short of its constraints
    assert container.measured(Necklace(points)) == pytest.approx(2 * radius + 2, abs=1e-5)


@pytest.mark.parametrize(("angle", "spheres"), [(10, 3), (90, 4), (120, 6), (120.1, 7), (179, 360)])
def test_a_ring_needs_enough_spheres_to_turn(angle, spheres):
    assert LeastAngle(angle).least_ring == spheres == Instance("0_1", least_angle=angle).lower_bound


def test_each_ring_of_a_link_must_turn():
    assert Instance("Hopf", least_angle=150).lower_bound == 24


def test_the_plain_bound_holds_only_for_bonds_that_are_no_longer():
    assert Instance("3_1", bond_ratio=0.97, tube=9).lower_bound >= 15
    assert Instance("3_1", bond_ratio=1.4).lower_bound == 6
    assert Instance("3_1", 8, bond_ratio=1.4).notices == ()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"cavity": 9, "free_radii": True}, "free radii cannot be combined with the cavity"),
        ({"bond_ratio": 0.9, "free_radii": True}, "free radii cannot be combined with the bond ratio"),
        ({"conditions": [lambda x: x[0]], "free_radii": True}, "free radii cannot be combined"),
        ({"least_angle": 90, "spheres": 15, "keep_on_lattice": True}, "cannot be combined with the least"),
        ({"minimise": "tube"}, "needs a count"),
        ({"minimise": "tube", "spheres": 15, "tube": 9}, "not both"),
        ({"minimise": "box", "spheres": 15}, "one of cavity, tube, height"),
        ({"tube": 1.9}, "no sphere fits"),
        ({"least_angle": 170, "spheres": 20}, "turns through 360 degrees"),
        *(({"bond_ratio": bad}, "from 0.7 to 1.4") for bad in (0.69, 1.41, math.nan, "long", True)),
        *(({"least_angle": bad}, "between 0 and 180") for bad in (0, 180, math.nan, "wide")),
        ({"least_angle": 179.99}, "the limit is 1000"),
        ({"conditions": np.array([1, 2])}, "function of centres"),
        ({"minimise": np.array([1, 2])}, "one of cavity"),
        ({"conditions": "stiff"}, "list of Condition"),
    ],
)
def test_what_makes_no_sense_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        Instance("3_1", **settings)
