"""Real links are taken through docs/proofs/coils.md, and no box round them is closed."""

import os
from itertools import permutations, product

import numpy as np
import pytest
from flint import fmpq

from models.knots import knot_from_braid, knot_from_polygon, parse_knot
from models.proof import exclusion_referee as referee
from models.proof.exclusion.cases import PARALLELOGRAM, coil_cases
from models.proof.exclusion.trees import Box
from solvers import Store
from solvers.exclusion.bounds import Open
from solvers.exclusion.branching import FINEST, Prover
from solvers.exclusion.known import COILS_REACHED
from tests.models.proof.exclusion.test_real_knots import assert_facts_hold, box_round
from tests.models.proof.exclusion.test_strands import assert_same_facts, piercings
from tests.solvers.exclusion.test_recorded import table

# The widest that a local search finds: the ring, and then the path.
COIL_OF_4 = """
    -0.7943183 -1.1487566  0.2373518    0.3478019 -0.1292826  1.5242994
    -0.2569640  1.7540348  1.8198902   -0.3995941  2.9616052  0.2319889
    -0.3048887  2.1807405 -1.6068371    1.1649445  0.9122899 -2.0870698
     1.4661018 -1.0649031 -2.0905802    0.1332297 -2.2331694 -1.1639704
    -0.1671848  1.0088089 -0.0144291   -1.5557422  0.3611601  1.2710510
    -1.0673688 -1.3465440  2.1904193    0.5741025 -2.0877340  1.3208162
     1.1263387 -0.8499067 -0.1498363   -0.2664545 -0.3183419 -1.4830902
"""


def rings_of(link, draws):
    necklace = Store.shipped().best(link).necklace
    points = necklace.points + draws.normal(0, 1e-7, necklace.points.shape)
    return np.split(points, np.cumsum(necklace.rings)[:-1])


def in_face(ring, start, end):
    return next((weights for _, weights in piercings(ring, PARALLELOGRAM, [(start, end)])), None)


def arcs(ring, other):
    """Return the paths of step 2, which lead from a crossing upwards to the next, if that is upwards."""
    normal = np.cross(ring[0] - ring[4], ring[2] - ring[6])
    bonds = enumerate(zip(other, np.roll(other, -1, axis=0), strict=True))
    signs = {i: np.sign(normal @ (end - start)) for i, (start, end) in bonds if in_face(ring, start, end)}
    up, crossed = np.sign(sum(signs.values())), list(signs)
    return [
        np.roll(other, -first, axis=0)[: (last - first) % len(other) + 2]
        for first, last in zip(crossed, np.roll(crossed, -1), strict=True)
        if signs[first] == signs[last] == up
    ]


def meetings(ring, path):
    """Yield each listed case that the path meets, with its centres and its weights."""
    length = len(path) - 2
    cases = [case for case in coil_cases(8, 5) if case.name[0] == length]
    for turn, step, y, case in product((0, 4), (1, -1), (path, path[::-1]), cases):
        x, (_, *met) = ring[(turn + step * np.arange(8)) % 8], case.name
        (s, q, line), (next_s, next_q, next_line) = in_face(x, *y[:2]), in_face(x, *y[-2:])
        ends = np.array([y[0] + q * (y[1] - y[0]), y[-2] + next_q * (y[-1] - y[-2])])
        # Z is on a segment, and in the triangle of an apex and a bond.
        apex, bond, segment = (
            (ends.mean(axis=0), y[met[0] :][:2], x[met[1] :]) if met else (x[2], x[:2], ends)
        )
        one, two, z = np.linalg.solve(
            np.column_stack([*(bond - apex), segment[0] - segment[1]]), segment[0] - apex
        )
        weights = np.array([s, q, next_s, next_q, two / (one + two), z, line, next_line, one + two])
        low, high = np.transpose(Box.whole(case).intervals)
        if (
            all(low <= weights)
            and all(weights <= high)
            and all(weights[a] <= weights[b] for a, b in case.orders)
        ):
            yield case, np.vstack([x, y]), weights


def with_waist(ring):
    return np.roll(ring, -np.linalg.norm(ring[:4] - ring[4:], axis=1).argmin(), axis=0)


