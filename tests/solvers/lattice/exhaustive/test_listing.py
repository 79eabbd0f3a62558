import random
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.knots import identify
from solvers.kernels.fcc.grid import MOST_SITES
from solvers.lattice.exhaustive import timetables, walks
from solvers.lattice.exhaustive.corners import SQUARES, cells_of, corner_images, corners, sites_in
from solvers.lattice.exhaustive.counting import count_polygons
from solvers.lattice.exhaustive.plain import plain_knots
from solvers.lattice.exhaustive.polygons import (
    STEPS,
    count_images,
    flips,
    images,
    is_polygon,
    minus,
    plus,
    sites_of,
    spell,
    square,
    standard,
)
from solvers.lattice.exhaustive.timetables import Timetables, resistant
from solvers.lattice.exhaustive.walks import Lister, shortened

WORDS = [  # short polygons from annealing
    "abdgjkfcabjlhki",  # 3_1
    "aabdlkkiegddcaijjlkc",  # 4_1
    "aabghkfchgjiiebdchklje",  # 5_1
    "aabdlkffilgddaejikchlge",  # 5_2
    "aabgdckijikcdgjgbcfaeglkhki",  # 6_1
    "aaabdlkfklgbdhfieiebdchllji",  # 6_2
    "aabeikhhdbjijikcdgbaffilglhd",  # 6_3
    "aabdglkffaejgdhhkiiebdchklje",  # 8_19
    "aabdglkkfiebdcaeglhhgjifchkje",  # 7_1
    "aabeijlhcdhkijeabbafhlglkfkhgb",  # 7_4
    "aabdllgjefcdckikijbdhcaejbglkkf",  # 7_7
    "aaabjllhccfijjeaddhkkiebgdghki",  # 8_20
    "aabejlkhddcfejeikhhdbbafijlglkc",  # 8_21
    "aabackllggbaffijgdhhkiiebdchklje",  # 9_42
]


def common(a, b):
    return [site for step in STEPS if square(minus(site := plus(a, step), b)) == 2]


def shaken(word, rng, moves=30):
    """Return the sites of another polygon of the same knot, with up to 32 sites."""
    ring = sites_of(word)
    most = rng.randint(len(ring), MOST_SITES)
    for _ in range(moves * len(ring)):
        ring = [*ring[1:], ring[0]]
        site = rng.choice(common(ring[1], ring[2]))
        if site not in ring and site in common(ring[0], ring[2]):
            ring[1] = site
        elif site not in ring and len(ring) < most:
            ring.insert(2, site)
    return ring


def improved(ring):
    """Return a better polygon if one of the four rules is broken, with the ties left aside."""
    for k in range(len(ring)):
        turned = ring[k:] + ring[:k]
        for gap in (2, 3, 4):
            if square(minus(turned[0], turned[gap])) == 2:
                return [turned[0], *turned[gap:]]
        for gap in (3, 2):
            for site in common(turned[0], turned[gap]):
                if site not in ring and (gap == 3 or square(site) < square(turned[1])):
                    return [turned[0], site, *turned[gap:]]
    moved = ([plus(site, step) for site in ring] for step in STEPS)
    return next((other for other in moved if sum(map(square, other)) < sum(map(square, ring))), None)


def settled(ring, rng):
    """Follow the argument in docs/proofs/enumeration.md to a polygon that has to be listed."""
    while True:
        while better := improved(ring):
            ring = better
        root = max(range(len(ring)), key=lambda k: (square(ring[k]), rng.random()))
        ring = ring[root - 1 :] + ring[: root - 1]
        corner = min(each for each in corner_images(*ring[:3]) if each[1][0] >= each[1][1] >= each[1][2] >= 0)
        ways = [
            way for each in (ring, ring[2::-1] + ring[:2:-1]) for way in zip(*map(images, each), strict=True)
        ]
        ring = list(rng.choice([way for way in ways if way[:3] == corner]))
        for _, k in product(range(len(ring)), range(3, len(ring))):
            ties = [site for site in common(ring[k - 1], ring[k + 1 - len(ring)]) if site not in ring]
            ring[k] = min(site for site in [ring[k], *ties] if square(site) == square(ring[k]))
        if not improved(ring):
            return ring


def has_a_tie(ring):
    return any(
        site not in ring and (square(site), site) < (square(ring[k]), ring[k])
        for k in range(3, len(ring))
        for site in common(ring[k - 1], ring[k + 1 - len(ring)])
    )


def is_walked(ring, most):
    return ring in map(sites_in, Lister(most).polygons(tuple(ring)))


def filled_in(ring, more=()):
    """List the polygons of this length and corner, in a ball shrunk to these sites to be quick."""
    search, squares = Timetables(len(ring)), SQUARES + 10**6
    squares[cells_of([*ring, *more])] -= 10**6
    with patch.object(timetables, "SQUARES", squares):
        return sorted(map(sites_in, search.polygons([tuple(ring[:3])])))


def completions(path, length, neighbours):
    """Yield the polygons that go on from this path, keep to the given sites, and obey the rules."""
    if len(path) == length:
        if path[0] in neighbours[path[-1]] and not improved(path) and not has_a_tie(path):
            yield path
        return
    for site in neighbours[path[-1]]:
        if site not in path and neighbours[site].isdisjoint(path[-4:-1]):
            lower = [other for other in common(path[-2], site) if square(other) < square(path[-1])]
            if all(other in neighbours for other in lower + common(path[-3], site)):
                yield from completions([*path, site], length, neighbours)


@pytest.fixture(scope="module")
def all_corners():
    return set(corners(15))


