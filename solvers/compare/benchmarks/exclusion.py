"""`pearls exclude` from nothing on two cores, and its solver beside Clarabel on the same boxes."""

import random
import time
from collections.abc import Iterator
from importlib.util import find_spec
from statistics import median

import numpy as np
from scipy import sparse

from models.proof.exclusion.facts import BOND, relax
from models.proof.exclusion.trees import leaves
from models.storage import shipped
from solvers.compare.benchmarks.timing import HEADINGS, run_proof
from solvers.exclusion.bounds import bound
from solvers.exclusion.pieces import Claim, Ledger
from solvers.exclusion.program import Program

MOST_SECONDS = {12: "120", 13: "1200"}
BOXES = 20  # drawn from the recorded trees of 14 spheres
TOLERANCE = 1e-6  # Clarabel's; at 1e-4 its bounds can be wrong by more than the hardest boxes have to spare


def measure(runs: int = 1) -> Iterator[tuple[str, ...]]:
    yield HEADINGS
    yield from _solver_rows()
    for spheres, most in MOST_SECONDS.items():
        usages = [run_proof(["exclude", str(spheres)])[0] for _ in range(runs)]
        yield f"{spheres} spheres, seconds", f"{median(usage.seconds for usage in usages):.0f}", most
        yield "all processes, MB at most", f"{max(usage.megabytes for usage in usages):.0f}", "1000"


def clarabel_surplus(program: Program) -> float:
    """Solve the program with Clarabel, whose cones take a triangle with √2 off the diagonal."""
    import clarabel

    order, size = np.argsort(~program.is_equation, kind="stable"), program.size
    equations = int(program.is_equation.sum())
    rows = [program.matrix[order]]
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(order) - equations)]
    for cone, padding in enumerate(program.padding):
        i, j = np.tril_indices(used := size - int(padding.trace()))
        rows.append(program.cones[(cone * size + i) * size + j] * np.where(i == j, 1, np.sqrt(2))[:, None])
        cones.append(clarabel.PSDTriangleConeT(used))
    matrix = sparse.csc_matrix(sparse.vstack(rows))
    constants = np.append(program.constants[order], np.zeros(matrix.shape[0] - len(order)))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = TOLERANCE
    objective = -np.eye(1, program.unknowns, program.shared - 1)[0]
    quadratic = sparse.csc_matrix((program.unknowns, program.unknowns))
    return -clarabel.DefaultSolver(quadratic, objective, -matrix, -constants, cones, settings).solve().obj_val


def _solver_rows() -> Iterator[tuple[str, ...]]:
    """Our time includes the exact check, and Clarabel's does not."""
    if not find_spec("clarabel"):
        yield "Clarabel", "not installed", ""
        return
    recorded = Ledger(shipped("results") / "exclusion" / "14", Claim(14)).read().outcomes
    boxes = [leaf for _, each in sorted(recorded.items()) for leaf in leaves(each.piece.case, each.tree)]
    relaxations = [relax(*leaf, BOND) for leaf in random.Random(0).sample(boxes, BOXES)]
    bound(relaxations[0], [0])  # compiles
    for name, with_cuts in (("first", False), ("second", True)):
        ours = theirs = 0.0
        for relaxation in relaxations:
            began, cut = time.process_time(), range(relaxation.case.weights * with_cuts)
            bound(relaxation, cut)
            between = time.process_time()
            clarabel_surplus(Program(relaxation, cut))
            ours, theirs = ours + between - began, theirs + time.process_time() - between
        yield f"{name} bound, ms a box", f"{1000 * ours / BOXES:.0f}", ""
        yield "Clarabel's time over ours", f"{theirs / ours:.1f}", ""
