import numpy as np
import pytest
import sympy

from models.knots import identify, parse_knot, second_opinion
from models.knots.codes import braid_diagram
from models.knots.projection import polygon_diagram
from models.knots.second_opinion import pyknotid_agrees


def test_it_agrees_on_unsimplified_diagrams():
    for points in np.random.default_rng(0).random((40, 18, 3)):
        diagram = polygon_diagram(points)
        assert pyknotid_agrees(diagram, diagram.alexander)


@pytest.mark.parametrize(("tied", "claimed"), [("4_1", "5_1"), ("0_1", "3_1"), ("10_124", "0_1")])
def test_it_says_no_even_when_the_determinants_are_equal(tied, claimed):
    assert not pyknotid_agrees(parse_knot(tied).diagram, parse_knot(claimed).diagram.alexander)


def test_rounding_alone_is_no_disagreement(monkeypatch):
    monkeypatch.setattr(np.linalg, "det", lambda matrix: np.nan)
    for name in ("6_1", "m9_42", "T(3,7)"):
        diagram = parse_knot(name).diagram
        assert second_opinion.pyknotid_agrees(diagram, diagram.alexander)


@pytest.mark.parametrize("twists", [31, 97])
def test_a_large_knot_needs_no_exact_determinant(twists, monkeypatch):
    monkeypatch.setattr(sympy, "zeros", None)
    diagram, other = (braid_diagram([1, -2] * count) for count in (twists, twists + 1))
    assert pyknotid_agrees(diagram, diagram.alexander) is True
    assert pyknotid_agrees(diagram, other.alexander) is False


def test_it_is_said_when_pyknotid_could_not_tell(monkeypatch):
    monkeypatch.setattr(np.linalg, "det", lambda matrix: np.nan)
    knot = parse_knot("T(3,10)")
    assert pyknotid_agrees(knot.diagram, knot.diagram.alexander) is None
    found = identify(knot.cubic_polygon())
    assert found.name == knot.name and "no second opinion" in found.method


def test_numpy_and_the_terminal_are_left_alone(capfd):
    assert pyknotid_agrees(parse_knot("3_1").diagram, (1, -1, 1))
    assert not {"float", "int", "complex"} & set(vars(np))
    assert capfd.readouterr() == ("", "")
