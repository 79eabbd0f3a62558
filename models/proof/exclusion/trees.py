"""Boxes of weights, and the words that say how a case is cut into boxes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from models.errors import InputError
from models.proof.exclusion.cases import FLAT_CENTRES, Case, flat_cases, subcases

CLOSED, SUBCASES, WEIGHTS = ".", "+", "0123456789ABCDE"
LETTER = re.compile(r"\[[0-9]{1,3}(?:,[0-9]{1,3})*\]|.", re.DOTALL)  # a list of centres counts as one


@dataclass(frozen=True)
class Box:
    """Weight i lies in the interval with number `cells[i]`, from 0, of `parts[i]` equal parts of [0, 1]."""

    cells: tuple[int, ...]
    parts: tuple[int, ...]

    @classmethod
    def whole(cls, case: Case) -> "Box":
        """Return the box that the tree of a case starts from."""
        return cls((0,) * case.weights, tuple(1 + (weight in case.halved) for weight in range(case.weights)))

    def widened(self, case: Case) -> "Box":
        """Return this box with [0, 1] for each further weight of the case."""
        more = case.weights - len(self.cells)
        return Box(self.cells + (0,) * more, self.parts + (1,) * more)

    def centre(self, weight: int) -> fmpq:
        return fmpq(2 * self.cells[weight] + 1, 2 * self.parts[weight])

    def radius(self, weight: int) -> fmpq:
        return fmpq(1, 2 * self.parts[weight])

    @property
    def intervals(self) -> list[tuple[float, float]]:
        return [
            (cell / parts, (cell + 1) / parts) for cell, parts in zip(self.cells, self.parts, strict=True)
        ]

    def halves(self, weight: int) -> tuple["Box", "Box"]:
        def replaced(numbers: tuple[int, ...], number: int) -> tuple[int, ...]:
            return (*numbers[:weight], number, *numbers[weight + 1 :])

        cell, parts = 2 * self.cells[weight], replaced(self.parts, 2 * self.parts[weight])
        return Box(replaced(self.cells, cell), parts), Box(replaced(self.cells, cell + 1), parts)


def flat_letter(centres: Sequence[int]) -> str:
    return f"[{','.join(map(str, centres))}]"


def branches(case: Case, box: Box, letter: str) -> list[tuple[Case, Box]]:
    """Return the boxes that cover this one after a letter: its two halves, or its four flat cases."""
    if len(letter) == 1:
        if letter not in WEIGHTS[: case.weights]:
            raise InputError(f"its tree has {letter!r}, which is none of its weights")
        return [(case, half) for half in box.halves(WEIGHTS.index(letter))]
    centres = [int(number) for number in letter[1:-1].split(",")]
    if (
        case.is_flat
        or len(centres) != FLAT_CENTRES
        or len({*centres} & {*range(case.centres)}) != FLAT_CENTRES
    ):
        raise InputError(f"its tree has {letter}, which needs five different centres outside a flat case")
    return [(flat, box.widened(flat)) for flat in flat_cases(case, centres)]


def leaves(case: Case, tree: str) -> Iterator[tuple[Case, Box]]:
    """Yield the boxes that the tree calls closed. They cover the case, or else this raises an error."""
    roots = [case]
    if tree.startswith(SUBCASES):
        roots, tree = subcases(case), tree[1:]
        if not roots:
            raise InputError("its tree has subcases, and its case has none")
    uncovered = [(root, Box.whole(root)) for root in reversed(roots)]
    for letter in LETTER.findall(tree):
        if not uncovered:
            raise InputError("its tree goes on after the last box")
        part, box = uncovered.pop()
        if letter == CLOSED:
            yield part, box
        else:
            uncovered += reversed(branches(part, box, letter))
    if uncovered:
        raise InputError("its tree leaves a box uncovered")
