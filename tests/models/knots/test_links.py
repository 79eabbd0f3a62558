"""Links from their names to their polygons and back."""

import math
import os
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from models.errors import InputError, PearlsError
from models.knots import (
    Knot,
    composite_names,
    identification,
    identify,
    knot_from_braid,
    knot_from_pd,
    knot_from_polygon,
    link_names,
    match,
    parse_knot,
    parts,
    second_opinion,
)
from models.knots.bracket import bracket, mirrored
from models.knots.build_catalogue import link_line, source_links
from models.knots.catalogue import LINKS, TORUS_LINKS, rolfsen_links
from models.knots.codes import braid_diagram, pd_diagram
from models.knots.cubic import cubic_rings, two_layer_rings
from models.knots.equivalence import Sameness
from models.knots.identification import confirmed_match
from models.knots.projection import polygon_diagram
from models.knots.simplify import scrambled, simplified
from models.lattice_lengths import lattice_lower_bound
from models.necklace import Necklace

SQUARE = np.array([(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)])
THROUGH = np.array([(1, 1, -1), (1, 1, 1), (1, 3, 1), (1, 3, -1)])  # it rises through the square
UNNAMED = [1, -2, 1, 1, -2, 1, -2, -2, 1, -2, 1, 1, -2]  # alternating, so it has 13 crossings
braids = st.lists(st.sampled_from([1, -1, 2, -2, 3, -3, 4]), min_size=1, max_size=14).map(braid_diagram)


def tangled(link, seed=0):
    """Return the link's rings, drawn from another diagram and seen from another side."""
    turn = Rotation.random(random_state=seed).as_matrix()
    return [ring @ turn for ring in cubic_rings(scrambled(link.diagram, 1000 + seed))]


@settings(max_examples=30)
@given(braids, st.integers(0, 1000))
def test_moves_codes_and_drawings_keep_the_link_and_its_hand(diagram, seed):
    moved = scrambled(diagram, seed)
    rings = two_layer_rings(moved)
    forms = [moved, simplified(moved), simplified(polygon_diagram(rings))]
    forms += [pd_diagram(moved.pd_code)] if moved.pd_code else []
    assert all(form.link().isClassical() and form.components == diagram.components for form in forms)
    assert {bracket(form) for form in forms} == {mirrored(bracket(diagram.mirror()))}
    assert all((np.abs(ring - np.roll(ring, 1, axis=0)).sum(axis=1) == 1).all() for ring in rings)
    assert len(np.unique(np.concatenate(rings), axis=0)) == sum(map(len, rings))


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_the_integral_gives_the_linking_numbers_of_the_projection(seed):
    one, other = np.random.default_rng(seed).normal(size=(2, 12, 3))
    number = second_opinion.linking_integral(one, other)
    assert polygon_diagram([one, other]).linking_numbers == ((0, number), (number, 0))


def test_table_links_get_their_own_names_in_both_hands():
    sample = ["L2a1", "L6n1", "L9n18", "L9n19", "L10a51", *random.Random(0).sample(link_names(), 6)]
    for seed, name in enumerate(link_names() if os.environ.get("PEARLS_ALL_KNOTS") else sample):
        for link in (parse_knot(name), parse_knot(f"m{name}")):
            assert identify(link.cubic_rings()).name == identify(tangled(link, seed)).name == link.name


def test_the_extract_agrees_with_linkinfo():
    rows = {row["name_unoriented"]: row for row in source_links()}
    assert (len(rows), len(link_names(2, 10))) == (1424, 417)
    assert link_names() == [name for name in rows if name != "L11n437"]
    repeated = knot_from_pd(rows["L11n437"]["pd_notation_vector"])
    assert repeated == parse_knot("L11n437") == parse_knot("mL11n432")
    assert "twice" in parse_knot("mL11n437").notices[0]
    lines = set(LINKS.read_text().splitlines(keepends=True))
    assert all(link_line(rows[name]) in lines for name in [*link_names(2, 8), "L9n19", "L10a51"])
    for name, row in rows.items():
        link = parse_knot(name)
        assert (link.components, link.alternating) == (int(row["components"]), row["alternating"] == "Y")
    assert len(rolfsen_links()) == 130


