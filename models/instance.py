"""The problem statement: which knot, how many spheres, and how to search."""

import difflib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real

import numpy as np

from models.bounds import lower_bound, turning_bound
from models.conditions.condition import Condition
from models.errors import InputError
from models.formats import NecklaceReading
from models.knots import Knot, match, parse_knot
from models.knots.knot import halving_bound, search_floor
from models.named_backend import named_backend
from models.necklace import BOND, Necklace, Polygon, as_necklace
from models.restraints import CONTAINERS, FREE, Restraints, square_layers

SEED_KINDS = ("lattice", "torus")
MAX_SEEDS = 100  # each seed of the user's is identified before the search starts
MAX_SEARCH_SPHERES = 1000  # the search and IPOPT are slow well below this
MAX_EFFORT = 1e6  # about half a year on one core
MAX_SECONDS = 1e7  # about four months
MAX_WORKERS = 1024
MAX_RANDOM_SEED = 2**63 - 1


class AtMost(float):
    """An effort that is only a limit: the search stops sooner once it has settled."""


DEFAULT_EFFORT = AtMost(1.0)
SolverOption = str | int | float


@dataclass(frozen=True, init=False)
class Instance:
    """One problem for `solve`. A value that cannot be used raises InputError here.

    A seed is "lattice", "torus" or a polygon of the knot: a Necklace, an array of centres, a list of rings,
    or what `read_necklace` returns. One of the other hand is mirrored. An `effort` or a `time` that is given
    is spent in full; with neither, a search stops by itself.
    """

    knot: Knot  # given as a Knot, or as any name or code that `parse_knot` reads
    spheres: int | None  # the count to reach, or None for as few as can be found
    seeds: tuple[str | Necklace, ...]  # where the search starts
    method: str  # "hopping", "homotopy", "multistart" or "crankshaft"
    backend: str  # the solver: "auto", "cyipopt", "casadi", "pyomo", "uno", "sqp", or your own: see Problem
    solver_options: Mapping[str, SolverOption] = field(hash=False)  # by the backend's own names
    effort: float  # how much to search, repeatably; 1 is about 16 seconds of one core
    random_seed: int  # with an effort, equal seeds give equal runs
    time: float | None  # seconds on the clock, in place of `effort`
    workers: int | None  # None for every core
    height: float | None = None  # between two horizontal planes that the whole spheres must lie between
    keep_on_lattice: bool = False  # at the count `spheres`, put as many centres as possible on FCC sites
    notices: tuple[str, ...] = field(init=False, compare=False, repr=False)  # what was assumed or mirrored
    free_radii: bool = False  # let the balls differ in size
    bond_ratio: float = 1.0  # bonds are twice this long, from 0.7 to 1.4; only neighbours may overlap
    least_angle: float | None = None  # degrees that the two bonds at each centre enclose, at least
    cavity: float | None = None  # the diameter of a ball round the origin that holds the whole spheres
    tube: float | None = None  # the same for an endless cylinder round the z axis
    conditions: tuple[Condition, ...] = ()  # the user's own
    minimise: str | None = None  # "cavity", "tube" or "height": make that smallest, at the count `spheres`
    restraints: Restraints = field(init=False, compare=False, repr=False)  # all of that, for the solvers

    def __init__(
        self,
        knot: Knot | str,
        spheres: int | None = None,
        seeds: Sequence[str | Polygon | NecklaceReading] = ("lattice",),
        method: str = "hopping",
        backend: object = "auto",
        solver_options: Mapping[str, SolverOption] | None = None,
        effort: float = DEFAULT_EFFORT,
        random_seed: int = 0,
        time: float | None = None,
        workers: int | None = None,
        height: float | None = None,
        keep_on_lattice: bool = False,
        free_radii: bool = False,
        bond_ratio: float = 1.0,
        least_angle: float | None = None,
        cavity: float | None = None,
        tube: float | None = None,
        conditions: Sequence[Condition] = (),
        minimise: str | None = None,
    ) -> None:
        knot = knot if isinstance(knot, Knot) else parse_knot(_text("knot", knot))
        restraints = Restraints.of(
            bond_ratio=bond_ratio,
            least_angle=least_angle,
            cavity=cavity,
            tube=tube,
            height=height,
            conditions=conditions,
            minimise=minimise,
            keep_on_lattice=_truth("keep_on_lattice", keep_on_lattice),
        )
        _check_problem(knot, spheres, _truth("free_radii", free_radii), restraints)
        self.__dict__.update(
            dict.fromkeys(("least_angle", *CONTAINERS)) | {"bond_ratio": 1.0} | restraints.sizes,
            restraints=restraints,
            conditions=restraints.own,
            minimise=minimise,
            knot=knot,
            spheres=None if spheres is None else whole_number("spheres", spheres, 3, MAX_SEARCH_SPHERES),
            method=_text("method", method),
            backend=named_backend(backend),
            solver_options=_solver_options({} if solver_options is None else solver_options),
            effort=(AtMost if isinstance(effort, AtMost) else float)(
                positive_number("effort", effort, MAX_EFFORT)
            ),
            random_seed=whole_number("the random seed", random_seed, 0, MAX_RANDOM_SEED),
            time=None if time is None else positive_number("time", time, MAX_SECONDS),
            workers=None if workers is None else whole_number("workers", workers, 1, MAX_WORKERS),
            keep_on_lattice=keep_on_lattice,
            free_radii=free_radii,
        )
        too_few = _too_few(self)
        checked_seeds, notices = _seeds(seeds, knot, free_radii)
        self.__dict__.update(seeds=checked_seeds, notices=knot.notices + too_few + notices)

    @property
    def stops_by_itself(self) -> bool:
        """Whether neither an effort nor a time was named, so that the search may stop once it has settled."""
        return isinstance(self.effort, AtMost) and self.time is None

    @property
    def lower_bound(self) -> int:
        """A count below which it is proved that this problem has no answer."""
        return lower_bound(self.knot, self.restraints, self.free_radii)[0]

    @property
    def search_floor(self) -> int:
        """The count below which a search does not go. It may be impossible, and then gives a near miss."""
        floor = search_floor(self.knot, self.free_radii or self.bond_ratio > 1)
        return max(floor, turning_bound(self.knot, self.restraints))


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {shown(value)}")
    return int(value)


