"""Solves any model of a necklace by boxed steps of IPOPT, each of which is shown to keep the knot.

A step counts only if its straight motion passes no edge through another. While the start breaks some
constraints, each of those has a slack, and the sum of the slacks is minimised in place of the objective.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.necklace import Necklace
from models.programs.program import Vector, split_variables
from solvers.backends.choice import get_backend
from solvers.backends.clearance import MIN_REACH, REACH
from solvers.backends.ipopt import CONVERGED, DEFAULTS, WARM_START
from solvers.backends.nlpsol import QUIET, plain_errors
from solvers.modelling.nlp import Nlp, Point

IPOPT = {
    **{
        name: value for name, value in DEFAULTS.items() if "scaling" not in name
    },  # a user's rows have any size
    "tol": 1e-9,
    "constr_viol_tol": 1e-11,
    "compl_inf_tol": 1e-9,
}
MAX_ITERATIONS = 10_000  # of all steps together, unless the option max_iter says otherwise
STEP_ITERATIONS = 300
MAX_STEPS = 400
MAX_REACH = 100.0
GROWTH = 1.5  # of the box, after a step that it cut short and that met no surprise
NEAR = 4.0  # pairs are listed up to this far above the least, in squared distance
NEARLY = 1e-7  # a miss of this length is left to IPOPT, and gets no slack that could grow
SETTLED = 1e-10  # of the objective: a step that gains less has found nothing new
STUCK = 1e-4  # of the slacks: the same
DRAG = 1e-2  # on the square of a move, so that meeting a constraint disturbs little else
INSIDE = 1e-2  # how far a variable starts from a bound at which the model has no value, as IPOPT has it


class Ending(Enum):
    SOLVED = "a local optimum, with the knot kept"
    NOT_MET = "no answer was found from this start"
    NO_NECKLACE = "the answer is no necklace"
    ITERATIONS = "still moving at the limit of iterations"
    TIME = "still moving at the limit of time"
    BLOCKED = "edges would cross"
    FAILED = "IPOPT failed"


@dataclass(frozen=True, eq=False)
class Outcome:
    """Whatever the ending, `variables` have the knot of the start."""

    ending: Ending
    message: str
    variables: Vector
    objective: float
    multipliers: Vector  # of the constraints, in CasADi's sign
    iterations: int
    seconds: float


class Guard:
    """Keeps the knot of one model. It remembers the start and each answer, which are known to have it."""

    def __init__(self, start: Necklace) -> None:
        self.known = [start]

    def necklace(self, variables: Any) -> Necklace:
        """Return the necklace that a model's variables stand for. They need go no further than the radii."""
        like = self.known[0]
        shape = np.append(np.asarray(variables, dtype=np.float64)[: _shape_count(like)], 0.0)
        points, radii = split_variables(shape, like.has_radii)
        return Necklace(points, like.rings, radii, like.bond_ratio)

    def solve(self, nlp: Nlp, options: Mapping[str, object], tee: bool = False) -> Outcome:
        """`options` are IPOPT's. Its limits of iterations and time hold for all steps together."""
        for index in np.flatnonzero(~(nlp.low <= nlp.high)).tolist():
            raise InputError(f"no value is within the bounds of {nlp.variable_name(index)}")
        for row in np.flatnonzero(~(nlp.floors <= nlp.ceilings)).tolist():
            raise InputError(f"no value is within the bounds of {nlp.row_name(row)}")
        walk = _Walk(self, nlp, self._start(nlp), dict(get_backend("casadi", options).options), tee)
        ending, detail = walk.run()
        here, necklace = walk.here, self.necklace(walk.here.variables)
        if fault := nlp.fault(here):
            ending, detail = Ending.NOT_MET if ending is Ending.SOLVED else ending, fault
        elif ending in (Ending.SOLVED, Ending.BLOCKED) and (flaw := _flaw(necklace)):
            ending, detail = Ending.NO_NECKLACE, flaw
        self.known.append(necklace)
        message = f"{ending.value}: {detail}" if detail else ending.value
        if tee:
            print(message)
        seconds = time.perf_counter() - walk.began
        return Outcome(ending, message, here.variables, here.objective, walk.loads, walk.iterations, seconds)

    def _start(self, nlp: Nlp) -> Point:
        """Start from the model's values. A centre that is fixed elsewhere is walked there, and so is s."""
        count = _shape_count(self.known[0])
        given, fixed = nlp.start[:count], (nlp.low == nlp.high)[:count]
        shapes = (np.append(each.points, np.log(each.ball_radii))[:count] for each in self.known)
        for shape in sorted(shapes, key=lambda each: float(np.abs(each - given).sum())):
            if self.keeps_knot(shape, start := np.where(fixed, shape, given)):
                break
        else:
            raise InputError(
                "the model's centres have been given values that may tie another knot than its necklace: "
                "make a new model to start from them"
            )
        start = np.append(start, min(nlp.start[count], self.necklace(start).least_distance ** 2))
        theirs, low, high = nlp.start[count + 1 :], nlp.low[count + 1 :], nlp.high[count + 1 :]
        for push in (0.0, np.minimum(INSIDE, (high - low) / 2)):
            point = nlp.at(np.append(start, theirs.clip(low + push, high - push)))
            if point.is_defined:
                return point
        raise InputError(f"{nlp.fault(point)} at the start: look for a root, a logarithm or a division")

    def keeps_knot(self, before: Vector, after: Vector) -> bool:
        from solvers.kernels.passages import keeps_knot  # Numba is slow to load

        try:
            first, second = self.necklace(before), self.necklace(after)
        except InputError:
            return False
        unit = second.least_radius
        return keeps_knot(first.points / unit, second.points / unit, first.rings)