@pytest.mark.parametrize(("p", "q"), [*TORUS_LINKS, (2, 12), (4, 4), (4, 6)])
def test_torus_links_are_right_handed(p, q):
    rings, t = np.gcd(p, q), np.linspace(0, 2 * np.pi, 12 * q // np.gcd(p, q), endpoint=False)
    around, across = p // rings * t, q // rings * t + 2 * np.pi / p * np.arange(rings)[:, None]
    radius = 2 + np.cos(across)
    curves = list(np.stack((radius * np.cos(around), radius * np.sin(around), -np.sin(across)), axis=-1))
    assert knot_from_polygon(curves) == parse_knot(f"T({p},{q})") == parse_knot(f"mT({q},-{p})")
    assert polygon_diagram(curves).linking_numbers[0][1] == p * q // rings**2


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("L2a1", ["Hopf", "hopf link", "mL2a1", "2^2_1", "T(2,2)", "[1,1]", "[[4,1,3,2],[2,3,1,4]]"]),
        ("L4a1", ["Solomon's knot", "Solomon link", "4_1^2", "T2-4", "L4a1-lattice"]),
        ("mL5a1", ["mWhitehead", "L5a1*", "mirror(5^2_1)", "mL5a1{1}"]),
        ("L6a4", ["Borromean rings", "6^3_2", "$6^{3}_{2}$", "6³₂", "Link[6,Alternating,4]", "L6a4{0, 1}"]),
        ("L9a1", ["L9a1{0}", "9^2_32", "l9a_{1}"]),
        ("T(4,6)", ["T(6,4)", "TorusLink[4,6]"]),
        ("0_1-U-0_1", ["unlink", "T(2,0)", "braid: 1 -1", "0_1 U unknot"]),
        ("0_1-U-4_1", ["BR[4,{1,-2,1,-2}]", "4_1⊔0_1"]),
        ("L2a1-U-3_1#m3_1", ["square U hopf", "3_1+m3_1-U-L2a1", "braid: 1 1 3 3 3 -4 -4 -4"]),
    ],
)
def test_spellings(name, spellings):
    assert {parse_knot(text).name for text in [name, *spellings]} == {name}


