import csv
import json
import math
import runpy
import sys
import types
from pathlib import Path

import numpy as np
import pytest

from models import InputError, Instance, Necklace, parse_knot, read_instance, read_necklace, verify
from models.named_backend import named_backend
from models.programs.program import whole_program
from solvers import polish, solve
from solvers.backends import get_backend, maximise_clearance
from solvers.backends.clearance import FINE
from solvers.backends.problem import Problem
from solvers.compare.contenders import BackendContender
from solvers.compare.starts import Subject, backend_starts
from solvers.compare.trials import run_trials
from solvers.outputs.report import run_report

EXAMPLE = Path(__file__).parents[3] / "docs" / "slsqp.py"
slsqp = runpy.run_path(str(EXAMPLE))["slsqp"]
OPTIMUM = 0.0525969  # next to the paper's 5_2


@pytest.fixture(scope="module")
def start():
    return backend_starts(Subject(parse_knot("5_2")), 2, 0)[1]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with a module of the user's that is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(EXAMPLE.read_text() + "\nclass Solver:\n    solve = staticmethod(slsqp)\n")
    yield tmp_path
    sys.modules.pop("mine", None)


def install(folder, package, line):
    (info := folder / f"{package}-1.2.dist-info").mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
    (info / "entry_points.txt").write_text(f"[pearls.backends]\n{line}\n")
    sys.path.append(str(folder))


def after_the_trial(misbehave):
    return lambda problem: slsqp(problem) if len(problem.start) < 20 else misbehave(problem)


def test_the_manuals_slsqp_reaches_ipopts_optimum(start):
    optimum = maximise_clearance(start.seeds[0], get_backend(slsqp))
    assert optimum.converged and optimum.necklace.clearance == pytest.approx(OPTIMUM, abs=1e-7)
    assert verify(optimum.necklace, "5_2").ties


@pytest.mark.parametrize("radii", [None, np.linspace(0.8, 1.2, 7)])
def test_the_derivatives_are_those_of_the_functions(radii):
    random = np.random.default_rng(0)
    problem = Problem(whole_program(Necklace(random.normal(0, 2, (7, 3)), (3, 4), radii)), FINE, {})
    x, weights = problem.start, random.normal(size=len(problem.constraint_lower))

    def slopes(function):
        return np.array([function(x + step) - function(x - step) for step in 1e-6 * np.eye(len(x))]).T / 2e-6

    assert problem.gradient(x) == pytest.approx(slopes(problem.objective), abs=1e-5)
    assert problem.jacobian(x) == pytest.approx(slopes(problem.constraints), abs=1e-5)
    assert problem.hessian(x, weights, 2.0) == pytest.approx(
        slopes(lambda y: 2 * problem.gradient(y) + weights @ problem.jacobian(y, sparse=True)), abs=1e-5
    )


@pytest.mark.parametrize("name", ["mine:slsqp", "mine:Solver", "mine:Solver.solve", "mine.py:slsqp"])
def test_a_module_is_found_in_the_current_folder(folder, name):
    assert get_backend(name).version() == name


def test_an_entry_point_is_found_by_its_name_unless_two_have_it(folder):
    install(folder, "first", "quick = mine:slsqp\ncasadi = mine:slsqp")
    assert get_backend("quick").version() == "first 1.2" and "CasADi" in get_backend("casadi").version()
    with pytest.raises(InputError, match=r"unknown backend 'slow'.*sqp, quick, or module:name"):
        get_backend("slow")
    install(folder, "second", "quick = mine:Solver")
    with pytest.raises(InputError, match="several are installed"):
        get_backend("quick")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("absent:solve", "No module named 'absent'"),
        ("absent.py:solve", "No such file"),
        ("mine:absent", "no attribute 'absent'"),
        ("mine:", "module:name"),
        ("math:pi", "is no function"),
        (3, "must be text, a function"),
        (types.SimpleNamespace(solve=slsqp, name="casadi"), "another `name`"),
        (types.SimpleNamespace(solve=slsqp, name="a\nb"), "one short line"),
    ],
)
def test_what_cannot_be_loaded_is_refused(folder, given, cause):
    with pytest.raises(InputError, match=cause):
        get_backend(given)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda problem: {}["licence"], "it raised KeyError: 'licence'"),
        (lambda problem: sys.exit(0), "it raised SystemExit"),
        (lambda problem: None, "it must return"),
        (lambda problem: {"x": problem.start, "success": "no"}, "it must return"),
        (lambda problem: {"x": problem.start[1:], "success": True}, "real numbers"),
        (lambda problem: {"x": problem.start * 1j, "success": True}, "real numbers"),
        (lambda problem: {"x": [1, [2]], "success": True}, "is no array"),
        (lambda problem: {"x": problem.start * math.nan, "success": True}, "not finite"),
    ],
)
def test_a_fault_is_one_message_at_the_start_and_a_refused_step_later(start, fault, cause, caplog):
    with pytest.raises(InputError, match=f"the backend <lambda> fails.*{cause}"):
        get_backend(fault)
    optimum = maximise_clearance(start.seeds[0], get_backend(after_the_trial(fault)))
    assert not optimum.converged and cause in optimum.status
    assert optimum.necklace.points == pytest.approx(start.seeds[0].points)
    assert len(caplog.messages) == 1 and cause in caplog.messages[0]


