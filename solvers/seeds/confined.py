"""Seeds for a display case: those that fit already, lattice polygons in few layers, and squeezed ones."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from models.errors import InputError
from models.instance import Instance
from models.necklace import MAX_SPHERES, Necklace
from models.restraints import Restraints, centred, square_layers
from solvers.lattice.layers import in_layers
from solvers.lattice.pool import Pool
from solvers.lattice.snapping import lengthened
from solvers.runtime.budget import Budget
from solvers.seeds.making import SURE_HITS, Origins, Seeds
from solvers.seeds.squeeze import squeeze

LAYERS_SHARE, SQUEEZING_SHARE = 0.1, 0.15  # of the budget at most
MOST_SQUEEZED = 300
LAST_RESORT = 20  # tries that are made beyond the share while there is no seed at all
STREAM = 3  # keeps these random numbers apart from the other seeds' and the search's


def confine(seeds: Seeds, instance: Instance, budget: Budget, workers: int) -> Seeds:
    """Return seeds that all lie in the instance's case, round z = 0; without a case, the same seeds."""
    knot, height, case = instance.knot, instance.height, instance.restraints
    if height is None:
        return seeds
    necklaces = seeds.necklaces  # built afresh from the pool at each look
    fitting = [seed for seed in necklaces if case.has_room_for(case.placed(seed))]
    origins: Origins = {seed: partial(seeds.history_of, seed) for seed in fitting}
    too_tall = [seed for seed in necklaces if not case.has_room_for(case.placed(seed))]
    if seeds.lattice_polygon and too_tall and square_layers(height) > 1:
        layered = _layered(instance, square_layers(height), budget, workers)
        fitting, origins = [*fitting, *layered], origins | layered
    if too_tall:
        fitting += _squeezed(too_tall, case, budget, instance.random_seed, needed=not fitting)
    if not fitting:
        raise InputError(
            f"no seed of {knot.name} could be squeezed into the height {height}; lattice seeds fit any case "
            f"that holds a knot, if {MAX_SPHERES} spheres are enough"
        )
    inside = sorted((Necklace(centred(seed.points)) for seed in fitting), key=lambda seed: seed.spheres)
    return Seeds(tuple(inside), origins={Necklace(centred(s.points)): o for s, o in origins.items()})


def _layered(instance: Instance, layers: int, budget: Budget, workers: int) -> Origins:
    """Return short lattice polygons, and one at the count asked for: at 2 + √2 no others can be proved."""
    until = min(budget.used + LAYERS_SHARE, 1.0)

    def enough(pool: Pool) -> bool:
        return pool.hits[pool.least] >= SURE_HITS or budget.used >= until

    pool = in_layers(instance.knot, layers, budget, instance.random_seed, workers, enough)
    polygons = pool.necklaces()
    origins: Origins = {seed: partial(pool.history_of, seed) for seed in polygons}
    if polygons and instance.spheres and instance.spheres > polygons[0].spheres:
        longer = lengthened(polygons[0].points, instance.spheres, keep_height=True)
        origins |= {} if longer is None else {Necklace(longer): origins[polygons[0]]}
    return origins


def _squeezed(
    seeds: Sequence[Necklace], case: Restraints, budget: Budget, random_seed: int, needed: bool
) -> list[Necklace]:
    choices, until = np.random.default_rng((random_seed, STREAM)), min(budget.used + SQUEEZING_SHARE, 1.0)
    squeezed: list[Necklace] = []
    for index in range(MOST_SQUEEZED):
        if budget.used >= until and (squeezed or not needed or index >= LAST_RESORT):
            break
        seed = seeds[int(len(seeds) * choices.random() ** 2)]  # short ones come up more
        if necklace := squeeze(seed, case, budget, (random_seed, STREAM, index)):
            squeezed.append(necklace)
    return squeezed