def test_a_name_from_another_table_says_which_hand_it_took():
    assert "hand of LinkInfo's L5a1" in parse_knot("5^2_1").notices[0]
    assert "hand of LinkInfo's L5a1" in parse_knot("Whitehead").notices[0]
    assert parse_knot("L5a1").notices == parse_knot("6^3_2").notices == ()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("L6a6", "from L6a1 to L6a5"),
        ("6^3_4", "from 6\\^3_1 to 6\\^3_3"),
        ("L12a1", "ends at 11"),
        ("L2a1#3_1", "which rings"),
        ("T(13,13)", "13 rings"),
        ("T(12,0) U 0_1", "13 rings"),
        ("braid: " + " ".join(f"{i} {i}" for i in range(1, 13)), "13 rings"),
        (f"pd: {[[i, i, -i, -i] for i in range(1, 14)]}", "13 rings"),
        ("T(2,202)", "limit is 200"),
        ("T(2,200) U hopf", "limit is 200"),
        ("[4 6 8 2]", "rings lie apart; as a DT code"),
        ("[[1,2,3,4],[1,2,3,4]]", "not planar"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_knot(text)


def test_rings_are_read_from_a_necklace_or_from_arrays():
    found = identify(Necklace(np.concatenate([SQUARE, THROUGH]), (4, 4)))
    assert (found.name, found.linking_numbers) == ("L2a1", ((0, 1), (1, 0)))
    assert identify([SQUARE.tolist(), [*THROUGH[::-1], THROUGH[-1]]]).linking_numbers[0] == (0, -1)
    assert identify([SQUARE]).name == "0_1"


@pytest.mark.parametrize(
    ("rings", "cause"),
    [
        ([SQUARE, THROUGH + np.array([0, 1, 0])], "edges 3 and 5 meet"),
        ([SQUARE, [(5, 5, 5), (6, 6, 6), (7, 7, 7)]], "ring 2's 3 points lie on one line"),
        ([SQUARE, THROUGH[:2]], "a ring has 3 to"),
        ([SQUARE + 5 * k for k in range(13)], "at most 12 rings"),
    ],
)
def test_bad_rings_are_refused(rings, cause):
    with pytest.raises(InputError, match=cause):
        identify(rings)


def test_a_split_link_is_named_by_its_parts_each_in_its_hand():
    link = parse_knot("mL5a1 U 3_1 U 0_1")
    rings = tangled(link)
    assert identify(rings).parts == ("0_1", "3_1", "mL5a1")
    assert link.table_name == link.mirror().table_name == link.name == "0_1-U-3_1-U-mL5a1"
    assert match(rings, link).ties and match(rings, link.mirror()).mirrored
    assert match(rings, "L5a1 U 3_1 U 0_1").different


def test_a_link_without_a_name_gets_its_rings_and_linking_numbers():
    found = identify(knot_from_braid([1, 1, 2, 2, 2]).cubic_rings())  # a ring hung on a trefoil
    assert (found.name, found.parts, sorted(found.ring_knots)) == (None, (None,), ["0_1", "3_1"])
    assert abs(found.linking_numbers[0][1]) == 1


@pytest.mark.parametrize("word", [UNNAMED, [*UNNAMED, 4, -4], [1, 1, 2, 2, 2]])
def test_a_link_without_a_name_is_matched_with_its_own_diagram(word):
    link = knot_from_braid(word)
    assert link.is_link and not link.is_named and link.table_name == link.mirror().table_name
    assert (
        pickle.loads(pickle.dumps(link)) == link and knot_from_pd(link.pd_code).components == link.components
    )
    rings = tangled(link)
    assert match(rings, link).ties and confirmed_match(rings, link, "moves").ties
    assert match(rings, link.mirror()).mirrored
    assert match(rings, knot_from_braid([*word, 1, 1])).different


def test_other_numbers_of_rings_are_different():
    assert match([SQUARE, THROUGH], "0_1").different and match(SQUARE, "unlink").different
    with pytest.raises(InputError, match="only knots"):
        parse_knot("L2a1").cubic_polygon()


@pytest.mark.parametrize(
    ("tied", "said"),
    [("L2a1", "L4a1"), ("L5a1", "L7n2"), ("0_1", "unlink"), ("unlink", "L5a1"), ("mL4a1", "L4a1")],
)
def test_a_link_is_not_confirmed_against_its_rings_linking_numbers_or_bracket(tied, said):
    with pytest.raises(PearlsError, match="reported"):
        confirmed_match(parse_knot(tied).cubic_rings(), parse_knot(said), "moves")


def test_linking_numbers_are_held_against_rings_too_big_for_a_polynomial(monkeypatch):
    monkeypatch.setattr(identification, "MAX_SIMPLIFIED", 2)
    rings = parse_knot("L7n2").cubic_rings()
    assert identification.NO_SECOND_OPINION in confirmed_match(rings, parse_knot("L7n2"), "moves").method
    with pytest.raises(PearlsError, match="reported"):
        confirmed_match(rings, parse_knot("L7n1"), "moves")


def test_a_name_is_held_against_the_rings_and_linking_numbers(monkeypatch):
    wrong = parts.split(parse_knot("L4a1").diagram)
    monkeypatch.setattr(identification, "split", lambda _: wrong)
    with pytest.raises(PearlsError, match="disagree with those of L4a1"):
        identify([SQUARE, THROUGH])


def test_a_disagreement_with_the_integral_is_an_error_and_its_silence_is_said(monkeypatch):
    monkeypatch.setattr(second_opinion, "MAX_EDGE_PAIRS", 15)
    assert identification.NO_INTEGRAL in identify([SQUARE, THROUGH]).method
    monkeypatch.setattr(identification, "linking_integral", lambda *_: -1)
    with pytest.raises(PearlsError, match="linking number of rings 1 and 2"):
        identify([SQUARE, THROUGH])


def test_edges_that_all_but_meet_leave_the_integral_open():
    assert second_opinion.linking_integral(SQUARE * 1.0, THROUGH + np.array([0, 1 - 1e-12, 0])) is None


def test_the_hand_is_held_against_the_bracket(monkeypatch):
    parts._resolve.cache_clear()
    monkeypatch.setattr(parts, "compare_links", lambda *_: Sameness(frozenset({-1}), "a slip"))
    with pytest.raises(PearlsError, match="disagree on the hand"):
        identify(parse_knot("L5a1").cubic_rings())


def test_lower_bounds_add_up_over_the_rings():
    for name, spheres, balls, sites in [("L6a4", 24, 9, 24), ("L7n2", 23, 9, 23), ("3_1 U 4_1", 30, 13, 35)]:
        link = parse_knot(name)
        assert (link.sphere_lower_bound, link.ball_lower_bound) == (spheres, balls)
        assert lattice_lower_bound(link) == (sites, False)
    assert "8 + 8 + 8 spheres: a ring round two strands" in parse_knot("L6a4").lower_bound_reason
    assert [parse_knot(name).ball_lower_bound for name in ("0_1", "3_1")] == [3, 6]


def test_only_a_ring_that_cannot_be_split_off_needs_6_spheres():
    bounds = {name: parse_knot(name).sphere_lower_bound for name in ("0_1 U 0_1", "L2a1 U 0_1", "T(4,12)")}
    assert bounds == {"0_1 U 0_1": 6, "L2a1 U 0_1": 15, "T(4,12)": 36}
    # Without a name only linking numbers tell, and those of the Whitehead link are 0.
    unnamed = [Knot(drawing=parse_knot(name).diagram) for name in ("L2a1 U 0_1", "L5a1")]
    assert [link.sphere_lower_bound for link in unnamed] == [15, 6]


def test_a_ring_needs_8_spheres_where_linking_numbers_or_a_prime_link_force_two_strands():
    assert [parse_knot(name).ring_bounds for name in ("L2a1", "L5a1")] == [[6, 6], [8, 8]]
    assert Knot(drawing=parse_knot("L4a1").diagram).ring_bounds == [8, 8]
    assert knot_from_braid([1, 1, 2, 2, 2]).ring_bounds == [6, 15]  # a sum with Hopf's link is not prime
    for word in ([1, 1, 2, 2], [1, 1, -2, -2], [1, 1, -2, -2, 3, 3, 4, 4]):  # chains, whatever their signs
        chain = knot_from_braid(word)
        assert chain.sphere_lower_bound == 8 * chain.components - 4


@pytest.mark.parametrize("count", [2, 3, 5])
def test_the_chain_of_the_proof_meets_its_bound(count):
    row, rings = np.array([1, 1, 0]), []
    for i in range(1, count + 1):
        first, last, aside = max(2, 2 * i - 1), min(2 * i, 2 * count - 1), np.array([1, 0, (-1) ** i])
        above = [site * row + aside for site in range(first - 1, last + 1)]
        below = [site * row - aside for site in range(last + 1, first - 1, -1)]
        rings.append(math.sqrt(2) * np.array([(first - 1) * row, *above, (last + 1) * row, *below]))
    link = knot_from_polygon(rings)
    assert sum(map(len, rings)) == link.sphere_lower_bound == 8 * count - 4
    assert np.abs(link.diagram.linking_numbers).sum() == 2 * (count - 1)
    assert pdist(np.vstack(rings)).min() == pytest.approx(2)
    assert all(np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1) == pytest.approx(2) for ring in rings)


