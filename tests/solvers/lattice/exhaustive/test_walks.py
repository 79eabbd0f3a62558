import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.knots import identify
from solvers.kernels.fcc.timetable import MOST_SITES
from solvers.lattice.exhaustive import walks
from solvers.lattice.exhaustive.counting import count_polygons
from solvers.lattice.exhaustive.plain import plain_knots
from solvers.lattice.exhaustive.polygons import (
    STEPS,
    flips,
    images,
    is_polygon,
    minus,
    orbit,
    plus,
    sites_of,
    spell,
    square,
    standard,
)
from solvers.lattice.exhaustive.walks import Lister, cells_of, corner_images, corners, shortened, sites_in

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
    """Follow the argument in docs/proofs/enumeration.md to a polygon that the walk has to list."""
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


def is_listed(ring, most):
    return ring in map(sites_in, Lister(most).polygons(tuple(ring)))


@pytest.fixture(scope="module")
def all_corners():
    return set(corners(15))


@settings(max_examples=25)
@given(st.sampled_from(WORDS), st.integers(0, 2**32), st.integers(0, 2))
def test_a_polygon_that_obeys_the_rules_is_never_pruned(all_corners, word, seed, spare):
    rng = random.Random(seed)
    ring = settled(shaken(word, rng, moves=5), rng)
    assert tuple(ring[:3]) in all_corners
    assert is_listed(ring, min(len(ring) + spare, MOST_SITES))


def test_a_walk_that_owes_more_sites_than_a_timetable_holds_goes_on():
    assert is_listed([plus(site, (1, 2, -1)) for site in sites_of("kcaefadggliiefcdhglifebdglk")], 27)


def obedient(sites, most):
    """Return the polygons of up to so many sites that a run to `most` lists, if they obey all the rules."""
    lister = Lister(most)
    rings = [sites_in(row) for start in lister.starts() for row in lister.polygons(start)]
    return {tuple(ring) for ring in rings if len(ring) <= sites and not improved(ring)}


def test_a_timetable_with_steps_to_spare_lets_no_more_polygons_through():
    assert obedient(17, 17) == obedient(17, 19) != set()


def test_a_polygon_that_breaks_a_rule_is_pruned():
    ring = settled(sites_of(WORDS[1]), random.Random(0))
    higher = [
        [*ring[:k], site, *ring[k + 1 :]]
        for k in range(3, len(ring) - 1)
        for site in common(ring[k - 1], ring[k + 1])
        if site not in ring
    ]
    assert higher and not any(is_listed(other, len(ring)) for other in higher)


def test_without_pruning_the_walk_gives_the_known_counts():
    assert [count_polygons(sites) for sites in range(3, 9)] == [8, 33, 168, 970, 6168, 42069]  # OEIS A005398


def test_the_plain_enumerator_finds_the_trefoil_at_15_sites():
    assert plain_knots(15) == {"3_1": 15}


def test_a_piece_with_more_polygons_than_room_loses_none():
    lister = Lister(6, prunes=False)
    start = max(corners(6), key=lambda corner: len(lister.polygons(corner)))
    assert len(lister.polygons(start)) > 2
    assert np.array_equal(lister._list(start, 0, room=2), lister.polygons(start))


def test_more_sites_than_the_grid_holds_are_refused():
    with pytest.raises(ValueError, match="no room"):
        Lister(MOST_SITES + 1)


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
def test_a_polygon_has_one_standard_word_and_its_flips_can_be_undone(word, symmetry, shift):
    ring = [images(site)[symmetry] for site in reversed(sites_of(word))]
    other = spell(ring[shift:] + ring[:shift])
    assert standard(other) == standard(word) and 48 % len(orbit(other)) == 0
    assert all(is_polygon(flipped) and other in flips(flipped) for flipped in flips(other))


@pytest.mark.parametrize("word", ["", "al", "aaa", "alal", "xyz", WORDS[0][:-1]])
def test_these_are_no_polygons(word):
    assert not is_polygon(word)
