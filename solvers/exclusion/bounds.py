"""Bounding one box: multipliers that close it, or else advice on where to go next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.proof.exclusion.facts import Relaxation
from models.proof.exclusion.multipliers import Cut, Multipliers, Sum, closes
from solvers.exclusion.interior import InteriorPoint, Iterate
from solvers.exclusion.program import Program, Reals

SCALE = 2.0**48  # multipliers are rounded to whole multiples of its reciprocal
HOPEFUL = 5.0  # multipliers are tried once the gap is below this multiple of what the bound has to spare
# An open box is left once the gap, and the infeasibility, are these multiples of its surplus.
ROUGH_GAP, ROUGH_INFEASIBILITY = 2.0, 0.02


@dataclass(frozen=True)
class Open:
    """What the relaxation of a box that was not closed suggests."""

    surplus: float
    positions: Reals  # the τ of each weight
    errors: Reals  # how much of the surplus each weight's width may be to blame for
    lengths: Reals  # of each weight's segment
    centres: Reals  # their Gram matrix
    is_converged: bool  # to a surplus above 0; otherwise the solver stalled


def bound(relaxation: Relaxation, cut: Sequence[int] = (), margin: float = 0.0) -> Multipliers | Open:
    """Return multipliers that have passed the exact check and show a surplus below -margin, or advice.

    They have a cut for each weight in `cut`.
    """
    program = Program(relaxation, cut)
    method = InteriorPoint(program)
    for point in method.iterates(-margin):
        feasible = method.made_feasible(point) if point.gap < HOPEFUL * (-margin - point.bound) else None
        if feasible and feasible.bound < -margin:
            multipliers = _rounded(program, feasible)
            if closes(relaxation, multipliers):
                return multipliers
        surplus = point.unknowns[program.shared - 1]
        if point.gap < ROUGH_GAP * surplus and point.infeasibility < ROUGH_INFEASIBILITY * surplus:
            return _advice(relaxation, program, point, is_converged=True)
    return _advice(relaxation, program, point, is_converged=False)


def _rounded(program: Program, point: Iterate) -> Multipliers:
    """Read the multipliers off a dual solution. A cut's Y is all that its block asks of G, but for e · w."""

    def named(facts: np.ndarray, multipliers: Reals) -> Sum:
        return {
            program.names[fact]: value
            for fact, value in zip(facts.tolist(), _whole(multipliers), strict=True)
        }

    cuts = []
    for number, weight in enumerate(program.cut, 1):
        block, rows = program.blocks[number], program.rows[number]
        size, symbols = len(block.symbols), block.symbols.tolist()
        vector, bonds, both = np.split(point.multipliers[rows], [size, block.equations])
        plus, minus = both.reshape(2, -1)
        duals = point.duals[2 * number - 1 : 2 * number + 1, :size, :size].sum(axis=0)
        i, j = np.tril_indices(size)
        form = (
            2 * duals[i, j]
            + (plus + minus) @ program.forms[block.facts[program.bonds :]][:, block.shared[:-1]]
        )
        keys = [(symbols[row], symbols[column]) for row, column in zip(i, j, strict=True)]
        cuts.append(
            Cut(
                weight,
                dict(zip(symbols, _whole(-vector), strict=True)),
                dict(zip(keys, _whole(form / (1 + (i == j))), strict=True)),
                named(block.facts, np.append(bonds, 2 * plus)),
                named(block.facts, np.append(-bonds, 2 * minus)),
            )
        )
    return Multipliers(named(program.blocks[0].facts, point.multipliers[program.rows[0]][1:]), tuple(cuts))


def _whole(numbers: Reals) -> list[int]:
    return list(map(round, (SCALE * numbers).tolist()))


def _advice(relaxation: Relaxation, program: Program, point: Iterate, is_converged: bool) -> Open:
    """A weight's error is the work that the lines' forces do as its e leaves the direction of its u."""
    case, gram = relaxation.case, point.cones[0]
    forces = np.zeros_like(program.offsets)  # the Lagrangian's gradient in each weight's e
    for weight in case.lines:
        pull = point.multipliers[1 + program.names.index(f"ball {weight}")]
        if weight in program.cut:
            number = 1 + program.cut.index(weight)
            block, multipliers = program.blocks[number], point.multipliers[program.rows[number]]
            ball = np.array(program.names)[block.facts[program.bonds :]] == f"ball {weight}"
            pull += multipliers[block.equations :].reshape(2, -1)[:, ball].sum()
            forces[weight, block.symbols] = multipliers[: len(block.symbols)]
        forces[weight] += 2 * pull * program.offsets[weight]
    points = np.delete(np.arange(case.weights), case.lines)
    forces[points] = -program.offsets[points] @ program.offsets[case.lines].T @ forces[case.lines]
    along = program.segments @ gram
    squares = (along * program.segments).sum(axis=1)
    positions = (along * program.offsets).sum(axis=1) / squares
    errors = (forces @ gram * (program.offsets - positions[:, None] * program.segments)).sum(axis=1)
    surplus = (point.unknowns[program.shared - 1] + point.bound) / 2
    centres = np.pad(gram[: case.centres - 1, : case.centres - 1], (1, 0))
    positions, errors, lengths = np.nan_to_num([positions, errors, np.sqrt(abs(squares))])
    return Open(float(surplus), positions, errors, lengths, centres, is_converged)
