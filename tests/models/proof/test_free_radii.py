"""Every proof, on balls with radii of their own. Most are images of spheres, whose spacings are known."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import InputError
from models.formats import format_necklace
from models.necklace import Necklace
from models.proof import balls, referee, refine, refinement
from models.proof.deformation import deforms
from models.proof.existence import Proof, prove
from models.proof.judgement import judge_geometry
from models.verification import verify

seeds = st.integers(0, 10**6)
few = settings(max_examples=15)
PAIR = np.array([[0, 1]])


def cross_polytope():
    """Eight balls that tie the Hopf link: caps of 45 degrees on the 3-sphere, projected into space."""
    axes = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]) / 2
    caps = np.vstack([axes[:2], -axes[:2], axes[2:], -axes[2:]])
    sizes = 1 / (0.5**0.5 - caps[:, 0])
    return Necklace(caps[:, 1:] * sizes[:, None], [4, 4], 0.5**0.5 * sizes)


@given(st.lists(st.integers(1, 10**6), min_size=4, max_size=4), st.integers(0, 99), st.integers(0, 99))
def test_the_algebra_behind_the_distance_of_two_edges(radii, s, t):
    (a, b, c, d), s, t = radii, Fraction(s, 99), Fraction(t, 99)
    mean = sum(u * v * (r + q) ** 2 for u, r in ((1 - s, a), (s, b)) for v, q in ((1 - t, c), (t, d)))
    least = mean - s * (1 - s) * (a + b) ** 2 - t * (1 - t) * (c + d) ** 2
    product = 2 * ((1 - s) * a + s * b) * ((1 - t) * c + t * d)
    assert least == ((1 - s) * a - s * b) ** 2 + ((1 - t) * c - t * d) ** 2 + product >= 2 * min(radii) ** 2


@few
@given(st.integers(4, 12), seeds, st.floats(-2, 1), st.integers(-40, 40))
def test_both_checkers_bound_the_spacing_at_any_scale(shapes, links, count, seed, gap, scale):
    spheres = Necklace(shapes.folded(count, seed))
    necklace = links.inverted(spheres, 10**gap, least=10.0**scale)
    proof, second = prove(necklace), links.refereed(necklace)
    assert (proof is not None) == (second is not None) == (spheres.clearance > 0)
    if proof:
        assert [proof.clearance_bound, float(second[0])] == pytest.approx([spheres.clearance] * 2, abs=1e-8)
        assert proof.inversive_distance_bound == pytest.approx(spheres.inversive_distance, abs=1e-7)
        assert max(proof.distance_bound, second[1]) < 1e-8 * 10.0**scale
        assert necklace.edge_distance >= 2**0.5 * necklace.radii.min()


@few
@given(seeds, st.sampled_from([6, 8]))
def test_rounded_balls_are_proved_and_refined_with_their_radii(links, seed, decimals):
    given = links.turned(links.inverted(links.hopf(), 1), seed, decimals)
    verdict, refined = judge_geometry(given), refine(given)
    assert not given.is_valid and verdict.proved and links.refereed(given)
    assert refined.is_valid and (refined.radii == given.radii).all() and refined.rings == given.rings
    assert 0 < refined.inversive_distance - verdict.inversive_distance_bound < 1e-11


def test_errors_are_spread_round_a_long_ring_of_balls(shapes, links):
    ring = links.inverted(Necklace(shapes.ring(300)), 200)
    assert prove(ring.moved_to((ring.points * (1 + 1e-7)).round(6))) is not None


def test_inversion_gives_the_mirror_image(shapes, links):
    spheres = Necklace(shapes.published("5_2"))
    necklace = links.inverted(spheres, 0.01)
    verdict = verify(necklace, verify(spheres).knot)
    assert necklace.radii.max() > 1000 and verdict.proved and verdict.matches and verdict.mirrored


@pytest.mark.parametrize("gap", [-1e-11, 1e-11])
@pytest.mark.parametrize("seed", range(4))
def test_an_overlap_of_balls_that_passes_the_filters_is_not_proved(shapes, links, gap, seed):
    necklace = links.inverted(Necklace(shapes.moved(shapes.bent_rhombus(gap), seed)), 0.5)
    assert necklace.is_valid
    assert (prove(necklace) is not None) == (links.refereed(necklace) is not None) == (gap > 0)


def test_the_nearest_centres_need_not_be_the_balls_that_overlap():
    points = [tuple(map(Fraction, p)) for p in [(0, 0, 0), (0, 50, 0), (3, 0, 0), (0, 60, 0)]]
    assert referee.least_spacing(points, [range(4)], [1, 6, 1, 5], 0) < 2


def test_enclosed_bonds_are_the_exact_sums_of_the_radii(shapes, links):
    necklace = links.inverted(Necklace(shapes.ring(7)), 0.3)
    with balls.working_precision():
        centres, radii = next(refinement.refinements(necklace)), balls.as_balls(necklace.radii)
        for i in range(7):
            error = (centres[i] - centres[i - 1]) @ (centres[i] - centres[i - 1]) - (
                radii[i] + radii[i - 1]
            ) ** 2
            assert error.contains(0) and error.rad() < 1e-25
    points, radii, _ = referee.in_least_radii(referee.read(format_necklace(necklace, ".tsv")))
    assert referee.worst_bond(referee.closed_ring(points, radii), referee.bonds([range(7)]), radii) < 1e-25


def test_the_checker_closes_a_ring_of_large_balls_within_its_slack():
    points = [tuple(Fraction(10**6 * x) for x in p) for p in [(0, 0, 0), (3, 0, 0), (0, 4, 1)]]
    radii = [Fraction(10**6 * r) for r in (1, 2, 3)]
    centres = referee.closed_ring(points, radii)
    for i, j in referee.bonds([range(3)]):
        length = referee.root(referee.square(referee.sub(centres[i], centres[j])))
        assert abs(length - radii[i] - radii[j]) < referee.SLACK


def test_the_checker_closes_no_gap_that_is_too_wide():
    points = [tuple(map(Fraction, p)) for p in [(0, 0, 0), (9, 1, 0), (18, 0, 0), (9, 0, 1), (7, 1, 1)]]
    assert not referee.closed_ring(points, [Fraction(r) for r in (1, 1, 1, 99, 1)])


def test_the_spacing_allows_for_rounding_however_unequal_the_radii(monkeypatch):
    monkeypatch.setattr(balls, "READING_ERROR", 0.0)  # it would hide the fault
    random = np.random.default_rng(0)
    for direction, radii in zip(
        random.normal(size=(60, 3)), 10 ** random.uniform(-3, 3, (60, 2)), strict=True
    ):
        points = np.array([(0, 0, 0), radii.sum() * direction / np.linalg.norm(direction)])
        with balls.working_precision():
            bound = Fraction(balls.spacing_clearance_bound(balls.as_balls(points), PAIR, radii))
        square = referee.spacing_square(sum(Fraction(x) ** 2 for x in points[1]), *map(Fraction, radii))
        assert bound > -1e-8 and (2 + bound) ** 2 <= square


@pytest.mark.parametrize(("width", "most"), [(0.25, 0), (9, -2)])
def test_the_spacing_allows_for_centres_anywhere_in_their_enclosures(width, most):
    points, radii = np.array([(0, 0, 0), (4.5, 0, 0)]), np.array([1.0, 3.0])
    with balls.working_precision():
        enclosure = balls.as_balls(points)
        enclosure[:, 0] += arb(0, width)
        assert balls.spacing_clearance_bound(enclosure, PAIR, radii) <= most
    exact = [tuple(map(Fraction, p)) for p in [points[0], (0, 99, 0), points[1], (0, -99, 0)]]
    assert referee.least_spacing(exact, [range(4)], [1, 1, 3, 1], Fraction(width)) - 2 <= most


def test_an_undefined_centre_bounds_no_distance():
    enclosure = balls.as_balls(np.zeros((3, 3)))
    enclosure[1, 0] = arb("nan")
    assert balls.distance_bound(enclosure, np.zeros((3, 3))) == np.inf


@given(st.floats(0, 99))
def test_the_inversive_distance_is_rounded_down(clearance):
    bound = Fraction(repr(Proof("", clearance, 0.0, np.zeros((3, 3))).inversive_distance_bound))
    assert 1 <= bound <= (2 + Fraction(clearance)) ** 2 / 2 - 1 < bound + 1e-11


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_distance_allowed_goes_by_the_least_radius(shapes, links, scale):
    def stretched(by):  # beside a triangle of far larger balls
        points = np.vstack([shapes.ring(12) * (1 + by), 50 * shapes.ring(3) + (0, 0, 99)])
        return Necklace(scale * points, [12, 3], scale * np.repeat([1, 50], [12, 3]))

    assert prove(stretched(1e-5)) and links.refereed(stretched(1e-5))
    assert not prove(stretched(9e-5)) and not links.refereed(stretched(9e-5))
    assert refine(stretched(1e-3)).is_valid
    with pytest.raises(InputError, match="cannot refine"):
        refine(stretched(0.03))


def test_touching_balls_are_valid_and_not_proved(links):
    verdict = judge_geometry(cross_polytope())
    assert (verdict.status, verdict.inversive_distance_bound) == ("valid", None)
    assert verdict.inversive_distance == pytest.approx(1) and "balls 1 and 5 touch" in verdict.reason
    assert not links.refereed(cross_polytope())


@pytest.mark.parametrize("radius", [1, 0.25])
def test_a_lattice_proves_touching_balls_only_if_their_radii_are_equal(shapes, links, radius):
    equal = Necklace(radius * shapes.lattice("FCC"), radii=np.full(6, radius))
    verdict = judge_geometry(equal)
    assert (verdict.inversive_distance_bound, verdict.on_lattice_spheres) == (1, ()) and links.refereed(equal)
    swollen = Necklace(equal.points, radii=equal.radii * (1 + 1e-12 * (np.arange(6) > 0)))
    assert swollen.is_valid and not prove(swollen) and not links.refereed(swollen)


def test_three_balls_are_a_necklace():
    fields = judge_geometry(Necklace([(0, 0, 0), (3, 0, 0), (0, 4, 0)], radii=[1, 2, 3])).fields()
    assert fields["proved"] and fields["free_radii"] and fields["inversive_distance_bound"] is None


def test_faults_are_named_in_lengths_and_inversive_distances(shapes, links):
    triangle = Necklace([(0, 0, 0), (3, 0, 0), (0, 4, 0)], radii=[1, 2.5, 3])
    assert judge_geometry(triangle).reason == "the bond between balls 1 and 2 has length 3 instead of 3.5"
    overlapping = links.inverted(Necklace(shapes.rhombus(-1)), 1)
    assert (
        judge_geometry(overlapping).reason
        == "balls 2 and 4 overlap (their inversive distance is -0.5, below 1)"
    )


def test_balls_take_no_height(shapes):
    with pytest.raises(InputError, match="only equal spheres can be held to the height"):
        verify(Necklace(shapes.ring(5), radii=np.ones(5)), height=9)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_balls_deform_at_any_scale(links, scale):
    before, after = (links.inverted(links.hopf(), gap, scale) for gap in (1, 1.1))
    assert deforms(before, after)
    assert not deforms(before, before.moved_to(before.points + np.repeat([0, 99 * scale], [8, 7])[:, None]))


@pytest.mark.parametrize("line", ["1 2 3", "1 2 3 0", "1 2 3 -1"])
def test_the_checker_names_the_line_of_a_bad_radius(line):
    with pytest.raises(ValueError, match="line 6"):
        referee.read("# x y z r\n" + "0 0 0 1\n" * 4 + line)


def test_the_checker_takes_a_fourth_column_for_radii_only_under_their_heading():
    for text in ("0 0 0 1\n" * 4, "0 0 0\n# x y z r\n" + "0 0 0 1\n" * 4):
        with pytest.raises(ValueError, match=r"not the numbers x y z$"):
            referee.read(text)


def test_the_checker_says_that_balls_are_no_pearl_necklace(links, tmp_path, capsys):
    necklace = links.inverted(links.hopf(), 1)
    (tmp_path / "balls").write_text(format_necklace(necklace, ".tsv"))
    assert referee.judge(str(tmp_path / "balls")) == 0
    said = capsys.readouterr().out
    assert "15 balls in rings of 8 + 7 with their own radii (not a pearl necklace)" in said
    assert f"inversive distance at least {str(necklace.inversive_distance)[:10]}" in said