@dataclass(frozen=True, eq=False)
class _Step:
    point: Point
    loads: Vector
    status: str
    at_box: bool


class _Walk:
    """The steps of one solve. `here` always has the knot of the start."""

    def __init__(self, guard: Guard, nlp: Nlp, start: Point, options: dict[str, Any], tee: bool) -> None:
        self.guard, self.nlp, self.here, self.options, self.tee = guard, nlp, start, options, tee
        self.count = _shape_count(guard.known[0])
        self.iterations, self.began, self.cpu_began = 0, time.perf_counter(), time.process_time()
        self.loads = np.zeros(len(nlp.floors))
        self.prices = 1 / np.where(start.slopes > 0, start.slopes, 1.0)  # a slack costs about its length
        (rows, columns), height = nlp.pattern, len(nlp.floors)
        has_s = np.bincount(rows, columns == self.count, height) > 0
        is_pair = np.bincount(rows, minlength=height) == (9 if guard.known[0].has_radii else 7)
        self.pairs = has_s & is_pair & np.isinf(nlp.ceilings) & np.isfinite(nlp.floors)
        self.wanted = ~self.pairs

    def run(self) -> tuple[Ending, str]:
        box, refusal = REACH, (Ending.BLOCKED, "")
        for _ in range(MAX_STEPS):
            if limit := self._limit():
                return limit, ""
            missing = self._missing(self.here)
            relaxed = missing > NEARLY
            listed = self._listed(relaxed)
            step = self._step(listed, box, relaxed)
            surprises = self.pairs & ~listed & (step.point.misses != 0)
            if step.point.is_defined and surprises.any():
                self.wanted, verdict = self.wanted | surprises, "other pairs met"
                box = max(box / 2, min(box, REACH))
            elif not self.guard.keeps_knot(self.here.variables, step.point.variables):
                refusal, verdict, box = (Ending.BLOCKED, ""), Ending.BLOCKED.value, box / 2
            elif not self._missing(step.point) <= max(missing * (1 + STUCK), NEARLY):
                refusal, verdict, box = (Ending.FAILED, step.status), step.status, box / 2
            else:
                before, self.here, self.loads, verdict = self.here, step.point, step.loads, "taken"
                self.wanted = ~self.pairs
            if self.tee:
                figures = f"objective {self.here.objective:.10g}, missing {self._missing(self.here):.2g}"
                print(f"{self.iterations:6d} iterations, {figures}, box {box:.3g}: {verdict}")
            if box < MIN_REACH:
                return refusal
            if verdict != "taken":
                continue
            if ending := self._ending(before, step, relaxed):
                return ending, step.status if ending is Ending.FAILED else ""
            box = min(box * GROWTH, MAX_REACH) if step.at_box else box
        return Ending.ITERATIONS, ""

    def _ending(self, before: Point, step: _Step, relaxed: bool) -> Ending | None:
        converged = step.status in CONVERGED
        if relaxed:
            is_stuck = self._missing(step.point) > max((1 - STUCK) * self._missing(before), NEARLY)
            return self._limit() or Ending.NOT_MET if is_stuck else None
        stalled = abs(step.point.objective - before.objective) <= SETTLED * max(abs(before.objective), 1)
        if converged and (stalled or not step.at_box):
            return Ending.SOLVED
        return self._limit() or Ending.FAILED if stalled or "Diverging" in step.status else None

    def _limit(self) -> Ending | None:
        left = self._left()
        if left["max_iter"] <= 0:
            return Ending.ITERATIONS
        return Ending.TIME if min(left.values()) <= 0 else None

    def _left(self) -> dict[str, float]:
        """Return what is left of each of IPOPT's limits."""
        spent = {
            "max_iter": self.iterations,
            "max_wall_time": time.perf_counter() - self.began,
            "max_cpu_time": time.process_time() - self.cpu_began,
        }
        limits = {"max_iter": MAX_ITERATIONS, **self.options}
        return {name: limits[name] - amount for name, amount in spent.items() if name in limits}

    def _missing(self, point: Point) -> float:
        """Return the sum of the lengths by which constraints and bounds are missed."""
        if not point.is_defined:
            return np.inf
        return float(self.prices @ np.abs(point.misses) + np.abs(self.nlp.outside(point.variables)).sum())

    def _listed(self, relaxed: bool) -> NDArray[np.bool_]:
        """Leave out pairs that are far apart, and rows with no free variable, which IPOPT cannot use."""
        nlp, (rows, columns) = self.nlp, self.nlp.pattern
        slack = self.here.values - nlp.floors
        near = slack <= max(slack[self.pairs].min(initial=np.inf), 0) + NEAR
        free = (nlp.low < nlp.high) | (relaxed & (nlp.outside(self.here.variables) != 0))
        return np.asarray((self.wanted | near) & (np.bincount(rows, free[columns], len(slack)) > 0))

    def _step(self, listed: NDArray[np.bool_], box: float, relaxed: bool) -> _Step:
        nlp, rows, (x, f, g) = self.nlp, np.flatnonzero(listed), self.nlp.symbols
        here, outside = self.here.variables, nlp.outside(self.here.variables)
        necklace, reach = self.guard.necklace(here), np.full(len(here), np.inf)
        reach[: self.count] = np.append(box * necklace.ball_radii.repeat(3), [min(box, 1)] * len(here))[
            : self.count
        ]
        low, high = np.maximum(nlp.low, here - reach), np.minimum(nlp.high, here + reach)
        model = {"x": x, "f": f, "g": g[rows.tolist(), 0]}
        start = {"x0": here, "lbx": low, "ubx": high}
        if relaxed:
            under, over = outside > NEARLY, outside < -NEARLY  # these may only come towards their bounds
            start["lbx"] = np.select([under, over], [here, np.maximum(nlp.high, here - reach)], low)
            start["ubx"] = np.select([under, over], [np.minimum(nlp.low, here + reach), here], high)
            model, start = self._with_slacks(model, start, rows)
        elif self.loads.any():
            start["lam_g0"] = self.loads[rows]
        answer, status = self._ipopt(model, {**start, "lbg": nlp.floors[rows], "ubg": nlp.ceilings[rows]})
        variables, loads = answer["x"].full().ravel()[: len(here)], np.zeros(len(listed))
        loads[rows] = 0 if relaxed else answer["lam_g"].full().ravel()
        return _Step(nlp.at(variables), loads, status, not (np.abs(variables - here) < 0.98 * reach).all())

    def _with_slacks(
        self, model: dict[str, Any], start: dict[str, Vector], rows: NDArray[np.intp]
    ) -> tuple[dict[str, Any], dict[str, Vector]]:
        """Give each broken row a slack, and draw each variable that is out of bounds towards them."""
        x, here, prices = model["x"], self.here.variables, self.prices[rows]
        misses = self.here.misses[rows]
        broken = np.flatnonzero(np.abs(misses) * prices > NEARLY).tolist()
        slacks, g = type(x).sym("slack", len(broken)), model["g"]
        if broken:
            g[broken] = g[broken] + slacks * (np.sign(misses) / prices)[broken]
        drag = np.where(np.arange(len(here)) < self.count, DRAG / max(self._missing(self.here), 1), 1e-9)
        outside = self.nlp.outside(here)
        pull = casadi.dot(casadi.DM(np.sign(outside) * (np.abs(outside) > NEARLY)), here - x)
        f = casadi.sum1(slacks) + pull + casadi.dot(casadi.DM(drag), (x - here) ** 2)
        more: dict[str, Any] = {
            "x0": np.abs(misses * prices)[broken],
            "lbx": [0] * len(broken),
            "ubx": [np.inf] * len(broken),
        }
        return {"x": casadi.vertcat(x, slacks), "f": f, "g": g}, {
            k: np.append(start[k], more[k]) for k in more
        }

    @plain_errors()
    def _ipopt(self, model: dict[str, Any], start: dict[str, Vector]) -> tuple[dict[str, Any], str]:
        left = self._left()
        options = {**IPOPT, **(WARM_START if "lam_g0" in start else {}), **self.options}
        options |= {name: max(each, 1e-6) for name, each in left.items()}
        options["max_iter"] = int(min(left["max_iter"], STEP_ITERATIONS))
        solver = casadi.nlpsol("step", "ipopt", model, {**QUIET, "inputs_check": False, "ipopt": options})
        answer, report = solver(**start), solver.stats()
        self.iterations += max(int(report.get("iter_count", 0)), 1)
        return answer, str(report["return_status"])


def _shape_count(necklace: Necklace) -> int:
    """Return how many of the variables are centres and log radii."""
    return necklace.spheres * (4 if necklace.has_radii else 3)


def _flaw(necklace: Necklace) -> str | None:
    if necklace.is_valid:
        return None
    if necklace.bond_error > -necklace.clearance:
        return f"a bond is {necklace.bond_error:.3g} off its length"
    return f"{necklace.noun} overlap by {-necklace.clearance:.3g}"
