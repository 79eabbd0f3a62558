"""A necklace as a Pyomo model, and `SolverFactory("pearls")`, which solves it and keeps its knot."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import casadi
import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition
from pyomo.repn.plugins.nl_writer import NLWriter

from models.conditions.condition import Condition
from models.errors import InputError, one_line
from models.necklace import Necklace, Polygon
from models.programs import pyomo_model as statement
from models.programs.program import APART
from models.version import __version__
from solvers.backends.nlpsol import plain_errors
from solvers.modelling.guard import Ending, Guard, Outcome
from solvers.modelling.nlp import Nlp
from solvers.modelling.stating import public_program

ENDINGS = {
    Ending.SOLVED: (TerminationCondition.optimal, SolutionStatus.optimal),
    Ending.NOT_MET: (TerminationCondition.infeasible, SolutionStatus.infeasible),
    Ending.NO_NECKLACE: (TerminationCondition.infeasible, SolutionStatus.infeasible),
    Ending.ITERATIONS: (TerminationCondition.maxIterations, SolutionStatus.stoppedByLimit),
    Ending.TIME: (TerminationCondition.maxTimeLimit, SolutionStatus.stoppedByLimit),
    Ending.BLOCKED: (TerminationCondition.other, SolutionStatus.other),
    Ending.FAILED: (TerminationCondition.solverFailure, SolutionStatus.error),
}
NO_EFFECT = {"symbolic_solver_labels", "warmstart"}  # messages always have names, and values are the start


class NecklaceModel(pyo.ConcreteModel):
    """What `pyomo_model` returns."""

    guard: Guard

    def necklace(self) -> Necklace:
        """Return the necklace that the variables now hold, for `verify`."""
        return self.guard.necklace([each.value for each in statement.variables_of(self)])


def pyomo_model(
    necklace: Polygon,
    *,
    bond_ratio: float | None = None,
    least_angle: float | None = None,
    cavity: float | None = None,
    tube: float | None = None,
    height: float | None = None,
    conditions: Iterable[Condition] = (),
    free_radii: bool = False,
) -> NecklaceModel:
    """Return a Pyomo `ConcreteModel` of a necklace, to extend and to solve with `SolverFactory("pearls")`.

    Its variables are the centres `x[i, axis]`, any `log_radius[i]`, and `s`, which is at least 4. Its
    constraints are `bond[i]`, `condition[name, i]`, and `apart[i, j]`, which holds a pair's squared distance
    at or above `s`. The objective `separation` maximises `s`: deactivate it to use your own.
    `model.necklace()` gives the necklace that the variables hold.

    The keywords are those of `Instance`. The start is the necklace, scaled to its bonds if they are not
    exact, and moved into the containers, which lie round the origin. It need not meet the constraints.

    That solver takes IPOPT's options, and keeps the knot and its hand. It says `optimal` only of a local
    optimum that is a valid necklace and meets every constraint to 1e-9. Any other may change the knot.
    """
    sizes = {"least_angle": least_angle, "cavity": cavity, "tube": tube, "height": height}
    program = public_program(necklace, free_radii, bond_ratio, conditions=conditions, **sizes)
    model = NecklaceModel("necklace")
    statement.fill(model, program)
    for variable in statement.variables_of(model) if program.necklace.has_radii else ():
        variable.bounds = None, None  # no gauge: the Möbius maps need not keep a user's constraint
    model.s.setlb(APART)
    model.guard = Guard(program.necklace)
    return model


@pyo.SolverFactory.register("pearls", doc="IPOPT in steps that keep the knot of a solvers.pyomo_model")
class PearlsSolver(OptSolver):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{**keywords, "type": "pearls"})

    def _get_version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdecimal())

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        options: dict[str, object] | None = None,
        options_string: str = "",
        timelimit: float | None = None,
        **others: Any,
    ) -> SolverResults:
        """Solve a `pyomo_model`, or a model that has one as a block. The best point found is the solution."""
        for name in others:
            if others[name] and name not in NO_EFFECT:
                raise InputError(f"the solver pearls takes no {name}")
        chosen = {**self.options, **(options or {}), **self._options_string_to_dict(options_string)}
        if timelimit is not None:
            chosen["max_wall_time"] = timelimit
        block, objective = _necklace_in(model), _objective_of(model)
        nlp, variables, rows = _read(model, block)
        outcome = block.guard.solve(nlp, chosen, tee)
        results = _results(outcome, model, objective, variables, rows)
        if load_solutions:
            model.solutions.load_from(results)
            results.solution.clear()
        return results


def _necklace_in(model: Any) -> NecklaceModel:
    blocks = model.block_data_objects(active=True) if isinstance(model, pyo.Model) else ()
    found = [each for each in blocks if isinstance(each, NecklaceModel)]
    if len(found) != 1:
        raise InputError(
            f"the solver pearls needs a model with one solvers.pyomo_model in it, and this has {len(found)}"
        )
    return found[0]


def _objective_of(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise InputError(
            f"the objectives {objectives[0].name} and {objectives[1].name} are both active: deactivate one"
        )
    return objectives[0] if objectives else None


def _read(model: Any, block: NecklaceModel) -> tuple[Nlp, list[Any], list[Any]]:
    """Return the model in CasADi's terms, with its variables and constraints in that order."""
    own, read = statement.variables_of(block), casadi.NlpBuilder()
    for each in model.component_data_objects(pyo.SOSConstraint, active=True):
        raise InputError(f"the solver pearls takes only smooth constraints, and {each.name} is an SOS")
    with tempfile.TemporaryDirectory(prefix="pearls-") as folder, _as_written(model, own):
        try:
            with (file := Path(folder, "model.nl")).open("w", encoding="utf-8") as stream:
                written = NLWriter().write(
                    model, stream, linear_presolve=False, scale_model=False, export_defined_variables=False
                )
        except (ValueError, ArithmeticError, PyomoException) as error:
            raise InputError(f"Pyomo cannot write the model for a solver: {one_line(error)}") from error
        for each in written.variables:
            if not each.is_continuous():
                raise InputError(f"the solver pearls takes no integer variable: fix or relax {each.name}")
        try:
            with plain_errors():
                read.import_nl(str(file))
        except RuntimeError as error:
            raise InputError(
                "the solver pearls cannot read a function in the model, such as Expr_if, asinh, acosh, atanh "
                f"or an external one: state it in plain arithmetic ({error})"
            ) from error
    symbols = {id(each): symbol for each, symbol in zip(written.variables, read.x, strict=True)}
    variables = list({id(each): each for each in [*own, *written.variables]}.values())
    for each in own:
        if each.value is None and (each.fixed or each is not block.s):
            raise InputError(f"{each.name} has no value to start from")
    bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], dtype=np.float64)
    rows, (low, high) = written.constraints, np.where(np.isnan(bounds), [-np.inf, np.inf], bounds).T
    nlp = Nlp(
        casadi.vertcat(*(symbols[id(v)] if id(v) in symbols else casadi.MX.sym("v") for v in variables)),
        read.f if written.objectives else casadi.MX(0),
        casadi.vertcat(casadi.MX(0, 1), *read.g),
        np.array([each.value or 0.0 for each in variables], dtype=np.float64),
        low,
        high,
        np.array(read.g_lb, dtype=np.float64),
        np.array(read.g_ub, dtype=np.float64),
        lambda row: f"the constraint {rows[row].name}",
        lambda index: variables[index].name,
    )
    return nlp, variables, rows


