"""More clearance for a given necklace, at the same count, knot and hand."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from models.errors import InputError, PearlsError
from models.geometry import edge_lengths
from models.history import History
from models.instance import Instance
from models.knots import knot_from_polygon
from models.necklace import BOND, TOLERANCE, Necklace, Polygon, as_necklace, binary_unit, scaled
from models.proof import Verdict, refine
from solvers.backends import Backend, get_backend
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.judging.trail import Trail
from solvers.runtime.parallel import available_cores
from solvers.runtime.progress import OnProgress, ShouldStop, ignore, never
from solvers.search.finishing import Shortlist, polished, with_even_radii
from solvers.search.hopping import widen
from solvers.search.warm_up import compile_kernels, needs_compiling
from solvers.search.watch import Watch


@dataclass(frozen=True)
class Polished:
    """What `polish` made of a necklace: exactly one of `necklace` and `miss` is set."""

    instance: Instance  # the knot and the options; its one seed is the necklace as given
    necklace: Necklace | None  # valid, and proved unless the verdict says otherwise
    miss: Necklace | None  # the spheres still overlap
    verdict: Verdict  # of whichever is set
    interrupted: bool  # `should_stop` ended the work early
    backend: str  # the one that ran, which "auto" does not tell
    history: History | None = None  # if that is what shows the knot


def polish(
    necklace: Polygon,
    *,
    time: float | None = None,
    backend: str = "auto",
    random_seed: int = 0,
    workers: int | None = None,
    free_radii: bool = False,
    on_progress: OnProgress = ignore,
    should_stop: ShouldStop = never,
) -> Polished:
    """Return the local optimum next to a necklace or near-necklace, or with `time` the best found by hopping.

    It takes a Necklace, an array of centres or a list of rings. The answer has exact bonds and ties the same
    knot in the same hand, whether or not that knot has a name. If the necklace given was valid, the answer
    has at least its clearance. `free_radii` lets equal spheres change their sizes; balls that have radii
    always do. The other arguments are those of `Instance` and `solve`.
    """
    instance = polish_instance(
        necklace, time=time, backend=backend, random_seed=random_seed, workers=workers, free_radii=free_radii
    )
    return polish_seed(instance, on_progress, should_stop)


def polish_instance(necklace: Polygon, free_radii: bool, **options: Any) -> Instance:
    """Check the input of `polish` without starting the work. `options` are arguments of Instance."""
    start = as_necklace(necklace)
    return Instance(
        knot_from_polygon(start), seeds=[start], free_radii=free_radii or start.has_radii, **options
    )


def polish_seed(instance: Instance, on_progress: OnProgress, should_stop: ShouldStop) -> Polished:
    """Polish the one seed of an instance from `polish_instance`."""
    [start] = [seed for seed in instance.seeds if isinstance(seed, Necklace)]
    backend = get_backend(instance.backend)
    start = _to_scale(start).with_radii() if instance.free_radii else _to_scale(start)
    candidates = [Candidate(start), polished(Candidate(start), backend), *_refined(start)]
    interrupted = should_stop()
    if instance.time is not None and not interrupted and start.spheres > 3:
        found, interrupted = _hop(instance, candidates[1], backend, on_progress, should_stop)
        candidates += [
            *found,
            *(polished(candidate, backend) for candidate in found if not candidate.is_polished),
        ]
    judge = Judge(instance.knot, history_of={start: History()}.get)
    if (best := judge.best_of(candidates)) is None:
        raise _no_answer(start, candidates)
    best = with_even_radii(best, judge)
    necklace, miss = (best.necklace, None) if best.necklace.is_valid else (None, best.necklace)
    return Polished(instance, necklace, miss, best.verdict, interrupted, backend.name, best.history)


def _to_scale(start: Necklace) -> Necklace:
    """Make the mean bond 2, or the mean radius 1. A reader does the first only when all bonds are equal."""
    if start.has_radii:
        return scaled(start, 1 / binary_unit(start))
    if start.bond_error <= TOLERANCE:
        return start
    return start.moved_to(start.points * (BOND / edge_lengths(start.points, start.rings).mean()))


def _refined(start: Necklace) -> list[Candidate]:
    """Return the start with exact bonds, in case IPOPT cannot improve on it."""
    with suppress(InputError):
        return [Candidate(refine(start), trail=Trail(start))] if start.bond_error > TOLERANCE else []
    return []


def _hop(
    instance: Instance, start: Candidate, backend: Backend, on_progress: OnProgress, should_stop: ShouldStop
) -> tuple[list[Candidate], bool]:
    """Return the best candidates that hopping finds in the time, and whether it was interrupted."""
    if needs_compiling(instance):  # before the clock starts
        compile_kernels(instance)
    shortlist = Shortlist(start.necklace.spheres)
    shortlist.add(start)
    watch = Watch(instance, shortlist, on_progress, should_stop)
    watch.enter("searching")
    workers = instance.workers or available_cores()
    for candidate in widen(start, watch.budget, backend, instance.random_seed, workers):
        shortlist.add(candidate)
        watch.report()
    watch.enter("proving")
    return shortlist.at(start.necklace.spheres), watch.interrupted


def _no_answer(start: Necklace, candidates: list[Candidate]) -> PearlsError:
    if any(candidate.necklace.bond_error <= TOLERANCE for candidate in candidates):
        return PearlsError("the polished necklace could not be shown to tie the same knot")
    return InputError(
        f"this polygon is not near a necklace: a bond is {start.bond_error / BOND:.0%} off the mean, and the "
        "bonds could not be made equal without changing the knot; `pearls run --seeds` takes any polygon"
    )
