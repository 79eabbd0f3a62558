import json
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from models import Condition, InputError, Necklace, sqrt, verify, write_necklace
from models.conditions.built_in import Container, LeastAngle
from models.knots import Match
from models.necklace import rescaled
from models.proof import balls, referee
from models.proof.conditions import _ball, _is_not_negative, holds
from models.proof.existence import prove
from models.proof.refinement import refinements
from models.restraints import Restraints

KEYS = ("least_angle", "cavity", "tube", "height")


def just(necklace, key, room):
    """Return the size that the necklace meets with this much to spare."""
    if key == "least_angle":
        return LeastAngle(90).measured(necklace) - room
    return Container(key, 9).measured(necklace) + room


def refereed(necklace, ratio=None, **sizes):
    rows = [tuple(map(Fraction, point)) for point in necklace.points.tolist()]
    rings = [
        range(end - size, end) for size, end in zip(necklace.rings, np.cumsum(necklace.rings), strict=True)
    ]
    sizes = {key.replace("_", "-"): Fraction(repr(size)) for key, size in sizes.items()}
    return referee.check(rows, rings, Fraction(repr(ratio or necklace.bond_ratio)), sizes) is not None


@pytest.fixture
def necklace(shapes):
    return rescaled(Necklace(np.add(shapes.published("5_2"), (7, -3, 11))), 1.1)


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(("room", "status"), [(1e-7, "proved"), (-1e-11, "valid"), (-1e-7, "invalid")])
def test_both_checkers_refuse_a_necklace_that_just_misses(necklace, key, room, status):
    size = {key: just(necklace, key, room)}
    verdict = verify(necklace, **size)
    assert verdict.status == status and key.replace("_", " ") in verdict.reason
    assert ("missed by 1e-07" in verdict.reason) == (status == "invalid")
    assert refereed(necklace, **size) == (status == "proved")


@pytest.mark.parametrize("key", KEYS)
def test_each_ring_of_a_link_is_held_to_a_condition(shapes, key):
    wide, tight = shapes.ring(9), shapes.ring(5)[:, [0, 2, 1]] + (20, 0, 0)
    link = Necklace([wide, tight])
    for room in (1e-7, -1e-11):
        size = {key: just(link, key, room)}
        assert bool(prove(link, Restraints.of(**size).conditions)) == refereed(link, **size) == (room > 0)


@pytest.mark.parametrize(("room", "status"), [(1e-7, "proved"), (-1e-11, "valid"), (-1e-7, "invalid")])
def test_a_users_condition_is_proved_where_the_necklace_stands(necklace, room, status):
    floor = necklace.points[:, 2].min() - room
    verdict = verify(necklace, conditions=[above := Condition(lambda x: x[2] - floor, "above")])
    assert (verdict.status, verdict.conditions) == (status, (above.label,)) and "above" in verdict.reason


@pytest.mark.parametrize("ratio", [0.7, 0.97, 1.25, 1.4])
def test_bonds_of_another_length_are_proved_and_no_other_pair_may_overlap(shapes, ratio):
    for gap in (1e-7, -1e-7):
        across, bond = 1 + gap / 2, 2 * ratio
        along = math.sqrt(bond**2 - across**2)
        points = [(across, 0, 0), (0, along, 0), (-across, 0, 0), (0, -along, 0)]
        if along < 1:  # a rhombus with such short bonds has no room, and a hexagon has
            along = math.sqrt(bond**2 - (across - ratio) ** 2)
            half = [(across, 0, 0), (ratio, along, 0), (-ratio, along, 0)]
            points = np.vstack([half, np.negative(half)])
        necklace = Necklace(points, bond_ratio=ratio)
        assert verify(necklace).proved == refereed(necklace) == (gap > 0)
    assert not verify(shapes.ring(9), bond_ratio=ratio).valid
    assert not refereed(Necklace(shapes.ring(9)), ratio)


def test_a_lattice_polygon_is_held_to_every_condition_beside_the_height():
    cubic = Necklace(2.0 * np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1), (0, 1, 1), (0, 0, 1)]))
    for sizes, is_met in [({"tube": 5}, True), ({"tube": just(cubic, "tube", -1e-11)}, False)]:
        assert verify(cubic, height=4, **sizes).proved == refereed(cubic, height=4, **sizes) == is_met
    assert not refereed(cubic, height=3.9999999999999996) and not refereed(cubic, height=1e-9)


