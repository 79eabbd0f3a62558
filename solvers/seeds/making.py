"""Making the seeds of each kind that an instance asks for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from models.errors import InputError
from models.history import History
from models.knots import Knot
from models.necklace import BOND, MAX_SPHERES, Necklace
from solvers.lattice.annealing import Annealing
from solvers.lattice.pool import Pool
from solvers.runtime.budget import Budget
from solvers.seeds.curve import thread
from solvers.seeds.torus import torus_curve

SHARE = 0.15  # of the budget at most; the search has the rest
SURE_HITS = 200  # cycles that end at the shortest length, after which a shorter one is unlikely to matter
VARIED = 1000  # cycles in all, for seeds of many shapes
# Annealing has slowed when one job for so many sites gains no more than this share of them.
SMALL_GAIN, SITES_PER_JOB = 0.03, 70
TORUS_SEEDS = 24
NEAR_NECKLACE = 0.25 * BOND  # a polygon with bond errors and overlaps below this is a seed as it stands
STREAM = 2  # keeps these random numbers apart from the lattice's and the search's

Origins = dict[Necklace, Callable[[], History | None]]  # looking one up takes a moment, and few are needed


@dataclass(frozen=True)
class Seeds:
    """Starts for a search. Those on the lattice may go on arriving while it runs."""

    others: tuple[Necklace, ...]  # not from `annealing`; shortest first
    annealing: Annealing | None = None
    origins: Origins = field(default_factory=dict)  # of `others`

    @property
    def necklaces(self) -> tuple[Necklace, ...]:
        """All of them so far, shortest first."""
        on_lattice = self.annealing.pool.necklaces() if self.annealing else ()
        return tuple(sorted([*self.others, *on_lattice], key=lambda seed: seed.spheres))

    @property
    def lattice_polygon(self) -> Necklace | None:
        """The shortest, if lattice seeds were made."""
        fits = self.annealing and self.annealing.pool.least <= MAX_SPHERES
        return self.annealing.pool.shortest() if self.annealing and fits else None

    @property
    def lattice_length(self) -> int | None:
        """The sites of the shortest lattice polygon among the seeds."""
        return polygon.spheres if (polygon := self.lattice_polygon) else None

    def history_of(self, seed: Necklace) -> History | None:
        """Return the walks to a seed from a drawing. One that was given has none, and is its own start."""
        if origin := self.origins.get(seed) or self.origins.get(Necklace(seed.points, seed.rings)):
            return origin()
        return self.annealing.pool.history_of(seed) if self.annealing else None


def make_seeds(
    knot: Knot,
    kinds: Sequence[str | Necklace],
    budget: Budget,
    random_seed: int = 0,
    workers: int = 1,
    just_the_first: bool = False,
) -> Seeds:
    """Return seeds of each kind: "lattice", "torus", or a polygon that ties `knot` in its hand.

    `just_the_first` is for a search that goes on annealing by itself: it gets a few lattice seeds at once.
    """
    given = tuple(kind for kind in kinds if isinstance(kind, Necklace))
    others = [_from_polygon(polygon, knot, budget, random_seed) for polygon in given]
    if "torus" in kinds:
        others += _on_tori(knot, budget, random_seed)
    annealing = Annealing(knot, random_seed) if "lattice" in kinds else None
    if annealing:
        annealing.run(budget, workers, _slowing(budget) if just_the_first else _plenty(budget))
    seeds = Seeds(
        tuple(sorted(others, key=lambda seed: seed.spheres)), annealing, dict.fromkeys(given, History)
    )
    if not (others or seeds.lattice_polygon):
        raise InputError(f"no seed for {knot.name} has at most {MAX_SPHERES} spheres, which is the limit")
    return seeds


def _plenty(budget: Budget) -> Callable[[Pool], bool]:
    def enough(pool: Pool) -> bool:
        settled = pool.hits[pool.least] >= SURE_HITS and sum(pool.hits.values()) >= VARIED
        return settled or budget.used >= SHARE

    return enough


def _slowing(budget: Budget) -> Callable[[Pool], bool]:
    """Return the rule that stops once the last jobs together have shortened the polygon only a little."""
    lengths: list[int] = []

    def enough(pool: Pool) -> bool:
        lengths.append(pool.least)
        jobs = pool.least // SITES_PER_JOB
        has_slowed = len(lengths) > jobs and lengths[-1 - jobs] - pool.least <= SMALL_GAIN * pool.least
        return has_slowed or budget.used >= 2 * SHARE

    return enough


def _on_tori(knot: Knot, budget: Budget, random_seed: int) -> list[Necklace]:
    if knot.torus is None:
        raise InputError(f"torus seeds need a torus knot, and {knot.name} is not one")
    choices, seeds = np.random.default_rng((random_seed, STREAM)), list[Necklace]()
    for index in range(TORUS_SEEDS):
        if seeds and budget.used >= SHARE:
            break
        if seed := thread([torus_curve(*knot.torus, choices)], knot, budget, (random_seed, STREAM, index)):
            seeds.append(seed)
    return seeds


def _from_polygon(polygon: Necklace, knot: Knot, budget: Budget, random_seed: int) -> Necklace:
    if max(polygon.bond_error, -polygon.clearance) < NEAR_NECKLACE:
        return polygon
    if seed := thread(polygon.polygons, knot, budget, (random_seed, STREAM)):
        return seed
    raise InputError(
        f"the seed's strands run too close together for {MAX_SPHERES} spheres; use lattice seeds"
    )
