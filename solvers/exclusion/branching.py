"""Growing the tree of a case, and closing the boxes of a given tree again."""

import gzip
import heapq
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np
from flint import fmpq

from models.proof.exclusion.cases import FLAT_CENTRES, WAIST, Case, subcases
from models.proof.exclusion.facts import relax
from models.proof.exclusion.trees import CLOSED, SUBCASES, WEIGHTS, Box, branches, flat_letter, leaves
from solvers.exclusion.bounds import Open, bound
from solvers.exclusion.meeting import widest_meeting
from solvers.exclusion.program import Reals

FINEST = 64  # parts of [0, 1]; a thinner box is too ill-conditioned for the solver
MOST_LOPSIDED = 8  # a weight that is this much narrower than the widest is halved less readily
MARGIN = 1e-4  # of surplus, which a new tree keeps so that another machine's rounding closes its boxes too
HOPELESS = 3.0, 0.5  # surpluses with no cuts, and with the lines', beyond which more cuts seldom pay
POINT_BLAME = 0.4  # of a point's error, since halving its line takes much of that away too
PATIENCE = 24  # open boxes, before a forward case is given up for its subcases
PROBING_DEPTH = 8  # halvings, after which an open box is probed for a point that cannot be closed
# The same for several strands, and in their flat cases. Most of their boxes need those, and late is cheaper.
STRANDS_DEPTH, FLAT_STRANDS_DEPTH = 12, 24
LEAST_THICKNESS = 0.3  # of five centres in a fourth dimension, for their flat cases to be worth trying
SEARCHED_AT = {2**power for power in range(3, 24)}  # open boxes, after which one is searched for a necklace

Node = tuple[Case, Box]


@dataclass(frozen=True)
class Unclosed:
    case: Case
    box: Box


@dataclass(frozen=True)
class Proof:
    tree: str
    multipliers: bytes  # a compressed line for each closed box, if they were asked for


@dataclass(frozen=True)
class Prover:
    distance: fmpq
    keeps_multipliers: bool = False

    def prove(self, case: Case) -> Proof | Unclosed:
        """Grow a tree. A forward case that is not closed soon is replaced by its subcases."""
        parts = subcases(case)
        whole = self._grow(case, PATIENCE if parts else None)
        if isinstance(whole, Proof) or not parts:
            return whole
        proofs = []
        for part in parts:
            if isinstance(proof := self._grow(part, None), Unclosed):
                return proof
            proofs.append(proof)
        return _joined([Proof(SUBCASES, b""), *proofs])

    def replay(self, case: Case, tree: str) -> Proof | Unclosed:
        lines = []
        for part, box in leaves(case, tree):
            if isinstance(closing := self.close(part, box), Open):
                return Unclosed(part, box)
            lines.append(closing.multipliers)
        return Proof(tree, b"".join(lines))

    def close(
        self, case: Case, box: Box, margin: float = 0.0, hopeless: Sequence[float] = (np.inf, np.inf)
    ) -> Proof | Open:
        """Try no cuts, then those of the lines, and then all. Each costs about four times the one before."""
        relaxation = relax(case, box, self.distance)
        found = bound(relaxation, (), margin)
        for cut, most in zip((case.lines, range(case.weights)), hopeless, strict=True):
            if isinstance(found, Open) and not found.surplus > most:
                found = bound(relaxation, cut, margin)
        if isinstance(found, Open):
            return found
        return Proof(CLOSED, compressed_line(found.fields(case.symbols)) if self.keeps_multipliers else b"")

    def _grow(self, case: Case, patience: int | None) -> Proof | Unclosed:
        """The worst box is halved first, so that a false claim fails soon."""
        fates: dict[Node, Proof | str] = {}  # of a box that is not closed, its letter
        root, order = (case, Box.whole(case)), count(1)
        waiting, opened = [(0.0, 0, root)], 0
        while waiting:
            *_, node = heapq.heappop(waiting)
            found = self.close(*node, MARGIN, HOPELESS)
            if isinstance(found, Proof):
                fates[node] = found
                continue
            if opened == patience:
                return Unclosed(*node)
            if not patience and opened in SEARCHED_AT and (met := self._met_box(*node, found)):
                return Unclosed(node[0], met)
            letter = self._letter(*node, found)
            if isinstance(letter, Unclosed):
                return letter
            if patience and letter not in WEIGHTS:  # subcases come cheaper than flat cases
                return Unclosed(*node)
            fates[node], opened = letter, opened + 1
            for branch in branches(*node, letter):
                heapq.heappush(waiting, (-found.surplus, next(order), branch))
        return _joined(list(_in_order(fates, root)))

    def _met_box(self, case: Case, box: Box, advice: Open) -> Box | None:
        """Return the finest box round a necklace that meets the case, if one is found from this box."""
        distance, weights = widest_meeting(case, advice.centres, _suggested_weights(box, advice))
        return _finest_box(weights) if distance > float(self.distance) else None

    def _letter(self, case: Case, box: Box, advice: Open) -> str | Unclosed:
        """Say how to go on from an open box, after probing the finest box round the weights it suggests.

        If the first bound leaves that open, halving would be slow or in vain. Then a fourth dimension is
        taken away if one is in use. Otherwise the search gives up, unless the second bound closes the probe.
        """
        has_strands = bool(case.strands)
        depth = (FLAT_STRANDS_DEPTH if case.is_flat else STRANDS_DEPTH) if has_strands else PROBING_DEPTH
        if np.log2(box.parts).sum() >= depth:
            probe = _finest_box(_suggested_weights(box, advice))
            relaxation = relax(case, probe, self.distance)
            if isinstance(first := bound(relaxation, (), MARGIN), Open):
                is_sure = first.is_converged or has_strands  # theirs often stall at a surplus of just 0
                if is_sure and not case.is_flat and (centres := _thickest_centres(case, first.centres)):
                    return flat_letter(centres)
                second = bound(relaxation, range(case.weights), MARGIN)
                if isinstance(second, Open) and second.is_converged:
                    return Unclosed(case, probe)
        if min(box.parts) == FINEST:
            return Unclosed(case, box)
        return WEIGHTS[(_longest_weight if has_strands else _worst_weight)(case, box, advice)]


