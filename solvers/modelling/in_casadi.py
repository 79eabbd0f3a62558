"""A necklace as a CasADi `Opti` whose `solve` keeps the knot."""

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import casadi
import numpy as np

from models.conditions.condition import Condition
from models.errors import InputError, PearlsError
from models.necklace import Necklace, Polygon
from models.programs.casadi_model import body
from models.programs.program import APART, Program
from solvers.backends.nlpsol import plain_errors
from solvers.modelling.guard import Ending, Guard, Outcome
from solvers.modelling.nlp import Nlp
from solvers.modelling.stating import public_program

LIMITS = {Ending.ITERATIONS, Ending.TIME}
NO_EFFECT = {"expand", "print_time", "detect_simple_bounds"}


class NotSolvedError(PearlsError, RuntimeError):
    """A RuntimeError, as any `Opti` raises when it has no answer."""


class OptiAnswer:
    """Where a solve ended, with the methods of `OptiSol`, which only CasADi's own solvers can make."""

    def __init__(self, opti: casadi.Opti, nlp: Nlp, outcome: Outcome, necklace: Necklace) -> None:
        self._nlp, self._outcome, self._necklace = nlp, outcome, necklace
        baked: Any = opti.advanced.baked_copy()
        variables = casadi.Function("reorder", [nlp.x], [opti.x])(outcome.variables)
        multipliers = outcome.multipliers * opti.g_linear_scale / opti.f_linear_scale
        baked.res({"x": (variables - opti.x_linear_scale_offset) / opti.x_linear_scale, "lam_g": multipliers})
        baked.show_infeasibilities = self._show_infeasibilities
        self.opti, self.value = baked, baked.value
        self.value_variables, self.value_parameters = self.opti.value_variables, self.opti.value_parameters

    def necklace(self) -> Necklace:
        return self._necklace

    def stats(self) -> dict[str, Any]:
        solved = self._outcome.ending is Ending.SOLVED
        status = "Solve_Succeeded" if solved else self._outcome.message
        return {"success": solved, "return_status": status, "iter_count": self._outcome.iterations}

    def _show_infeasibilities(self, tolerance: float = 0.0) -> None:
        """CasADi's own method needs a solver of its own to have run."""
        misses = np.abs(self._nlp.at(self._outcome.variables).misses)
        for row in np.flatnonzero(misses > tolerance).tolist():
            print(f"{self._nlp.row_name(row)} is missed by {misses[row]:.3g}")


