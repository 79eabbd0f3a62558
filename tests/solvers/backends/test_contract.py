"""What every backend must do."""

import pickle
import sys
from itertools import pairwise

import numpy as np
import pytest

from models.errors import InputError
from models.knots import identify
from models.necklace import Necklace
from models.programs.program import ShortBond, local_program
from models.storage import shipped
from solvers.backends import BACKEND_NAMES, Backend, get_backend, maximise_clearance
from solvers.backends.choice import RHOMBUS, MissingBackendError
from solvers.backends.clearance import FINE, exact_step
from solvers.kernels.passages import keeps_knot

IPOPT_ROUTES = ("cyipopt", "casadi", "pyomo")
# IPOPT's optimum next to the coordinates of Klotz (2026), from an independent run, rounded down.
LOCAL_CLEARANCE = {
    "5_1": 0.0008445, "5_2": 0.0525968, "6_1": 0.1070827, "6_2": 0.0324712, "6_3": 0.0378391,
    "7_1": 0.0478138, "7_2": 0.0305525, "7_3": 0.0302745, "7_4": 0.0155489, "7_5": 0.0460138,
    "7_6": 0.0561231, "7_7": 0.0564129, "8_1": 0.0194683, "8_19": 0.0203678, "10_124": 0.0123913,
}  # fmt: skip


def published(name):
    return Necklace(np.loadtxt(shipped("instances") / "published" / f"{name}.csv", delimiter=","))


def backend_or_skip(name, options=None):
    try:
        return get_backend(name, options)
    except MissingBackendError:
        if name != "cyipopt":
            raise
        pytest.skip("cyipopt has no wheel for this platform")


@pytest.fixture(params=BACKEND_NAMES[1:])
def backend(request):
    return backend_or_skip(request.param)


def test_it_reaches_the_local_optimum_silently_and_repeatably(backend, capfd, tmp_path, monkeypatch):
    start = published("5_2")
    optimum = maximise_clearance(start, backend)
    assert optimum.converged and optimum.iterations > 0 and optimum.build_seconds >= 0
    assert optimum.necklace.clearance == pytest.approx(LOCAL_CLEARANCE["5_2"], abs=2e-7)
    assert optimum.necklace.bond_error < 1e-12
    assert identify(optimum.necklace).name == identify(start).name
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ipopt.opt").write_text("max_iter 1\nprint_level 5\n")
    assert maximise_clearance(start, pickle.loads(pickle.dumps(backend))).necklace == optimum.necklace
    assert capfd.readouterr() == ("", "")


def test_it_repairs_a_near_necklace(backend):
    shaken = Necklace(published("5_2").points + np.random.default_rng(1).normal(0, 0.05, (22, 3)))
    assert shaken.clearance < 0
    assert maximise_clearance(shaken, backend).necklace.is_valid


def test_it_honours_the_box_and_a_short_bond(backend):
    program = local_program(published("5_2").points, 0.2, 0.6, ShortBond(3, 1.8))
    points = backend.solve(program, FINE).points
    assert np.abs(points - program.necklace.points).max() <= 0.2 + 1e-8
    assert np.linalg.norm(points[3] - points[4]) == pytest.approx(1.8)


@pytest.mark.parametrize("name", LOCAL_CLEARANCE)
def test_the_ipopt_routes_agree_on_the_papers_necklaces(name):
    routes = IPOPT_ROUTES if name in ("5_1", "8_1", "10_124") else IPOPT_ROUTES[:2]  # Pyomo is slow to build
    found = [maximise_clearance(published(name), backend_or_skip(r)).necklace.clearance for r in routes]
    assert max(found) - min(found) < 1e-8
    assert min(found) == pytest.approx(LOCAL_CLEARANCE[name], abs=2e-7)


@pytest.mark.parametrize("name", IPOPT_ROUTES)
def test_options_reach_ipopt_and_its_log_stays_off_standard_output(name, capfd):
    options = {"max_iter": 1, "print_level": 5, "max_cpu_time": 100, "tol": "1e-9", "sb": True}
    optimum = maximise_clearance(published("5_2"), backend_or_skip(name, options))
    out, err = capfd.readouterr()
    assert not optimum.converged and optimum.necklace.is_valid
    assert out == "" and "Maximum Number of Iterations" in err


