"""The program, stated once and in no library's terms. Pyomo, CasADi and cyipopt each read its `rows`.

    maximise s   subject to   |x_i - x_(i+1)|^2 = L_i^2      for each bond
                              |x_i - x_j|^2 - w_ij s >= 0    for each listed pair
                              c(x_i, x_(i+1), ...) >= MARGIN for each listed window of each condition
                              |x - start| <= reach           in each coordinate

In a link, i + 1 is the next sphere round the same ring.
A sphere that is pinned to the lattice has no reach, and a pair or a window of them is not listed.

Where a container or the user's objective is minimised, the pairs need only stay apart, and s is held below
minus that cost: the squared distance of each centre from the container's middle, or the objective.

For balls, the log radii u are variables too, and each squared distance becomes the squared spacing

    |x_i - x_j|^2 exp(-u_i - u_j) - 2 cosh(u_i - u_j) + 2.

The reach of a centre is then in units of its ball's radius, and `gauge` takes the reach from ten variables.

The variables are x_1, y_1, z_1, x_2, ..., any u, and s. The constraints come in the order above.
L is the necklace's bond and w is 1, except round a bond that the homotopy is shrinking.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from models.conditions.built_in import BuiltIn, Container
from models.conditions.condition import MARGIN, windows
from models.conditions.tape import CONSTANT, Step, Tape
from models.geometry import Pairs, Points, neighbours, pair_distances, successors
from models.necklace import BOND, Necklace, Radii
from models.programs.gauge import held_variables
from models.programs.rows import SQUARED_DISTANCE, SQUARED_SPACING, Columns, Rows, coordinates
from models.restraints import FREE, Restraints

Vector = NDArray[np.float64]

LOADED = 1e-4  # the pairs' multipliers sum to 1; one this large marks a contact
BALL_REACH = 1.5  # times the reach, in radii, for a centre: the usual box is then about half a radius
BALL_MARGIN = 1.75  # times the margin, since balls also close a gap by growing
STEEP = 64.0  # a user's formula is scaled down to this slope, as the solvers' tolerances are absolute
APART = (BOND + MARGIN) ** 2  # the least squared distance, where that is not what is maximised


@dataclass(frozen=True)
class ShortBond:
    """The bond from sphere `index` to the next, held at less than its full length."""

    index: int
    length: float


@dataclass(frozen=True)
class Relaxation:
    """Condition k may fall short by prices[k] * (level - s), so a broken one and the pairs share a loss."""

    level: float
    prices: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Program:
    necklace: Necklace  # the start; if it has radii, they are free
    pairs: Pairs
    reach: float = math.inf
    short_bond: ShortBond | None = None
    multipliers: Vector | None = None  # a warm start: one for each constraint, for the objective -s
    restraints: Restraints = FREE
    listed: tuple[NDArray[np.intp], ...] | None = None  # which of each of `windows` are rows; None for all
    relaxation: Relaxation | None = None

    def __post_init__(self) -> None:
        self.restraints.require_equal_spheres(self.necklace.radii)

    @property
    def spheres(self) -> int:
        return self.necklace.spheres

    @property
    def variable_count(self) -> int:
        return len(self._middle) + 1

    @property
    def constraint_count(self) -> int:
        return sum(map(len, self.rows))

    @cached_property
    def bonds(self) -> Pairs:
        return neighbours(self.necklace.rings)

    @cached_property
    def bond_lengths(self) -> Vector:
        lengths = np.full(self.spheres, self.necklace.bond)
        if self.short_bond:
            lengths[self.short_bond.index] = self.short_bond.length
        return lengths

    @cached_property
    def weights(self) -> Vector:
        return pair_weights(self.necklace, self.pairs, self.short_bond)

    @cached_property
    def rows(self) -> tuple[Rows, ...]:
        """The bonds, the pairs, each condition, and any cost.

        A bond between pinned spheres is given play: as an equation it would have no gradient.
        """
        squares, play = self.bond_lengths**2, self._pinned[self.bonds].all(axis=1)
        bonds = Rows("bond", *self._spacings(self.bonds), 0 * squares, squares - play, squares + play)
        weights, floor = (0.0, APART) if has_cost(self.restraints) else (self.weights, 0.0)
        pairs = Rows.at_least("apart", *self._spacings(self.pairs), weights, floor)
        if self.listed is None:
            return bonds, pairs, *self.windows
        return bonds, pairs, *(rows.only(each) for rows, each in zip(self.windows, self.listed, strict=True))

    @cached_property
    def windows(self) -> tuple[Rows, ...]:
        """The rows of each condition and of any cost, listed or not."""
        restraints, relaxation, made = self.restraints, self.relaxation, []
        names = [each.name for each in restraints.conditions]
        for index, condition in enumerate(restraints.conditions):
            places = windows(self.necklace.rings, condition.window)
            is_held = condition in self._flat
            columns = coordinates(places[~(self._pinned[places].all(axis=1) | is_held)])
            price, level = (relaxation.prices[index], relaxation.level) if relaxation else (0.0, 0.0)
            name = condition.label if names.count(condition.name) > 1 else condition.name
            scale = (
                1.0 if isinstance(condition, BuiltIn) else _levelled(condition.tape, columns, self._middle)
            )
            tape, price = _times(condition.tape, scale), price * scale
            made.append(Rows.at_least(name, tape, columns, price, MARGIN - price * level))
        everything = np.arange(3 * self.spheres)
        if objective := restraints.objective:
            tape = _times(objective.tape, -_levelled(objective.tape, everything[None], self._middle))
            made.append(Rows.at_least("the objective", tape, everything[None], 1.0, 0.0))
        elif kind := restraints.minimise:
            made.append(Rows.at_least(f"least {kind}", _inwards(kind), everything.reshape(-1, 3), 1.0, 0.0))
        return tuple(made)

    def start_variables(self) -> Vector:
        """Return the start, with the largest s that its constraints allow."""
        r, q = self.necklace.ball_radii[self.pairs.T]
        squares = (pair_distances(self.necklace.points, self.pairs) ** 2 - (r - q) ** 2) / (r * q)
        limits = [] if has_cost(self.restraints) else [squares / self.weights]
        for rows in self.windows:
            if rows.weights.any():
                limits.append((rows.values(self._middle) - rows.floors) / rows.weights)
        return np.append(self._middle, np.concatenate(limits).min())

    def leaves_out_none_broken(self, variables: Vector) -> bool:
        """Whether the windows that are not listed hold too."""
        for rows, listed in zip(self.windows, self.listed or (), strict=False):
            slack = rows.values(variables) - rows.weights * variables[-1] - rows.floors
            if not (np.delete(slack, listed) >= 0).all():
                return False
        return True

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
        reach = np.where(self._pinned, 0.0, self.reach)[:, None].repeat(3, axis=1)
        for container in self._flat:
            reach[:, container.axes] = 0
        return np.append(start - reach, -math.inf), np.append(start + reach, math.inf)

    def constraint_bounds(self) -> tuple[Vector, Vector]:
        floors = np.concatenate([rows.floors for rows in self.rows])
        return floors, np.concatenate([rows.ceilings for rows in self.rows])

    @cached_property
    def _pinned(self) -> NDArray[np.bool_]:
        return self.restraints.pinned(self.necklace.points)

    @cached_property
    def _flat(self) -> list[Container]:
        """The flat containers that the start lies in. Bounds keep it there."""
        points = self.necklace.points
        return [each for each in flat_containers(self.restraints) if not points[:, each.axes].any()]

    def _spacings(self, pairs: Pairs) -> tuple[Tape, Columns]:
        if self.necklace.has_radii:
            return SQUARED_SPACING, np.hstack([coordinates(pairs), 3 * self.spheres + pairs])
        return SQUARED_DISTANCE, coordinates(pairs)


@cache
def _inwards(container: str) -> Tape:
    """Return minus the squared distance of a centre from the container's middle."""
    return Container(container, BOND).tape


