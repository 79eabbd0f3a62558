"""Runs any of CasADi's solvers on a model in CasADi's terms."""

import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import casadi

from models.programs.program import Program
from solvers.backends.interface import Solution

CASADI = f"CasADi {casadi.CasadiMeta.version()}"
QUIET = {"print_time": False, "error_on_fail": False, "show_eval_warnings": False, "calc_lam_p": False}


@contextmanager
def plain_errors() -> Iterator[None]:
    """CasADi wraps an error in a line for each call that it passes through, and wraps Ctrl-C too."""
    try:
        yield
    except RuntimeError as error:
        innermost = re.split(r"\.[ch]pp:\d+:", str(error))[-1].strip().splitlines()
        cause = next((line for line in innermost if not line.startswith(("Error calling", "Assertion"))), "")
        if cause == "KeyboardInterrupt":
            raise KeyboardInterrupt from None
        raise RuntimeError(cause or " ".join(innermost)) from error


@plain_errors()
def run_nlpsol(
    plugin: str, model: Mapping[str, Any], settings: Mapping[str, Any], program: Program, began: float
) -> Solution:
    """Solve `model`, which states `program`. `began` is the CPU time at which building it started."""
    solver = casadi.nlpsol("necklace", plugin, model, {**QUIET, **settings})
    (lbx, ubx), (lbg, ubg) = program.variable_bounds(), program.constraint_bounds()
    warm = {} if program.multipliers is None else {"lam_g0": program.multipliers}
    built = time.process_time()
    answer = solver(x0=program.start_variables(), lbx=lbx, ubx=ubx, lbg=lbg, ubg=ubg, **warm)
    try:
        report = solver.stats()
    except RuntimeError:  # sqpmethod sets no status when a subproblem has no solution
        report = {"success": False, "return_status": "Subproblem_Failed"}
    return Solution(
        answer["x"].full().ravel(),
        answer["lam_g"].full().ravel(),
        bool(report["success"]),
        str(report["return_status"]),
        int(report.get("iter_count", 0)),
        built - began,
        time.process_time() - built,
    )
