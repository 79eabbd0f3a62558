"""The starts of a comparison. They are made once, so every contender gets the same ones."""

from dataclasses import dataclass

import numpy as np

from models.errors import InputError
from models.formats import read_necklace
from models.knots import Knot, match
from models.literature import PAPER_KNOTS, paper_result
from models.necklace import Necklace
from models.restraints import FREE, Restraints
from models.storage import shipped
from solvers.backends.clearance import exact_step
from solvers.runtime.budget import Budget
from solvers.seeds import make_seeds

SHAKE = 0.1  # in radii: far enough to be no longer valid, near enough to stay in sight of the same optimum
SHAKE_TRIES = 20
SEED_EFFORT = 0.5  # the lattice search takes its usual share of this


@dataclass(frozen=True)
class Subject:
    """A knot or link, with the necklace that came with it if the user gave a file."""

    knot: Knot
    file: str | None = None
    necklace: Necklace | None = None
    notices: tuple[str, ...] = ()
    free_radii: bool = False
    spheres: int | None = None  # this and the restraints come from an instance
    restraints: Restraints = FREE

    def sized(self, necklace: Necklace) -> Necklace:
        """Give unit spheres radii, if the radii are to be free."""
        return necklace.with_radii() if self.free_radii else necklace


@dataclass(frozen=True)
class Start:
    """One trial's input: a backend polishes `seeds[0]`, a method searches from all of them."""

    subject: Subject
    number: int  # from 1; a method takes it as an offset to the random seed
    seeds: tuple[Necklace, ...]
    spheres: int


def published(knot: Knot) -> Necklace | None:
    """Return the paper's necklace for this knot, in the knot's hand."""
    if knot.table_name not in PAPER_KNOTS:
        return None
    necklace = read_necklace(shipped("instances") / "published" / f"{knot.table_name}.csv").necklace
    return necklace.mirror() if match(necklace, knot).mirrored else necklace


def first_necklace(subject: Subject, random_seed: int = 0) -> Necklace:
    """Return the user's necklace, or else the paper's, or else a short lattice polygon."""
    knot = subject.knot
    return subject.sized(subject.necklace or published(knot) or _lattice_seeds(knot, random_seed)[0])


def backend_starts(subject: Subject, count: int, random_seed: int) -> list[Start]:
    """Return the subject's necklace as it is, then shaken copies of it."""
    first, random = first_necklace(subject, random_seed), np.random.default_rng(random_seed)
    necklaces = [first, *(_shaken(first, random) for _ in range(count - 1))]
    return [Start(subject, number, (each,), each.spheres) for number, each in enumerate(necklaces, 1)]


def method_starts(subject: Subject, count: int, random_seed: int, spheres: int | None) -> list[Start]:
    """Aim at `spheres`, or else the instance's count, the paper's, or one below the shortest seed."""
    knot, spheres = subject.knot, spheres or subject.spheres
    least = knot.lower_bound(subject.free_radii)
    if spheres is not None and spheres < (knot.stick_number or 0):
        raise InputError(f"{knot.name} needs at least {least} spheres, not {spheres}")
    if subject.necklace:
        seeds, paper = make_seeds(knot, [subject.necklace], Budget(SEED_EFFORT), random_seed).necklaces, None
    else:
        seeds, paper = _lattice_seeds(knot, random_seed), paper_result(knot.table_name)
    target = spheres or (paper.spheres if paper else max(seeds[0].spheres - 1, least))
    seeds = tuple(map(subject.sized, seeds))
    return [Start(subject, number, seeds, target) for number in range(1, count + 1)]


def _lattice_seeds(knot: Knot, random_seed: int) -> tuple[Necklace, ...]:
    return make_seeds(knot, ["lattice"], Budget(SEED_EFFORT), random_seed).necklaces


def _shaken(necklace: Necklace, random: np.random.Generator) -> Necklace:
    for _ in range(SHAKE_TRIES):
        moves = necklace.ball_radii[:, None] * random.normal(0, SHAKE, necklace.points.shape)
        if shaken := exact_step(necklace, necklace.points + moves):
            return shaken
    raise InputError("a start cannot be shaken without changing its knot; use --starts 1")
