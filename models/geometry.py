"""Floating-point distances on closed polygons. Edge i runs from vertex i to its successor.

A link's polygons lie one after another in one array, and `rings` gives their sizes. None means one ring.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from numbers import Integral
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.errors import InputError

Points = NDArray[np.float64]  # shape (n, 3)
Pairs = NDArray[np.intp]  # shape (m, 2), the smaller index first
Rings = tuple[int, ...]  # how many vertices each ring has

MAX_RINGS = 12
MAX_COORDINATE = 1e50  # the measures take fourth powers, which must not overflow
SEPARATION_ERROR = 2.0**-45  # of the largest coordinate; the roundings in a separation add up to under 2^-46
_UNREAL = {  # by NumPy's letter for the kind
    "b": "booleans",
    "c": "complex numbers",
    **dict.fromkeys("mM", "times"),
    "V": "records",
}


def checked_polygon(
    given: Any, rings: Sequence[int] | None, what: str, parts: str, most: int
) -> tuple[Points, Rings]:
    """Return the points, and the sizes of the rings, of one array or of a list with one for each ring."""
    if isinstance(given, str | PathLike) or hasattr(given, "necklace"):
        raise InputError(
            f"{what} must be rows of x, y, z, not {type(given).__name__}: give the `.necklace` of a result, "
            "of read_necklace(file), or of Store.shipped().best(name)"
        )
    if rings is None and _lists_rings(given) and not isinstance(given, list | tuple) and len(given) > 1:
        raise InputError(
            f"an array of shape {np.shape(given)} could hold rings or frames: "
            "give list(array) for the rings of a link, or array[k] for one frame"
        )
    if not _lists_rings(given):
        points = _checked_points(given, what, parts, most)
        return points, checked_rings(rings, len(points), parts)
    arrays = [_checked_points(ring, "a ring", parts, most) for ring in given]
    points, sizes = _checked_points(np.concatenate(arrays), what, parts, most), tuple(map(len, arrays))
    if checked_rings(sizes if rings is None else rings, len(points), parts) != sizes:
        raise InputError(f"the rings that are listed have {list(sizes)} {parts}, not {rings!r:.60}")
    return points, sizes


def _lists_rings(given: Any) -> bool:
    """Anything malformed is left to the check of the points."""
    with suppress(TypeError, ValueError, LookupError):
        return isinstance(given, list | tuple | np.ndarray) and np.ndim(given[0][0]) == 1
    return False


def _checked_points(given: ArrayLike, what: str, parts: str, most: int) -> Points:
    """Return a copy as 3 to `most` finite rows of x, y, z. Errors speak of `what` and its `parts`."""
    points = real_array(given, f"{what} must be rows of x, y, z numbers")
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"{what} must be rows of x, y, z, not an array of shape {points.shape}")
    if not 3 <= len(points) <= most:
        raise InputError(f"{what} has 3 to {most} {parts}, not {len(points)}")
    if not np.isfinite(points).all():
        raise InputError(f"{what}'s points must be finite numbers")
    return points


def real_array(given: ArrayLike, demand: str) -> NDArray[np.float64]:
    """Return a copy in floats. What NumPy would cast in silence is refused: an error starts with `demand`."""
    try:
        if unreal := _unreal_values(given):
            raise InputError(f"{demand}, not {unreal}")
        return np.array(given, dtype=np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{demand}: {error}") from error


def _unreal_values(given: Any) -> str | None:
    """Name the first kind of value in an array, or in nested lists, that is not a real number."""
    if type(given) in (float, int):
        return None
    if not isinstance(given, list | tuple):
        if isinstance(given, np.ndarray) and hasattr(given, "mask") and np.ma.is_masked(given):
            return "masked values"
        array = np.asarray(given)
        if array.dtype.kind != "O" or not array.ndim:
            return _UNREAL.get(array.dtype.kind)
        given = array.flat
    return next(filter(None, map(_unreal_values, given)), None)


def checked_rings(given: object, count: int, parts: str) -> Rings:
    """Return the sizes of the rings that `count` vertices make. Errors speak of them as `parts`."""
    if given is None:
        return (count,)
    if not isinstance(given, tuple | list | np.ndarray) or not all(isinstance(n, Integral) for n in given):
        raise InputError(f"rings must be a list of how many {parts} each ring has, not {given!r:.60}")
    rings = tuple(map(int, given))
    if len(rings) > MAX_RINGS:
        raise InputError(f"a link has at most {MAX_RINGS} rings, not {len(rings)}")
    if sum(rings) != count:
        raise InputError(f"the rings have {sum(rings)} {parts} in all, but {count} are given")
    if min(rings) < 3:
        raise InputError(
            f"a ring has at least 3 {parts}, and ring {rings.index(min(rings)) + 1} has {min(rings)}"
        )
    return rings


def split_rings(rows: NDArray[Any], rings: Rings | None) -> list[NDArray[Any]]:
    """Return a view of each ring's rows."""
    return np.split(rows, np.cumsum(rings)[:-1]) if rings else [rows]