def mirrored(problem):
    problem.lower[:], problem.upper[:] = -math.inf, math.inf
    return {"x": np.append(-problem.start[:-1], problem.start[-1]), "success": True}


def boastful(problem):
    return {"x": np.append(problem.start[:-1], 100), "success": True, "message": "perfect"}


@pytest.mark.parametrize(("lie", "status"), [(mirrored, "breaks the bounds"), (boastful, "claims success")])
def test_a_lie_is_no_success_and_keeps_the_knot(start, lie, status):
    optimum = maximise_clearance(start.seeds[0], get_backend(after_the_trial(lie)))
    assert not optimum.converged and status in optimum.status
    assert optimum.necklace.points == pytest.approx(start.seeds[0].points)


def test_it_gets_the_options_and_cannot_print_into_our_answer(capfd):
    def chatty(problem):
        print(problem.options)
        return slsqp(problem)

    get_backend(chatty, {"ftol": "1e-9", "disp": False})
    assert capfd.readouterr() == ("", "{'ftol': 1e-09, 'disp': False}\n")


def test_an_object_that_no_worker_could_load_is_compared_in_this_process(start):
    (trial,) = run_trials([BackendContender(named_backend(lambda problem: slsqp(problem)))], [start], 60)
    assert trial.success and trial.solver == "<lambda>"


def test_compare_takes_modules_and_saves_its_starts_and_answers(pearls, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "notebook_cell", types.SimpleNamespace(solve=slsqp))
    backends = ["mine:slsqp", "notebook_cell:solve"]
    outcome = pearls("compare", "--backends", *backends, "5_2", "--starts", 2, "--out", "out")
    assert outcome.status == 0 and outcome.out.count("2/2 (100%)") == 2
    rows = list(csv.DictReader(Path("out/trials.csv").read_text().splitlines()))
    assert [row["solver"] for row in rows[::2]] == backends
    assert len({row["answer_file"] for row in rows}) == 4 and len({row["start_file"] for row in rows}) == 2
    for row in rows:
        first, last = (read_necklace(f"out/{row[key]}").necklace for key in ("start_file", "answer_file"))
        assert first.clearance < last.clearance == float(row["clearance"]) == pytest.approx(OPTIMUM, abs=1e-7)
    assert "cannot load the backend mine:absent" in pearls("compare", "5_2", "--backends", "mine:absent").err


def test_an_object_serves_a_search_and_a_polish_and_is_saved_by_its_name(start):
    class Counting:
        name, version, calls = "counting", "2.0", 0

        def solve(self, problem):
            self.calls += 1
            return slsqp(problem)

    solver = Counting()
    polished = polish(start.seeds[0], backend=solver, workers=1)
    assert polished.verdict.proved and polished.necklace.clearance == pytest.approx(OPTIMUM, abs=1e-7)
    solver.calls = 0
    result = solve(Instance("3_1", backend=solver, effort=0.01, workers=2))
    assert result.verdict.proved and solver.calls > 1 and result.backend == "counting"
    saved = json.loads(json.dumps(run_report(result).provenance))
    assert saved["instance"]["backend"] == "counting" and saved["versions"]["backend"].endswith("2.0")


def test_a_file_may_name_an_installed_backend_and_never_a_module(folder):
    install(folder, "first", "quick = mine:slsqp")
    Path("a.yaml").write_text("knot: 3_1\nbackend: mine:slsqp\n")
    with pytest.raises(InputError, match="not the module"):
        read_instance("a.yaml")
    assert (
        "mine" not in sys.modules and read_instance("a.yaml", backend="mine:Solver").backend == "mine:Solver"
    )
    Path("a.yaml").write_text("knot: 3_1\nbackend: quick\n")
    assert get_backend(read_instance("a.yaml").backend).version() == "first 1.2"
