"""Public models with a random constraint or objective added, solved with the guard and by plain IPOPT."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
import pyomo.environ as pyo

from models.errors import InputError
from models.knots import identify
from models.necklace import Necklace
from models.verification import verify
from solvers.backends.nlpsol import QUIET
from solvers.modelling.in_casadi import NecklaceOpti, NotSolvedError, casadi_model
from solvers.modelling.in_pyomo import pyomo_model
from solvers.records.store import Store

KNOTS = ("3_1", "4_1", "5_1", "5_2", "6_2", "7_4", "8_1", "8_19", "L2a1", "L4a1")
CONSTRAINTS = ("push apart", "bring together", "place two", "wall")
OBJECTIVES = ("gyration", "stretch", "shear", "mirror image")
PLAIN: dict[str, Any] = {"print_level": 0, "sb": "yes", "option_file_name": ""}


@dataclass(frozen=True)
class Case:
    """`terms` takes centres x[i, axis] of either library. Each term must be at least 0, or is minimised."""

    start: Necklace
    kind: str
    terms: Callable[[Any], list[Any]]


def random_case(seed: int) -> Case:
    """Start from a record, which is tight, or from a lattice polygon, which has spheres to spare."""
    random, store = np.random.default_rng(seed), Store.shipped()
    knot, kind = str(random.choice(KNOTS)), (CONSTRAINTS + OBJECTIVES)[seed % 8]
    record = store.best(knot) if random.random() < 0.5 else store.witness(knot)
    if record is None:
        raise InputError(f"the shipped results have no necklace of {knot}")
    start = record.necklace.moved_to(record.necklace.points - record.necklace.points.mean(axis=0))
    points, spheres = start.points.tolist(), range(start.spheres)
    i = int(random.integers(start.spheres))
    j = (i + int(random.integers(4, start.spheres - 3))) % start.spheres
    apart, share = float(np.linalg.norm(start.points[i] - start.points[j])), random.uniform(0.1, 0.9)
    normal, other = np.linalg.qr(random.normal(size=(3, 2)))[0].T.tolist()
    shifts, reach = random.normal(0, 3 * share, (2, 3)).tolist(), float((start.points @ normal).max())
    masses = random.exponential(size=start.spheres).tolist()
    mirrored = start.points - 2 * np.outer(start.points @ normal, normal)

    def along(x: Any, sphere: int, direction: list[float]) -> Any:
        return sum(x[sphere, k] * direction[k] for k in range(3))

    def square(x: Any) -> Any:
        return sum((x[i, k] - x[j, k]) ** 2 for k in range(3))

    def off(x: Any, sphere: int, place: Any) -> Any:
        return sum((x[sphere, k] - float(place[k])) ** 2 for k in range(3))

    terms: dict[str, Callable[[Any], list[Any]]] = {
        "push apart": lambda x: [square(x) - (apart * (1 + share)) ** 2],
        "bring together": lambda x: [max(apart * (1 - share), 2.1) ** 2 - square(x)],
        "place two": lambda x: [0.01 - off(x, n, np.add(points[n], shifts[n == j])) for n in (i, j)],
        "wall": lambda x: [(reach * (1 - share / 1.5)) ** 2 - along(x, n, normal) ** 2 for n in spheres],
        "gyration": lambda x: [masses[n] * off(x, n, (0, 0, 0)) for n in spheres],
        "stretch": lambda x: [-square(x)],
        "shear": lambda x: [(along(x, n, normal) - share * along(x, n, other)) ** 2 for n in spheres],
        "mirror image": lambda x: [off(x, n, mirrored[n]) for n in spheres],
    }
    return Case(start, kind, terms[kind])


def guarded_in_pyomo(case: Case) -> tuple[Necklace, bool]:
    """Return where the solver ended, and whether it called that a success. So do the next two."""
    model = pyomo_model(case.start)
    if case.kind in CONSTRAINTS:
        model.added = pyo.ConstraintList(rule=[each >= 0 for each in case.terms(model.x)])
    else:
        model.separation.deactivate()
        model.added = pyo.Objective(expr=sum(case.terms(model.x)))
    results = pyo.SolverFactory("pearls").solve(model, load_solutions=False)
    solved, results.solver.status = pyo.check_optimal_termination(results), pyo.SolverStatus.ok  # no warning
    model.solutions.load_from(results)
    return model.necklace(), solved


def guarded_in_casadi(case: Case) -> tuple[Necklace, bool]:
    opti = _opti(case)
    try:
        opti.solve()
    except NotSolvedError:
        return opti.necklace(), False
    return opti.necklace(), True


def unguarded(case: Case) -> tuple[Necklace, bool]:
    opti = _opti(case)
    plain = casadi.Opti.copy(opti)
    plain.solver("ipopt", {**QUIET, "expand": True}, PLAIN)
    try:
        plain.solve()
    except RuntimeError:
        return case.start.moved_to(plain.debug.value(opti.centres)), False
    return case.start.moved_to(plain.value(opti.centres)), True


def same_knot(case: Case, necklace: Necklace) -> bool:
    """Named from the digits, hand included, by code that shares nothing with the guard."""
    try:
        return identify(necklace).name == identify(case.start).name
    except InputError:  # edges meet
        return False


def measure(runs: int = 200) -> Iterator[tuple[str, ...]]:
    routes, tallies = (guarded_in_pyomo, guarded_in_casadi, unguarded), [Counter[str]() for _ in range(3)]
    seconds = [0.0] * len(routes)
    yield f"of {runs} models", "Pyomo", "CasADi", "plain IPOPT"
    for case in map(random_case, range(runs)):
        for index, route in enumerate(routes):
            began = time.process_time()
            necklace, solved = route(case)
            seconds[index] += time.process_time() - began
            kept = same_knot(case, necklace)
            facts = {
                "knot changed": not kept,
                "called solved": solved,
                "called solved, knot changed": solved and not kept,
                "solved, knot kept": solved and kept,
                "  with a constraint": solved and kept and case.kind in CONSTRAINTS,
                "  with an objective": solved and kept and case.kind in OBJECTIVES,
                "  proved as it stands": solved and kept and verify(necklace).proved,
            }
            tallies[index].update({name: int(fact) for name, fact in facts.items()})
    for name in tallies[0]:
        yield name, *(str(tally[name]) for tally in tallies)
    yield "CPU s a model", *(f"{each / runs:.2f}" for each in seconds)


def _opti(case: Case) -> NecklaceOpti:
    opti = casadi_model(case.start)
    terms = casadi.vertcat(*case.terms(opti.centres))
    if case.kind in CONSTRAINTS:
        opti.subject_to(terms >= 0)
    else:
        opti.minimize(casadi.sum1(terms))
    return opti
