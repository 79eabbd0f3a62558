"""The finite checks that docs/proofs/enumeration.md rests on, all in integers and fractions."""

from fractions import Fraction
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from solvers.kernels.fcc.grid import CELLS, GAP, MOST_SITES, ORIGIN, SIDE
from solvers.kernels.fcc.shortening import ROOM
from solvers.kernels.fcc.timetable import FLAG, LEVEL
from solvers.lattice.exhaustive import timetables
from solvers.lattice.exhaustive.corners import COORDINATES, cells_of, corner_images, corners
from solvers.lattice.exhaustive.polygons import STEPS, images, minus, plus, square
from solvers.lattice.exhaustive.walks import DISTANCE, floor_of_ball, least_sums

ZERO = (0, 0, 0)
TRIANGLE = (ZERO, (1, 1, 0), (1, 0, 1))
SQUARE = (ZERO, (1, 1, 0), (2, 0, 0), (1, -1, 0))
HEXAGON = (ZERO, (1, -1, 0), (2, -1, -1), (2, 0, -2), (1, 1, -2), (0, 1, -1))


def touch(a, b):
    return square(minus(a, b)) == 2


def around(site):
    return [plus(site, step) for step in STEPS]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def windows(steps):
    """Every self-avoiding walk of so many steps with one first step, which a symmetry takes to any other."""
    walks = [(ZERO, STEPS[0])]
    for _ in range(steps - 1):
        walks = [(*walk, site) for walk in walks for site in around(walk[-1]) if site not in walk]
    return walks


def is_face(ring):
    sides = all(touch(ring[k - 1], ring[k]) for k in range(len(ring)))
    diagonals = [square(minus(ring[k], ring[k + 2])) for k in range(len(ring) - 2)]
    return sides and (len(ring) == 3 or diagonals == [4, 4])


def moves(path, sites):
    """Yield each path in which some sides of a face give way to its other sides, on these sites alone."""
    free = [site for site in sites if site not in path]
    for first, last in combinations(range(len(path)), 2):
        for middle in [(), *((site,) for site in free)]:
            ring = (*path[first : last + 1], *middle)
            if 3 <= len(ring) <= 4 and is_face(ring):
                yield (*path[: first + 1], *middle, *path[last:])


def can_reach(path, is_goal, extra=()):
    seen, waiting = {path}, [path]
    while waiting:
        for other in moves(waiting.pop(0), {*path, *extra}):
            if is_goal(other):
                return True
            if other not in seen:
                seen.add(other)
                waiting.append(other)
    return False


def can_shorten(path, extra=()):
    return can_reach(path, lambda other: len(other) < len(path), extra)


def strays(face):
    """Return the lattice edges that meet a flat convex face anywhere but in a corner or as a side."""
    normal = np.cross(minus(face[1], face[0]), minus(face[2], face[0])).tolist()
    sides = list(pairwise([*face, face[0]]))
    walls = [(normal, face[0]), (minus(ZERO, normal), face[0])]
    walls += [(np.cross(normal, minus(b, a)).tolist(), a) for a, b in sides]
    box = [range(min(axis) - 1, max(axis) + 2) for axis in zip(*face, strict=True)]
    found = []
    for start, step in product((site for site in product(*box) if sum(site) % 2 == 0), STEPS):
        low, high, end = Fraction(0), Fraction(1), plus(start, step)
        for inward, point in walls:  # start + t step is inside where height + t slope >= 0
            height, slope = dot(inward, minus(start, point)), dot(inward, step)
            if slope > 0:
                low = max(low, Fraction(-height, slope))
            elif slope < 0:
                high = min(high, Fraction(-height, slope))
            elif height < 0:
                high = Fraction(-1)
        in_corner = low == high and {0: start, 1: end}.get(low) in face
        if low <= high and not in_corner and (start, end) not in sides and (end, start) not in sides:
            found.append((start, end))
    return found


def test_a_symmetry_takes_any_step_to_any_other_and_any_face_to_one_of_two():
    assert set(images(STEPS[0])) == set(STEPS) and len(set(images((1, 2, 3)))) == 48
    known = {turned for face in (TRIANGLE, SQUARE) for turned in zip(*map(images, face), strict=True)}
    faces = [walk for walk in windows(2) + windows(3) if is_face(walk)]
    assert len(faces) == 6 and set(faces) <= known


def test_no_edge_passes_through_a_face():
    assert not strays(TRIANGLE) and not strays(SQUARE)
    assert strays(HEXAGON)


@pytest.mark.parametrize("steps", range(2, GAP))
def test_rule_1_a_walk_of_up_to_four_steps_between_neighbours_can_be_shortened(steps):
    closing = [walk for walk in windows(steps) if touch(walk[0], walk[-1])]
    assert closing and all(map(can_shorten, closing))


def test_rule_1_is_false_for_five_steps():
    assert len(HEXAGON) == GAP + 1 and not can_shorten(HEXAGON)


def bridged(steps):
    return [
        (walk, site)
        for walk in windows(steps)
        for site in around(walk[0])
        if touch(site, walk[-1]) and site not in walk
    ]


def test_rule_2_three_steps_can_be_shortened_through_a_free_neighbour_of_both_ends():
    assert bridged(3) and all(can_shorten(walk, [site]) for walk, site in bridged(3))
    assert not can_shorten(HEXAGON[:5], HEXAGON[5:])  # four steps cannot


