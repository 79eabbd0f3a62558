"""Starts from the necklaces of neighbours: the knots that one crossing change turns into the wanted one."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from models.errors import InputError
from models.geometry import Points, edge_distances, edge_vectors, non_neighbours
from models.knots import Knot, match, parse_knot, prime_names
from models.knots.diagram import Diagram
from models.necklace import Necklace
from solvers.records import Store
from solvers.solve import solve
from solvers.studies.interface import Settings

NEIGHBOURS = 8  # tried for each knot
MORE_CROSSINGS = 2  # a change in a twist takes away two
EFFORT = 0.05  # of the search for a neighbour that has no record
CLASPED = 1.6  # edges this near lie across each other; valid ones stay √2 apart
PASSED = 0.8  # how far apart two edges are left, on each other's far side


def neighbour_starts(knot: Knot, settings: Settings) -> list[Points]:
    """Return the polygons of this knot, in its hand, that a crossing change makes of its neighbours."""
    starts = []
    necklaces = (_necklace_of(name, settings) for name in neighbours(knot)[:NEIGHBOURS])
    for necklace in filter(None, necklaces):
        for points in crossing_changes(necklace.points):
            with suppress(InputError):  # two edges were left touching
                if (found := match(points, knot)).same:
                    starts.append(points * (1, 1, -1) if found.mirrored else points)
    return starts


def neighbours(knot: Knot) -> list[str]:
    """Return primes, simplest first, whose diagram gets this knot's Alexander polynomial by one change."""
    crossings = range(knot.crossings, knot.crossings + MORE_CROSSINGS + 1)
    names = (name for count in crossings for name in _by_changed_polynomial(count)[knot.diagram.alexander])
    return [name for name in names if name != knot.table_name]


@cache
def _by_changed_polynomial(crossings: int) -> dict[tuple[int, ...], list[str]]:
    names = defaultdict(list)
    for name in prime_names(crossings, crossings):
        diagram = parse_knot(name).diagram
        for alexander in {_changed(diagram, crossing).alexander for crossing in range(1, crossings + 1)}:
            names[alexander].append(name)
    return names


def _changed(diagram: Diagram, crossing: int) -> Diagram:
    visits = tuple(-visit if abs(visit) == crossing else visit for visit in diagram.visits)
    return Diagram(visits, tuple(-sign if c == crossing else sign for c, sign in enumerate(diagram.signs, 1)))


def _necklace_of(name: str, settings: Settings) -> Necklace | None:
    if record := Store.shipped().best(name):
        return record.necklace
    return solve(settings.instance(name, EFFORT)).necklace


def crossing_changes(points: Points) -> Iterator[Points]:
    """Yield the polygon with each pair of clasped edges pushed through each other. Most are other knots."""
    count, edges = len(points), edge_vectors(points)
    pairs = non_neighbours(count)
    for i, j in pairs[edge_distances(points, pairs) < CLASPED]:
        normal = np.cross(edges[i], edges[j])
        normal /= np.linalg.norm(normal) or 1.0
        gap = normal @ (points[j] - points[i])
        changed, shift = points.copy(), normal * (gap + np.copysign(PASSED, gap)) / 2
        changed[[i, (i + 1) % count]] += shift
        changed[[j, (j + 1) % count]] -= shift
        yield changed