def test_a_condition_must_hold_for_every_member_of_the_balls():
    enclosure = balls.as_balls(np.array([[0, 0, 5], [9, 9, 6], [0, 9, 6]])) + arb(0, 0.25)
    assert holds(Container("height", 3.6), enclosure, (3,))
    assert not holds(Container("height", 3.499), enclosure, (3,))
    assert not holds(Condition(lambda x: 2 + np.sin(sqrt(x[0]))), enclosure, (3,))  # it may be undefined
    enclosure[1, 2] = arb("nan")
    assert not holds(Container("height", 100), enclosure, (3,))


@pytest.mark.parametrize("degrees", [1, 60, 90, 120, 179])
def test_the_second_checkers_cosine_is_a_lower_bound(degrees):
    with balls.working_precision():
        short = (arb.pi() * degrees / 180).cos() - balls.rational(referee.cosine_below(Fraction(degrees)))
        assert short > 0 and short < 1e-19


def test_the_second_checker_reads_the_ratio_and_takes_the_conditions(necklace, tmp_path):
    write_necklace(necklace, file := tmp_path / "necklace.tsv")
    tube = just(necklace, "tube", 1e-7)
    calls = [
        subprocess.run(
            [sys.executable, "-I", "-S", referee.__file__, file, "--tube", size], capture_output=True
        )
        for size in (repr(tube), repr(tube - 2e-7), "wide")
    ]
    assert [call.returncode for call in calls] == [0, 1, 2] and b"bond ratio 1.1, tube" in calls[0].stdout


@pytest.fixture
def result(shapes, tmp_path):
    def write(**claims):
        points = shapes.published("5_1")
        document = {"format": "pearls-result", "version": 1, "spheres": 21, "points": points.tolist()}
        (path := tmp_path / "result.json").write_text(json.dumps(document | claims))
        return path

    return write


@pytest.mark.parametrize(
    ("claims", "fault"),
    [
        ({"height": 3.5}, "height 3.5 is missed"),
        ({"height": 20, "instance": {"height": 3.5}}, "height 3.5 is missed"),
        ({"cavity": 6}, "cavity 6.0 is missed"),
        ({"instance": {"tube": 5}}, "tube 5.0 is missed"),
        ({"least_angle": 150}, "least angle 150.0 is missed"),
        ({"bond_ratio": 0.9}, "instead of 1.8"),
        ({"knot": "5_2"}, "claims the knot 5_2"),
        ({"spheres": 20}, "claims the spheres 20"),
        ({"clearance": 0.1}, "claims the clearance 0.1"),
        ({"clearance_bound": 0.1}, "claims the clearance bound"),
        ({"on_lattice": 9}, "claims the on lattice 9"),
        ({"exact": True}, "21 spheres are needed"),
        ({"lower_bound": 21}, "claims the lower bound 21"),
        ({"knot": None, "lower_bound": 21}, "claims the lower bound 21"),
        ({"least_distance": 2.1}, "claims the least distance"),
        ({"instance": {"knot": "8_19"}}, "claims the knot 8_19"),
        ({"valid": True, "instance": {"spheres": 19}}, "answer for 19 spheres"),
        ({"lattice_lower_bound": 23}, "claims the lattice lower bound"),
        ({"on_lattice_spheres": [1]}, "lists spheres on the lattice"),
    ],
)
def test_a_result_that_claims_what_is_false_is_not_proved(result, claims, fault):
    name = verify(result()).knot
    verdict = verify(result(**{"knot": name} | claims))
    assert verdict.status == "invalid" and fault in verdict.reason and verdict.clearance_bound is None


@pytest.mark.parametrize(
    "claims",
    [
        {"version": 99},
        {"minimise": "box"},
        {"instance": {"torsion": 3}},
        {"conditions": [{"kind": "box"}]},
        {"conditions": ["box"]},
    ],
)
def test_a_result_with_what_this_release_does_not_know_is_refused(result, claims):
    with pytest.raises(InputError, match=r"version|does not know"):
        verify(result(**claims))


def test_a_users_condition_is_named_as_unchecked_until_it_is_given_again(result):
    roomy = Condition(lambda x: 100 - x[0], "roomy")
    path = result(conditions=[roomy.label])
    assert verify(path).unchecked == (f"the condition {roomy.label}",)
    assert verify(path, conditions=[Condition(lambda x: 99 - x[0], "roomy")]).unchecked
    assert not verify(path, conditions=[roomy]).unchecked


