"""The program as a Pyomo model, and that model as AMPL `.nl` text."""

import io
from typing import Any

import pyomo.environ as pyo
from pyomo.repn.plugins.nl_writer import NLWriter

from models.programs.program import Program


def pyomo_model(program: Program) -> pyo.ConcreteModel:
    low, high = program.variable_bounds()
    start = program.start_variables().clip(low, high).tolist()
    bounds = list(zip(low.tolist(), high.tolist(), strict=True))
    floors, ceilings = (limits.tolist() for limits in program.constraint_bounds())
    pairs = [(i, j) for i, j in program.pairs.tolist()]
    weights = dict(zip(pairs, program.weights.tolist(), strict=True))

    model = pyo.ConcreteModel("necklace")
    model.spheres = pyo.RangeSet(0, program.spheres - 1)
    model.axes = pyo.RangeSet(0, 2)
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    model.x = pyo.Var(
        model.spheres,
        model.axes,
        initialize=lambda _, i, k: start[3 * i + k],
        bounds=lambda _, i, k: bounds[3 * i + k],
    )
    model.log_radius = pyo.Var(
        model.spheres if program.necklace.has_radii else [],
        initialize=lambda _, i: start[3 * program.spheres + i],
        bounds=lambda _, i: bounds[3 * program.spheres + i],
    )
    model.s = pyo.Var(initialize=start[-1])

    def squared_spacing(i: int, j: int) -> Any:
        square = sum((model.x[i, k] - model.x[j, k]) ** 2 for k in model.axes)
        if not program.necklace.has_radii:
            return square
        u, v = model.log_radius[i], model.log_radius[j]
        # More solvers read exp than cosh, and Pyomo would move a constant term into the bounds.
        return square * pyo.exp(-u - v) - (pyo.exp(u - v) - 1) * (1 - pyo.exp(v - u))

    model.separation = pyo.Objective(expr=model.s, sense=pyo.maximize)
    model.bond = pyo.Constraint(
        model.spheres,
        rule=lambda _, i: (floors[i], squared_spacing(i, int(program.bonds[i, 1])), ceilings[i]),
    )
    model.apart = pyo.Constraint(
        model.pairs, rule=lambda _, i, j: squared_spacing(i, j) - weights[i, j] * model.s >= 0
    )
    return model


def nl_text(program: Program) -> str:
    """Return the `.nl` file, with variables and constraints in the program's order.

    It has no symbolic labels, which CasADi's reader refuses, and no presolve, which would drop variables.
    """
    model, stream = pyomo_model(program), io.StringIO()
    NLWriter().write(
        model,
        stream,
        linear_presolve=False,
        scale_model=False,
        column_order=[*model.x.values(), *model.log_radius.values(), model.s],
        row_order=[*model.bond.values(), *model.apart.values()],
    )
    return stream.getvalue()