@settings(max_examples=15)
@given(st.sampled_from(WORDS), st.integers(0, 2**32), st.integers(0, 2))
def test_a_polygon_that_obeys_the_rules_is_never_pruned(all_corners, word, seed, spare):
    rng = random.Random(seed)
    ring = settled(shaken(word, rng, moves=5), rng)
    assert tuple(ring[:3]) in all_corners
    assert ring in filled_in(ring) and is_walked(ring, min(len(ring) + spare, MOST_SITES))


@pytest.mark.parametrize("word", WORDS[-2:])  # of 31 and 32 sites
def test_among_a_few_sites_the_timetables_list_what_a_plain_search_does(word):
    rng = random.Random(0)
    ring = settled(sites_of(word), rng)
    beside = {plus(site, step) for site in ring for step in STEPS} - set(ring)
    more = rng.sample(sorted(site for site in beside if square(site) <= square(ring[1])), 5)
    neighbours = {site: {plus(site, step) for step in STEPS} & {*ring, *more} for site in ring + more}
    assert filled_in(ring, more) == sorted(completions(ring[:3], len(word), neighbours)) != []


def test_a_walk_that_owes_more_sites_than_a_timetable_holds_goes_on():
    assert is_walked([plus(site, (1, 2, -1)) for site in sites_of("kcaefadggliiefcdhglifebdglk")], 27)


@pytest.mark.parametrize(("sites", "spare"), [(17, 2), (20, 0)])
def test_the_two_methods_list_the_same_polygons_that_obey_the_rules(sites, spare):
    lister = Lister(sites + spare)
    walked = [sites_in(row) for start in lister.starts() for row in lister.polygons(start)]
    obedient = [ring for ring in walked if len(ring) <= sites and not improved(ring) and not has_a_tie(ring)]
    filled = [sites_in(row) for length in range(6, sites + 1) for row in Timetables(length).polygons()]
    assert sorted(filled) == sorted(obedient) != []


@pytest.mark.parametrize(("sites", "prunes"), [(6, False), (21, True)])
def test_the_parts_of_a_search_make_up_the_whole(sites, prunes):
    parts = [Timetables(sites, part, 3, prunes).polygons().tolist() for part in range(3)]
    whole = Timetables(sites, prunes=prunes).polygons().tolist()
    assert all(parts) and sorted(row for part in parts for row in part) == sorted(whole)


def test_a_polygon_that_breaks_a_rule_is_pruned():
    ring = settled(sites_of(WORDS[1]), random.Random(0))
    higher = [
        [*ring[:k], site, *ring[k + 1 :]]
        for k in range(3, len(ring) - 1)
        for site in common(ring[k - 1], ring[k + 1])
        if site not in ring
    ]
    assert higher and not any(other in filled_in(other) or is_walked(other, len(ring)) for other in higher)


def test_without_pruning_the_search_gives_the_known_counts():
    assert [count_polygons(sites) for sites in range(3, 9)] == [8, 33, 168, 970, 6168, 42069]  # OEIS A005398


def test_the_plain_enumerator_finds_the_trefoil_at_15_sites():
    assert plain_knots(15) == {"3_1": 15}


def test_a_piece_with_more_polygons_than_room_loses_none():
    search, lister = Timetables(19), Lister(19)
    assert len(search.polygons()) > 1 and np.array_equal(search.polygons(room=1), search.polygons())
    start = next(start for start in lister.starts() if len(lister.polygons(start)) > 1)
    assert np.array_equal(lister._list(start, 0, room=1), lister.polygons(start))


@pytest.mark.parametrize("method", [Lister, Timetables])
def test_more_sites_than_the_grid_holds_are_refused(method):
    with pytest.raises(ValueError, match="no room"):
        method(MOST_SITES + 1)


@pytest.mark.parametrize("word", WORDS[:5])
def test_only_a_shortest_polygon_resists_the_moves(word):
    rng = random.Random(0)
    rings = [sites_of(spell(shaken(word, rng, moves=5))) for _ in range(10)] + [sites_of(word)] * 2
    for length in {len(ring) for ring in rings}:
        rows = np.array([cells_of(ring) for ring in rings if len(ring) == length], np.int32)
        assert len(resistant(rows)) == (len(rows) if length == len(word) else 0)


@settings(max_examples=10)
@given(st.sampled_from(WORDS[:4]), st.integers(0, 2**32))
def test_shortening_keeps_the_knot(word, seed):
    ring = sites_of(spell(shaken(word, random.Random(seed), moves=5)))
    after = sites_in(shortened(cells_of(ring).astype(np.int32)[None], walks.SHORTENING_MOVES)[0])
    assert is_polygon(spell(after))
    assert len(after) == max(len(word), len(ring) - 1)
    assert identify(np.array(after)).name == identify(np.array(sites_of(word))).name


@settings(max_examples=10)
@given(st.sampled_from(WORDS), st.integers(0, 47), st.integers(0, 14))
def test_a_polygon_has_one_standard_word_and_all_its_flips(word, symmetry, shift):
    ring = [images(site)[symmetry] for site in reversed(sites_of(word))]
    other = spell(ring[shift:] + ring[:shift])
    spellings = [
        {spell(way[k:] + way[:k]) for way in (list(image), list(image[::-1])) for k in range(len(ring))}
        for image in zip(*map(images, ring), strict=True)
    ]
    assert standard(other) == standard(word) == min(map(min, spellings))
    assert count_images(other) == len(set(map(min, spellings)))
    moved = [
        spell([site, *ring[k + 1 :], *ring[:k]])
        for k in range(len(ring))
        for site in common(ring[k - 1], ring[k + 1 - len(ring)])
        if site not in ring
    ]
    assert sorted(map(standard, flips(other))) == sorted(map(standard, moved))


@pytest.mark.parametrize("word", ["", "al", "aaa", "alal", "xyz", WORDS[0][:-1]])
def test_these_are_no_polygons(word):
    assert not is_polygon(word)
