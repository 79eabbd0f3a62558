"""What a problem asks beyond the knot: its bonds, its conditions, and what is to be made best."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from models.conditions.built_in import AXES, BuiltIn, Container, LeastAngle, decimal
from models.conditions.condition import Condition, Objective
from models.errors import InputError
from models.geometry import Pairs, Points, Rings, non_neighbours
from models.necklace import BOND, TOLERANCE, Necklace, Radii, checked_bond_ratio
from models.sites import Flags, on_sites

CONTAINERS = tuple(AXES)
SIZE_KEYS = ("bond_ratio", "least_angle", *CONTAINERS)  # each is a flag, an instance key and a JSON key
MAX_SIZE = 1e6
MAX_CONDITIONS = 50


@dataclass(frozen=True)
class Restraints:
    """Make one with `Restraints.of`, which checks the values."""

    conditions: tuple[Condition, ...] = ()  # the built-in ones first
    bond_ratio: float = 1.0
    keep_on_lattice: bool = False  # centres that are on the standard FCC lattice stay there
    minimise: str | None = None  # the container to make smallest, in place of the most clearance
    objective: Objective | None = None  # the user's, in place of either

    @classmethod
    def of(
        cls,
        *,
        bond_ratio: Any = None,
        least_angle: Any = None,
        cavity: Any = None,
        tube: Any = None,
        height: Any = None,
        conditions: Any = (),
        minimise: Any = None,
        keep_on_lattice: bool = False,
    ) -> "Restraints":
        """Take the arguments that `Instance` has by these names. None leaves one out."""
        sizes = {"cavity": cavity, "tube": tube, "height": height}
        if minimise is not None and not (isinstance(minimise, str) and minimise in CONTAINERS):
            raise InputError(f"minimise must be one of {', '.join(CONTAINERS)}, not {minimise!r:.60}")
        if minimise and sizes[minimise] is not None:
            raise InputError(f"the {minimise} is either given a size or minimised, not both")
        built_in = [
            *([] if least_angle is None else [LeastAngle(_checked_angle(least_angle))]),
            *(Container(name, checked_size(name, size)) for name, size in sizes.items() if size is not None),
        ]
        ratio = 1.0 if bond_ratio is None else checked_bond_ratio(bond_ratio)
        return cls((*built_in, *_checked_conditions(conditions)), ratio, keep_on_lattice, minimise)

    @property
    def built_in(self) -> tuple[BuiltIn, ...]:
        return tuple(each for each in self.conditions if isinstance(each, BuiltIn))

    @property
    def containers(self) -> tuple[Container, ...]:
        return tuple(each for each in self.conditions if isinstance(each, Container))

    @property
    def own(self) -> tuple[Condition, ...]:
        """The user's own conditions."""
        return tuple(each for each in self.conditions if not isinstance(each, BuiltIn))

    @property
    def sizes(self) -> dict[str, float]:
        """Those of `SIZE_KEYS` that it sets, with their values: the stricter, if one is set twice."""
        ratio = {} if self.bond_ratio == 1 else {"bond_ratio": self.bond_ratio}
        loosest_first = sorted(self.built_in, key=lambda each: each.size * (1 if each.window > 1 else -1))
        sizes = ratio | {each.name: each.size for each in loosest_first}
        return {key: sizes[key] for key in SIZE_KEYS if key in sizes}

    @property
    def words(self) -> list[str]:
        """Each thing that it asks, as a message names it."""
        return [
            *([] if self.bond_ratio == 1 else [f"bond ratio {self.bond_ratio}"]),
            *(each.phrase for each in self.conditions),
            *(["spheres kept on the lattice"] if self.keep_on_lattice else []),
            *([f"least {self.minimise}"] if self.minimise else []),
            *([f"objective {self.objective.name}"] if self.objective else []),
        ]

    def within(self, name: str, size: float) -> "Restraints":
        """Return these conditions with a container of this size, and nothing to minimise but the overlap."""
        sizes = self.sizes | {name: size}
        return Restraints.of(**sizes, conditions=self.own, keep_on_lattice=self.keep_on_lattice)

    def for_necklace(self, necklace: Necklace) -> "Restraints":
        """Return these restraints with the necklace's own bond ratio."""
        return replace(self, bond_ratio=necklace.bond_ratio)

    def require_equal_spheres(self, radii: Radii | None) -> None:
        """Refuse to restrain balls of any size, which would simply shrink or grow."""
        if radii is not None and self != FREE:
            raise InputError(f"only equal spheres can be held to the {self.words[0]}, and these have radii")

    def require_defined(self, necklace: Necklace) -> None:
        for condition in self.own:
            if len(places := np.flatnonzero(np.isnan(condition.values(necklace)))):
                raise InputError(
                    f"the condition {condition.name} gives no finite number at sphere {places[0] + 1}: it "
                    "must have a value for any centres, so look for a root, a logarithm or a division"
                )
        if self.objective and math.isnan(self.objective.value(necklace.points)):
            raise InputError(f"the objective {self.objective.name} gives no finite number for these centres")

    def shortfall(self, necklace: Necklace) -> float:
        """Return the most by which a condition's value is below 0, with the containers round the origin."""
        if not self.conditions:
            return 0.0
        least = np.min([each.values(necklace).min() for each in self.conditions], initial=0.0)
        return math.inf if math.isnan(least) else -float(least)

    def has_room_for(self, necklace: Necklace) -> bool:
        """Whether it meets every condition where it stands, to within the tolerance."""
        return self.shortfall(necklace) <= TOLERANCE

    def missed(self, necklace: Necklace) -> list[Condition]:
        """Return the conditions that it misses, wherever the containers are put."""
        return [each for each in self.conditions if each.is_missed(necklace)]

    def admits(self, necklace: Necklace) -> bool:
        """Whether it is valid, with these bonds and under these conditions."""
        return necklace.bond_ratio == self.bond_ratio and necklace.is_valid and self.has_room_for(necklace)

    def placed(self, necklace: Necklace) -> Necklace:
        """Move a necklace so that the containers, which may lie anywhere, are best put round the origin."""
        containers = [*self.containers, *([Container(self.minimise, BOND)] if self.minimise else [])]
        if not containers or (not self.minimise and self.has_room_for(necklace)):
            return necklace
        points, places = necklace.points, [necklace.points]
        for container in sorted(containers, key=lambda each: -len(each.axes)):
            places.append(points := points - container.middle(points))
        return min(map(necklace.moved_to, reversed(places)), key=self.shortfall)

    def pinned(self, points: Points) -> Flags:
        return on_sites(points) if self.keep_on_lattice else np.zeros(len(points), dtype=bool)

    def free_pairs(self, points: Points, rings: Rings | None = None) -> Pairs:
        """Return the non-neighbours whose distance can change."""
        pairs = non_neighbours(rings or len(points))
        return pairs[~on_sites(points)[pairs].all(axis=1)] if self.keep_on_lattice else pairs

    def clearance(self, necklace: Necklace) -> float:
        """Return the clearance of the free pairs; infinite if there are none."""
        if not self.keep_on_lattice:
            return necklace.clearance
        distances = necklace.spacings(self.free_pairs(necklace.points, necklace.rings))
        return float(distances.min(initial=math.inf)) - BOND

    def cost(self, necklace: Necklace) -> float:
        """Return what is minimised: the objective, the container round the origin, or minus the clearance."""
        if self.objective:
            return self.objective.value(necklace.points)
        if self.minimise:
            return 2 * float(np.linalg.norm(necklace.points[:, AXES[self.minimise]], axis=1).max()) + BOND
        return -self.clearance(necklace)

    def merit(self, necklace: Necklace) -> tuple[int, float]:
        """Rank polygons of one count, the best highest.

        Last come those that miss a condition, and before them those whose spheres overlap. The rest go by
        their pinned spheres, if the others have room, and then by their cost.
        """
        if (shortfall := self.shortfall(necklace)) > TOLERANCE:
            return -2, -shortfall
        clearance = self.clearance(necklace)
        if self.objective or self.minimise:
            return (0, -self.cost(necklace)) if necklace.clearance > 0 else (-1, clearance)
        has_room = self.keep_on_lattice and necklace.is_valid and clearance > TOLERANCE
        return int(self.pinned(necklace.points).sum()) if has_room else 0, clearance