def _levelled(tape: Tape, columns: Columns, start: Vector) -> float:
    """Return the power of 16 that makes a user's formula, where it is least, no steeper than the others."""
    from models.programs.derivatives import Derivatives  # CasADi is slow to load

    if not len(columns):
        return 1.0
    least = columns[[Derivatives(tape, columns).values(start).argmin()]]
    slope = float(np.linalg.norm(Derivatives(tape, least).jacobian(start)))
    return 16.0 ** -math.ceil(math.log(slope / STEEP, 16)) if STEEP < slope < math.inf else 1.0


def _times(tape: Tape, factor: float) -> Tape:
    if factor == 1:
        return tape
    last = len(tape.steps) - 1
    steps = Step(CONSTANT, len(tape.constants)), Step("mul", last + 1, last)
    return Tape(tape.inputs, (*tape.constants, Fraction(factor)), tape.steps + steps)


def as_start(start: Necklace | Points, restraints: Restraints) -> Necklace:
    """Bare centres take the restraints' bond ratio. A necklace has its own."""
    return start if isinstance(start, Necklace) else Necklace(start, bond_ratio=restraints.bond_ratio)


def split_variables(variables: Vector, free_radii: bool) -> tuple[Points, Radii | None]:
    """Return the centres and any radii that the program's variables stand for."""
    if not free_radii:
        return variables[:-1].reshape(-1, 3), None
    count = len(variables) // 4
    with np.errstate(over="ignore"):
        return variables[: 3 * count].reshape(-1, 3), np.exp(variables[3 * count : -1])