@lru_cache(maxsize=256)
def successors(rings: Rings | int) -> NDArray[np.intp]:
    """Return the next vertex round its ring for each vertex. A number stands for one ring of that size."""
    ends = np.cumsum(rings)
    following = np.arange(1, ends[-1] + 1)
    following[ends - 1] = ends - rings
    following.flags.writeable = False
    return following


def edge_vectors(points: Points, rings: Rings | None = None) -> Points:
    return points[successors(rings or len(points))] - points


def edge_lengths(points: Points, rings: Rings | None = None) -> NDArray[np.float64]:
    return np.linalg.norm(edge_vectors(points, rings), axis=1)


def neighbours(rings: Rings | int) -> Pairs:
    """Return each vertex with its successor, so a ring's last pair ends with its first vertex."""
    following = successors(rings)
    return np.column_stack([np.arange(len(following)), following])


@lru_cache(maxsize=4)  # a search asks for the same few counts thousands of times
def non_neighbours(rings: Rings | int) -> Pairs:
    """Return every pair of vertices, or equally of edges, that are not next to each other in a ring."""
    following = successors(rings)
    first, second = np.triu_indices(len(following), 1)
    pairs = np.column_stack([first, second])[(following[first] != second) & (following[second] != first)]
    pairs.flags.writeable = False
    return pairs


def pair_squares(points: NDArray[Any], pairs: Pairs) -> NDArray[Any]:
    """Return the squared distance of each pair, in the points' own type: floats, integers or balls."""
    gaps = points[pairs[:, 0]] - points[pairs[:, 1]]
    return (gaps * gaps).sum(axis=1)


def pair_distances(points: Points, pairs: Pairs) -> NDArray[np.float64]:
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)


def edge_distances(points: Points, pairs: Pairs, rings: Rings | None = None) -> NDArray[np.float64]:
    """Return the least distance between the two edges of each pair.

    It comes out too large for edges at a shallow angle, so it cannot show that two edges do not meet.
    """
    return np.linalg.norm(nearest_points(points, pairs, rings)[2], axis=1)


def edge_separations(points: Points, pairs: Pairs, rings: Rings | None = None) -> NDArray[np.float64]:
    """Bound from below, in spite of rounding, the distance between the two edges of each pair.

    It is the gap between their shadows on a line. Any line gives a bound, and that through their nearest
    points gives the distance. Edges that are very close may get a negative bound.
    """
    between = nearest_points(points, pairs, rings)[2]
    line = between / np.maximum(np.linalg.norm(between, axis=1, keepdims=True), 1e-100)  # clear of underflow
    edges, (first, second) = edge_vectors(points, rings), pairs.T
    gap, u, v = (
        np.einsum("ij,ij->i", line, vectors)
        for vectors in (points[first] - points[second], edges[first], edges[second])
    )
    return np.asarray(gap + np.minimum(u, 0) - np.maximum(v, 0) - SEPARATION_ERROR * np.abs(points).max())


def nearest_points(
    points: Points, pairs: Pairs, rings: Rings | None = None
) -> tuple[NDArray[np.float64], NDArray[np.float64], Points]:
    """Return the places s and t where two edges are nearest, and the vector from the second to the first.

    With edges p + s u and q + t v, take s from the lines' common perpendicular, then the best t for
    that s, then the best s for that t, each held to [0, 1]. The distance is convex, so this is its minimum.
    """
    edges = edge_vectors(points, rings)
    u, v = edges[pairs[:, 0]], edges[pairs[:, 1]]
    gap = points[pairs[:, 0]] - points[pairs[:, 1]]
    uu, uv, vv, ug, vg = (
        np.einsum("ij,ij->i", a, b) for a, b in [(u, u), (u, v), (v, v), (u, gap), (v, gap)]
    )
    s = _unit_ratio(uv * vg - vv * ug, uu * vv - uv * uv)
    t = _unit_ratio(uv * s + vg, vv)
    s = _unit_ratio(uv * t - ug, uu)
    return s, t, gap + s[:, None] * u - t[:, None] * v


def _unit_ratio(top: NDArray[np.float64], bottom: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return top / bottom held to [0, 1], and 0 where the edges are parallel or have no length."""
    return np.divide(np.clip(top, 0, np.maximum(bottom, 0)), bottom, out=np.zeros_like(top), where=bottom > 0)


def median(values: NDArray[np.float64]) -> float:
    """Return the median of finite numbers. NumPy's own would slow every command, by loading `numpy.ma`."""
    ordered = np.sort(values, axis=None)
    return float((ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2)