class NecklaceOpti(casadi.Opti):
    """What `casadi_model` returns."""

    def __init__(self, program: Program) -> None:
        super().__init__()
        count, start = program.spheres, program.start_variables()
        self._own = self.variable(len(start))
        self.centres, self.s = casadi.reshape(self._own[: 3 * count], 3, count).T, self._own[-1]
        self.log_radii = self._own[3 * count : -1] if program.necklace.has_radii else None
        self._guard, self._options = Guard(program.necklace), dict[str, Any]()
        self._answer: OptiAnswer | None = None
        for rows in filter(len, program.rows):
            values = body(rows, self._own)
            self.subject_to(values >= rows.floors if np.isinf(rows.ceilings).all() else values == rows.floors)
        self.subject_to(self.s >= APART)
        self._names = [rows.name for rows in program.rows for _ in range(len(rows))] + ["s >= 4"]
        flat = np.flatnonzero(np.equal(*program.variable_bounds())).tolist()
        if flat and not program.necklace.has_radii:  # theirs is a gauge, which a user's constraint may forbid
            self.subject_to(self._own[flat] == 0)
        self.minimize(-self.s)
        self.set_initial(self._own, start)

    def solver(
        self, name: str, plugin_options: Mapping[str, Any] = {}, solver_options: Mapping[str, Any] = {}
    ) -> None:
        """Set IPOPT's options. No call is needed otherwise."""
        if name != "ipopt":
            raise InputError(f"a necklace's model is solved by ipopt, not {name!r:.60}")
        dotted = {key[6:]: value for key, value in plugin_options.items() if key.startswith("ipopt.")}
        for key in plugin_options:
            if key.split(".")[0] not in {"ipopt", *NO_EFFECT}:
                raise InputError(f"a necklace's model takes IPOPT's own options, and not {key!r:.60}")
        self._options = {**plugin_options.get("ipopt", {}), **dotted, **solver_options}

    def solve(self) -> OptiAnswer:  # type: ignore[override]
        """Return a local optimum that is a valid necklace with the same knot, or raise a RuntimeError."""
        return self._solved({Ending.SOLVED})

    def solve_limited(self) -> OptiAnswer:  # type: ignore[override]
        """Like `solve`, but do not raise at a limit of iterations or time."""
        return self._solved({Ending.SOLVED, *LIMITS})

    def necklace(self) -> Necklace:
        """Return the necklace at which the last solve ended, or else the start, for `verify`."""
        return self._answer.necklace() if self._answer else self._guard.known[0]

    def value(self, *arguments: Any) -> Any:
        return self._answer.value(*arguments) if self._answer else super().value(*arguments)

    @property
    def debug(self) -> Any:
        return self._answer.opti if self._answer else super().debug

    def stats(self) -> dict[str, Any]:
        return self._answer.stats() if self._answer else dict(super().stats())

    def return_status(self) -> str:
        return str(self.stats()["return_status"]) if self._answer else "unknown"

    def copy(self) -> "NecklaceOpti":
        copied: Any = super().copy()
        vars(copied).update({name: value for name, value in vars(self).items() if name != "this"})
        copied.__class__ = NecklaceOpti
        return copied

    def to_function(self, *arguments: Any) -> NoReturn:
        raise InputError("a function made from a necklace's model could not keep its knot: call solve")

    def _solved(self, accepted: set[Ending]) -> OptiAnswer:
        self._answer = None
        nlp = self._nlp()
        outcome = self._guard.solve(nlp, self._options)
        self._answer = OptiAnswer(self, nlp, outcome, self._guard.necklace(outcome.variables))
        if outcome.ending not in accepted:
            raise NotSolvedError(outcome.message)
        return self._answer

    def _nlp(self) -> Nlp:
        try:
            with plain_errors():
                baked = self.advanced.baked_copy()
                symbols = [each for each in casadi.symvar(self.x) if not casadi.is_equal(each, self._own)]
                x = casadi.veccat(self._own, *symbols)
                known = casadi.DM(baked.value(self.p)) if self.np else casadi.DM(0, 1)
                f, g = casadi.Function("opti", [x, self.p], [self.f, self.g])(x, known)
                bounds = casadi.Function("bounds", [self.p], [self.lbg, self.ubg])(known)
                start = np.ravel(baked.value(x, self.initial()))
                floors, ceilings = (each.full().ravel() for each in bounds)
        except RuntimeError as error:
            raise InputError(f"CasADi cannot state the model: {str(error).rstrip(':')}") from error
        if any(baked.get_meta(each).domain != casadi.OPTI_DOMAIN_REAL for each in [self._own, *symbols]):
            raise InputError("a necklace's model takes no integer variable: make it a parameter, or real")
        free = np.full(len(start), np.inf)
        return Nlp(x, f, g, start, -free, free, floors, ceilings, self._row_name, "variable {}".format)

    def _row_name(self, row: int) -> str:
        place = self.advanced.baked_copy().g_describe(row).partition("called from ")[2].split()
        if place and place[0].rpartition(":")[0] != __file__:
            return f"the constraint at {place[0]}"
        return f"the constraint {self._names[row] if row < len(self._names) else row}"


def casadi_model(
    necklace: Polygon,
    *,
    bond_ratio: float | None = None,
    least_angle: float | None = None,
    cavity: float | None = None,
    tube: float | None = None,
    height: float | None = None,
    conditions: Iterable[Condition] = (),
    free_radii: bool = False,
) -> NecklaceOpti:
    """Return a CasADi `Opti` of a necklace, to extend. Its `solve` keeps the knot and its hand.

    It has `centres`, with a row for each, `log_radii` or None, and `s`, which is at least 4 and at most any
    pair's squared distance. It maximises `s` until you call `minimize`. The arguments and the start are
    those of `pyomo_model`. `opti.solver("ipopt", {}, options)` sets IPOPT's options, and may be left out.

    `solve` returns only a local optimum that is a valid necklace and meets every constraint to 1e-9.
    Otherwise it raises a RuntimeError that names what was missed. Either way, `opti.necklace()` and
    `opti.value` give the point at which it ended.
    """
    sizes = {"least_angle": least_angle, "cavity": cavity, "tube": tube, "height": height}
    return NecklaceOpti(public_program(necklace, free_radii, bond_ratio, conditions=conditions, **sizes))