@pytest.mark.parametrize("name", [*IPOPT_ROUTES, "sqp", "uno"])
@pytest.mark.parametrize("bad", [{"no_such": 1}, {"max_iter": "many"}, {"tol": [1]}, {"max_iterations": "x"}])
def test_a_bad_option_is_named_at_once(name, bad, capfd):
    backend_or_skip(name)
    with pytest.raises(InputError, match=next(iter(bad))) as refusal:
        get_backend(name, bad)
    assert "\n" not in str(refusal.value) and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "option", "value", "reason"),
    [
        ("uno", "hessian_model", "exakt", "one of exact, LBFGS"),
        ("uno", "inequality_handling_method", "x", "one of"),  # Uno itself would crash
        ("uno", "QP_solver", "HiGHS", "single step"),
        ("uno", "preset", "x", "preset x is not known"),
        ("uno", "max_iterations", -1, "whole number from 1"),
        ("uno", "max_iterations", 2**32, "whole number from 1"),
        ("uno", "primal_tolerance", 0, "above 0"),
        ("uno", "TR_min_radius", -1, "at least 0"),
        ("uno", "TR_decrease_factor", 0.5, "above 1"),
        ("uno", "print_solution", "x", "true or false"),
        ("sqp", "hessian_approximation", "bfgs", "one of limited-memory, exact"),
        ("sqp", "convexify_strategy", "x", "one of"),
        ("sqp", "lbfgs_memory", 0, "whole number from 1"),  # CasADi itself would crash
        ("sqp", "max_iter_ls", 2.5, "whole number from 0"),
        ("sqp", "max_iter", True, "whole number"),
        ("sqp", "beta", 7, "between 0 and 1"),
        ("sqp", "tol_pr", -1, "above 0"),
        ("sqp", "qpsol", "x", "'x' is not found"),
        ("sqp", "qpsol", "clp", "Not an LP"),
        ("sqp", "qpsol_options.daqp.x", 1, "Unknown option"),
    ],
)
def test_a_bad_value_is_refused_with_its_reason(name, option, value, reason, capfd):
    with pytest.raises(InputError, match=f"{option}={value!r}: .*{reason}"):
        get_backend(name, {option: value})
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("sqp", {"qpsol": solver}) for solver in ("qpoases", "highs", "osqp", "piqp")),
        ("sqp", {"qpsol_options.daqp.iter_limit": 500, "max_iter": "1e2"}),
        ("sqp", {"hessian_approximation": "exact"}),
        ("uno", {"preset": "ipopt", "linear_solver": "MUMPS", "time_limit": 100}),
        ("uno", {"globalization_strategy": "funnel_method", "TR_radius": 1}),
    ],
)
def test_good_options_reach_the_same_optimum(name, options, capfd):
    optimum = maximise_clearance(published("5_2"), get_backend(name, options))
    assert optimum.converged and capfd.readouterr().out == ""
    assert optimum.necklace.clearance == pytest.approx(LOCAL_CLEARANCE["5_2"], abs=2e-7)


@pytest.mark.parametrize("name", IPOPT_ROUTES)
def test_an_option_file_overrides_our_options_but_not_the_users(name, tmp_path):
    file = tmp_path / "my.opt"
    file.write_text("# a comment\nmax_iter 1  # another\ntol 1d-9\nmu_init 5\n")
    backend = backend_or_skip(name, {"option_file_name": str(file), "mu_init": 1e-3})
    assert backend.options == {"max_iter": 1, "tol": 1e-9, "mu_init": 1e-3}
    assert backend.solve(local_program(published("5_2").points, 0.2, 0.6), FINE).iterations == 1
    file.write_text("max_iter")
    for bad in (file, tmp_path / "absent"):
        with pytest.raises(InputError, match="option_file_name"):
            get_backend(name, {"option_file_name": str(bad)})


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("scale", [np.nan, 1e200])
def test_a_program_that_the_library_chokes_on_is_a_failed_solve(backend, scale):
    program = local_program(RHOMBUS, 0.2, 9)
    vars(program.necklace)["points"] = RHOMBUS * scale  # past the necklace's own check
    assert not backend.solve(program, FINE).converged


def test_an_error_inside_casadi_is_a_failed_step_but_ctrl_c_is_not(monkeypatch):
    def nlpsol(*_):
        raise RuntimeError(f"Error in Function::call at .../casadi/core/function.cpp:514:\n{cause}")

    backend, start, cause = get_backend("uno"), published("5_2"), "An exception was raised in the solver."
    monkeypatch.setattr("casadi.nlpsol", nlpsol)
    optimum = maximise_clearance(start, backend)
    assert (optimum.converged, optimum.status) == (False, f"failed: RuntimeError: {cause}")
    np.testing.assert_allclose(optimum.necklace.points, start.points, atol=1e-9)
    cause = "KeyboardInterrupt"
    with pytest.raises(KeyboardInterrupt):
        maximise_clearance(start, backend)


def test_sqp_keeps_its_curvature_for_longer_than_casadi_would():
    def iterations(options):
        backend = get_backend("sqp", options)
        return sum(maximise_clearance(published(name), backend).iterations for name in ("6_1", "7_1", "8_19"))

    assert iterations({}) < 0.9 * iterations({"lbfgs_memory": 10})


def test_without_cyipopt_auto_falls_back_and_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "cyipopt", None)
    monkeypatch.delitem(sys.modules, "solvers.backends.cyipopt_backend", raising=False)
    assert get_backend().name == "casadi" and "pip install" in get_backend().notice
    with pytest.raises(InputError, match="pip install cyipopt-wheels"):
        get_backend("cyipopt")
    with pytest.raises(InputError, match="choose from"):
        get_backend("gurobi")


def test_a_step_through_another_edge_is_refused():
    before = np.array([[-1, 0, 0.5], [1, 0, 0.5], [0, 1, -0.5], [0, -1, -0.5]])
    assert exact_step(before, before) is not None
    assert exact_step(before, before * (1, 1, -1)) is None
    assert exact_step(before, before * np.nan) is None


def test_a_solver_that_changes_the_knot_is_overruled():
    class Mirroring(Backend):
        def solve(self, program, accuracy):
            solution = super().solve(program, accuracy)
            solution.points[:, 2] *= -1
            return solution

    start = published("5_1")
    optimum = maximise_clearance(start, Mirroring("casadi"))
    assert (optimum.converged, optimum.status) == (False, "edges would cross")
    np.testing.assert_allclose(optimum.necklace.points, start.points, atol=1e-9)


def test_the_frames_lead_to_the_optimum_by_checked_steps():
    start = published("6_1")
    optimum = maximise_clearance(start, get_backend())
    assert len(optimum.frames) > 2 and optimum.frames[-1] == optimum.necklace
    assert all(keeps_knot(a.points, b.points) for a, b in pairwise([start, *optimum.frames]))


def test_the_smallest_necklaces():
    assert maximise_clearance(RHOMBUS, get_backend()).necklace.least_distance == pytest.approx(8**0.5)
    assert maximise_clearance(np.eye(3), get_backend()).necklace.is_valid