def pair_weights(necklace: Necklace, pairs: Pairs, short_bond: ShortBond | None) -> Vector:
    """Return w for each pair. The two pairs across a short bond are about to become bonds, so they fade."""
    weights = np.ones(len(pairs))
    if short_bond:
        ahead = successors(necklace.rings)
        for first in (np.argsort(ahead)[short_bond.index], short_bond.index):
            spanning = sorted((first, ahead[ahead[first]]))
            weights[(pairs == spanning).all(axis=1)] = short_bond.length / necklace.bond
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
    relaxation: Relaxation | None = None,
) -> Program:
    """Return the program in a box, with the pairs and windows that are within `margin` of binding.

    `after` is the previous program of a sequence, with its multipliers. They become the warm start, and
    the rows that bore a load stay listed.
    """
    necklace, warm = as_start(start, restraints), []
    pairs = restraints.free_pairs(necklace.points, necklace.rings)
    distances = necklace.spacings(pairs) / np.sqrt(pair_weights(necklace, pairs, short_bond))
    margin *= BALL_MARGIN if necklace.has_radii else 1
    least = BOND if has_cost(restraints) else max(distances.min(initial=math.inf), BOND)
    near = distances <= least + margin
    if after is not None:
        (previous, multipliers), count = after, necklace.spheres
        on_bonds, on_pairs, *on_windows = np.split(multipliers, [*accumulate(map(len, previous.rows[:-1]))])
        table = np.zeros((count, count))
        table[tuple(previous.pairs.T)] = on_pairs
        loads = table[tuple(pairs.T)]
        near |= np.abs(loads) > LOADED
        warm = [on_bonds, loads[near]]
    program = Program(necklace, pairs[near], reach, short_bond, None, restraints, None, relaxation)
    listed = []
    for index, rows in enumerate(program.windows):
        loads = np.zeros(len(rows))
        if after is not None and len(rows) == len(previous.windows[index]):
            loads[previous.listed[index] if previous.listed else slice(None)] = on_windows[index]
        listed.append(np.flatnonzero(_is_near(rows, program, margin) | (np.abs(loads) > LOADED)))
        warm.append(loads[listed[-1]])
    return replace(program, multipliers=np.concatenate(warm) if after else None, listed=tuple(listed))


def flat_containers(restraints: Restraints) -> list[Container]:
    """Return those with no room for a margin, as a height of 2 has none."""
    return [each for each in restraints.containers if 0 <= each.radius < math.sqrt(2 * MARGIN)]


def has_cost(restraints: Restraints) -> bool:
    """Whether something is minimised in place of the overlap."""
    return bool(restraints.objective or restraints.minimise)


def _is_near(rows: Rows, program: Program, margin: float) -> NDArray[np.bool_]:
    """Whether each window could bind if it moved as far as a pair must to close a gap of `margin`."""
    if len(rows) == 1 or math.isinf(margin):
        return np.ones(len(rows), dtype=bool)
    start = program.start_variables()
    slack = rows.values(start) - rows.weights * start[-1] - rows.floors
    return ~(slack > rows.swings(start, margin * math.sqrt(0.5)) * np.where(rows.weights, 2, 1))