def widest_coil(_):
    """Its path starts in the face, and is pulled a little way back through it."""
    points = np.array(COIL_OF_4.split(), float).reshape(-1, 3)
    points[8] += 1e-6 * (points[8] - points[9])
    return points[:8], points[8:]


def recorded_coil(draws):
    ring, other = sorted(rings_of("L4a1", draws), key=len)
    return with_waist(ring), arcs(with_waist(ring), other)[0]


@pytest.mark.parametrize(("coil", "distance"), [(widest_coil, fmpq(198, 100)), (recorded_coil, fmpq(2))])
def test_a_coil_meets_a_listed_case_and_no_box_round_it_is_closed(coil, distance):
    draws = np.random.default_rng(0)
    ring, path = coil(draws)
    assert COILS_REACHED[len(path) - 2] == float(distance)
    case, points, weights = next(meetings(ring, path))
    for _ in range(3):
        box = box_round(weights, 2 ** draws.integers(0, 7, case.weights))
        assert_facts_hold(case, box, distance, points, weights)
    assert isinstance(Prover(distance).close(case, box_round(weights, np.full(case.weights, FINEST))), Open)


def test_a_segment_through_a_corner_puts_the_points_of_its_case_on_their_lines():
    ring = np.array(
        [[3, -3, 1], [0.1, 0, 0.3], [3, 3, -1], [0, 4, 0], [-3, 3, 1], [-4, 0, 0], [-3, -3, -1], [0, -4, 0]]
    )
    path = np.array([[2, -0.6, 1], [2, -0.6, -1], [2, 0.6, -1], [2, 0.6, 1]])
    case, points, weights = next(each for each in meetings(ring, path) if each[0].name == (2,))
    places = list(points)
    for (_, start, end, point), weight in zip(case.segments, weights, strict=True):
        start, end = (sum(float(factor) * places[i] for factor, i in each) for each in (start, end))
        places.append((1 - weight) * start + weight * end)
        assert point is None or places[point[0][1]] == pytest.approx(places[-1])


def test_each_recorded_ring_of_8_has_the_arcs_that_its_linking_numbers_force_and_none_is_short():
    draws, tried = np.random.default_rng(0), 0
    links = [row["knot"] for row in table("links.csv") if "8" in row["rings"].split("+")]
    for link in links if os.environ.get("PEARLS_ALL_KNOTS") else links[:40]:
        for ring, other in permutations(rings_of(link, draws), 2):
            if (
                len(ring) == 8
                and (turns := abs(knot_from_polygon([ring, other]).diagram.linking_numbers[0][1])) > 1
            ):
                for turned in (ring, np.roll(ring, 1, axis=0)):
                    assert len(arcs(turned, other)) >= turns, link
                paths = arcs(with_waist(ring), other)
                assert min(map(len, paths)) - 2 >= 5 and len(other) >= 5 * turns, link
                assert all(any(meetings(with_waist(ring), path)) for path in paths if len(path) - 2 == 5), (
                    link
                )
                tried += 1
    assert tried >= 5


def test_the_two_checkers_derive_the_same_cases_and_facts():
    for longest in range(2, 6):
        assert [case.name for case in coil_cases(8, longest)] == referee.coil_cases(longest)
    for case in coil_cases(8, 4):
        assert_same_facts(case, 8, fmpq(19, 10))


@pytest.mark.parametrize(("spheres", "longest"), [(7, 4), (9, 4), (8, 1), (8, 6)])
def test_what_the_argument_does_not_cover_is_refused(spheres, longest):
    with pytest.raises(ValueError, match="does not cover"):
        coil_cases(spheres, longest)


def test_only_disjoint_pairs_of_rings_with_the_bound_8_that_wind_twice_need_2_more():
    bounds = {"L4a1": 18, "L6a3": 18, "L5a1": 16, "L6n1": 24, "L7n1": 23, "L4a1 U L4a1": 36, "T(3,6)": 26}
    assert {name: parse_knot(name).sphere_lower_bound for name in bounds} == bounds
    assert knot_from_braid([-1] * 4).sphere_lower_bound == 18
    assert "8 + 8 + 2 spheres" in parse_knot("L4a1").lower_bound_reason