def test_longer_bonds_keep_only_what_is_excluded_at_their_distance():
    def bound(name, ratio):
        return parse_knot(name).bound_with_bonds(ratio)[0]

    assert 10 / 9 > Fraction(10, 9) > math.nextafter(10 / 9, 0)  # so only the latter is within the proof
    assert [bound("3_1", ratio) for ratio in (math.nextafter(10 / 9, 0), 10 / 9)] == [12, 6]
    for spheres, last in {16: 0.936, 15: 1.005, 14: 1.041, 13: 1.081}.items():
        assert [bound("3_1", last), bound("3_1", last + 0.001)] == [spheres, spheres - 1]
    assert [bound(name, 0.7) for name in ("0_1", "L4a1", "L7n2", "T(7,8)")] == [3, 18, 24, 31]
    assert bound("L4a1", math.nextafter(1, 2)) == 6
    assert [bound(name, 1.1) for name in ("0_1", "L2a1", "L7n2", "T(7,8)")] == [3, 6, 15, 16]


def test_each_composite_knot_is_listed_once_with_its_mirror_image():
    assert composite_names(5) == [] and composite_names(7) == ["3_1#3_1", "3_1#m3_1", "3_1#4_1"]
    names = composite_names(10)
    assert len({parse_knot(name).table_name for name in names}) == len(names) == 42
    assert {"3_1#m3_1#4_1", "5_1#m5_2", "4_1#6_3"} <= set(names)


def test_the_word_mirror_covers_one_part_and_says_so():
    assert "only the first part was mirrored" in parse_knot("mirror L5a1 U 3_1").notices[0]
