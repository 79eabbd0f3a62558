"""The clearance program, in no library's terms.

    maximise s   subject to   |x_i - x_(i+1)|^2 = L_i^2      for each bond
                              |x_i - x_j|^2 - w_ij s >= 0    for each listed pair
                              |x - start| <= reach           in each coordinate
                              |z_i| <= wall                  in a display case

In a link, i + 1 is the next sphere round the same ring.
A sphere that is pinned to the lattice has no reach, and a pair of them is not listed.

For balls, the log radii u are variables too, and each squared distance becomes the squared spacing

    |x_i - x_j|^2 exp(-u_i - u_j) - 2 cosh(u_i - u_j) + 2.

The reach of a centre is then in units of its ball's radius, and `gauge` takes the reach from ten variables.

Every statement orders the variables x_1, y_1, z_1, x_2, ..., any u, and s, and the bonds before the pairs.
L is 2 and w is 1, except round a bond that the homotopy is shrinking.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models.geometry import Pairs, Points, Rings, neighbours, pair_distances, successors
from models.necklace import BOND, Necklace, Radii, as_necklace
from models.programs.gauge import held_variables
from models.restraints import FREE, Restraints

Vector = NDArray[np.float64]

LOADED = 1e-4  # the pairs' multipliers sum to 1; one this large marks a contact
BALL_REACH = 1.5  # times the reach, in radii, for a centre: the usual box is then about half a radius
BALL_MARGIN = 1.75  # times the margin, since balls also close a gap by growing


@dataclass(frozen=True)
class ShortBond:
    """The bond from sphere `index` to the next, held at less than its full length."""

    index: int
    length: float


@dataclass(frozen=True, eq=False)
class Program:
    necklace: Necklace  # the start; if it has radii, they are free
    pairs: Pairs
    reach: float = math.inf
    short_bond: ShortBond | None = None
    multipliers: Vector | None = None  # a warm start: one for each constraint, for the objective -s
    restraints: Restraints = FREE

    def __post_init__(self) -> None:
        self.restraints.require_equal_spheres(self.necklace.radii)

    @property
    def spheres(self) -> int:
        return self.necklace.spheres

    @property
    def variable_count(self) -> int:
        return len(self._middle) + 1

    @cached_property
    def bonds(self) -> Pairs:
        return neighbours(self.necklace.rings)

    @cached_property
    def bond_lengths(self) -> Vector:
        lengths = np.full(self.spheres, BOND)
        if self.short_bond:
            lengths[self.short_bond.index] = self.short_bond.length
        return lengths

    @cached_property
    def weights(self) -> Vector:
        return pair_weights(self.necklace.rings, self.pairs, self.short_bond)

    def start_variables(self) -> Vector:
        """Return the start, with the largest s that its pairs allow."""
        r, q = self.necklace.ball_radii[self.pairs.T]
        squares = (pair_distances(self.necklace.points, self.pairs) ** 2 - (r - q) ** 2) / (r * q)
        return np.append(self._middle, (squares / self.weights).min())

    def reaches_box(self, variables: Vector) -> bool:
        """Whether some variable has gone all but the whole of its reach."""
        return not (np.abs(variables[:-1] - self._middle) < 0.98 * self._reaches).all()

    @cached_property
    def _middle(self) -> Vector:
        return np.append(
            self.necklace.points, np.log(self.necklace.ball_radii) if self.necklace.has_radii else []
        )

    @cached_property
    def _reaches(self) -> Vector:
        if not self.necklace.has_radii:
            return np.full(3 * self.spheres, self.reach)
        return self.reach * np.append(BALL_REACH * self.necklace.ball_radii.repeat(3), np.ones(self.spheres))

    def variable_bounds(self) -> tuple[Vector, Vector]:
        start = self.necklace.points
        if self.necklace.has_radii:
            reaches = np.append(self._reaches, math.inf)
            reaches[held_variables(start, self.necklace.ball_radii)] = 0
            return np.append(self._middle, 0) - reaches, np.append(self._middle, 0) + reaches
        reach = np.where(self.restraints.pinned(start), 0.0, self.reach)[:, None]
        limits = np.array([math.inf, math.inf, self.restraints.wall])
        low, high = np.clip([start - reach, start + reach], -limits, limits)
        return np.append(low, -math.inf), np.append(high, math.inf)

    def constraint_bounds(self) -> tuple[Vector, Vector]:
        """A bond between pinned spheres is given play: as an equation it would have no gradient."""
        squares, count = self.bond_lengths**2, len(self.pairs)
        play = self.restraints.pinned(self.necklace.points)[self.bonds].all(axis=1)
        return np.append(squares - play, np.zeros(count)), np.append(squares + play, np.full(count, math.inf))


def split_variables(variables: Vector, free_radii: bool) -> tuple[Points, Radii | None]:
    """Return the centres and any radii that the program's variables stand for."""
    if not free_radii:
        return variables[:-1].reshape(-1, 3), None
    count = len(variables) // 4
    with np.errstate(over="ignore"):
        return variables[: 3 * count].reshape(-1, 3), np.exp(variables[3 * count : -1])


def pair_weights(rings: Rings, pairs: Pairs, short_bond: ShortBond | None) -> Vector:
    """Return w for each pair. The two pairs across a short bond are about to become bonds, so they fade."""
    weights = np.ones(len(pairs))
    if short_bond:
        ahead = successors(rings)
        for first in (np.argsort(ahead)[short_bond.index], short_bond.index):
            spanning = sorted((first, ahead[ahead[first]]))
            weights[(pairs == spanning).all(axis=1)] = short_bond.length / BOND
    return weights


def whole_program(start: Necklace | Points, restraints: Restraints = FREE) -> Program:
    """Return the program with every pair and no box."""
    return local_program(start, math.inf, math.inf, restraints=restraints)


def local_program(
    start: Necklace | Points,
    reach: float,
    margin: float,
    short_bond: ShortBond | None = None,
    after: tuple[Program, Vector] | None = None,
    restraints: Restraints = FREE,
) -> Program:
    """Return the program in a box, with the pairs that are within `margin` of touching.

    `after` is the previous program of a sequence, with its multipliers. They become the warm start, and
    the pairs that bore a load stay listed.
    """
    necklace, warm = as_necklace(start), None
    pairs = restraints.free_pairs(necklace.points, necklace.rings)
    distances = necklace.spacings(pairs) / np.sqrt(pair_weights(necklace.rings, pairs, short_bond))
    margin *= BALL_MARGIN if necklace.has_radii else 1
    near = distances <= max(distances.min(initial=math.inf), BOND) + margin
    if after is not None:
        (previous, multipliers), count = after, necklace.spheres
        table = np.zeros((count, count))
        table[tuple(previous.pairs.T)] = multipliers[count:]
        loads = table[tuple(pairs.T)]
        near |= np.abs(loads) > LOADED
        warm = np.append(multipliers[:count], loads[near])
    return Program(necklace, pairs[near], reach, short_bond, warm, restraints)
