"""IPOPT through Pyomo, which ships no solver.

Its `.nl` file goes to an `ipopt` executable if the PATH has one, and otherwise to the IPOPT inside CasADi.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyomo.version

from models.errors import InputError, PearlsError
from models.programs.program import Program
from models.programs.pyomo_model import nl_text
from models.programs.sol_file import parse_sol
from solvers.backends.interface import Accuracy, Options, Solution
from solvers.backends.ipopt import CONVERGED, ipopt_options, status_in

# The executable is given its own option file. The .nl file holds no multipliers, so it starts cold.
NOT_FOR_EXECUTABLE = ("option_file_name", "warm_start_init_point")
LOG_LEVEL = 3  # the lowest at which the log has the number of iterations


def version() -> str:
    if shutil.which("ipopt"):
        return f"Pyomo {pyomo.version.version}, the ipopt executable"
    from solvers.backends.nlpsol import CASADI

    return f"Pyomo {pyomo.version.version}, the IPOPT of {CASADI}"


def solve(program: Program, accuracy: Accuracy, options: Options) -> Solution:
    began = time.process_time()
    settings = ipopt_options(program, accuracy, options)
    with tempfile.TemporaryDirectory(prefix="pearls-") as folder:
        file = Path(folder, "necklace.nl")
        file.write_text(nl_text(program), encoding="ascii")
        if executable := shutil.which("ipopt"):
            return _run_executable(Path(executable).absolute(), file, settings, program, began)
        return _run_in_casadi(file, settings, program, began)


def _run_in_casadi(file: Path, settings: Options, program: Program, began: float) -> Solution:
    import casadi

    from solvers.backends.nlpsol import run_nlpsol

    read = casadi.NlpBuilder()
    read.import_nl(str(file))  # turns the maximised objective into -s
    moved = program.constraint_bounds()[0] - np.array(read.g_lb)  # the file has constant terms in the bounds
    model = {"x": casadi.vertcat(*read.x), "f": read.f, "g": casadi.vertcat(*read.g) + moved}
    return run_nlpsol("ipopt", model, {"ipopt": settings, "expand": True}, program, began)


def _run_executable(
    executable: Path, file: Path, settings: Options, program: Program, began: float
) -> Solution:
    kept = {name: value for name, value in settings.items() if name not in NOT_FOR_EXECUTABLE}
    if kept["print_level"] in range(LOG_LEVEL):
        kept["print_level"] = LOG_LEVEL
    option_file = file.with_suffix(".opt")
    option_file.write_text(
        "".join(f"{name} {_quoted(value)}\n" for name, value in kept.items() if value != "")
    )
    built, before = time.process_time(), _children_seconds()
    try:
        run = subprocess.run(
            [executable, file, "-AMPL"],  # in the user's folder, from which their relative paths start
            env={**os.environ, "ipopt_options": f'option_file_name="{option_file}"'},  # not the user's
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise PearlsError(f"cannot run {executable}: {error.strerror}") from error
    if settings["print_level"]:
        sys.stderr.write(run.stdout.replace("\b", ""))
    try:
        answer = parse_sol(file.with_suffix(".sol").read_text(errors="replace"))
    except (OSError, InputError) as error:
        log = (run.stdout + run.stderr).replace("\b", "")
        said = " ".join(log.split("Exception message:")[-1].split())[-300:]
        raise PearlsError(f"{executable} gave no answer (exit status {run.returncode}): {said}") from error
    if len(answer.variables) != program.variable_count:
        raise PearlsError(f"{executable} gave no coordinates: {answer.message}")
    counted = re.search(r"Number of Iterations\.*: *(\d+)", run.stdout)
    status = status_in(answer.message)
    return Solution(
        answer.variables,
        # The file maximises s, and only so are its duals the multipliers of minimising -s.
        answer.duals if len(answer.duals) else np.zeros(program.constraint_count),
        status in CONVERGED,
        status,
        int(counted[1]) if counted else 0,
        built - began,
        _children_seconds() - before,
    )


def _quoted(value: object) -> str:
    return f'"{value}"' if re.search(r"[\s#]", str(value)) else str(value)


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system
