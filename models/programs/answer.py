"""The necklace in a solver's answer to the whole program, which is numbers and nothing else."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from models.errors import InputError
from models.geometry import Rings
from models.necklace import Necklace
from models.programs.program import split_variables
from models.programs.sol_file import SolFile
from models.restraints import FREE, Restraints

TANGENT = 1e-5  # a solved program's bonds are this near their length
NOTE_MARK = ", from pearls: "
LONGEST_LINE = 10_000


@dataclass(frozen=True)
class Note:
    """What an exported program says of itself. The default is all that is known without one."""

    rings: Rings | None = None
    free_radii: bool = False
    restraints: Restraints = FREE


def answered_necklace(
    answer: SolFile, rings: Sequence[int] | None = None, free_radii: bool = False, bond_ratio: float = 1.0
) -> Necklace:
    """Return the balls as the solver left them. The counts show any radii, and the bonds the rings."""
    count = len(answer.variables)
    balls = count // 4
    free_radii = free_radii or (count % 4 == 1 and answer.constraints == balls * (balls - 1) // 2)
    if count % (4 if free_radii else 3) != 1:
        each = "four for each ball" if free_radii else "three for each sphere"
        raise InputError(f"{count} variables are not {each} and one more")
    points, radii = split_variables(answer.variables, free_radii)
    return Necklace(
        points, rings or _tangent_rings(Necklace(points, None, radii, bond_ratio)), radii, bond_ratio
    )


def with_note(nl_text: str, start: Necklace, restraints: Restraints) -> str:
    """Say in the first line's comment what the answer will not: the rings, the radii and the conditions."""
    note = {"rings": start.rings, "free_radii": start.has_radii, "minimise": restraints.minimise}
    first, _, rest = nl_text.partition("\n")
    return f"{first}{NOTE_MARK}{json.dumps(note | restraints.sizes)}\n{rest}"


def read_note(nl_file: Path, answer: SolFile) -> Note | None:
    """Return what `with_note` wrote, if that file is there and has the answer's counts."""
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        if not nl_file.is_file():
            return None
        with nl_file.open(encoding="ascii") as lines:
            first, counts = lines.readline(LONGEST_LINE), lines.readline(LONGEST_LINE).split()
        note = json.loads(first.partition(NOTE_MARK)[2])
        if counts[:2] == [str(len(answer.variables)), str(answer.constraints)]:
            return Note(tuple(note.pop("rings")), bool(note.pop("free_radii")), Restraints.of(**note))
    return None


def shows_its_rings(necklace: Necklace) -> bool:
    """Whether its bonds touch and its closest pairs do not, so that the two cannot be confused."""
    return necklace.bond_error <= TANGENT < abs(necklace.clearance)


def _tangent_rings(balls: Necklace) -> Rings | None:
    """End a ring at each ball that does not touch the next one. None unless each ring then closes."""

    def touch(first: Sequence[int], second: Sequence[int]) -> list[bool]:
        return list(np.abs(balls.spacings(np.column_stack([first, second])) - balls.bond) <= TANGENT)

    joined = touch(range(balls.spheres - 1), range(1, balls.spheres))
    firsts = [0, *(index for index, is_joined in enumerate(joined, 1) if not is_joined)]
    rings = tuple(np.diff([*firsts, balls.spheres]).tolist())
    lasts = [first + size - 1 for first, size in zip(firsts, rings, strict=True)]
    return rings if min(rings) >= 3 and all(touch(firsts, lasts)) else None
