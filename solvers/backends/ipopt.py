"""What the three routes to IPOPT share: its options, their file, and the names of its statuses."""

import shlex
from pathlib import Path

from models.errors import InputError
from models.programs.program import Program
from solvers.backends.interface import Accuracy, Options

DEFAULTS: Options = {
    "print_level": 0,
    "sb": "yes",  # no banner
    "option_file_name": "",  # a stray ipopt.opt must not change a result
    "bound_relax_factor": 0.0,  # otherwise spheres may overlap by 1e-8
    "mu_init": 1e-4,  # a larger barrier pushes the start into another basin
    "nlp_scaling_method": "none",  # every derivative is already of order 1
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 0,  # AMD: quick on small matrices, and the same in every build
    "mumps_mem_percent": 100,  # IPOPT doubles it on demand
    "min_refinement_steps": 0,
}
WARM_START: Options = {"warm_start_init_point": "yes"}

STATUSES = {
    0: "Solve_Succeeded",
    1: "Solved_To_Acceptable_Level",
    2: "Infeasible_Problem_Detected",
    3: "Search_Direction_Becomes_Too_Small",
    4: "Diverging_Iterates",
    5: "User_Requested_Stop",
    6: "Feasible_Point_Found",
    -1: "Maximum_Iterations_Exceeded",
    -2: "Restoration_Failed",
    -3: "Error_In_Step_Computation",
    -4: "Maximum_CpuTime_Exceeded",
    -5: "Maximum_WallTime_Exceeded",
    -10: "Not_Enough_Degrees_Of_Freedom",
    -11: "Invalid_Problem_Definition",
    -12: "Invalid_Option",
    -13: "Invalid_Number_Detected",
    -100: "Unrecoverable_Exception",
    -101: "NonIpopt_Exception_Thrown",
    -102: "Insufficient_Memory",
    -199: "Internal_Error",
}
PROSE = {  # how the executable words them in a .sol file, whose result codes lump several together
    "optimal solution found": 0,
    "solved to acceptable level": 1,
    "locally infeasible": 2,
    "search direction becomes too small": 3,
    "iterates diver": 4,
    "user requested stop": 5,
    "found feasible point": 6,
    "number of iterations exceeded": -1,
    "restoration phase failed": -2,
    "error in step computation": -3,
    "cpu time exceeded": -4,
    "wallclock time exceeded": -5,
    "degrees of freedom": -10,
    "invalid option": -12,
    "invalid number": -13,
    "out of memory": -102,
    "internal error": -199,
}
CONVERGED = {STATUSES[0], STATUSES[1]}
REFUSED = {STATUSES[code] for code in (-12, -100, -101, -199)}  # on a sound program, the options are to blame


def status_in(message: str) -> str:
    """Return the status that the executable's message stands for, or else the message."""
    return next((STATUSES[code] for words, code in PROSE.items() if words in message.lower()), message)


def ipopt_options(program: Program, accuracy: Accuracy, chosen: Options) -> Options:
    """Return our options for this solve, overridden by the user's."""
    return {
        **DEFAULTS,
        **(WARM_START if program.multipliers is not None else {}),
        "tol": accuracy.tolerance,
        "constr_viol_tol": accuracy.tolerance,
        "compl_inf_tol": accuracy.tolerance,
        "max_iter": accuracy.max_iterations,
        **chosen,
    }


def read_option_file(name: object) -> dict[str, str]:
    """Read IPOPT's pairs of name and value. Left to IPOPT, the file would count differently on each route."""
    try:
        words = shlex.split(Path(str(name)).read_text(encoding="utf-8-sig"), comments=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read the option_file_name {name}: {cause}") from error
    if len(words) % 2:
        raise InputError(f"the option_file_name {name} must hold a value after each option's name")
    pairs = dict(zip(words[::2], words[1::2], strict=True))
    pairs.pop("option_file_name", None)  # IPOPT does not follow it either
    return pairs
