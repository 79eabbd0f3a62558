import pickle

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from models.errors import InputError
from models.knots import identify, knot_from_braid, knot_from_pd, knot_from_polygon, match, parse_knot
from models.knots.codes import braid_diagram
from models.knots.cubic import cubic_rings
from models.knots.projection import polygon_diagram
from models.knots.simplify import scrambled, simplified

UNNAMED = [1, -2] * 7  # alternating, so it has 14 crossings


@st.composite
def braids(draw):
    word = draw(st.lists(st.sampled_from([1, -1, 2, -2, 3, -3]), min_size=1, max_size=15))
    diagram = braid_diagram(word)
    assume(not diagram.is_link)
    return diagram


def homfly(diagram):
    return diagram.link().homflyAZ()


@given(braids(), st.integers(0, 1000))
def test_moves_keep_the_knot_and_its_hand(diagram, seed):
    moved = scrambled(diagram, seed)
    assert moved.link().isClassical()
    assert homfly(moved) == homfly(simplified(moved)) == homfly(diagram)


@given(braids())
def test_any_diagram_becomes_a_lattice_polygon(diagram):
    [sites] = cubic_rings(diagram)
    assert homfly(simplified(polygon_diagram(sites))) == homfly(diagram)


@pytest.mark.parametrize(
    "name", ["0_1", "3_1", "m5_1", "m9_42", "12a_1202", "13n_4587", "3_1#m3_1#4_1", "T(3,7)", "T(5,-11)"]
)
def test_cubic_polygons_are_self_avoiding_and_tie_the_knot(name):
    knot = parse_knot(name)
    sites = knot.cubic_polygon()
    assert sites.dtype.kind == "i"
    assert (np.abs(sites - np.roll(sites, 1, axis=0)).sum(axis=1) == 1).all()
    assert len(np.unique(sites, axis=0)) == len(sites)
    assert knot_from_polygon(sites) == knot


def test_codes_get_names():
    assert knot_from_braid([1, -2, 1, -2]).name == "4_1"
    assert knot_from_braid("{1, 1, 1, -2, -2, -2}").name == "3_1#m3_1"
    assert knot_from_pd([[1, 1, 2, 2]]).name == "0_1"
    assert knot_from_pd(np.array(parse_knot("m10_48").pd_code) - 1).name == "m10_48"


def test_a_knot_without_a_name():
    knot = knot_from_braid([1, *UNNAMED, 2, 2, -1, 2, 2, 1, 1])
    assert not knot.is_named
    assert knot.table_name == knot.mirror().table_name != knot_from_braid(UNNAMED).table_name
    assert knot.table_name.isidentifier()
    assert (knot.stick_number, knot.sphere_lower_bound, knot.torus) == (None, 3, None)
    assert pickle.loads(pickle.dumps(knot)) == knot
    sites = knot.cubic_polygon()
    assert identify(sites).name is None
    assert [(m.same, m.mirrored) for m in (match(sites, knot), match(-sites, knot))] == [(1, 0), (1, 1)]
    assert not match(sites, knot_from_braid(UNNAMED)).same
    assert not match(sites, "8_18").same


@pytest.mark.parametrize(
    ("read", "code", "cause"),
    [
        (knot_from_braid, [10**12], "link"),
        (knot_from_braid, [], "integers other than 0"),
        (knot_from_braid, [1, 0], "integers other than 0"),
        (knot_from_braid, [1.5], "list of integers"),
        (knot_from_braid, [True], "list of integers"),
        (knot_from_braid, "[[1,1],[1]]", "not several"),
        (knot_from_braid, [1] * 201, "limit is 200"),
        (knot_from_pd, [[1, 3, 2, 4], [2, 4, 3, 1]], "not planar"),
        (knot_from_pd, [[1, 2, 3]], "crossing 1 .* 3 edge labels"),
        (knot_from_pd, [[1, 2, 3, 4]], "twice"),
        (knot_from_pd, [], "no crossings"),
        (knot_from_pd, 7, "list of crossings"),
    ],
)
def test_bad_codes_are_refused(read, code, cause):
    with pytest.raises(InputError, match=cause):
        read(code)
