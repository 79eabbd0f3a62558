"""Uno, inside CasADi's wheel, as a trust-region filter SQP method."""

import ctypes
import time
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import casadi

from models.errors import InputError
from models.programs.casadi_model import casadi_model
from models.programs.program import Program
from solvers.backends import option_rules as rules
from solvers.backends.chatter import captured
from solvers.backends.interface import Accuracy, Options, Solution
from solvers.backends.nlpsol import CASADI, run_nlpsol

OPTION_TYPES = {0: int, 1: float, 2: bool, 3: str}  # by the codes of Uno's C interface
TYPE_RULES = {
    int: rules.whole(0),
    float: rules.NOT_NEGATIVE,
    bool: rules.TRUTH,
    str: rules.Rule("a word", lambda value: isinstance(value, str)),
}
NORM = rules.one_of("L1", "L2", "L2_squared", "INF")
# Uno checks no number. At a wrong word it stops without a message, or crashes.
RULES = {
    "BQPD_kmax_heuristic": rules.one_of("filtersqp", "minotaur"),
    "LP_solver": rules.one_of("BQPD", "HiGHS"),
    "QP_solver": rules.one_of("BQPD", "HiGHS"),
    "linear_solver": rules.one_of("MUMPS", "SSIDS", "MA27", "MA57"),
    "constraint_relaxation_strategy": rules.one_of("feasibility_restoration"),
    "filter_type": rules.one_of("standard"),
    "globalization_mechanism": rules.one_of("TR", "LS"),
    "globalization_strategy": rules.one_of(
        "fletcher_filter_method", "waechter_filter_method", "funnel_method", "merit_function"
    ),
    "hessian_model": rules.one_of("exact", "LBFGS", "LSR1", "identity", "zero"),
    "inequality_handling_method": rules.one_of("inequality_constrained", "interior_point"),
    "inertia_correction_strategy": rules.one_of("none", "primal", "primal_dual"),
    "progress_norm": NORM,
    "residual_norm": NORM,
    "funnel_update_strategy": rules.whole(1, 3),
    "unbounded_objective_threshold": rules.NUMBER,
    **dict.fromkeys(("max_iterations", "filter_capacity", "quasi_newton_memory_size"), rules.whole(1)),
    **dict.fromkeys(
        (
            "primal_tolerance", "dual_tolerance", "loose_primal_tolerance", "loose_dual_tolerance",
            "time_limit", "TR_radius", "barrier_initial_parameter", "l1_constraint_violation_coefficient",
        ),
        rules.POSITIVE,
    ),
    **dict.fromkeys(
        (
            "LS_backtracking_ratio", "armijo_decrease_fraction", "barrier_k_mu", "barrier_tau_min",
            "filter_beta", "filter_gamma", "funnel_beta", "funnel_gamma", "funnel_kappa",
            "sufficient_infeasibility_decrease_ratio", "filter_sufficient_infeasibility_decrease_factor",
        ),
        rules.FRACTION,
    ),
    **dict.fromkeys(
        (
            "TR_increase_factor", "TR_decrease_factor", "TR_aggressive_decrease_factor", "barrier_theta_mu",
            "regularization_increase_factor", "primal_regularization_decrease_factor",
            "primal_regularization_fast_increase_factor", "primal_regularization_slow_increase_factor",
        ),
        rules.GROWTH,
    ),
}  # fmt: skip


def version() -> str:
    if not casadi.has_nlpsol("uno"):
        raise ImportError(f"{CASADI} was built without Uno")
    return f"{CASADI}, its Uno"


def solve(program: Program, accuracy: Accuracy, options: Options) -> Solution:
    began = time.process_time()
    settings = {
        "preset": "filtersqp",
        "logger": "SILENT",
        "primal_tolerance": accuracy.tolerance,
        "dual_tolerance": accuracy.tolerance,
        "max_iterations": accuracy.max_iterations,
        **{name: _typed(name, value) for name, value in options.items()},
    }
    with nullcontext() if options else captured():  # even when silent, Uno names each variable that is held
        return run_nlpsol("uno", casadi_model(program), {"uno": settings}, program, began)


def _typed(name: str, value: str | int | float) -> str | int | float:
    """Check an option ourselves: through CasADi, Uno ignores a wrong name or type without a word."""
    code = _option_code(name)
    if code is not None and code not in OPTION_TYPES:
        raise InputError("Uno has no such option")
    if name in RULES:
        RULES[name].require(value)
    if code is None:
        return value
    kind = OPTION_TYPES[code]
    if name not in RULES:
        TYPE_RULES[kind].require(value)
    typed: str | int | float = kind(value)
    return typed


@cache
def _option_code(name: str) -> int | None:
    """Return Uno's code for the type of an option, or None if its library is not there to ask."""
    try:
        uno = ctypes.CDLL(str(next(Path(casadi.__file__).parent.glob("libuno.[sd]*"))))
        uno.uno_create_solver.restype = ctypes.c_void_p
        solver = ctypes.c_void_p(uno.uno_create_solver())
        code = int(uno.uno_get_solver_option_type(solver, name.encode()))
        uno.uno_destroy_solver(solver)
    except (StopIteration, OSError, AttributeError):
        return None
    return code
