"""IPOPT through cyipopt, with our own derivatives."""

import time
from typing import Any

import numpy as np

from models.programs.cyipopt_model import cyipopt_model
from models.programs.program import Program
from solvers.backends.chatter import captured
from solvers.backends.cyipopt_loading import load_cyipopt
from solvers.backends.interface import Accuracy, Options, Solution
from solvers.backends.ipopt import CONVERGED, STATUSES, ipopt_options

cyipopt = load_cyipopt()


def version() -> str:
    return f"cyipopt {cyipopt.__version__}, IPOPT {'.'.join(map(str, cyipopt.IPOPT_VERSION))}"


def solve(program: Program, accuracy: Accuracy, options: Options) -> Solution:
    began = time.process_time()
    callbacks, start = cyipopt_model(program), program.start_variables()
    floors, ceilings = program.constraint_bounds()
    problem = cyipopt.Problem(
        len(start), len(floors), callbacks, *program.variable_bounds(), floors, ceilings
    )
    warm = {}
    if program.multipliers is not None:
        warm = {"lagrange": program.multipliers, "zl": np.zeros_like(start), "zu": np.zeros_like(start)}
    try:
        for name, value in ipopt_options(program, accuracy, options).items():
            if isinstance(value, int) and name in options:
                _set_whole_number(problem, name, value)
            else:
                problem.add_option(name, value)
        built = time.process_time()
        variables, report = problem.solve(start, **warm)
    finally:
        problem.close()
    status = STATUSES.get(report["status"], f"IPOPT status {report['status']}")
    seconds = built - began, time.process_time() - built
    return Solution(variables, report["mult_g"], status in CONVERGED, status, callbacks.iterations, *seconds)


def _set_whole_number(problem: Any, name: str, value: int) -> None:
    """cyipopt goes by the Python type, but a user writes `max_cpu_time: 10` for a real option too."""
    try:
        with captured() as said:
            problem.add_option(name, float(value))
    except TypeError:
        problem.add_option(name, value if "Integer" in said.getvalue() else float(value))
