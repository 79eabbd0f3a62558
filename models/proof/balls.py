"""Points in ball arithmetic, and the rigorous bounds that can be read from them.

A ball is a real number known to lie within a radius of a midpoint. A comparison of balls is true only
if it holds for all of their members, so every test here is written to fail when it cannot decide.
"""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from models.geometry import Pairs, Points, non_neighbours, pair_squares
from models.necklace import BOND, Radii

Vector = NDArray[np.object_]  # three balls
Length = arb | float
Enclosure = NDArray[np.object_]  # n rows of three balls, which hold the centres of one exact polygon

PRECISION = 128  # bits; radii only add up along the chain, so 2,000 bonds use up about 20 of them
SQUARE_ERROR = 2.0**-50  # a float squared distance has a relative error below 6 * 2^-53
SPACING_ERROR = 2.0**-49  # taken off a distance, it outweighs every rounding in a squared spacing
READING_ERROR = 2.0**-50  # reading and rescaling move a point by less, relative to the largest coordinate


class Undecided(ArithmeticError):
    """A step of a construction is impossible, or too close to impossible to tell."""


def working_precision() -> AbstractContextManager[Any]:
    """Set python-flint's precision for a block, and put it back afterwards. Any precision is sound."""
    return ctx.workprec(PRECISION)


def as_balls(values: NDArray[Any]) -> NDArray[np.object_]:
    """Return floats or integers as balls of radius zero."""
    return np.array([arb(value) for value in values.ravel().tolist()], dtype=object).reshape(values.shape)


def rational(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def midpoints(enclosure: Enclosure) -> Points:
    return np.array([float(ball.mid()) for ball in enclosure.ravel()]).reshape(enclosure.shape)


def unit(vector: Vector) -> Vector:
    square = vector @ vector
    if not square > 0:
        raise Undecided("a direction is not defined")
    return vector / square.sqrt()


def rejection(vector: Vector, direction: Vector) -> Vector:
    """Return the part of `vector` at right angles to the unit vector `direction`."""
    return vector - direction * (vector @ direction)


def cross(one: NDArray[Any], others: NDArray[Any]) -> NDArray[Any]:
    """Return the cross product of a vector with one or many, in their own type."""
    ahead, behind = [1, 2, 0], [2, 0, 1]
    return np.asarray(one[ahead] * others[..., behind] - one[behind] * others[..., ahead])


def close_chain(
    chain: Sequence[Vector], side: Vector, to_first: Length = BOND, to_last: Length = BOND
) -> Enclosure:
    """Add the centre that is exactly p from an open chain's first centre and q from its last, on this side.

    With P the midpoint of the ends, R their gap, U the part of `side` at right angles to R, and
    k = (q² - p²) / (2 R.R), it is P + k R + h U / |U|, where h² = q² - (1/2 + k)² R.R. By Pythagoras its
    squared distances to the ends are q² and q² - 2 k R.R = p². For equal spheres k is 0.
    """
    gap = chain[0] - chain[-1]
    square = gap @ gap
    lean = (to_last * to_last - to_first * to_first) / (2 * square)
    height_squared = to_last * to_last - (lean + 0.5) * (lean + 0.5) * square
    if not height_squared > 0:
        raise Undecided("the gap that the last two bonds must close is not shorter than both together")
    foot = (chain[0] + chain[-1]) / 2 + gap * lean
    last = foot + unit(rejection(side, unit(gap))) * height_squared.sqrt()
    return np.array([*chain, last], dtype=object)


def below(ball: arb) -> float:
    """Return a float that is below the whole ball, as is every decimal that reads back as that float."""
    if not ball.is_finite():
        return -math.inf
    bound = float(ball.lower())
    while math.isfinite(bound) and not arb(bound) <= ball:
        bound = math.nextafter(bound, -math.inf)
    return math.nextafter(bound, -math.inf)


def above(ball: arb) -> float:
    return -below(-ball)


def distance_bound(enclosure: Enclosure, points: Points) -> float:
    """Bound from above how far any exact centre is from its point, or from the decimals behind the point."""
    shifts = enclosure - as_balls(points)
    squares = (shifts * shifts).sum(axis=1)
    if not squares.sum().is_finite():
        return math.inf
    square = above(max(each.upper() for each in squares))
    return above(arb(square).sqrt() + arb(float(np.abs(points).max())) * READING_ERROR)


def clearance_bound(enclosure: Enclosure, pairs: Pairs | None = None) -> float:
    """Bound from below the clearance of some pairs, by default those of one ring; infinite if there are none.

    Each exact centre is within r of its float midpoint. The float squared distance q of two midpoints
    takes five roundings on any one term, none followed by a cancellation, so the true one is at least
    q (1 - 2^-50). The exact centres are then at least sqrt(q (1 - 2^-50)) - 2 r apart. Underflow
    matters only when q is near 0, where the bound is -2 anyway.
    """
    pairs = non_neighbours(len(enclosure)) if pairs is None else pairs
    if not len(pairs):
        return math.inf
    centres = midpoints(enclosure)
    least = (arb(float(pair_squares(centres, pairs).min())) * (1 - SQUARE_ERROR)).sqrt()
    return below(least - 2 * arb(distance_bound(enclosure, centres)) - BOND)


def spacing_clearance_bound(enclosure: Enclosure, pairs: Pairs, radii: Radii) -> float:
    """Bound from below the least spacing, less 2, of these pairs of balls, whose radii are exact.

    The squared spacing (d² - (r - s)²) / rs grows with the distance d. With u = 2^-53, the roundings in
    `apart` add under 6u of d and SPACING_ERROR takes off 16u, so its square is short by over 19u of itself.
    Where the spacing comes out positive, the roundings that follow give back under 8u of that square.
    """
    if not len(pairs):
        return math.inf
    centres, (r, s) = midpoints(enclosure), radii[pairs.T]
    apart = np.sqrt(pair_squares(centres, pairs)) * (1 - SPACING_ERROR) - 2 * distance_bound(
        enclosure, centres
    )
    squares = (np.maximum(apart, 0) ** 2 - (r - s) ** 2) / (r * s)
    return below(arb(float(squares.min())).sqrt() - BOND)
