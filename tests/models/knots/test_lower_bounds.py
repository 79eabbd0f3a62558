"""The construction of docs/proofs/lower-bounds.md, which halves a necklace and keeps its knot."""

import os
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import Instance, Necklace, identify, match, parse_knot
from models.errors import InputError
from models.storage import shipped

RECORDS = sorted(shipped("results").glob("records/*/*.tsv"))
POLYGONS = sorted(shipped("results").glob("lattice/*.tsv"))
STRIDE = 1 if os.environ.get("PEARLS_ALL_KNOTS") else 8
STEPS = np.array([step for step in product((-1, 0, 1), repeat=3) if np.abs(step).sum() == 2])
ROUNDING = 1e-9

fractions = st.fractions(-5, 5, max_denominator=50)
vectors = st.tuples(fractions, fractions, fractions).map(np.array)
bonds = st.tuples(fractions, fractions).map(  # the rational points of the sphere of radius 2
    lambda p: np.array([4 * p[0], 4 * p[1], 2 * (p[0] ** 2 + p[1] ** 2 - 1)]) / (p[0] ** 2 + p[1] ** 2 + 1)
)


def square(vector):
    return vector @ vector


def crossings(points, dropped):
    """Return, for each dropped centre with a partner, its normal and the weight of its chord's far end."""
    found, before, after = {}, np.roll(points, 1, axis=0), np.roll(points, -1, axis=0)
    touch = np.abs(np.linalg.norm(points[:, None] - points, axis=2) - 2) < ROUNDING
    spans = np.roll(touch, 1, axis=1) & np.roll(touch, -1, axis=1)
    for b, y in permutations(dropped, 2):
        if spans[b, y] and spans[y, b]:
            chords = np.column_stack([after[b] - before[b], before[y] - after[y]])
            weights, _, rank, _ = np.linalg.lstsq(chords, before[y] - before[b], rcond=ROUNDING)
            if rank == 2 and np.all(np.abs(weights - 0.5) < 0.5 - ROUNDING):
                assert b not in found, "a second partner"
                found[b] = (points[b] - points[y]) / np.linalg.norm(points[b] - points[y]), weights[0]
    return found


def halved(points, first, step=1e-3):
    """Drop every second centre from `first` on, and part the partners. Return None if that is blocked."""
    points = np.roll(points, -first, axis=0)
    count = len(points)
    crossed = crossings(points, range(0, count - 1, 2))
    kept = [*range(1, count, 2), *[count - 1] * (count % 2)]
    edges = [crossed.get((centre + 1) % count) for centre in kept]  # each leaves its centre
    starts = (k for k in range(len(kept)) if not (edges[k - 1] and edges[k]) or not opposed(edges, k))
    start = next((k for k in range(len(kept)) if not edges[k - 1]), next(starts, None))
    if start is None:
        return None
    order = np.roll(np.arange(len(kept)), -start)
    velocities = np.zeros((len(kept), 3))
    for near, far in zip(order, np.roll(order, -1), strict=True):
        if edges[near]:
            normal, weight = edges[near]
            push = normal + edges[far][0] if far == start and edges[far] else normal
            needed = 1 + max(0, -(1 - weight) * velocities[near] @ normal)
            velocities[far] = push * needed / (weight * push @ normal)
    return points[kept] + step * velocities / max(1, np.abs(velocities).max())


def opposed(edges, k):
    return square(edges[k - 1][0] + edges[k][0]) < ROUNDING


def assert_halves(points, name, step=1e-3):
    for first in (0, 1):
        polygon = halved(points, first, step)
        assert len(polygon) == -(-len(points) // 2)
        assert identify(polygon).name == name
    assert len(points) >= parse_knot(name).sphere_lower_bound


def shaken(points, seed, moves=150):
    """Add and remove corners of free lattice triangles, which keeps the knot."""
    random, sites = np.random.default_rng(seed), [tuple(p) for p in np.rint(points / 2**0.5).astype(int)]
    for _ in range(moves):
        k = random.integers(len(sites))
        new = tuple(sites[k] + STEPS[random.integers(12)])
        if square(np.subtract(sites[k - 2], sites[k])) == 2:
            del sites[k - 1]
        elif new not in sites and square(np.subtract(sites[k - 1], new)) == 2:
            sites.insert(k, new)
    return np.array(sites) * 2**0.5


def trapezoid_ring(count):
    """Return a necklace of T(2, count) whose even centres lie in a plane."""
    inner, turns = 1 / np.sin(np.pi / count), np.arange(2 * count)
    flat = (inner + 2 * (turns % 2)) * np.exp(2j * np.pi * turns / count)
    middle = (inner + 1) / np.cos(np.pi / count) * np.exp(2j * np.pi * (turns + 0.5) / count)
    height = np.sqrt(4 - np.abs(flat - middle) ** 2) * (-1) ** turns
    return np.column_stack([flat.real, flat.imag, 0 * turns, middle.real, middle.imag, height]).reshape(-1, 3)


@given(vectors, bonds, bonds, vectors, fractions, fractions)
def test_the_identity_holds_exactly(b, back, forth, y, alpha, gamma):
    a, c, beta = b + back, b + forth, 1 - alpha - gamma
    point = alpha * a + beta * b + gamma * c
    right = alpha * (square(y - a) - 4) + beta * square(y - b) + gamma * (square(y - c) - 4)
    assert square(y - point) - square(b - point) == right


@pytest.mark.parametrize("path", RECORDS[::STRIDE], ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_record_halves(path):
    points = np.loadtxt(path)
    assert_halves(points, path.parent.name, step=0 if Necklace(points).clearance > ROUNDING else 1e-3)


@pytest.mark.parametrize("path", POLYGONS[::STRIDE], ids=lambda path: path.stem)
def test_a_lattice_polygon_halves_and_so_does_a_shaken_one(path):
    points = np.loadtxt(path)
    assert_halves(points, path.stem)
    assert_halves(shaken(points, len(points)), path.stem)


def test_parting_partners_the_wrong_way_changes_a_knot():
    def is_changed(path):
        return not match(halved(np.loadtxt(path), 0, -1e-3), path.stem).same

    assert any(map(is_changed, POLYGONS[:10]))


@pytest.mark.parametrize("count", [11, 13])
def test_where_one_choice_is_blocked_the_other_keeps_the_knot(count):
    points = trapezoid_ring(count)
    assert Necklace(points).is_valid and match(points, f"T(2,{count})").same
    assert halved(points, 1) is None
    assert identify(halved(points, 0)).name == identify(points).name


@pytest.mark.parametrize(
    ("name", "bound", "fewest"),
    [("3_1", 15, 11), ("4_1", 15, 7), ("m8_19", 15, 8), ("L2a1", 12, 6), ("L7n2", 23, 14), ("0_1", 3, 3)],
)
def test_counts_below_the_bound_are_called_impossible_and_only_the_lowest_are_refused(name, bound, fewest):
    assert not Instance(name, bound).notices
    for count in range(fewest, bound):  # a saved instance may ask for such a count, and must still open
        assert "cannot be tied" in Instance(name, count).notices[0]
    with pytest.raises(InputError, match="spheres"):
        Instance(name, fewest - 1)