def compressed_line(fields: dict[str, object]) -> bytes:
    """Such lines, one after another, make a gzip file."""
    return gzip.compress(f"{json.dumps(fields, separators=(',', ':'))}\n".encode(), compresslevel=1, mtime=0)


def _joined(parts: list[Proof]) -> Proof:
    return Proof("".join(part.tree for part in parts), b"".join(part.multipliers for part in parts))


def _in_order(fates: dict[Node, Proof | str], node: Node) -> Iterator[Proof]:
    fate = fates[node]
    yield fate if isinstance(fate, Proof) else Proof(fate, b"")
    if isinstance(fate, str):
        for branch in branches(*node, fate):
            yield from _in_order(fates, branch)


def _suggested_weights(box: Box, advice: Open) -> Reals:
    return (np.array(box.cells) + np.clip((advice.positions + 1) / 2, 0, 1 - 1e-9)) / np.array(box.parts)


def _finest_box(weights: Reals) -> Box:
    cells = np.clip(weights * FINEST, 0, FINEST - 1).astype(int)
    return Box(tuple(cells.tolist()), (FINEST,) * len(cells))


def _thickest_centres(case: Case, gram: Reals) -> list[int]:
    """Return the five centres that reach furthest into a fourth dimension, if any reach far.

    The one nearest their middle is first, which keeps the vectors of the flat cases short. Strands part in a
    fourth dimension, and only an end of the waist with two of them stops that without opening another way.
    """
    sets = np.array(list(combinations(range(len(gram)), FLAT_CENTRES)))
    if case.strands:
        sets = np.array([(end, *one, *two) for end in WAIST for one, two in combinations(case.strands, 2)])
    centring = np.eye(FLAT_CENTRES) - 1 / FLAT_CENTRES
    squares = np.linalg.eigvalsh(centring @ gram[sets[:, :, None], sets[:, None, :]] @ centring)[:, 1]
    if squares.max() <= LEAST_THICKNESS**2:
        return []
    five = sets[squares.argmax()]
    among = gram[np.ix_(five, five)]
    return five[np.argsort(among.diagonal() - 2 * among.mean(axis=1), kind="stable")].tolist()


def _longest_weight(case: Case, box: Box, advice: Open) -> int:
    """Return the weight whose interval is longest in space. It suits strands, on which no line pulls."""
    parts, reaches = np.array(box.parts), np.clip(advice.lengths, 1, None)
    if case.is_flat:
        reaches[-3:] /= 2
    return int(np.argmax(np.where(parts < FINEST, reaches / parts, -1)))


def _worst_weight(case: Case, box: Box, advice: Open) -> int:
    parts = np.array(box.parts)
    scores = np.maximum(advice.errors, 1e-12) * np.minimum(1, MOST_LOPSIDED * parts.min() / parts)
    scores[: len(case.points)] *= POINT_BLAME
    return int(np.argmax(np.where(parts < FINEST, scores, -1)))
