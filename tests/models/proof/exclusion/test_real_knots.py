"""Real knots are taken through the argument. Their cases must be listed, and no box round them closed."""

import json
import os
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from flint import fmpq

from models.proof.exclusion.cases import flat_cases, knot_case, knot_cases, subcases
from models.proof.exclusion.facts import relax
from models.proof.exclusion.trees import Box
from models.storage import shipped
from solvers import Store
from solvers.exclusion.bounds import Open
from solvers.exclusion.branching import FINEST, Prover

THOROUGH = bool(os.environ.get("PEARLS_ALL_KNOTS"))
JITTERS = [1e-4, 1e-3, 1e-2, 3e-2] if THOROUGH else [1e-4]
listed = cache(lambda spheres: {case.name for case in knot_cases(spheres)})


def least_distance(points):
    return min(np.linalg.norm(p - q) for p, q in combinations(points, 2))


def polygons():
    """The smallest records, and the census's optima that are within the distances of the argument."""
    knots = ("3_1", "4_1", "5_1", "5_2") if THOROUGH else ("3_1", "4_1")
    found = {knot: Store.shipped().best(knot).necklace.points for knot in knots}
    census = json.loads((shipped("results") / "studies/trefoil/ledger.json").read_text())
    for piece in census["pieces"].values():
        for points in (np.array(optimum["centres"]) for optimum in piece["optima"]):
            if least_distance(points) > (1.81 if THOROUGH else 1.84):
                found.setdefault(f"optimum {least_distance(points):.4f}", points)
    return found


POLYGONS = polygons()


def jittered(points, size, draws):
    points = points + draws.normal(0, size, points.shape)
    for _ in range(500):
        bonds = np.roll(points, -1, axis=0) - points
        excess = bonds * (1 - 2 / np.linalg.norm(bonds, axis=1))[:, None] / 3
        points = points + excess - np.roll(excess, 1, axis=0)
    return points


def at(points, place):
    """A place along the polygon is the number of a bond, plus the weight on it."""
    bond = int(place)
    return points[bond] + (place - bond) * (points[(bond + 1) % len(points)] - points[bond])


def meeting(points, origin, direction, bond):
    """Return where a line meets the line of a bond, along each."""
    columns = np.column_stack([direction, points[bond] - points[(bond + 1) % len(points)]])
    return np.linalg.lstsq(columns, points[bond] - origin)[0]


def quadrisecants(points):
    """Yield the places of a, c, b and d for each alternating quadrisecant on bonds that are apart."""
    count, ends = len(points), np.roll(points, -1, axis=0)
    for bonds in combinations(range(count), 4):
        if min(np.diff([*bonds, bonds[0] + count])) < 2:
            continue
        first, others = bonds[0], list(bonds[1:])

        def normals(weight, first=first, others=others):
            origin = points[first] + weight * (ends[first] - points[first])
            return np.cross(points[others] - origin, ends[others] - origin)

        low, middle, high = (np.linalg.det(normals(weight)) for weight in (-1, 0, 1))
        for weight in np.roots([(low + high) / 2 - middle, (high - low) / 2, middle]):
            if weight.imag or not 0 < weight.real < 1:
                continue
            origin, direction = at(points, first + weight.real), np.cross(*normals(weight.real)[:2])
            along, weights = np.transpose(
                [(0, weight.real), *(meeting(points, origin, direction, i) for i in others)]
            )
            if weights.min() > 0 and weights.max() < 1:
                for turn in range(4):
                    a, c, b, d = np.roll(along, turn)
                    if a < b < c < d or a > b > c > d:
                        yield np.roll(bonds + weights, turn)


def firm_crossings(points, eye):
    """Return the place of the front of each firm back."""
    count, fronts = len(points), {}
    for i, j in combinations(range(count), 2):
        if 2 <= j - i <= count - 2:
            rays = np.array([points[i], points[(i + 1) % count], points[j], points[(j + 1) % count]]) - eye
            null = np.linalg.svd((rays * [[1], [1], [-1], [-1]]).T)[2][-1]
            if (null * null[0] > 0).all():
                near, far = null[:2].sum(), null[2:].sum()
                places = i + null[1] / near, j + null[3] / far
                front, back = places if abs(near) > abs(far) else places[::-1]
                fronts[back] = front

    def is_loose(back):
        inside = [(other - back) % count < (fronts[back] - back) % count for other in fronts if other != back]
        return all(inside) or not any(inside)

    while loose := next(filter(is_loose, fronts), None):
        del fronts[loose]
    return fronts


