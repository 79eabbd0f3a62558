"""SciPy's SLSQP as a backend. Try: pearls compare 5_2 --backends auto docs/slsqp.py:slsqp"""

import numpy as np
from scipy.optimize import Bounds, minimize


def slsqp(problem):
    low, high = problem.constraint_lower, problem.constraint_upper

    def side(kind, rows, bound, sign):  # SLSQP wants a value that is 0, or at least 0
        return {
            "type": kind,
            "fun": lambda x: sign * (problem.constraints(x) - bound)[rows],
            "jac": lambda x: sign * problem.jacobian(x)[rows],
        }

    floors, ceilings = (low < high) & np.isfinite(low), (low < high) & np.isfinite(high)
    return minimize(
        problem.objective,
        problem.start,
        jac=problem.gradient,
        bounds=Bounds(problem.lower, problem.upper),
        constraints=[
            side("eq", low == high, low, 1),
            side("ineq", floors, low, 1),
            side("ineq", ceilings, high, -1),
        ],
        method="SLSQP",
        options={"ftol": problem.tolerance, "maxiter": problem.max_iterations, **problem.options},
    )
