"""The starts of a comparison. They are made once, so every contender gets the same ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models.errors import InputError
from models.formats import read_necklace
from models.instance import Instance
from models.knots import Knot, match
from models.literature import PAPER_KNOTS, paper_result
from models.necklace import Necklace
from models.restraints import FREE, Restraints
from models.storage import shipped
from solvers.backends.clearance import exact_step
from solvers.records import Store
from solvers.runtime.budget import Budget
from solvers.seeds import make_seeds

SHAKE = 0.1  # in radii: far enough to be no longer valid, near enough to stay in sight of the same optimum
SHAKE_TRIES = 20
SEED_EFFORT = 0.5  # the lattice search takes its usual share of this
OnSearch = Callable[[Instance], object]  # is told before a start has to be searched for


@dataclass(frozen=True)
class Subject:
    """A knot or link, with the necklace that came with it if the user gave a file."""

    knot: Knot
    file: str | None = None
    necklace: Necklace | None = None
    notices: tuple[str, ...] = ()
    free_radii: bool = False
    spheres: int | None = None
    restraints: Restraints = FREE
    is_seed: bool = False  # the necklace is an instance's, so it need not meet the conditions

    def instance(self, **search: Any) -> Instance:
        """Return its problem, with these other arguments of an Instance."""
        problem: dict[str, Any] = {"minimise": self.restraints.minimise, **self.restraints.sizes}
        return Instance(self.knot, free_radii=self.free_radii, **{"spheres": self.spheres} | problem | search)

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


def first_necklace(subject: Subject, random_seed: int = 0, on_search: OnSearch = lambda _: None) -> Necklace:
    """Return the user's necklace, or else the paper's, or else a short lattice polygon.

    One of the wrong count gives way to the record, and then to what a search finds, which may be a near miss.
    So does one that misses the conditions, unless it is the user's own start.
    """
    knot, restraints, given = subject.knot, subject.restraints, subject.necklace

    def suits(necklace: Necklace) -> bool:
        fits = necklace.bond_ratio == restraints.bond_ratio and restraints.has_room_for(necklace)
        return subject.spheres in (None, necklace.spheres) and (fits or bool(given and not subject.is_seed))

    is_plain = subject.spheres is None and not restraints.sizes
    first = given or published(knot) or (_lattice_seeds(knot, random_seed)[0] if is_plain else None)
    if first and suits(placed := restraints.placed(first)):
        return subject.sized(placed)
    if not given and (record := _record(subject)) and suits(placed := restraints.placed(record)):
        return placed
    # The least container is the solver's to find.
    instance = subject.instance(seeds=[given or "lattice"], random_seed=random_seed, minimise=None)
    on_search(instance)

    from solvers.solve import solve

    counts: set[int | None] = set()  # the first necklace of the count that was asked for will do
    result = solve(
        instance,
        lambda now: counts.add(now.spheres),
        lambda: instance.spheres in counts - {None},
        only_best=True,
    )
    if not (found := result.necklace or result.miss):
        count = f" of {subject.spheres} spheres" if subject.spheres else ""
        raise InputError(
            f"no start{count} for {knot.name} was found with the default effort; give a file that a longer "
            "`pearls run` saves"
        )
    return restraints.placed(found)


def _record(subject: Subject) -> Necklace | None:
    knot = subject.knot
    record = knot.is_named and knot.name_is_exact and Store.shipped().of_kind(subject.free_radii).best(knot)
    return record.necklace if record else None


def backend_starts(
    subject: Subject, count: int, random_seed: int, on_search: OnSearch = lambda _: None
) -> list[Start]:
    """Return the subject's necklace as it is, then shaken copies of it.

    A record or a search's answer is an optimum already, where doing nothing would win, so it is shaken too.
    """
    first, random = first_necklace(subject, random_seed, on_search), np.random.default_rng(random_seed)
    is_solved = (subject.is_seed or not subject.necklace) and bool(
        subject.spheres or subject.restraints.sizes
    )
    necklaces = [_shaken(first, random) if number or is_solved else first for number in range(count)]
    return [Start(subject, number, (each,), each.spheres) for number, each in enumerate(necklaces, 1)]


def method_starts(
    subject: Subject, count: int, random_seed: int, on_search: OnSearch = lambda _: None
) -> list[Start]:
    """Aim at the subject's count, or else the paper's, or one below the shortest seed.

    Under conditions those mean nothing, so the aim is the count of `first_necklace`.
    """
    knot, spheres, least = subject.knot, subject.spheres, subject.instance(spheres=None).lower_bound
    if spheres is not None and spheres < (knot.stick_number or 0):
        raise InputError(f"{knot.name} needs at least {least} spheres, not {spheres}")
    if spheres is None and subject.restraints != FREE:
        spheres = first_necklace(replace(subject, is_seed=True), random_seed, on_search).spheres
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
        if shaken := exact_step(necklace, necklace.points + moves, FREE.for_necklace(necklace)):
            return shaken
    raise InputError("a start cannot be shaken without changing its knot; use --starts 1")