FREE = Restraints()


def checked_size(name: str, size: object) -> float:
    if isinstance(size, bool) or not isinstance(size, Real) or size <= 0 or not size <= MAX_SIZE:
        raise InputError(f"{name} must be a number above 0 and at most {MAX_SIZE:.0f}, not {size!r:.60}")
    return float(size)


def _checked_angle(angle: object) -> float:
    if isinstance(angle, bool) or not isinstance(angle, Real) or angle <= 0 or not angle < 180:
        raise InputError(f"the least angle must be a number of degrees between 0 and 180, not {angle!r:.60}")
    return float(angle)


def _checked_conditions(given: object) -> tuple[Condition, ...]:
    conditions = (
        [given] if isinstance(given, Condition) or callable(given) else [] if given is None else given
    )
    if isinstance(conditions, str) or not isinstance(conditions, Iterable):
        raise InputError(f"conditions must be a list of Condition(function), not {given!r:.60}")
    made = tuple(
        dict.fromkeys(each if isinstance(each, Condition) else Condition(each) for each in conditions)
    )
    if len(made) > MAX_CONDITIONS:
        raise InputError(f"there may be at most {MAX_CONDITIONS} conditions, not {len(made)}")
    return made


def square_layers(height: float) -> int:
    """Return how many of the FCC lattice's square layers, which are √2 apart, fit in the case."""
    span = decimal(height) - 2
    return math.isqrt(math.floor(span**2 / 2)) + 1 if span >= 0 else 0
