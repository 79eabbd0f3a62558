import casadi
import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.sparse import coo_array

from models.conditions.condition import Condition, Objective
from models.conditions.tape import cross, dot, sqrt
from models.errors import InputError
from models.necklace import Necklace
from models.programs.casadi_model import casadi_model
from models.programs.cyipopt_model import cyipopt_model
from models.programs.gauge import held_variables, moebius_motions
from models.programs.program import ShortBond, local_program, whole_program
from models.programs.pyomo_model import nl_text, pyomo_model
from models.programs.sol_file import parse_sol
from models.restraints import FREE, Restraints

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.normal(0, 2, (9, 3))
BALLS = Necklace(POINTS, (4, 5), np.exp(RANDOM.normal(0, 0.3, 9)))
LINK = Necklace(POINTS, (4, 5), bond_ratio=1.2)
ROUND_THE_RING = Condition(
    lambda a, b, c, d, e, f: np.sin(dot(a, cross(e, f - c)) / 9) * sqrt(dot(b, d) ** 2 + 1)
)
STARTS = {
    "knot": (POINTS, FREE),
    "balls": (BALLS, FREE),
    "link": (LINK, Restraints.of(least_angle=100, tube=6, conditions=[ROUND_THE_RING], minimise="height")),
    "objective": (POINTS, Restraints(objective=Objective.of(lambda x: (x[0] * x[1:] ** 2).sum() / 99, 9))),
}


@pytest.fixture(params=STARTS)
def program(request):
    start, restraints = STARTS[request.param]
    return local_program(start, 0.3, 2.0, ShortBond(8, 0.5), restraints=restraints)


@pytest.fixture
def callbacks(program):
    return cyipopt_model(program)


@pytest.fixture
def at(program):
    return program.start_variables() + np.random.default_rng(1).normal(0, 0.1, program.variable_count)


def differences(function, at, step=1e-6):
    return np.column_stack(
        [(function(at + e) - function(at - e)) / (2 * step) for e in step * np.eye(len(at))]
    )


def jacobian(callbacks, at):
    return coo_array((callbacks.jacobian(at), callbacks.jacobianstructure())).toarray()


def test_the_jacobian_and_gradient_match_finite_differences(callbacks, at):
    np.testing.assert_allclose(jacobian(callbacks, at), differences(callbacks.constraints, at), atol=1e-7)
    np.testing.assert_allclose(callbacks.gradient(at), differences(callbacks.objective, at)[0], atol=1e-7)


def test_the_hessian_matches_finite_differences(program, callbacks, at):
    multipliers = np.random.default_rng(2).normal(size=program.constraint_count)
    entries = callbacks.hessian(at, multipliers, 1.0), callbacks.hessianstructure()
    expected = np.tril(differences(lambda near: multipliers @ jacobian(callbacks, near), at))
    np.testing.assert_allclose(coo_array(entries, shape=expected.shape).toarray(), expected, atol=1e-7)


def stated_in_casadi(program, _):
    return casadi_model(program)


def read_from_nl(program, folder):
    (folder / "p.nl").write_text(nl_text(program))
    read = casadi.NlpBuilder()
    read.import_nl(str(folder / "p.nl"))
    np.testing.assert_allclose(read.x_init, program.start_variables())
    np.testing.assert_allclose([read.x_lb, read.x_ub], program.variable_bounds())
    moved = program.constraint_bounds()[0] - read.g_lb  # the file has constant terms in the bounds
    np.testing.assert_allclose(read.g_ub + moved, program.constraint_bounds()[1])
    return {"x": casadi.vertcat(*read.x), "f": read.f, "g": casadi.vertcat(*read.g) + moved}


