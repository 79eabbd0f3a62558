"""The route through an `ipopt` executable, with the real program. `make test-ipopt` installs it."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from models import InputError, parse_knot, verify
from models.programs.program import whole_program
from models.restraints import SIZE_KEYS
from solvers.backends import get_backend, maximise_clearance
from solvers.backends.choice import RHOMBUS
from solvers.backends.clearance import FINE
from solvers.compare.starts import Subject, backend_starts


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    assert shutil.which("ipopt"), "these tests need the executable: run `make test-ipopt`"
    monkeypatch.chdir(tmp_path)


def shaken(name, free_radii=False):
    return backend_starts(Subject(parse_knot(name), free_radii=free_radii), 2, 0)[1].seeds[0]


@pytest.mark.parametrize(("name", "free_radii"), [("5_2", False), ("L2a1", False), ("5_1", True)])
def test_it_reaches_the_optimum_of_the_other_routes(name, free_radii):
    start, backend = shaken(name, free_radii), get_backend("pyomo")
    ours, theirs = maximise_clearance(start, backend), maximise_clearance(start, get_backend("casadi"))
    assert "executable" in backend.version() and ours.converged and ours.iterations > 5
    assert ours.necklace.clearance == pytest.approx(theirs.necklace.clearance, abs=1e-7)


def test_its_multipliers_are_those_of_the_other_routes():
    program = whole_program(shaken("5_2"))
    ours, theirs = (get_backend(name).solve(program, FINE).multipliers for name in ("pyomo", "casadi"))
    assert np.abs(theirs).max() > 0.01 and ours == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(
    ("options", "status", "converged"),
    [
        ({}, "Solve_Succeeded", True),
        ({"tol": 1e-30, "acceptable_iter": 2}, "Solved_To_Acceptable_Level", True),
        ({"max_iter": 2}, "Maximum_Iterations_Exceeded", False),
        ({"max_cpu_time": 1e-9}, "Maximum_CpuTime_Exceeded", False),
        ({"max_wall_time": 1e-9}, "Maximum_WallTime_Exceeded", False),
        ({"diverging_iterates_tol": 1}, "Diverging_Iterates", False),
    ],
)
def test_its_statuses_are_those_of_the_other_routes(options, status, converged):
    solution = get_backend("pyomo", options).solve(whole_program(shaken("5_2")), FINE)
    assert (solution.status, solution.converged) == (status, converged)


@pytest.mark.parametrize(
    "bad",
    [{"no_such": 1}, {"tol": -1}, {"mu_strategy": "eager"}, {"linear_solver": "ma57", "hsllib": "no.so"}],
)
def test_an_option_that_it_refuses_is_named(bad):
    with pytest.raises(InputError, match=f"refuses the solver option.* {next(iter(bad))}="):
        get_backend("pyomo", {"max_iter": 9, **bad})


@pytest.mark.parametrize("level", [0, 1, 2, 5])
def test_iterations_are_counted_at_every_print_level(level, capfd):
    backend = get_backend("pyomo", {"print_level": level, "max_iter": 2})
    assert backend.solve(whole_program(RHOMBUS), FINE).iterations == 2
    out, err = capfd.readouterr()
    assert out == "" and bool(err) == bool(level)


def test_stray_options_do_not_leak_in(monkeypatch):
    monkeypatch.setenv("ipopt_options", "max_cpu_time=1e-9")
    Path("ipopt.opt").write_text("max_cpu_time 1e-9")
    assert maximise_clearance(RHOMBUS, get_backend("pyomo")).converged


def test_the_users_files_are_in_the_users_folder():
    Path("mine.opt").write_text("mu_strategy adaptive\nprint_user_options yes")
    options = {"option_file_name": "mine.opt", "output_file": "my log", "file_print_level": 5}
    assert maximise_clearance(RHOMBUS, get_backend("pyomo", options)).converged
    assert "mu_strategy = adaptive" in Path("my log").read_text()


def test_an_exported_program_is_solved_as_the_help_says(pearls):
    assert pearls("export", "5_2", "p.nl").status == 0
    subprocess.run(
        ["ipopt", "p.nl", "-AMPL", "mu_init=1e-4", "bound_relax_factor=0"], check=True, capture_output=True
    )
    assert pearls("export", "p.sol", "answer.tsv").status == 0
    (verdict,) = pearls("verify", "answer.tsv", "--knot", "5_2", "--json").json
    assert verdict["proved"] and verdict["matches"]
    assert verdict["clearance"] == pytest.approx(0.0525969, abs=1e-6)


@pytest.mark.parametrize("flags", [["--least-angle", 60, "--height", 12], ["--minimise", "cavity"]])
def test_conditions_are_kept_on_both_ways_to_it(pearls, flags):
    (wrote,) = pearls("export", "5_2", "p.nl", "--json", *flags).json
    subprocess.run(["ipopt", "p.nl", "-AMPL", "mu_init=1e-4", "bound_relax_factor=0"], check=True)
    assert pearls("export", "p.sol", "answer.tsv").status == 0
    verdict = verify("answer.tsv", "5_2", **{key: wrote[key] for key in SIZE_KEYS if key in wrote})
    assert verdict.proved and verdict.ties
    (trial,) = pearls("compare", "5_2", "--backends", "pyomo", "--starts", 1, "--json", *flags).json
    assert trial["success"] and "executable" in trial["libraries"]
