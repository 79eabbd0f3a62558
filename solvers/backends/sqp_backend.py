"""CasADi's own line-search SQP method."""

import time
from typing import Any

import casadi

from models.programs.casadi_model import casadi_model
from models.programs.program import Program
from solvers.backends import option_rules as rules
from solvers.backends.interface import Accuracy, Options, Solution
from solvers.backends.nlpsol import CASADI, run_nlpsol

# The exact Hessian is indefinite, and convexifying it either fails or converges slowly, so this uses BFGS.
DEFAULTS = {
    "hessian_approximation": "limited-memory",
    "lbfgs_memory": 50,  # sqpmethod resets BFGS this often; its own 10 forgets too soon, and 200 too late
    "qpsol": "daqp",
    "print_header": False,
    "print_iteration": False,
    "print_status": False,
}
DUAL_FLOOR = 1e-7  # BFGS gets no closer; the error in clearance is about the square of this
SILENT = {"print_header": False, "print_iter": False, "print_info": False}
# Each QP solver refuses the options of the others.
QP_OPTIONS: dict[object, dict[str, Any]] = {
    "daqp": {"daqp": {"primal_tol": 1e-12}},
    "highs": {"highs": {"output_flag": False}},
    "ipqp": SILENT,
    "osqp": {"osqp": {"verbose": False}},
    "qpoases": {"printLevel": "none"},
    "qrqp": SILENT,
}
# sqpmethod takes a wrong word for its default, rounds a fraction, and divides by a memory of 0.
TYPE_RULES = {"OT_BOOL": rules.TRUTH, "OT_INT": rules.whole(0), "OT_DOUBLE": rules.NOT_NEGATIVE}
RULES = {
    "hessian_approximation": rules.one_of("limited-memory", "exact"),
    "convexify_strategy": rules.one_of("none", "regularize", "eigen-reflect", "eigen-clip"),
    **dict.fromkeys(("max_iter", "max_iter_eig", "lbfgs_memory", "merit_memory"), rules.whole(1)),
    **dict.fromkeys(("tol_pr", "tol_du", "gamma_0", "gamma_max"), rules.POSITIVE),
    **dict.fromkeys(("beta", "c1"), rules.FRACTION),
}


def version() -> str:
    return f"{CASADI}, its sqpmethod"


def solve(program: Program, accuracy: Accuracy, options: Options) -> Solution:
    began = time.process_time()
    for name, value in options.items():
        _check(name, value)
    qp_solver = options.get("qpsol", DEFAULTS["qpsol"])
    settings = {
        **DEFAULTS,
        **({"convexify_strategy": "regularize"} if options.get("hessian_approximation") == "exact" else {}),
        "qpsol_options": {"error_on_fail": False, **QP_OPTIONS.get(qp_solver, {})},
        "tol_pr": accuracy.tolerance,
        "tol_du": max(accuracy.tolerance, DUAL_FLOOR),
        "max_iter": accuracy.max_iterations,
        **options,
    }
    return run_nlpsol("sqpmethod", casadi_model(program), settings, program, began)


def _check(name: str, value: object) -> None:
    if name in RULES:
        RULES[name].require(value)
    elif name in casadi.nlpsol_options("sqpmethod"):
        kind = casadi.nlpsol_option_type("sqpmethod", name)
        if kind in TYPE_RULES:
            TYPE_RULES[kind].require(value)
