"""Tells bonds from other steps, by the spread of the bonds' own lengths.

A *step* leads from one point to the next. It is *stray* if it is longer than that spread allows, and a
*break* if it is also over twice the longest bond. Where the edges are plainly uneven, the spread is so wide
that hardly anything is stray.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.formats.radii import are_tangent
from models.geometry import MAX_RINGS, Points, edge_vectors, median
from models.necklace import Radii

BOND, STRAY, BREAK = range(3)
JUMP = 2.0  # times the longest bond: a break
EVEN = 1.5  # edges within this factor of each other may be bonds of one kind
ALIKE = 1.001  # steps within this factor of each other are equally long
FEW = 10  # among fewer uneven edges, one is often twice as long as the rest
SAME_POINT = 1e-5  # of the shortest edge: a repeat of the first point may differ by rounding
LEAST_SPREAD = 1e-9  # relative; bonds that a solver made equal differ by less
PARALLEL = 1 - 1e-8  # the cosine of the angle between steps along one line of a lattice, to six decimals
MOST_LINES = 6  # through a site, as in the FCC lattice
CLOSING_ROOM = 1.5  # times the margin of a bond; a ring that is overlooked costs more than one too many


@dataclass(frozen=True)
class Bonds:
    mean: float
    longest: float
    margin: float  # the logarithm of the factor by which a bond may exceed the mean
    most: float  # whatever the margin

    def limit_at(self, margins: float) -> float:
        limit = max(self.mean * math.exp(min(margins * self.margin, 99)), self.longest)
        return min(limit, self.most) * (1 + LEAST_SPREAD)

    @cached_property
    def limit(self) -> float:
        """A longer step is stray."""
        return self.limit_at(1)

    @cached_property
    def closing_limit(self) -> float:
        """Ends that are further apart do not close a ring."""
        return self.limit_at(CLOSING_ROOM)

    def grade(self, step: float, is_closing: bool = False) -> int:
        if step <= (self.closing_limit if is_closing else self.limit):
            return BOND
        return BREAK if step > JUMP * self.longest else STRAY


def bonds_among(steps: NDArray[np.float64]) -> Bonds:
    """Take the shortest three quarters for bonds, and then each next step while it is within their limit.

    For k bonds, that lies √(2 ln 30k) (1 + 30 / k²) standard deviations above the mean, in logarithms: about
    4, and more where they are too few to show their spread, or so many that they have outliers.
    """
    lengths = np.sort(steps[steps > 0])
    if not (count := len(lengths)):
        return Bonds(0.0, 0.0, 0.0, 0.0)
    unit, k = lengths[count // 2], np.arange(1, count + 1)
    logs = np.log(np.maximum(lengths, lengths[count // 10]) / unit)  # a short step says nothing of long ones
    mean = np.cumsum(logs) / k
    spread = np.sqrt(np.maximum(np.cumsum(logs**2) - k * mean**2, 0) / np.maximum(k - 1, 1))
    margin = np.maximum(spread, LEAST_SPREAD) * np.sqrt(2 * np.log(30 * k)) * (1 + 30 / k**2)
    ends = (np.append(logs[1:], np.inf) > mean + margin) & (k >= 3 * count // 4)
    ends[:-1] |= (np.diff(logs) > np.log(JUMP)) & (k >= max(FEW, 0.9 * count))[:-1]  # stray in any spread
    last = int(ends.argmax())
    longest = float(lengths[last])
    most = longest * (JUMP if last + 1 >= FEW else JUMP**2)
    return Bonds(unit * math.exp(mean[last]), longest, float(margin[last]), most)


def _are_along(vectors: Points, lines: list[Points]) -> NDArray[np.bool_]:
    most = np.outer(np.linalg.norm(vectors, axis=1), np.linalg.norm(lines, axis=1))
    return np.asarray((np.abs(vectors @ np.transpose(lines)) >= PARALLEL * most).any(axis=1))


class Steps:
    """The steps along one list of points. The last leads back to the first point.

    Balls that touch are measured by their own sizes, so that their bonds are equal too, and 2 long.
    """

    def __init__(self, points: Points, radii: Radii | None = None) -> None:
        self.points = points
        self._radii = radii if radii is not None and are_tangent(points, radii) else None
        places = np.arange(len(points))
        self.lengths = self.between(places, (places + 1) % len(points))

    def between(self, first: Any, second: Any) -> NDArray[np.float64]:
        distances = np.linalg.norm(self.points[first] - self.points[second], axis=-1)
        return (
            distances if self._radii is None else 2 * distances / (self._radii[first] + self._radii[second])
        )

    @cached_property
    def bonds(self) -> Bonds:
        return bonds_among(self.lengths[:-1])

    def ends(self, is_closing: bool = False) -> int:
        """Grade the step from the last point to the first."""
        return self.bonds.grade(self.lengths[-1], is_closing) if len(self.points) >= 3 else BREAK

    @cached_property
    def breaks(self) -> list[int]:
        """The points that follow a break."""
        return (
            np.flatnonzero(self.lengths[:-1] > max(JUMP * self.bonds.longest, self.bonds.limit)) + 1
        ).tolist()

    @cached_property
    def is_broken(self) -> bool:
        """Whether points seem to be lost or moved. On a lattice, a long step is a straight run of bonds."""
        return bool(self.breaks and not self.is_on_lattice) or (self._radii is None and self._is_wrapped())

    @cached_property
    def lattice(self) -> tuple[list[Points], list[int]]:
        """The few lines that uneven steps run along, if any, and the points after the steps that leave them.

        A step leaves them if it is parallel to no other, and is not among the shortest.
        """
        steps, left = edge_vectors(self.points), np.flatnonzero(self.lengths)
        shortest, lines, leaving = self.lengths[left].min(initial=np.inf), [], []
        while len(left) and self.lengths.max() > EVEN * shortest:
            is_along = _are_along(steps[left], [steps[left[0]]])
            if is_along.sum() > 1 or self.lengths[left[0]] <= ALIKE * shortest:
                lines.append(steps[left[0]])
            else:
                leaving.append(int(left[0]) + 1)
            if len(lines) > MOST_LINES or len(leaving) > min(MAX_RINGS, len(steps) / 4):
                return [], []
            left = left[1:][~is_along[1:]]
        return lines, leaving

    @property
    def is_on_lattice(self) -> bool:
        lines, leaving = self.lattice
        return bool(lines) and not leaving

    def are_in_line(self, first: Any, second: Any) -> NDArray[np.bool_]:
        return _are_along(self.points[first] - self.points[second], self.lattice[0])

    def could_bond(self, first: Any, second: Any) -> NDArray[np.bool_]:
        """Whether the points could close a ring. If every step keeps to a lattice, so must that one."""
        is_near = self.between(first, second) <= self.bonds.closing_limit
        return is_near & self.are_in_line(first, second) if self.is_on_lattice else is_near

    def _is_wrapped(self) -> bool:
        """A box may cut so many bonds that they pass for uneven ones. Each then leaps from wall to wall."""
        lengths = self.lengths[:-1]
        if len(lengths) < FEW or lengths.max() <= JUMP * lengths.min():
            return False
        moves, extent = np.abs(edge_vectors(self.points)[:-1]), np.ptp(self.points, axis=0)
        leaps = moves > JUMP * np.linalg.norm(np.minimum(moves, extent - moves), axis=1).max()
        is_whole = ~leaps.any(axis=1)
        if is_whole.sum() < 3 or not (leaps.any(axis=0) & moves[is_whole].any(axis=0)).any():
            return False  # a polygon in two layers leaps between them, but has no other move that way
        return bool(np.quantile(lengths[is_whole], 0.9) <= EVEN * np.quantile(lengths[is_whole], 0.1))

    def longest_step(self, first: int = 0) -> str:
        """Name it for a message. `first` is the place of this list among all the points."""
        if self.bonds.grade(self.lengths.max()) == BOND and (leaving := self.lattice[1]):
            return f"the step from point {first + leaving[0]} leaves the lattice that the others keep to"
        place = int((self.lengths[:-1] if self.is_broken else self.lengths).argmax())
        ahead = (place + 1) % len(self.points)
        length, usual = self.lengths[place], median(self.lengths)
        digits = int(np.clip(2 - np.log10(max(abs(length - usual), 1e-300) / length), 3, 12))
        return (
            f"the step from point {first + place + 1} to {first + ahead + 1} is {length:.{digits}g} long, "
            f"where most are about {usual:.{digits}g}"
        )
