"""SciPy's SLSQP as a backend. Try: pearls compare 5_2 --backends auto docs/slsqp.py:slsqp"""

from scipy.optimize import Bounds, NonlinearConstraint, minimize


def slsqp(problem):
    low, high = problem.constraint_lower, problem.constraint_upper

    def part(rows):
        values, slopes = lambda x: problem.constraints(x)[rows], lambda x: problem.jacobian(x)[rows]
        return NonlinearConstraint(values, low[rows], high[rows], jac=slopes)

    return minimize(
        problem.objective,
        problem.start,
        jac=problem.gradient,
        bounds=Bounds(problem.lower, problem.upper),
        constraints=[part(low == high), part(low < high)],  # SLSQP wants the equations apart
        method="SLSQP",
        options={"ftol": problem.tolerance, "maxiter": problem.max_iterations, **problem.options},
    )
