"""The problem statement: which knot, how many spheres, and how to search."""

import difflib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real

import numpy as np

from models.errors import InputError
from models.formats import NecklaceReading
from models.knots import Knot, match, parse_knot
from models.knots.knot import halving_bound
from models.necklace import BOND, Necklace, Polygon, as_necklace
from models.restraints import Restraints, checked_height, square_layers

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
    backend: str  # the solver: "auto", "cyipopt", "casadi", "pyomo", "uno" or "sqp"
    solver_options: Mapping[str, SolverOption] = field(hash=False)  # by the backend's own names
    effort: float  # how much to search, repeatably; 1 is about 16 seconds of one core
    random_seed: int  # with an effort, equal seeds give equal runs
    time: float | None  # seconds on the clock, in place of `effort`
    workers: int | None  # None for every core
    height: float | None = None  # between two horizontal planes that the whole spheres must lie between
    keep_on_lattice: bool = False  # at the count `spheres`, put as many centres as possible on FCC sites
    notices: tuple[str, ...] = field(init=False, compare=False, repr=False)  # what was assumed or mirrored
    free_radii: bool = False  # let the balls differ in size

    def __init__(
        self,
        knot: Knot | str,
        spheres: int | None = None,
        seeds: Sequence[str | Polygon | NecklaceReading] = ("lattice",),
        method: str = "hopping",
        backend: str = "auto",
        solver_options: Mapping[str, SolverOption] | None = None,
        effort: float = DEFAULT_EFFORT,
        random_seed: int = 0,
        time: float | None = None,
        workers: int | None = None,
        height: float | None = None,
        keep_on_lattice: bool = False,
        free_radii: bool = False,
    ) -> None:
        knot = knot if isinstance(knot, Knot) else parse_knot(_text("knot", knot))
        _check_variant(knot, free_radii, height, keep_on_lattice)
        self.__dict__.update(
            knot=knot,
            spheres=None if spheres is None else _sphere_count(spheres, knot, free_radii),
            method=_text("method", method),
            backend=_text("backend", backend),
            solver_options=_solver_options({} if solver_options is None else solver_options),
            effort=(AtMost if isinstance(effort, AtMost) else float)(
                positive_number("effort", effort, MAX_EFFORT)
            ),
            random_seed=whole_number("the random seed", random_seed, 0, MAX_RANDOM_SEED),
            time=None if time is None else positive_number("time", time, MAX_SECONDS),
            workers=None if workers is None else whole_number("workers", workers, 1, MAX_WORKERS),
            height=_height(checked_height(height), knot),
            keep_on_lattice=_keep_on_lattice(keep_on_lattice, spheres, height),
            free_radii=free_radii,
        )
        checked_seeds, notices = _seeds(seeds, knot, free_radii)
        self.__dict__.update(
            seeds=checked_seeds, notices=knot.notices + _impossible(self.spheres, knot, free_radii) + notices
        )

    @property
    def stops_by_itself(self) -> bool:
        """Whether neither an effort nor a time was named, so that the search may stop once it has settled."""
        return isinstance(self.effort, AtMost) and self.time is None

    @property
    def lower_bound(self) -> int:
        """A count below which it is proved that this problem has no answer."""
        return self.knot.lower_bound(self.free_radii)

    @property
    def restraints(self) -> Restraints:
        """`height` and `keep_on_lattice` together, as the solvers take them."""
        return Restraints(self.height, self.keep_on_lattice)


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


def _check_variant(knot: Knot, free_radii: object, height: object, keep_on_lattice: object) -> None:
    if not isinstance(free_radii, bool):
        raise InputError(f"free_radii must be true or false, not {shown(free_radii)}")
    if height is not None or keep_on_lattice is True:
        asked = "keeping spheres on the lattice" if height is None else "a height"
        if free_radii:
            raise InputError(f"{asked} cannot be combined with free radii")
        if knot.is_link:
            raise InputError(f"{asked} is for knots only, and {knot.name} is a link")


def _sphere_count(spheres: object, knot: Knot, free_radii: bool) -> int:
    count = whole_number("spheres", spheres, 3, MAX_SEARCH_SPHERES)
    # Saved instances may ask for a count that is proved too few, and must still open: see `_impossible`.
    is_firm = not free_radii and (knot.table_name == "3_1" or knot.is_link)
    if count < (halving_bound(knot) if is_firm else knot.ball_lower_bound):
        raise InputError("; ".join([*_impossible(count, knot, free_radii), *knot.notices]))
    return count


def _impossible(count: int | None, knot: Knot, free_radii: bool) -> tuple[str, ...]:
    """Say so if the count is proved too few. A search there can still find the nearest miss."""
    if count is None or count >= knot.lower_bound(free_radii):
        return ()
    if free_radii:
        return (
            f"{knot.name} cannot be tied with {count} balls: it needs {knot.ball_lower_bound} sticks or more",
        )
    return (f"{knot.name} cannot be tied with {count} spheres: {knot.lower_bound_reason}",)


def _height(height: float | None, knot: Knot) -> float | None:
    if height is None:
        return None
    if height < BOND:
        raise InputError(f"no sphere fits in the height {height}: each is 2 across")
    if square_layers(height) < 2 and knot.name != "0_1":
        raise InputError(
            f"no knot fits in the height {height}: where two edges cross, one is at least √2 above the "
            "other, so a knot needs 2 + √2. That is enough for every knot: try 3.4142135624"
        )
    return height


def _keep_on_lattice(value: object, spheres: object, height: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"keep_on_lattice must be true or false, not {shown(value)}")
    if value and spheres is None:
        raise InputError("keeping spheres on the lattice needs a count: give `spheres`, or --spheres N")
    if value and height is not None:
        raise InputError("keeping spheres on the lattice cannot be combined with a height")
    return value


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