@pytest.mark.parametrize("state", [stated_in_casadi, read_from_nl])
def test_every_statement_has_the_same_values_and_derivatives(state, program, callbacks, at, tmp_path):
    model = state(program, tmp_path)
    outputs = [model["f"], model["g"], casadi.jacobian(model["g"], model["x"])]
    objective, constraints, slopes = casadi.Function("f", [model["x"]], outputs)(at)
    assert float(objective) == pytest.approx(-at[-1])
    np.testing.assert_allclose(constraints.full().ravel(), callbacks.constraints(at), atol=1e-12)
    np.testing.assert_allclose(slopes.full(), differences(callbacks.constraints, at), atol=1e-7)


def test_the_constraints_on_balls_are_their_squared_spacings():
    whole = whole_program(BALLS)
    values = cyipopt_model(whole).constraints(np.append(whole.start_variables()[:-1], 0))
    np.testing.assert_allclose(values.clip(0), BALLS.spacings(np.vstack([whole.bonds, whole.pairs])) ** 2)


def test_the_held_variables_stop_the_ten_motions_that_change_no_spacing():
    whole, motions = whole_program(BALLS), moebius_motions(POINTS, BALLS.radii)
    slopes = jacobian(cyipopt_model(whole), whole.start_variables())[:, :-1]
    np.testing.assert_allclose(slopes @ motions.T, 0, atol=1e-10)
    held = held_variables(POINTS, BALLS.radii)
    assert np.linalg.matrix_rank(motions[:, held]) == 10
    assert np.flatnonzero(np.equal(*whole.variable_bounds())).tolist() == sorted(held)


def test_only_windows_that_are_near_are_listed_and_each_keeps_its_multiplier():
    cavity = Restraints.of(cavity=10)
    whole, out = whole_program(POINTS, cavity), np.linalg.norm(POINTS, axis=1)
    multipliers = np.zeros(whole.constraint_count)
    multipliers[9 + 27 + out.argmin()] = -1
    assert set(np.flatnonzero(out > 3.6)) <= set(local_program(POINTS, 0.3, 0.6, restraints=cavity).listed[0])
    assert out.argmin() not in local_program(POINTS, 0.3, 0.6, restraints=cavity).listed[0]
    program = local_program(POINTS, 0.3, 0.6, after=(whole, multipliers), restraints=cavity)
    assert program.listed[0][program.multipliers[9 + len(program.pairs) :] != 0].tolist() == [out.argmin()]


def test_the_pyomo_model_maximises_s():
    model = pyomo_model(whole_program(POINTS))
    assert model.separation.sense == pyo.maximize
    assert (len(model.bond), len(model.apart)) == (9, 27)


def test_only_the_two_pairs_across_a_short_bond_fade():
    program = local_program(POINTS, 0.3, 100, ShortBond(8, 0.5))
    assert program.pairs[program.weights < 1].tolist() == [[0, 7], [1, 8]]
    assert program.bond_lengths.tolist() == [2] * 8 + [0.5]


def test_a_warm_start_keeps_each_multiplier_with_its_pair():
    whole = whole_program(POINTS)
    multipliers = np.zeros(9 + 27)
    multipliers[9 + 5] = -1
    program = local_program(POINTS, 0.3, 0.0, after=(whole, multipliers))
    assert program.pairs[program.multipliers[9:] != 0].tolist() == [whole.pairs[5].tolist()]


SOL = "solver: done\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n0.5\n7\n8e0\nobjno 0 {}\nsuffix 4 1 8 0 0\n"


@pytest.mark.parametrize(("code", "solved"), [(0, True), (400, False)])
def test_a_sol_file_is_read(code, solved):
    answer = parse_sol(SOL.format(code))
    assert (answer.message, answer.solved) == ("solver: done", solved)
    assert (answer.duals.tolist(), answer.variables.tolist()) == ([0.5], [7, 8])


@pytest.mark.parametrize("text", ["", "1 2 3", SOL[:42], SOL.replace("0.5", "half")])
def test_a_broken_sol_file_is_refused(text):
    with pytest.raises(InputError, match="sol file"):
        parse_sol(text)