def meetings(points, draws):
    """Yield each far case and subcase that the argument leads to, with its numbering and its weights."""
    count = len(points)
    for found in quadrisecants(points):
        middle = (at(points, found[1]) + at(points, found[2])) / 2
        eye, cases = middle + draws.normal(0, 1e-9, 3), []
        for chain, places in ((points, found), (points[::-1], (count - 1 - found[::-1]) % count)):
            chain, (a, c, b, d) = np.roll(chain, -int(places[0]), axis=0), (places - int(places[0])) % count
            fronts = firm_crossings(chain, eye)
            backs = sorted(fronts)
            for back, following in zip(backs, np.roll(backs, -1), strict=True):
                front, own = fronts[back], [a, c, b, d, back, fronts[back]]
                if c < back < b and not int(c) - 1 <= int(front) <= int(b) + 1:
                    cases.append((chain, own))
                elif c < back < min(b, front) and (
                    following > b or int(c) - 1 <= fronts[following] < following
                ):
                    cases.append((chain, [*own, following, fronts[following]]))
        if any(c < back < b for back in backs):  # as it must be if the quadrisecant is essential
            named = [
                (knot_case(count, tuple(int(place) for place in own[1:])), chain, own) for chain, own in cases
            ]
            covered = [each for each in named if is_listed(each[0])]
            assert covered, [case.name for case, _, _ in named]
            yield from ((case, chain, weights_of(chain, own)) for case, chain, own in covered)


def is_listed(case):
    whole = knot_case(case.centres, case.name[:5])
    return whole.name in listed(case.centres) and (case in subcases(whole) or not subcases(whole))


def weights_of(points, places):
    a, c, b, d, *crossings = (at(points, place) for place in places)
    middle = (b + c) / 2
    lines = [
        (b, a, c),
        (c, b, d),
        *((front, middle, back) for back, front in np.reshape(crossings, (-1, 2, 3))),
    ]
    ratios = [np.linalg.norm(point - start) / np.linalg.norm(end - start) for point, start, end in lines]
    return np.append(np.mod(places, 1), ratios)


def flattened(case, points, weights, draws):
    """Return the flat case that the polygon meets, for five of its centres, and its weights there."""
    centres = draws.choice(len(points), 5, replace=False).tolist()
    dependence = np.linalg.svd((points[centres[1:]] - points[centres[0]]).T)[2][-1]
    largest = abs(dependence).argmax()
    factors = -np.delete(dependence, largest) / dependence[largest]
    return flat_cases(case, centres)[largest], np.append(weights, (factors + 1) / 2)


def box_round(weights, parts):
    return Box(tuple((weights * parts).astype(int).tolist()), tuple(parts.tolist()))


def assert_facts_hold(case, box, distance, points, weights):
    relaxation, (low, high) = relax(case, box, distance), np.transpose(box.intervals)
    positions = (2 * weights - low - high) / (high - low)
    symbols = list(points[1:] - points[0])
    for weight in sorted({*range(case.weights)} - {*case.lines}):
        segment = relaxation.weights[weight].segment
        symbols.append(positions[weight] * sum(float(each) * symbols[i] for i, each in segment.items()))
    for name, fact in relaxation.facts.items():
        value = sum(float(each) * symbols[i] @ symbols[j] for (i, j), each in fact.form.items())
        assert abs(value) < 1e-4 if fact.is_zero else value > -1e-4, name
    for tau, weight in zip(positions, relaxation.weights, strict=True):
        segment, offset = (sum(float(each) * symbols[i] for i, each in vector.items()) for vector in weight)
        assert offset == pytest.approx(tau * segment, abs=1e-4)


def distance_of(points):
    return min(
        fmpq(*Fraction(least_distance(points) - 1e-5).limit_denominator(10**7).as_integer_ratio()), fmpq(2)
    )


@pytest.mark.parametrize("name", POLYGONS)
def test_a_real_knot_meets_a_listed_case_and_no_box_round_it_is_closed(name):
    draws = np.random.default_rng(list(name.encode()))
    for size in JITTERS:
        points = jittered(POLYGONS[name], size, draws)
        met, distance = list(meetings(points, draws)), distance_of(points)
        assert met
        if distance < fmpq(9, 5):
            continue
        for number, (whole, chain, first_weights) in enumerate(met):
            for case, weights in ((whole, first_weights), flattened(whole, chain, first_weights, draws)):
                uneven = 2 ** draws.integers(0, 7, case.weights)
                assert_facts_hold(case, box_round(weights, uneven), distance, chain, weights)
                even = [np.full(case.weights, parts) for parts in (1, 4, 16, FINEST)]
                for parts in [uneven, *even] * (number < 2) if THOROUGH else even[-1:] * (number == 0):
                    assert isinstance(Prover(distance).close(case, box_round(weights, parts)), Open)


def test_the_facts_above_the_distance_2_hold_for_the_trefoil_of_15():
    draws, distance = np.random.default_rng(0), fmpq(21344, 10000)
    points = jittered(POLYGONS["3_1"], 1e-5, draws)
    met = list(meetings(points, draws))
    for case, chain, weights in met:
        assert_facts_hold(
            case, box_round(weights, 2 ** draws.integers(0, 7, case.weights)), distance, chain, weights
        )
    assert isinstance(Prover(distance).close(case, box_round(weights, np.full(case.weights, FINEST))), Open)


def test_random_knotted_polygons_need_the_subcases_and_meet_their_orders():
    draws, subcases_met = np.random.default_rng(0), 0
    for _ in range(400 if THOROUGH else 60):
        for case, _, weights in meetings(draws.normal(size=(11, 3)), draws):
            assert all(weights[first] <= weights[second] for first, second in case.orders)
            subcases_met += len(case.name) == 7
    assert subcases_met >= 3
