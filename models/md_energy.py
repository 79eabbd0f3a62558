"""Minimum-distance energy. It does not depend on scale, and is infinite where two edges meet."""

import math

import numpy as np
from numpy.typing import NDArray

from models.geometry import (
    Pairs,
    Points,
    edge_distances,
    edge_lengths,
    edge_vectors,
    nearest_points,
    non_neighbours,
)
from models.necklace import Polygon, as_necklace, require_pearl_knot

MEETING = 1e-14  # a distance below this share of the largest coordinate is rounding error


def md_energy(polygon: Polygon) -> float:
    """Return the minimum-distance energy of one closed polygon, whose edges may have any lengths.

    It sums, over pairs of edges that share no vertex, their lengths' product over their squared distance.
    """
    necklace = as_necklace(polygon)
    require_pearl_knot(necklace, "the minimum-distance energy")
    points = necklace.points
    pairs = non_neighbours(len(points))
    return energy_from_distances(points, pairs, edge_distances(points, pairs))


def energy_from_distances(points: Points, pairs: Pairs, distances: NDArray[np.float64]) -> float:
    if not (distances > MEETING * np.abs(points).max()).all():
        return math.inf
    lengths = edge_lengths(points)
    return float((lengths[pairs[:, 0]] / distances) @ (lengths[pairs[:, 1]] / distances))


def energy_and_gradient(points: Points, pairs: Pairs) -> tuple[float, Points]:
    """Return the energy of a polygon whose edges do not meet, and its derivative by each vertex.

    A distance changes as if its two nearest points kept their places along their edges. Parallel edges
    have many such places: there the energy has a kink, and this is the gradient on one side of it.
    """
    count, (first, second), edges = len(points), pairs.T, edge_vectors(points)
    lengths = np.sqrt(np.einsum("ij,ij->i", edges, edges))
    s, t, between = nearest_points(points, pairs)
    squares = np.einsum("ij,ij->i", between, between)
    terms = lengths[first] * lengths[second] / squares
    push = between.T * (-2 * terms / squares)
    places = np.concatenate([first, second])
    bins = (places + count * np.arange(3)[:, None]).ravel()

    def by_edge(on_first: NDArray[np.float64], on_second: NDArray[np.float64]) -> Points:
        sums = np.bincount(bins, np.hstack([on_first, on_second]).ravel(), 3 * count)
        return np.asarray(sums, dtype=np.float64).reshape(3, count).T

    stretch = np.bincount(places, np.concatenate([terms, terms]), count) / lengths**2
    at_ends = by_edge(push * s, -push * t) + stretch[:, None] * edges
    return float(terms.sum()), by_edge(push, -push) - at_ends + at_ends[np.arange(count) - 1]