@contextmanager
def _as_written(model: Any, own: list[Any]) -> Iterator[None]:
    """Free the necklace's fixed variables, which the guard must move, and hide the suffixes."""
    fixed = [each for each in own if each.fixed]
    suffixes = list(model.component_data_objects(pyo.Suffix, active=True))
    try:
        for each in fixed:
            each.unfix()
        for each in suffixes:
            each.deactivate()
        yield
    finally:
        for each in fixed:
            each.fix()
        for each in suffixes:
            each.activate()


def _results(
    outcome: Outcome, model: Any, objective: Any, variables: list[Any], rows: list[Any]
) -> SolverResults:
    results, solution, names = SolverResults(), Solution(), pyo.SymbolMap()
    sign = 1 if objective is None or objective.is_minimizing() else -1
    problem, solver = results.problem, results.solver
    problem.name, problem.number_of_objectives = model.name, int(objective is not None)
    problem.number_of_variables, problem.number_of_constraints = len(variables), len(rows)
    solver.name, solver.message, solver.time = "pearls", outcome.message, outcome.seconds
    solver.status = SolverStatus.ok if outcome.ending is Ending.SOLVED else SolverStatus.warning
    solver.termination_condition, solution.status = ENDINGS[outcome.ending]
    solver.iterations, solution.message = outcome.iterations, outcome.message
    if objective is not None:
        problem.sense = objective.sense
        solution.objective[names.getSymbol(objective, _name)] = {"Value": sign * outcome.objective}
    for variable, value in zip(variables, outcome.variables.tolist(), strict=True):
        solution.variable[names.getSymbol(variable, _name)] = {"Value": value}
    for row, multiplier in zip(rows, outcome.multipliers.tolist(), strict=True):
        solution.constraint[names.getSymbol(row, _name)] = {"Dual": -sign * multiplier}
    results.solution.insert(solution)
    results._smap = names
    return results


def _name(component: Any) -> str:
    return str(component.name)
