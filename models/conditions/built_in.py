"""The conditions that have a flag: a least angle, and the containers. Each is a `Condition` like a user's.

A size is the decimal that it prints as. Containers are stated round the origin, where a search keeps them.
"""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from models.conditions.condition import Condition, windows
from models.conditions.tape import Cosine, dot
from models.geometry import Points
from models.necklace import TOLERANCE, Necklace

AXES = {"cavity": (0, 1, 2), "tube": (0, 1), "height": (2,)}  # along which each container confines
DIAMETER = 2.0


def decimal(size: float) -> Fraction:
    return Fraction(repr(float(size)))


class BuiltIn(Condition):
    """Its `name` is its key in an instance, and `size` the value there."""

    size: float

    @property
    def label(self) -> str:
        return f"{self.name.replace('_', '-')}-{self.size}"

    def measured(self, necklace: Necklace) -> float:
        """Return the size that the necklace just meets."""
        raise NotImplementedError

    def is_missed(self, necklace: Necklace) -> bool:
        return self.missed_by(necklace) > TOLERANCE

    @property
    def phrase(self) -> str:
        return f"{self.name.replace('_', ' ')} {self.size}"


class LeastAngle(BuiltIn):
    """The two bonds at each centre enclose at least `size` degrees."""

    def __init__(self, size: float) -> None:
        cosine = Cosine(decimal(size))

        def least_angle(a: Points, b: Points, c: Points) -> object:
            """The bonds are equal, so the mean of their squares is the product of their lengths."""
            return (dot(a - b, a - b) + dot(c - b, c - b)) / 2 * cosine - dot(a - b, c - b)

        super().__init__(least_angle)
        vars(self).update(size=float(size))

    def measured(self, necklace: Necklace) -> float:
        a, b, c = necklace.points[windows(necklace.rings, 3).T]
        sines, cosines = np.linalg.norm(np.cross(a - b, c - b), axis=1), ((a - b) * (c - b)).sum(axis=1)
        return math.degrees(np.arctan2(sines, cosines).min())

    def missed_by(self, necklace: Necklace) -> float:
        return self.size - self.measured(necklace)

    def fault(self, necklace: Necklace) -> str:
        sphere = windows(necklace.rings, 2)[self.values(necklace).argmin(), 1] + 1
        angle = f"the bonds at sphere {sphere} enclose {self.measured(necklace):.12g} degrees"
        return f"{angle}, so the {self.phrase} is missed by {self.missed_by(necklace):.3g}"

    @property
    def least_ring(self) -> int:
        """A closed polygon turns through 360 degrees or more."""
        return max(math.ceil(360 / (180 - decimal(self.size))), 3)


class Container(BuiltIn):
    """The whole spheres lie in a ball, an endless cylinder along z, or between two planes across z.

    `size` is the diameter or the height. The value is `radius`² less the square of a centre's distance from
    the middle, so that of the size 2 is minus that square.
    """

    def __init__(self, name: str, size: float) -> None:
        radius = (decimal(size) - 2) / 2
        super().__init__(lambda x: radius * abs(radius) - sum(x[k] * x[k] for k in AXES[name]), name)
        vars(self).update(size=float(size))

    @property
    def axes(self) -> tuple[int, ...]:
        return AXES[self.name]

    @property
    def radius(self) -> float:
        """How far from the middle a centre may be."""
        return (self.size - DIAMETER) / 2

    def middle(self, points: Points) -> NDArray[np.float64]:
        """Return where the smallest such container round the points has its middle; 0 along its free axes."""
        middle = np.zeros(3)
        middle[list(self.axes)] = _smallest_ball(points[:, self.axes])
        return middle

    def measured(self, necklace: Necklace) -> float:
        """The container is put where it fits best."""
        offsets = (necklace.points - self.middle(necklace.points))[:, self.axes]
        return 2 * float(np.linalg.norm(offsets, axis=1).max()) + DIAMETER

    def missed_by(self, necklace: Necklace) -> float:
        return self.measured(necklace) - self.size

    def fault(self, necklace: Necklace) -> str:
        needed = f"{self.name} of {self.measured(necklace):.12g}{'' if self.name == 'cavity' else ' along z'}"
        return (
            f"the spheres need a {needed}, so the {self.phrase} is missed by {self.missed_by(necklace):.3g}"
        )


def _smallest_ball(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the centre of the smallest ball round some points. Nothing rests on its being the smallest.

    The furthest point joins the few that hold the ball, until there is none outside.
    """
    if points.shape[1] == 1:
        return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)
    held, centre, radius = [0], points[0], 0.0
    for _ in range(10 * len(points)):
        distances = np.linalg.norm(points - centre, axis=1)
        if distances[far := int(distances.argmax())] <= radius * (1 + 1e-14) or far in held:
            break
        sets = [[far, *rest] for size in range(points.shape[1]) for rest in combinations(held, size + 1)]
        centres = np.array([_circumcentre(points[each]) for each in sets])
        radii = np.linalg.norm(points[[far, *held]] - centres[:, None], axis=2).max(axis=1)
        radii = np.nan_to_num(radii, nan=math.inf)
        held, centre, radius = sets[radii.argmin()], centres[radii.argmin()], radii.min()
    return np.asarray(centre)


def _circumcentre(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return NaN if it lies outside the points, for a smaller ball then holds them."""
    edges = points[1:] - points[0]
    shares = np.linalg.lstsq(edges @ edges.T, (edges**2).sum(axis=1) / 2)[0]
    is_inside = min(shares.min(), 1 - shares.sum()) > -1e-9
    return np.asarray(points[0] + shares @ edges if is_inside else points[0] * math.nan)
