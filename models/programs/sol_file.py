"""The `.sol` text in which an AMPL solver answers an `.nl` file."""

from dataclasses import dataclass

import numpy as np

from models.errors import InputError
from models.programs.program import Vector

SOLVED = range(100)  # AMPL's result codes for success


@dataclass(frozen=True)
class SolFile:
    message: str
    duals: Vector  # how the objective changes with each bound, so their sign depends on its sense
    variables: Vector
    solved: bool
    constraints: int  # how many the program had, even if the solver gives no duals


def parse_sol(text: str) -> SolFile:
    """Read a message, `Options` and their values, four counts, the duals, the variables and a result code."""
    lines = [line.strip() for line in text.splitlines()]
    try:
        mark = lines.index("Options")
        words = " ".join(lines[mark + 1 :]).split()
        options = int(words[0])
        has_tolerance = options > 4  # the count is then 2 too high, and a real number follows the four counts
        at = 1 + options - 2 * has_tolerance
        constraints, duals, _, variables = (int(word) for word in words[at : at + 4])
        rest = words[at + 4 + has_tolerance :]
        values = np.array(rest[: duals + variables], dtype=np.float64)
        if min(duals, variables) < 0 or len(values) != duals + variables:
            raise ValueError("cut short")
        result = rest[duals + variables :][:3]
        solved = result[:1] == ["objno"] and int(result[2]) in SOLVED
    except (ValueError, IndexError) as error:
        raise InputError("not a complete AMPL .sol file in text form") from error
    return SolFile(" ".join(filter(None, lines[:mark])), values[:duals], values[duals:], solved, constraints)
