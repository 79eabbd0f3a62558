"""The most even of the shapes that Möbius maps give to a necklace of balls.

Such a map takes balls to balls and keeps every spacing. Up to a similarity it is fixed by the point p that it
sends to infinity, and it gives the ball (x, r) a curvature in proportion to (|x - p|^2 - r^2) / r. With p
taken as a unit vector v in four dimensions, by stereographic projection, that is linear in v.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from models.geometry import Points
from models.necklace import Necklace, Radii
from models.programs.bonds import equalise_bonds

Array = NDArray[np.float64]

# Tangent balls whose other spacings exceed √2 hold their edges inside their own power cells, so that no map
# changes the knot. These limits leave room for bonds that are not quite tangent.
LEAST_SPACING, MOST_BOND_ERROR = 1.6, 0.2
TANGENT = 1e-8  # bonds this good were exact but for rounding
INFINITY = np.array([0.0, 0.0, 0.0, 1.0])
SAMPLES, STARTS = 1500, 6
SAME_GAP = 0.85  # the cosine of the angle within which a second start is not worth making
SHARPNESS = np.geomspace(8, 1e6, 26)  # of the smoothed maximum, at each Newton step
STEP_LENGTHS = np.array([0, 1, 0.5, 0.25, 0.1, 0.02])
LONGEST_STEP = 0.5
LEAST_GAIN = 1e-5  # in the log of the ratio; for less, the shape stays as it is


def evened(necklace: Necklace) -> Necklace:
    """Return the equivalent necklace with the least ratio of largest to smallest radius that is found.

    It has the same spacings, knot and hand. It is centred, and its radii have a geometric mean of 1. Tangent
    balls stay tangent, and inexact bonds keep their errors. A necklace so far from valid that a map might
    change its knot is only centred and scaled. Unit spheres come back as they are.
    """
    if not necklace.has_radii:
        return necklace
    points, radii = necklace.points, necklace.ball_radii
    if necklace.least_distance >= LEAST_SPACING and necklace.bond_error <= MOST_BOND_ERROR:
        points, radii = _balanced(points, radii)
        powers = (points**2).sum(axis=1) - radii**2
        curvatures = np.vstack([1 + powers, -2 * points.T, 1 - powers]) / radii
        points, radii = _sent_to_infinity(points, radii, _best_pole(curvatures))
    unit = np.exp(np.log(radii).mean())
    points, radii = (points - points.mean(axis=0)) / unit, radii / unit
    if necklace.bond_error <= TANGENT:
        points = equalise_bonds(points, necklace.rings, radii)
    return Necklace(points, necklace.rings, radii)


def _balanced(points: Points, radii: Radii) -> tuple[Points, Radii]:
    """Shift and scale so that the balls lie evenly round the 3-sphere, however distorted they were."""
    points = points - np.average(points, axis=0, weights=1 / radii)
    size = np.sqrt(np.average((points**2).sum(axis=1) - radii**2, weights=1 / radii))
    return points / size, radii / size


def _sent_to_infinity(points: Points, radii: Radii, pole: Array) -> tuple[Points, Radii]:
    """Apply a map that keeps the hand. Each of the two forms is exact where the other loses digits."""
    if pole[3] > 0:
        bend, powers = pole[:3] / (1 + pole[3]), (points**2).sum(axis=1) - radii**2
        divisors = 1 - 2 * points @ bend + (bend @ bend) * powers
        images = points - powers[:, None] * bend
    else:
        images = (points - pole[:3] / (1 - pole[3])) * (1, 1, -1)  # the inversion mirrors them back
        divisors = (images**2).sum(axis=1) - radii**2
    return images / divisors[:, None], radii / divisors


def _best_pole(curvatures: Array) -> Array:
    """Return the best v found. Ball i then has the curvature (1, v) . curvatures[:, i]."""
    poles = _starts(curvatures)
    for sharpness in SHARPNESS:
        tries = poles[:, None] + STEP_LENGTHS[:, None] * _newton_steps(curvatures, poles, sharpness)[:, None]
        tries /= np.linalg.norm(tries, axis=-1, keepdims=True)
        poles = tries[np.arange(len(poles)), _spread(curvatures, tries, sharpness).argmin(axis=1)]
    spreads = _spread(curvatures, poles)
    present = float(_spread(curvatures, INFINITY))
    return poles[spreads.argmin()] if spreads.min() < max(present - LEAST_GAIN, present / 2) else INFINITY


def _starts(curvatures: Array) -> Array:
    """Return the present infinity, and the best samples that lie outside the balls and apart."""
    starts, samples = [INFINITY], _samples()
    spreads = _spread(curvatures, samples)
    while len(starts) < STARTS and np.isfinite(spreads.min()):
        starts.append(samples[spreads.argmin()])
        spreads[samples @ starts[-1] > SAME_GAP] = np.inf
    return np.array(starts)


@cache
def _samples() -> Array:
    """Return points spread evenly over the 3-sphere, along a spiral with two unrelated frequencies."""
    steps = np.arange(SAMPLES) + 0.5
    first = np.sqrt(steps / SAMPLES) * np.exp(2j * np.pi * steps / 2**0.5)
    second = np.sqrt(1 - steps / SAMPLES) * np.exp(2j * np.pi * steps / 1.5337511687552)  # x^4 = x + 4
    return np.column_stack([first.real, first.imag, second.real, second.imag])


def _spread(curvatures: Array, poles: Array, sharpness: float | None = None) -> Array:
    """Return the log of the largest radius over the smallest, or a smooth form of it. Inside a ball, inf."""
    values = curvatures[0] + poles @ curvatures[1:]
    low, high = values.min(axis=-1), values.max(axis=-1)
    outside = low > 0
    spreads = np.log(np.where(outside, high, np.inf) / np.where(outside, low, 1))
    if sharpness is not None:
        weights = _soft_extremes(np.where(outside[..., None], values, 1), sharpness)
        spreads += np.log(weights.sum(axis=-1)).sum(axis=0) / sharpness
    return np.asarray(spreads)


def _soft_extremes(values: Array, sharpness: float) -> Array:
    """Return weights that are 1 at the largest value and fall off from it, and likewise for the smallest."""
    logs = sharpness * np.log(values)
    below = np.array([logs - logs.max(axis=-1, keepdims=True), logs.min(axis=-1, keepdims=True) - logs])
    return np.asarray(np.exp(np.maximum(below, -50)))  # underflow is slow


def _newton_steps(curvatures: Array, poles: Array, sharpness: float) -> Array:
    """Return a step down the smooth spread for each pole, along the 3-sphere."""
    heights = poles @ curvatures[1:]
    values = curvatures[0] + heights
    slopes = (curvatures[1:].T - heights[..., None] * poles[:, None]) / values[..., None]  # of each log
    weights = _soft_extremes(values, sharpness)
    weights /= weights.sum(axis=-1, keepdims=True)
    means, net = weights[:, :, None] @ slopes, weights[0] - weights[1]
    hessians = (slopes.swapaxes(1, 2) * (sharpness * weights.sum(axis=0) - net)[:, None]) @ slopes
    hessians -= sharpness * (means.swapaxes(2, 3) * means).sum(axis=0)
    hessians -= (net * heights / values).sum(axis=1)[:, None, None] * np.eye(4)
    sizes, axes = np.linalg.eigh(hessians + poles[:, None] * poles[..., None])
    steps = -(((means[0] - means[1]) @ axes / (np.abs(sizes[:, None]) + 1e-6)) @ axes.swapaxes(1, 2))[:, 0]
    return np.asarray(steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True) / LONGEST_STEP, 1))