def positive_number(name: str, value: object, most: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value <= most:
        raise InputError(f"{name} must be a number above 0 and at most {most:.0f}, not {shown(value)}")
    return float(value)


def shown(value: object) -> str:
    """Quote a user's value for a message, cut to one short line."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def nearest_of(word: str, choices: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the likeliest choice, or else all of them."""
    known = list(choices)
    close = difflib.get_close_matches(word.lower()[:100], known, n=1)
    return f"did you mean '{close[0]}'?" if close else f"choose from {', '.join(known)}"


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        hint = " (write the name in quotes: Python reads 8_1 as 81)" if name == "knot" else ""
        raise InputError(f"{name} must be text, not {shown(value)}{hint}")
    return value


def _truth(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {shown(value)}")
    return value


def _check_problem(knot: Knot, spheres: object, free_radii: bool, restraints: Restraints) -> None:
    """Refuse what makes no sense together, and a container that holds nothing."""
    if free_radii and restraints != FREE:
        raise InputError(
            f"free radii cannot be combined with the {restraints.words[0]}: it needs equal spheres"
        )
    if restraints.keep_on_lattice:
        if knot.is_link:
            raise InputError(f"keeping spheres on the lattice is for knots only, and {knot.name} is a link")
        if spheres is None:
            raise InputError("keeping spheres on the lattice needs a count: give `spheres`, or --spheres N")
        if others := replace(restraints, keep_on_lattice=False).words:
            raise InputError(f"keeping spheres on the lattice cannot be combined with the {others[0]}")
    if restraints.minimise and spheres is None:
        raise InputError(
            f"minimising the {restraints.minimise} needs a count: give `spheres`, or --spheres N"
        )
    if (turning := turning_bound(knot, restraints)) > MAX_SEARCH_SPHERES:
        raise InputError(
            f"that least angle needs {turning} spheres or more; the limit is {MAX_SEARCH_SPHERES}"
        )
    for container in restraints.containers:
        if container.size < BOND:
            raise InputError(f"no sphere fits in the {container.name} {container.size}: each is 2 across")
    height, is_tied = restraints.sizes.get("height"), any(ring.factors for ring in knot.ring_knots)
    if height and is_tied and restraints.bond_ratio == 1 and square_layers(height) < 2:
        raise InputError(
            f"no knot fits in the height {height}: where two edges cross, one is at least √2 above the "
            "other, so a knot needs 2 + √2"
            + (". That is enough for every knot: try 3.4142135624" if len(restraints.words) == 1 else "")
        )


def _too_few(instance: Instance) -> tuple[str, ...]:
    """Say so if the count is proved too few. A search there can still find the nearest miss.

    Saved instances may ask for such a count and must still open, so only a hopeless one is refused.
    """
    knot, count, restraints = instance.knot, instance.spheres, instance.restraints
    bound, reason = lower_bound(knot, restraints, instance.free_radii)
    if count is None or count >= bound:
        return ()
    notice = (
        f"{knot.name} cannot be tied with {count} {'balls' if instance.free_radii else 'spheres'}: {reason}"
    )
    is_firm = (
        not instance.free_radii and instance.bond_ratio <= 1 and (knot.table_name == "3_1" or knot.is_link)
    )
    if count < max(
        halving_bound(knot) if is_firm else knot.ball_lower_bound, turning_bound(knot, restraints)
    ):
        raise InputError("; ".join([notice, *knot.notices]))
    return (notice,)


def _solver_options(options: object) -> dict[str, SolverOption]:
    if not isinstance(options, Mapping):
        raise InputError(f"solver_options must map option names to values, not {shown(options)}")
    for name, value in options.items():
        finite = isinstance(value, float) and math.isfinite(value)
        if not isinstance(name, str) or not (finite or isinstance(value, str | int)):
            raise InputError(
                f"the solver option {shown(name)} must be text or a finite number, not {shown(value)}"
            )
    return dict(options)


def _seeds(seeds: object, knot: Knot, free_radii: bool) -> tuple[tuple[str | Necklace, ...], tuple[str, ...]]:
    """Return the seeds, each polygon in the knot's own hand, and the notices of reading and mirroring."""
    given = [seeds] if isinstance(seeds, str | Necklace | NecklaceReading | np.ndarray) else seeds
    if not isinstance(given, Sequence) or not 1 <= len(given) <= MAX_SEEDS:
        raise InputError(f"seeds must be a list of 1 to {MAX_SEEDS} seeds")
    checked: list[str | Necklace] = []
    notices = []
    for number, seed in enumerate(given, 1):
        assumed: tuple[str, ...] = ()
        if isinstance(seed, NecklaceReading):
            assumed, seed = seed.notices, seed.necklace
        notices += [f"seed {number}: {notice}" for notice in assumed]
        if not isinstance(seed, Necklace | np.ndarray | list | tuple):
            checked.append(_seed_kind(seed, knot))
            continue
        if isinstance(seed, Necklace) and seed.has_radii and not free_radii:
            raise InputError(f"seed {number} has radii, so it is no pearl necklace: ask for free radii")
        necklace, is_mirrored = _matched(seed, number, knot, assumed)
        checked.append(necklace.mirror() if is_mirrored else necklace)
        if is_mirrored:
            notices.append(f"seed {number} is the mirror image of {knot.name}, so it was mirrored")
    return tuple(dict.fromkeys(checked)), tuple(notices)


def _seed_kind(kind: object, knot: Knot) -> str:
    if not isinstance(kind, str):
        raise InputError(f"a seed is 'lattice', 'torus', a Necklace or its points, not {type(kind).__name__}")
    if kind not in SEED_KINDS:
        raise InputError(f"unknown seed {shown(kind)}; {nearest_of(kind, SEED_KINDS)}")
    if kind == "torus" and (knot.torus is None or knot.is_link):
        raise InputError(f"{knot.name} is not a torus knot, so it has no torus seeds")
    return kind


def _matched(seed: Polygon, number: int, knot: Knot, notices: Sequence[str]) -> tuple[Necklace, bool]:
    """Return a seed that ties the knot, and whether it is in the other hand."""
    try:
        necklace = as_necklace(seed)
        found = match(necklace, knot)
    except InputError as error:
        raise InputError("; ".join([f"seed {number}: {error}", *notices])) from error
    if not found.same:
        what = f"ties {found.found}, not" if found.found else "could not be shown to tie"
        causes = [f"seed {number} {what} {knot.name}", *notices, *knot.notices]
        if knot.is_link and not necklace.is_link and necklace is not seed:
            causes.append("the rings of one seed go in a list of their own: seeds=[rings]")
        raise InputError("; ".join(causes))
    return necklace, found.mirrored
