"""What a picture needs of a necklace. A necklace draws itself in a notebook, so no drawing may import it."""

from typing import Protocol, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.geometry import Pairs, Points, Rings


class Subject(Protocol):
    """`Necklace` describes each of these."""

    def __init__(self, points: Points, rings: Rings, radii: NDArray[np.float64]) -> None: ...
    @property
    def points(self) -> Points: ...
    @property
    def rings(self) -> Rings: ...
    @property
    def has_radii(self) -> bool: ...
    @property
    def ball_radii(self) -> NDArray[np.float64]: ...
    @property
    def bond(self) -> float: ...
    def spacings(self, pairs: Pairs) -> NDArray[np.float64]: ...
    def pairs_within(self, distance: float) -> Pairs: ...
    def moved_to(self, points: ArrayLike) -> Self: ...


AnySubject = TypeVar("AnySubject", bound=Subject)
