import pickle

import numpy as np
import pyomo.environ as pyo
import pytest

from models import InputError, Necklace, identify, verify
from models.conditions.condition import Condition
from models.restraints import Restraints
from solvers import pyomo_model

ENDED = pyo.TerminationCondition


def solve(model, **keywords):
    return pyo.SolverFactory("pearls").solve(model, **keywords)


def square(model, i, j):
    return sum((model.x[i, k] - model.x[j, k]) ** 2 for k in model.axes)


def gyration(model):
    model.separation.deactivate()
    model.gyration = pyo.Objective(expr=sum(each**2 for each in model.x.values()))


@pytest.fixture
def model(trefoil):
    return pyomo_model(trefoil)


def test_the_model_as_it_comes_gives_the_clearance_and_pyomos_results(model, trefoil, capfd):
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    results = solve(model)
    pyo.assert_optimal_termination(results)
    assert pyo.value(model.separation) == pytest.approx(trefoil.least_distance**2)
    assert model.necklace().clearance == pytest.approx(trefoil.clearance)
    assert sum(model.dual[each] for each in model.apart.values()) == pytest.approx(-1)
    assert results.problem.sense == pyo.maximize and pyo.SolverFactory("pearls").available()
    assert capfd.readouterr() == ("", "")


def test_an_objective_of_ones_own_stops_where_the_spheres_touch(model, trefoil):
    gyration(model)
    assert pyo.check_optimal_termination(solve(model))
    assert 0 < model.necklace().clearance < 1e-8
    verdict = verify(model.necklace(), identify(trefoil).name)
    assert verdict.proved and verdict.matches


def test_added_variables_parameters_and_a_second_solve(model):
    model.wanted = pyo.Param(mutable=True, initialize=2.5)
    model.length = pyo.Var(bounds=(0, None))  # with no value, and none for the logarithm at its bound
    model.defined = pyo.Constraint(expr=2 * pyo.log(model.length) == pyo.log(square(model, 0, 2)))
    model.held = pyo.Constraint(expr=model.length == model.wanted)
    for wanted in (3.0, 3.5):
        model.wanted = wanted
        assert pyo.check_optimal_termination(solve(model))
        assert model.necklace().spacings(np.array([[0, 2]])) == pytest.approx(wanted, abs=1e-9)


def test_fixed_centres_and_bounds_are_walked_to_and_stay(model, trefoil):
    model.x[0, 0].fix(15.0)
    model.x[7, 1].setub(-4.0)
    assert pyo.check_optimal_termination(solve(model))
    assert model.x[0, 0].fixed and model.necklace().points[0, 0] == 15 and model.x[7, 1].value <= -4
    assert identify(model.necklace()).name == identify(trefoil).name


def test_a_solution_is_loaded_only_when_asked(model, trefoil, capsys):
    gyration(model)
    before = model.necklace()
    results = solve(model, load_solutions=False, tee=True)
    assert model.necklace() == before and "knot kept" in capsys.readouterr().out
    model.solutions.load_from(results)
    assert model.necklace().clearance < 1e-8


def test_a_copy_and_a_block_of_a_larger_model_are_solved_apart_from_the_first(model):
    outer, before = pyo.ConcreteModel(), model.necklace()
    outer.ring = pickle.loads(pickle.dumps(model.clone()))
    outer.lifted = pyo.Constraint(expr=outer.ring.x[0, 2] == 6)
    assert pyo.check_optimal_termination(solve(outer))
    assert outer.ring.necklace().points[0, 2] == pytest.approx(6) and model.necklace() == before


def test_conditions_hold_on_a_link_that_broke_them(hopf):
    above = Condition(lambda a: a[0] - 3)
    asked = {"bond_ratio": 1.1, "least_angle": 100, "height": 6.4, "conditions": [above]}
    model = pyomo_model(hopf, **asked)
    assert not Restraints.of(**asked).admits(model.necklace())
    assert pyo.check_optimal_termination(solve(model))
    assert (
        Restraints.of(**asked).admits(model.necklace())
        and Restraints.of(**asked).shortfall(model.necklace()) == 0
    )
    assert identify(model.necklace()).name == identify(hopf).name


def test_radii_are_variables_that_may_be_fixed(hopf):
    model = pyomo_model(hopf, free_radii=True)
    model.log_radius[0].fix(0.0)
    model.log_radius[1].fix(0.5)
    assert pyo.check_optimal_termination(solve(model))
    assert np.log(model.necklace().radii[:2]) == pytest.approx([0, 0.5]) and model.necklace().is_valid


def out_of_reach(model):
    model.far = pyo.Constraint(expr=square(model, 0, 7) >= 15**2)


def no_pairs(model):
    gyration(model)
    model.apart.deactivate()


def no_floor(model):
    gyration(model)
    model.s.setlb(None)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (out_of_reach, "the constraint far is missed by"),
        (no_pairs, "spheres overlap"),
        (no_floor, "spheres overlap"),
        (lambda model: model.bond[0].deactivate(), "a bond is"),
        (lambda model: model.s.fix(9), "a bound of s is missed"),
    ],
)
def test_what_is_no_necklace_or_breaks_a_constraint_is_no_success(model, trefoil, change, words):
    change(model)
    results = solve(model)
    assert results.solver.termination_condition == ENDED.infeasible and words in results.solver.message
    assert identify(model.necklace()).name == identify(trefoil).name


def test_limits_hold_for_all_steps_together(model):
    gyration(model)
    results = pyo.SolverFactory("pearls", options={"max_iter": 7}).solve(model)
    assert (results.solver.termination_condition, results.solver.iterations) == (ENDED.maxIterations, 7)
    assert solve(model, timelimit=1e-9).solver.termination_condition == ENDED.maxTimeLimit


def adding(rule, **kinds):
    def change(model):
        model.t = pyo.Var(**kinds)
        model.added = pyo.Constraint(expr=rule(model))

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (adding(lambda m: m.t <= m.s, within=pyo.Binary), "no integer variable: fix or relax t"),
        (adding(lambda m: pyo.asinh(m.t) <= m.s), "cannot read a function"),
        (adding(lambda m: pyo.Expr_if(m.t >= 0, m.t, 0) <= m.s), "cannot read a function"),
        (adding(lambda m: pyo.sqrt(-m.s) <= m.t), "the constraint added has no finite value"),
        (adding(lambda m: m.t <= m.s, bounds=(2, 1)), "within the bounds of t"),
        (lambda m: m.add_component("own", pyo.Objective(expr=m.s)), "separation and own are both active"),
        (lambda m: [m.x[i, 2].set_value(-m.x[i, 2].value) for i in m.spheres], "may tie another knot"),
        (lambda m: m.x[1, 2].set_value(None), r"x\[1,2\] has no value"),
    ],
)
def test_a_model_that_cannot_be_solved_gets_one_message(model, change, words):
    change(model)
    with pytest.raises(InputError, match=words):
        solve(model)


def test_so_do_wrong_arguments(model, trefoil):
    flat = Necklace(trefoil.points * (1, 1, 0))
    for call, words in [
        (lambda: solve(pyo.ConcreteModel()), "this has 0"),
        (lambda: solve(model, options={"tolerance": 1}), "tolerance"),
        (lambda: solve(model, keepfiles=True), "takes no keepfiles"),
        (lambda: pyomo_model(trefoil, cavity=9, free_radii=True), "only equal spheres"),
        (lambda: pyomo_model(flat), "edges of the polygon meet"),
    ]:
        with pytest.raises(InputError, match=words):
            call()
