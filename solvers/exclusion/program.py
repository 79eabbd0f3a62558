"""The semidefinite program whose multipliers may close a box, in floating point.

Its unknowns are the Gram matrix G of the symbols, and the surplus s that every squared distance has over
the least one allowed. It maximises s, and the box can be closed if that is negative. The first bound asks
only that G is semidefinite and obeys the facts. The second adds, for chosen weights, a matrix H that stands
for τG: both G + H and G − H obey the same, and H u = G e. Such a block's multipliers are a cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from flint import fmpq
from numpy.typing import NDArray
from scipy.sparse import csr_array

from models.proof.exclusion.cases import Case
from models.proof.exclusion.facts import Fact, Relaxation, common_facts
from models.proof.exclusion.forms import Vector

Reals = NDArray[np.floating]
Indices = NDArray[np.int32]
SQUARED_BOND = 4.0
# The share of s that a block asks for. With none it may have no interior, and with all τ is held near 0.
BLOCK_SURPLUS = 0.2


@dataclass(frozen=True)
class Block:
    """Rows on the entries of G among some symbols, and s. Those of a weight have its H before these."""

    symbols: Indices
    shared: Indices  # where its entries of G, and s, stand among them all
    starts: Indices  # the rows, in compressed form
    columns: Indices
    values: Reals
    equations: int  # so many of the first rows are 0, and the rest at least 0
    facts: NDArray[np.intp]  # the numbers of the facts among its rows

    @property
    def rows(self) -> int:
        return len(self.starts) - 1


class Program:
    """The first block is that of G. The unknowns are G and s, and then the H of each further block."""

    def __init__(self, relaxation: Relaxation, cut: Sequence[int] = ()) -> None:
        case, self.cut = relaxation.case, cut
        self.size, self._lines = case.symbols, case.lines
        self.names = list(relaxation.facts)
        self.bonds = len(case.bonds) - 1  # so many facts, the first ones, are equations
        self.segments, self.offsets = (self._dense(each) for each in zip(*relaxation.weights, strict=True))
        self.forms = np.vstack([_common_rows(case, relaxation.distance), _rows(relaxation.own, self.size)])
        self.blocks = [self._gram_block(), *(self._weight_block(weight, case.centres - 1) for weight in cut)]
        self.shared = len(self.blocks[0].shared)
        sizes = [len(block.shared) - 1 for block in self.blocks[1:]]
        self.own = [slice(0, 0), *_slices(sizes, self.shared)]
        self.unknowns = self.shared + sum(sizes)
        self.rows = _slices([block.rows for block in self.blocks])
        self.matrix = self._all_rows()
        self.constants = np.zeros(self.rows[-1].stop)
        self.constants[0] = SQUARED_BOND
        self.is_equation = np.concatenate([np.arange(each.rows) < each.equations for each in self.blocks])
        self.cones, self.padding = _cones(self.size, tuple(tuple(each.symbols) for each in self.blocks[1:]))
        self.start = self._start(case.centres - 1, self.offsets[case.lines])

    def _dense(self, vectors: tuple[Vector, ...]) -> Reals:
        dense = np.zeros((len(vectors), self.size))
        for row, vector in zip(dense, vectors, strict=True):
            row[list(vector)] = [float(value) for value in vector.values()]
        return dense

    def _gram_block(self) -> Block:
        first_bond = np.eye(1, self.forms.shape[1]) * 2
        rows = np.vstack([first_bond, self.forms])
        return _block(np.arange(self.size), self.size, rows, 1 + self.bonds, np.arange(len(self.forms)))

    def _weight_block(self, weight: int, centres: int) -> Block:
        """Its rows are H u = G e, the bonds of H, and the other facts for G + H and then for G − H.

        H has the centres and a line's own points. That of a point has the points of each line through it.
        More would close more boxes, but costs more than that.
        """
        used = (np.arange(self.size) < centres) | (self.offsets[weight] != 0)
        if weight not in self._lines:
            lines = self.offsets[self._lines]
            used |= lines[lines @ self.offsets[weight] != 0].any(axis=0)
        symbols, i, j = np.flatnonzero(used), *_triangle(self.size)
        inside = np.append(used[i] & used[j], True)
        facts = np.flatnonzero(~self.forms[:, ~inside].any(axis=1))
        forms, each = self.forms[facts][:, inside], np.eye(len(symbols))
        entries, count = forms.shape[1] - 1, len(facts) - self.bonds
        forms[:, -1] *= BLOCK_SURPLUS
        equations = len(symbols) + self.bonds
        rows = np.zeros((equations + 2 * count, 2 * entries + 1))
        rows[: len(symbols), :entries] = products(each, self.segments[weight, symbols])
        rows[: len(symbols), entries:-1] = -products(each, self.offsets[weight, symbols])
        rows[len(symbols) : equations + count, :entries] = forms[:, :-1]
        rows[equations + count :, :entries] = -forms[self.bonds :, :-1]
        rows[equations : equations + count, entries:] = rows[equations + count :, entries:] = forms[
            self.bonds :
        ]
        return _block(symbols, self.size, rows, equations, facts)

    def _all_rows(self) -> csr_array:
        lengths = np.concatenate([[0], *(np.diff(block.starts) for block in self.blocks)])
        columns = [
            np.append(np.arange(own.start, own.stop), block.shared)[block.columns]
            for block, own in zip(self.blocks, self.own, strict=True)
        ]
        parts = (
            np.concatenate([block.values for block in self.blocks]),
            np.concatenate(columns),
            lengths.cumsum(),
        )
        return csr_array(parts, shape=(len(lengths) - 1, self.unknowns))

    def _start(self, centres: int, lines: Reals) -> Reals:
        """Return a roomy simplex, flattened until the offset of each line is short."""
        gram: Reals = np.eye(self.size)
        gram[:centres, :centres] = 3 * (np.eye(centres) + 1)
        gram = np.linalg.inv(np.linalg.inv(gram) + lines.T @ lines)
        start = np.zeros(self.unknowns)
        start[: self.shared] = [*(gram - np.diag(gram.diagonal()) / 2)[_triangle(self.size)], -3]
        return start


def products(first: Reals, second: Reals) -> Reals:
    """Return the dot products of vectors as rows on the entries of a Gram matrix."""
    i, j = _triangle(first.shape[-1])
    return first[..., i] * second[..., j] + first[..., j] * second[..., i]


@cache
def _triangle(size: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    return np.tril_indices(size)


@lru_cache(maxsize=4)
def _common_rows(case: Case, distance: fmpq) -> Reals:
    return _rows(common_facts(case, distance), case.symbols)


def _rows(facts: dict[str, Fact], size: int) -> Reals:
    rows = np.zeros((len(facts), size * (size + 1) // 2 + 1))
    for row, fact in zip(rows, facts.values(), strict=True):
        row[-1] = -fact.gaps
        for (i, j), value in fact.form.items():
            row[i * (i + 1) // 2 + j] = float(value) * (1 + (i == j))
    return rows


def _entries(symbols: NDArray[np.integer]) -> NDArray[np.integer]:
    """Return where the entries among these symbols stand among all those of G."""
    i, j = (symbols[each] for each in _triangle(len(symbols)))
    return i * (i + 1) // 2 + j


def _block(
    symbols: NDArray[np.intp], size: int, rows: Reals, equations: int, facts: NDArray[np.intp]
) -> Block:
    shared = np.append(_entries(symbols), size * (size + 1) // 2)
    filled = np.flatnonzero(rows != 0)
    starts = np.searchsorted(filled, np.arange(len(rows) + 1) * rows.shape[1])
    indices = [each.astype(np.int32) for each in (symbols, shared, starts, filled % rows.shape[1])]
    return Block(indices[0], indices[1], indices[2], indices[3], rows.ravel()[filled], equations, facts)


def _slices(sizes: list[int], first: int = 0) -> list[slice]:
    stops = first + np.cumsum(sizes, dtype=int)
    return [slice(stop - size, stop) for size, stop in zip(sizes, stops.tolist(), strict=True)]


@lru_cache(maxsize=16)
def _cones(size: int, blocks: tuple[tuple[int, ...], ...]) -> tuple[csr_array, Reals]:
    """Return the map from the unknowns to G and each G ± H, and the 1s that pad those to the size of G."""
    terms = [(0, size, _entries(np.arange(size)), 1.0)]  # each: cone, its size, unknowns, sign
    first = len(terms[0][2]) + 1
    for number, symbols in enumerate(blocks):
        entries = _entries(np.array(symbols))
        for cone, sign in ((2 * number + 1, 1.0), (2 * number + 2, -1.0)):
            terms += [
                (cone, len(symbols), entries, 1.0),
                (cone, len(symbols), first + np.arange(len(entries)), sign),
            ]
        first += len(entries)
    padding = np.tile(np.eye(size), (1 + 2 * len(blocks), 1, 1))
    rows, columns, values = [], [], []
    for cone, used, unknowns, sign in terms:
        padding[cone, :used] = 0
        for i, j in (_triangle(used), _triangle(used)[::-1]):
            rows.append((cone * size + i) * size + j)
            columns.append(unknowns)
            values.append(np.full(len(unknowns), sign))
    parts = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    return csr_array(parts, shape=(padding.size, first)), padding
