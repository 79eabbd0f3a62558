import numpy as np
import pytest

from models.knots import parse_knot
from solvers.lattice import population
from solvers.lattice.population import shortest_polygon
from solvers.records.admission import admit
from solvers.runtime.budget import Budget


@pytest.mark.parametrize(("name", "sites"), [("0_1", 3), ("3_1", 15), ("6_2", 27), ("L2a1", 12)])
def test_it_reaches_the_known_length(name, sites):
    polygon = shortest_polygon(parse_knot(name), Budget(0.003), random_seed=0)
    assert polygon.spheres == sites and admit(polygon, parse_knot(name), as_witness=True, packed=False)


def test_a_seed_repeats_its_polygon():
    first, again, other = (shortest_polygon(parse_knot("7_4"), Budget(1e-4), seed) for seed in (1, 1, 2))
    assert np.array_equal(first.points, again.points) and not np.array_equal(first.points, other.points)


def test_rings_that_swell_to_fill_their_rows_keep_their_link(monkeypatch):
    monkeypatch.setattr(population, "GROWTH", (0.9, 0.9, *[0] * 10))
    borromean = parse_knot("L6a4")
    polygon = shortest_polygon(borromean, Budget(0.002), random_seed=0)
    assert polygon.spheres < 50 and admit(polygon, borromean, as_witness=True, packed=False)
