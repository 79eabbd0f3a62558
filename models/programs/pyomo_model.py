"""The program as a Pyomo model, and that model as AMPL `.nl` text."""

import io
from typing import Any

import pyomo.environ as pyo
from pyomo.repn.plugins.nl_writer import NLWriter

from models.programs.program import Program
from models.programs.rows import Rows


def pyomo_model(program: Program) -> pyo.ConcreteModel:
    fill(model := pyo.ConcreteModel("necklace"), program)
    return model


def fill(model: pyo.ConcreteModel, program: Program) -> None:
    """The rows of the conditions, and of a cost, are `condition[name, sphere]`: a window starts there."""
    model.spheres = pyo.RangeSet(0, program.spheres - 1)
    model.axes = pyo.RangeSet(0, 2)
    model.pairs = pyo.Set(initialize=[(i, j) for i, j in program.pairs.tolist()], dimen=2)
    model.x = pyo.Var(model.spheres, model.axes)
    model.log_radius = pyo.Var(model.spheres if program.necklace.has_radii else [])
    model.s = pyo.Var()
    variables, (low, high) = variables_of(model), program.variable_bounds()
    start = program.start_variables().clip(low, high)
    for variable, value, *bounds in zip(variables, start.tolist(), low.tolist(), high.tolist(), strict=True):
        variable.value, variable.bounds = value, bounds

    bonds, pairs, *others = program.rows
    windows = {
        (rows.name, column // 3): each
        for rows in others
        for column, each in zip(rows.columns[:, 0].tolist(), _stated(rows, variables), strict=True)
    }
    model.separation = pyo.Objective(expr=model.s, sense=pyo.maximize)
    model.bond = pyo.Constraint(model.spheres, rule=dict(enumerate(_stated(bonds, variables))))
    model.apart = pyo.Constraint(
        model.pairs, rule=dict(zip(model.pairs, _stated(pairs, variables), strict=True))
    )
    model.condition = pyo.Constraint(list(windows), rule=windows)


def nl_text(program: Program) -> str:
    """Return the `.nl` file, with the variables in the program's order.

    So are the constraints, but that the format puts linear ones last and a constant term into the bounds.
    It has no symbolic labels, which CasADi's reader refuses, and no presolve, which would drop variables.
    """
    model, stream = pyomo_model(program), io.StringIO()
    NLWriter().write(
        model,
        stream,
        linear_presolve=False,
        scale_model=False,
        column_order=variables_of(model),
        row_order=[*model.bond.values(), *model.apart.values(), *model.condition.values()],
    )
    return stream.getvalue()


def variables_of(model: pyo.ConcreteModel) -> list[Any]:
    return [*model.x.values(), *model.log_radius.values(), model.s]


def _stated(rows: Rows, variables: list[Any]) -> list[tuple[float, Any, float]]:
    parts = (part.tolist() for part in (rows.columns, rows.weights, rows.floors, rows.ceilings))
    return [
        (floor, rows.tape.evaluate([variables[k] for k in columns], pyo) - weight * variables[-1], ceiling)
        for columns, weight, floor, ceiling in zip(*parts, strict=True)
    ]
