"""Every proof, on necklaces of several rings."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.conditions.built_in import Container
from models.errors import InputError
from models.knots import identify
from models.md_energy import md_energy
from models.necklace import Necklace
from models.proof import balls, referee, refine, refinement, to_rational_angles
from models.proof.deformation import deforms
from models.proof.existence import prove
from models.proof.judgement import judge_geometry
from models.proof.lattice import LatticePolygon, lattice_polygons
from models.proof.optimality import certify_optimum
from models.proof.part_lattice import PartLattice
from models.verification import verify

seeds = st.integers(0, 10**6)
few = settings(max_examples=15)
SQUARE = np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (2, 2, 0), (1, 2, 0), (0, 2, 0), (0, 1, 0)])
CUBIC_HOPF = np.vstack([SQUARE, SQUARE[:, [0, 2, 1]] + (1, 1, -1)])
UP = np.array([0, 0, 1])
TO_FCC = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
SMALL = {"FCC": [(0, 0, 0), (1, 1, 0), (1, 0, 1)], "BCC": [(0, 0, 0), (1, 1, 1), (2, 2, 0), (1, 1, -1)]}


@few
@given(seeds, st.sampled_from([6, 17]))
def test_both_checkers_bound_a_link_of_flat_rings(links, seed, decimals):
    link = links.turned(links.hopf(), seed, decimals)
    proof, refined = prove(link), refine(link)
    exact = link.moved_to(proof.centres)
    assert exact.bond_error < 1e-14 and refined == exact
    assert exact.clearance - 1e-12 < proof.clearance_bound < exact.clearance
    assert float(links.refereed(link)[0]) == pytest.approx(exact.clearance, abs=10.0**-decimals * 9 + 1e-12)


@few
@given(seeds, st.integers(3, 6), st.integers(3, 6), st.sampled_from([-1e-11, 1e-11]))
def test_any_sphere_of_one_ring_can_overlap_any_of_another(shapes, links, seed, first, second, gap):
    left, right = (shapes.ring(count) - shapes.ring(count)[0] for count in (first, second))
    right = right @ np.array([[-1, 0, 0], [0, 0.28, 0.96], [0, -0.96, 0.28]]) + (2 + gap) * np.array(
        [0.96, 0, 0.28]
    )
    for rolls in [(0, 0), (-1, 0), (0, -1), (seed, seed // 7)]:  # next to each other in the file, too
        link = links.joined(np.roll(left, rolls[0], axis=0), np.roll(right, rolls[1], axis=0))
        assert link.is_valid and (prove(link) is not None) == (links.refereed(link) is not None) == (gap > 0)


def test_one_ring_is_not_proved_as_two_nor_two_as_one(shapes, links):
    assert prove(Necklace(shapes.ring(12), [6, 6])) is None
    assert prove(Necklace(links.hopf().points)) is None
    assert (
        "spheres 8 and 5 has"
        in judge_geometry(Necklace(shapes.ring(8)[[0, 1, 2, 1, 3, 4, 5, 6]], [4, 4])).reason
    )


def test_a_ring_that_cannot_close_leaves_no_enclosure(shapes, links):
    straight = np.outer([0, 2, 4, 2], (1, 0, 0)) + 9
    assert not list(refinement.refinements(links.joined(shapes.ring(5), straight)))
    points = [tuple(map(Fraction, row)) for row in np.vstack([shapes.ring(5), straight]).tolist()]
    assert not list(referee.off_lattice(points, [range(5), range(5, 9)], [Fraction(1)] * 9))


def test_a_long_ring_has_its_errors_spread_beside_a_triangle(shapes, links):
    assert prove(links.joined(shapes.ring(3), (shapes.ring(300) * (1 + 1e-7)).round(6))) is not None


def test_refinement_does_not_carry_one_ring_through_another(links, monkeypatch):
    square = 1.0 * SQUARE[::2]
    for roll in range(4):  # whichever edges they are, the closing ones included
        rings = [
            np.roll(square, roll, axis=0),
            np.roll(square[:, [0, 2, 1]] + (-1, 1, 0.01), roll - 1, axis=0),
        ]
        through = np.vstack([rings[0], rings[1] - (0, 0, 0.02)])
        monkeypatch.setattr(refinement, "refinements", lambda _, to=through: [balls.as_balls(to)])
        with pytest.raises(InputError, match="cannot refine"):
            refine(links.joined(*rings))


@pytest.mark.parametrize(("name", "sites"), [("cubic", CUBIC_HOPF), ("FCC", CUBIC_HOPF @ TO_FCC)])
@few
@given(seed=seeds, decimals=st.sampled_from([6, 17]))
def test_rings_that_touch_on_one_lattice_are_proved_in_integers(links, name, sites, seed, decimals):
    proof = prove(links.turned(Necklace(sites * 2 / np.linalg.norm(sites[1]), [8, 8]), seed, decimals))
    assert (proof.method, proof.clearance_bound) == (f"integers on the {name} lattice", 0)


def test_the_integer_checks_see_each_ring_and_every_pair(links):
    assert links.refereed(Necklace(2 * CUBIC_HOPF, [8, 8]))[0] == 0
    assert LatticePolygon("cubic", CUBIC_HOPF, (8, 8)).clearance_bound() == 0
    assert LatticePolygon("cubic", SQUARE, (4, 4)).clearance_bound() < 0  # closed as one ring only
    for shared in [SQUARE[:, [0, 2, 1]] * (-1, 1, 1) + (0, 1, 0), np.roll(-SQUARE, -1, axis=0)]:
        sites = np.vstack([SQUARE, shared])  # the last and the first of the file, or of its two rings
        assert LatticePolygon("cubic", sites, (8, 8)).clearance_bound() < 0
        points = [tuple(map(Fraction, row)) for row in (2 * sites).tolist()]
        assert next(referee.on_lattice(points, [range(8), range(8, 16)], [1] * 16))[1] < 0


@pytest.mark.parametrize(("name", "shift"), [("FCC", (0, 0, 5)), ("BCC", (0, 1, 5)), ("BCC", (0, 0, 5))])
def test_a_ring_on_a_shifted_lattice_is_not_on_the_lattice(name, shift):
    ring = np.array(SMALL[name])
    rings, step = (len(ring),) * 2, np.linalg.norm(ring[1])
    assert LatticePolygon(name, np.vstack([ring, np.add(ring, (0, 0, 6))]), rings).clearance_bound() > 0
    sites = np.vstack([ring, ring + shift])
    assert LatticePolygon(name, sites, rings).clearance_bound() < 0
    assert not list(lattice_polygons(sites * 2 / step, rings))
    assert len(prove(Necklace(sites * 2 / step, rings)).sites) < len(sites)


def test_rings_too_far_apart_for_the_integers_are_no_lattice_polygon():
    points = 2.0 * np.vstack([SQUARE, np.add(SQUARE, (0, 0, 2**32))])
    assert not list(lattice_polygons(points, (8, 8)))
    exact = [tuple(map(Fraction, row)) for row in points.tolist()]
    assert not list(referee.on_lattice(exact, [range(8), range(8, 16)], [1] * 16))


@pytest.mark.parametrize("anchors", [0, 1])
def test_a_ring_off_the_lattice_may_join_one_that_touches_itself(shapes, links, anchors):
    free = shapes.ring(5) - shapes.ring(5)[0] + (-(8**0.5), 0, 0) + (1 - anchors) * np.array([-0.1, 0.2, 0.3])
    link = links.joined(shapes.lattice("FCC"), free)
    proof = prove(link)
    assert (proof.clearance_bound, proof.sites) == (0, tuple(range(6 + anchors)))
    assert link.moved_to(proof.centres).bond_error < 1e-14


def test_anchors_are_checked_ring_by_ring():
    def anchored(sites, rings):
        return PartLattice(
            2**0.5 * sites, dict(enumerate(tuple(map(Fraction, s)) for s in sites.tolist())), rings
        )

    with balls.working_precision():
        with pytest.raises(balls.Undecided):
            anchored(SQUARE @ TO_FCC, (4, 4)).enclosure()
        ring = np.array(SMALL["FCC"])
        shared = anchored(np.vstack([ring, ring[2] - ring]), (3, 3))  # spheres 3 and 4 coincide
        assert shared.clearance_bound(shared.enclosure()) < 0


def test_a_link_may_be_held_to_a_height(links):
    height = np.ptp(links.hopf().points[:, 2]) + 2
    roomy, tight = (Container("height", round(height + room, 9)) for room in (1e-6, -1e-6))
    assert prove(links.hopf(), [roomy]) and not prove(links.hopf(), [tight])


def test_the_verdict_gives_the_rings_and_no_energy(shapes, links):
    fields = judge_geometry(links.hopf()).fields()
    assert (fields["rings"], fields["free_radii"], fields["md_energy"]) == ([8, 7], False, None)
    assert fields["edge_distance"] == links.hopf().edge_distance and "inversive_distance" not in fields
    assert judge_geometry(Necklace(shapes.ring(5))).fields()["rings"] == [5]


@pytest.mark.parametrize("feature", [to_rational_angles, certify_optimum, md_energy])
def test_features_for_pearl_knots_refuse_the_rest(shapes, links, feature):
    with pytest.raises(InputError, match="only knots"):
        feature(links.hopf())
    with pytest.raises(InputError, match="only equal spheres"):
        feature(Necklace(shapes.ring(5), radii=np.ones(5)))


@pytest.mark.parametrize("count", [3, 4])
def test_a_deformation_lets_no_edge_of_one_ring_through_any_of_another(shapes, links, count):
    ring = 3 * shapes.ring(count) @ np.linalg.qr([[1, 1, 0], [-1, 2, 0], [0, 0, 1]])[0]
    middle, along = (ring[0] + ring[1]) / 2, (ring[1] - ring[0]) / 6
    out = middle / np.linalg.norm(middle)
    for first, second in np.ndindex(count, count):
        other = np.array([middle + 3 * UP, middle - 3 * UP, middle + 5 * out, middle + 4 * out + 2 * UP])
        other = np.roll(other[:count] + 0.1 * along, second, axis=0)
        linked, nearly, apart = (
            links.joined(np.roll(ring, first, axis=0), other + shift * out) for shift in (-0.2, -0.1, 0.1)
        )
        assert deforms(linked, nearly) and not deforms(linked, apart)


def test_a_deformation_may_move_spheres_between_rings_but_not_join_them(shapes, links):
    assert deforms(links.hopf(8, 7), links.hopf(7, 9))
    assert not deforms(links.hopf(), Necklace(shapes.ring(8)))
    assert not deforms(Necklace(shapes.ring(8)), links.hopf())


def test_a_deformation_does_not_take_the_same_points_in_other_rings_for_the_same_link(links):
    points = links.hopf().points
    other = Necklace(points[[*range(8), *range(10, 15), 8, 9]], [11, 4])
    assert identify(other).name != "L2a1"
    assert not deforms(Necklace(other.points, [8, 7]), other)


def test_verify_names_the_link_and_takes_no_knot_or_other_link_for_it(shapes, links):
    assert verify(links.hopf(), "Hopf").matches and verify(links.hopf()).knot == "L2a1"
    assert not verify(links.hopf(), "0_1").matches and not verify(links.hopf(), "L4a1").matches
    assert not verify(shapes.ring(8), "L2a1").matches
    crossed = verify(Necklace(np.vstack([2 * SQUARE, 2 * SQUARE + 2 * np.array([1, 1, 0])]), [8, 8]))
    assert (crossed.valid, crossed.knot, crossed.knot_method) == (False, None, "not a link")


def test_the_checker_parts_rings_at_empty_rows_only_if_each_closes(links):
    def sizes(points, cut, between="\n"):
        lines = [" ".join(map(repr, row)) + "\n" for row in points.tolist()]
        return list(map(len, referee.read_rings("".join(["\n", *lines[:cut], between, *lines[cut:], "\n"]))))

    assert sizes(links.hopf().points, 8) == sizes(links.hopf().points, 8, " \n# second\n\n") == [8, 7]
    assert sizes(links.hopf().points, 8, "# a comment\n") == [15]
    assert sizes(2 * SQUARE, 4) == [8]
    assert sizes(SQUARE[::2], 2) == [4]
