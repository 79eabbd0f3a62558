"""The program as a CasADi expression graph, which CasADi differentiates itself."""

import casadi

from models.programs.program import Program
from models.programs.rows import Rows


def casadi_model(program: Program) -> dict[str, casadi.MX]:
    """Return the `x`, `f` and `g` that `casadi.nlpsol` takes. It minimises -s."""
    variables = casadi.MX.sym("variables", program.variable_count)
    bodies = [body(rows, variables) for rows in program.rows if len(rows)]
    return {"x": variables, "f": -variables[-1], "g": casadi.vertcat(*bodies)}


def body(rows: Rows, variables: casadi.MX) -> casadi.MX:
    """Return what the rows hold between their floors and their ceilings, as one column."""
    inputs = [variables[column] for column in rows.columns.T.tolist()]
    values = rows.tape.evaluate(inputs, casadi, lambda each: casadi.MX(float(each)))
    return values - casadi.DM(rows.weights) * variables[-1] if rows.weights.any() else values