def test_rule_3_a_flip_is_made_of_moves():
    flips = [(walk, site) for walk, site in bridged(2) if not touch(walk[0], walk[2])]  # by rule 1
    assert len(flips) == 10
    assert all(can_reach(walk, (walk[0], site, walk[2]).__eq__, [site]) for walk, site in flips)


def test_the_table_of_distances_is_that_of_a_breadth_first_search():
    steps = cells_of(STEPS) - ORIGIN
    seen = layer = np.array([ORIGIN])
    for distance in range(SIDE // 2):
        assert (DISTANCE[layer] == distance).all()
        layer = np.setdiff1d(layer[:, None] + steps, seen)
        seen = np.union1d(seen, layer)


def test_the_table_of_legs_has_the_least_sums_over_all_paths():
    legs, along = timetables.lattice(True)["legs"][0], np.array(STEPS).T
    ends, sums = np.zeros((1, 3), int), np.zeros((1, 12), int)
    for steps in range(1, MOST_SITES + 1):  # paths grow away from the origin, and the least sums are kept
        ends = (ends[:, None] + STEPS).reshape(-1, 3)
        sums = np.repeat(sums, 12, axis=0) + ends @ along
        cells = cells_of(ends)
        order = np.argsort(cells)
        cells, firsts = np.unique(cells[order], return_index=True)
        ends, sums = ends[order][firsts], np.minimum.reduceat(sums[order], firsts)
        fits = DISTANCE[cells] <= MOST_SITES - steps + 2  # it may still be part of a polygon
        cells, ends, sums = cells[fits], ends[fits], sums[fits]
        assert (legs[steps, cells // 2, :12] == sums).all()
        too_far = np.flatnonzero((steps < DISTANCE) & (COORDINATES.sum(axis=1) % 2 == 0))
        assert (legs[steps, too_far // 2, :12] == timetables.NO_PATH).all()
    assert not legs[..., 12:].any()


def test_the_sums_neither_overflow_nor_make_up_for_a_leg_without_a_path():
    extreme = MOST_SITES * (2 * (SIDE // 2) + 2 * (MOST_SITES + 1))  # a cell's height, and a path's from it
    assert extreme < timetables.NO_PATH and 2 * timetables.NO_PATH + 3 * extreme < 2**15
    assert CELLS // 4 < 2**15 - 1  # the nearness of any site


def test_nearness_orders_the_sites_by_their_distance_and_then_lexicographically():
    tables = timetables.lattice(True)[0]
    sites = sorted((square(site), site) for site in map(tuple, COORDINATES.tolist()) if sum(site) % 2 == 0)
    cells, firsts = cells_of([site for _, site in sites]), {}
    assert (np.diff(tables["nearness"][cells]) < 0).all()
    strict = [firsts.setdefault(size, cell) for (size, _), cell in zip(sites, cells, strict=True)]
    assert (tables["strict"][cells] == tables["nearness"][strict]).all()


@pytest.mark.parametrize("floor", [-3, -6, -23])
def test_the_sums_of_heights_bound_every_leg_and_every_set_of_legs(floor):
    assert {dot(step, other) for step in STEPS for other in STEPS} == {-2, -1, 0, 1, 2}
    inside = slice(LEVEL + floor, LEVEL - floor - 1)
    sums, heights = least_sums(floor)[:, inside, inside].astype(int), np.arange(floor, -floor - 1)
    one_step = least = np.where(np.abs(heights[:, None] - heights) <= 2, 0, 10**6)
    for count in range(MOST_SITES):
        assert (sums[count] <= least).all()
        least = ((least + heights)[:, :, None] + one_step).min(axis=1)
    assert (np.diff(sums, axis=1) >= 0).all() and (np.diff(sums, axis=2) >= 0).all()
    level = np.diagonal(sums, axis1=1, axis2=2)
    for a, b in product(range(MOST_SITES), repeat=2):
        assert a + b >= MOST_SITES or (level[a + b] <= level[a] + level[b]).all()


def test_no_site_of_any_ball_is_below_its_floor():
    sites = COORDINATES[COORDINATES.sum(axis=1) % 2 == 0]
    squares, lowest = (sites**2).sum(axis=1), (sites @ np.array(STEPS).T - 1).min(axis=1)
    for root in sites[np.unique(squares, return_index=True)[1]].tolist():  # one for each ball
        assert floor_of_ball(root) <= lowest[squares <= square(root)].min()


def test_each_corner_at_a_farthest_site_is_an_image_of_just_one_that_is_listed():
    sites = 7
    listed = [image for corner in corners(sites) for image in corner_images(*corner)]
    roots = [
        site
        for site in product(range(-6, 7), repeat=3)
        if sum(site) % 2 == 0 and all(2 * (dot(site, step) - 1) <= sites for step in STEPS)
    ]
    assert sorted(listed) == sorted(
        (a, root, c)
        for root in roots
        for a, c in combinations([site for site in around(root) if square(site) <= square(root)], 2)
    )


def test_the_largest_polygons_fit_the_grid_and_the_lanes():
    reach = MOST_SITES // 2 + 1
    farthest = max(
        square((x, y, z))
        for x, y, z in product(range(reach + 1), repeat=3)
        if z <= y <= x <= reach - y and (x + y + z) % 2 == 0
    )
    widest = MOST_SITES // 2 + 3  # a walk that can close, one more step, and an owed site at either end
    assert farthest < (SIDE // 2 - 1) ** 2 and 2 * farthest < (LEVEL - 1) ** 2
    assert max(widest, (MOST_SITES + max(ROOM, timetables.ROOM)) // 2 + 1) <= SIDE // 2
    assert MOST_SITES + max(widest, GAP) < FLAG
