"""IPOPT through CasADi, whose wheel carries it."""

import time

from models.programs.casadi_model import casadi_model
from models.programs.program import Program
from solvers.backends.interface import Accuracy, Options, Solution
from solvers.backends.ipopt import ipopt_options
from solvers.backends.nlpsol import CASADI, run_nlpsol


def version() -> str:
    return f"{CASADI}, its IPOPT"


def solve(program: Program, accuracy: Accuracy, options: Options) -> Solution:
    began = time.process_time()
    settings = {"ipopt": ipopt_options(program, accuracy, options)}
    return run_nlpsol("ipopt", casadi_model(program), settings, program, began)
