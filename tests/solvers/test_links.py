"""Links through the whole pipeline: seeds, trials, runs and their files."""

import json
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import Instance, Necklace, read_necklace, verify
from models.errors import InputError
from models.knots import identify, parse_knot
from models.proof.deformation import deforms
from solvers import polish, solve
from solvers.lattice.annealing import anneal_from
from solvers.lattice.pool import numbered, sites_to_necklace
from solvers.runtime.budget import Budget
from solvers.search.trial import Trial
from solvers.seeds import make_seeds


@cache
def seed_of(name):
    return make_seeds(parse_knot(name), ["lattice"], Budget(0.01)).necklaces[0]


def hopf(first, second):
    def circle(size):
        angles = np.linspace(0, 2 * np.pi, size, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) / np.sin(np.pi / size)

    one, other = circle(first), circle(second)[:, [0, 2, 1]]
    return Necklace(np.vstack([one, other + np.array([one[0, 0], 0, 0])]), (first, second))


@settings(max_examples=12)
@given(st.sampled_from(["L2a1", "mL5a1", "L6a4", "L8n8"]), st.integers(0, 10**6))
def test_lattice_moves_keep_the_link(name, key):
    start = numbered(parse_knot(name).cubic_rings())
    necklace = sites_to_necklace(anneal_from(start, (key,), moves=50_000).polygons[-1])
    assert necklace.is_valid and identify(necklace).name == name


def test_the_parts_of_a_split_link_shrink_to_triangles_and_stay_together():
    square = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)])
    necklace = sites_to_necklace(anneal_from(numbered([square, square + 5]), (0,), moves=300_000).shortest)
    assert necklace.rings == (3, 3) and necklace.is_valid and np.ptp(necklace.points) < 20


@settings(max_examples=15)
@given(st.sampled_from(["L4a1", "mL5a1", "L6a4"]), st.integers(-7, 3), st.integers(0, 10**6))
def test_a_trial_keeps_the_link_even_when_hot_and_crushed(name, change, key):
    seed = seed_of(name)
    found = Trial(seed, seed.spheres + change, (key,), patience=20, temperature=1.0).run()
    assert identify(found.polygon).name == name


def test_hops_move_spheres_between_rings_by_a_way_that_is_proved():
    start = hopf(10, 6)
    found = Trial(start, 16, (0,), 60, goal=3.0).run()
    assert found.polygon.rings == (8, 8)
    assert all(deforms(*pair) for pair in pairwise([start, *found.trail.retrace(), found.polygon]))


@pytest.mark.parametrize(("name", "most"), [("Hopf", 12), ("L4a1", 18), ("Whitehead", 23), ("Borromean", 26)])
def test_the_small_links_reach_their_known_counts(name, most):
    result = solve(Instance(name, effort=0.02, workers=1), only_best=True)
    verdict = verify(result.necklace, name)
    assert result.necklace.spheres <= most and verdict.proved and verdict.ties


def test_a_run_saves_the_rings_and_its_result_repeats_it(pearls, tmp_path):
    (tmp_path / "hopf.json").write_text(json.dumps({"knot": "Hopf", "seeds": [_fields(hopf(9, 7))]}))
    [first] = pearls("run", "hopf.json", "--effort", 0.003, "--out", "a", "--json").json
    assert (first["knot"], first["rings"], first["free_radii"]) == ("L2a1", [6, 6], False)
    assert pearls("run", "a/result.json", "--out", "b").status == 0
    saved = [read_necklace(tmp_path / folder / "necklace.tsv").necklace for folder in "ab"]
    assert saved[0] == saved[1] and saved[0].rings == (6, 6)


def _fields(necklace):
    return {"points": necklace.points.tolist(), "rings": necklace.rings}


def test_polishing_and_threading_keep_the_rings():
    wider = polish(seed_of("L4a1")).necklace
    assert wider.rings == seed_of("L4a1").rings and wider.clearance > 0.01
    fine = hopf(60, 40)
    [seed] = make_seeds(parse_knot("Hopf"), [fine.moved_to(fine.points / 3)], Budget()).necklaces
    assert seed.is_valid and seed.spheres < 30 and identify(seed).name == "L2a1"


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"method": "crankshaft"}, "does not work on a link"),
        ({"spheres": 12, "keep_on_lattice": True}, "for knots only"),
        ({"seeds": ["torus"]}, "not a torus knot"),
        ({"spheres": 5}, "cannot be tied"),
    ],
)
def test_what_is_for_knots_alone_refuses_a_link(problem, cause):
    with pytest.raises(InputError, match=cause):
        solve(Instance("Hopf", **problem))
