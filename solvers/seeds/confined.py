"""Lattice seeds in few layers, which fit between any two planes that can hold a knot."""

from functools import partial

from models.instance import Instance
from models.necklace import Necklace
from models.restraints import square_layers
from solvers.lattice.layers import in_layers
from solvers.lattice.pool import Pool
from solvers.lattice.snapping import lengthened
from solvers.runtime.budget import Budget
from solvers.seeds.making import SURE_HITS, Origins, Seeds

SHARE = 0.1  # of the budget at most


def with_layered(seeds: Seeds, instance: Instance, budget: Budget, workers: int) -> Seeds:
    """Add short polygons that fit a low height, and one at the count asked for: at 2 + √2 no others do."""
    layers = square_layers(instance.height) if instance.height and not instance.knot.is_link else 0
    if not (seeds.lattice_polygon and layers > 1):
        return seeds
    until = min(budget.used + SHARE, 1.0)

    def enough(pool: Pool) -> bool:
        return pool.hits[pool.least] >= SURE_HITS or budget.used >= until

    pool = in_layers(instance.knot, layers, budget, instance.random_seed, workers, enough)
    polygons = pool.necklaces()
    origins: Origins = {seed: partial(pool.history_of, seed) for seed in polygons}
    if polygons and instance.spheres and instance.spheres > polygons[0].spheres:
        longer = lengthened(polygons[0].points, instance.spheres, keep_height=True)
        origins |= {} if longer is None else {Necklace(longer): origins[polygons[0]]}
    others = sorted([*seeds.others, *origins], key=lambda seed: seed.spheres)
    return Seeds(tuple(others), seeds.annealing, seeds.origins | origins)