def test_a_result_is_held_to_its_own_problem(result, shapes):
    ring = {"points": shapes.ring(7).tolist(), "spheres": 7, "knot": "0_1"}
    assert "7 spheres are needed" in verify(result(**ring, exact=True), least_angle=125).reason
    assert "beat the lattice" in verify(result(**ring, beats_lattice=True)).reason
    assert verify(result(**ring, exact=True, least_angle=125)).proved
    with pytest.raises(InputError, match="two bond ratios"):
        verify(result(instance={"bond_ratio": 0.9}))
    with pytest.raises(InputError, match="result for the bond ratio 1"):
        verify(result(), bond_ratio=0.9)


def test_a_clearance_bound_is_held_to_what_is_proved(result, shapes):
    swollen = Necklace(shapes.ring(7) * (1 + 1e-5))
    points = (swollen.points + [(1e-5, 0, 0)] * np.eye(7)[:, :1]).tolist()
    verdict = verify(result(points=points, spheres=7))
    assert verdict.proved and verdict.clearance > verdict.clearance_bound + 1e-7
    assert not verify(result(points=points, spheres=7, clearance_bound=verdict.clearance)).valid


def test_what_can_be_shown_neither_way_is_listed(result):
    verdict = verify(result(instance={"conditions": ["stiff-0123abcd"]}, torsion=3))
    assert verdict.proved and verdict.unchecked == ("the condition stiff-0123abcd", "the key 'torsion'")


def test_a_knot_that_is_not_shown_is_listed(result, monkeypatch):
    monkeypatch.setattr("models.verification.match", lambda *_: Match(False, False, "", None))
    assert verify(result(knot="6_1")).unchecked == ("the knot 6_1",)


def test_a_lattice_polygon_is_no_proof_for_another_bond_ratio(shapes):
    square = Necklace([(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)], bond_ratio=1.00001)
    assert "integers" not in verify(square).reason and verify(square).distance_bound > 1e-5
    rows = [tuple(map(Fraction, point)) for point in square.points.tolist()]
    assert referee.check(rows, None, Fraction("1.00001"))[1] > Fraction(1, 10**5)
    assert not verify(Necklace(shapes.published("8_1_part_lattice"), bond_ratio=0.99999)).proved


def test_sizes_are_exact_decimals_and_not_floats(shapes):
    with balls.working_precision():

        def triangle(across):
            return np.array([[across, arb(0), arb(0)], [-across, arb(0), arb(0)], [arb(0)] * 3])

        for tiny in (1, -1):
            hair = arb(tiny) / 10**25
            assert holds(Container("cavity", 2.2), triangle(arb(1) / 10 + hair), (3,)) == (tiny < 0)
            turn = arb.pi() * 35 / 180 + hair  # half of the angle at the last corner
            wedge = triangle(turn.sin())
            wedge[2, 1] = turn.cos()
            angle = LeastAngle(70).tape
            assert _is_not_negative(
                angle, wedge[[0, 2, 1]].ravel(), {c: _ball(c) for c in angle.constants}
            ) == (tiny > 0)
        ring = next(refinements(rescaled(Necklace(shapes.ring(7)), 1.1)))
        assert abs((ring[0] - ring[1]) @ (ring[0] - ring[1]) - arb(484) / 100) < 1e-30


def test_the_second_checker_allows_for_its_own_rounding():
    corners = [tuple(map(Fraction, p)) for p in [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)]]
    assert not referee.meets(corners, [range(4)], Fraction(1), "cavity", 4 + referee.SLACK)
    assert referee.meets(corners, [range(4)], Fraction(1), "cavity", 4 + 9 * referee.SLACK)


def test_a_verdict_belongs_to_its_points(necklace):
    verdict = verify(necklace)
    assert verdict.is_of(necklace) and not verdict.is_of(necklace.mirror())


@pytest.mark.parametrize(("noise", "words"), [(0, "would fit them"), (0.02, "makes them equal")])
def test_a_ring_of_beads_and_springs_is_told_its_ratio(shapes, noise, words):
    points = shapes.ring(40) * 0.97 + np.random.default_rng(0).normal(0, noise, (40, 3))
    [notice] = verify(points).notices
    assert "--bond-ratio 0.97" in notice and words in notice


def test_beads_of_diameter_1_are_not_proved_at_another_scale_without_a_word(shapes, tmp_path):
    np.savetxt(file := tmp_path / "beads.txt", shapes.published("5_1") * 0.97 / 2)
    assert "--bond-ratio 0.97" in verify(file).notices[-1] and not verify(file, bond_ratio=0.97).valid
