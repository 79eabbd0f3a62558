"""More clearance for a given necklace, at the same count, knot and hand."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from models.conditions.condition import Condition, Objective
from models.errors import InputError, PearlsError
from models.geometry import edge_lengths
from models.history import History
from models.instance import Instance
from models.knots import knot_from_polygon
from models.necklace import TOLERANCE, Necklace, Polygon, as_necklace, binary_unit, rescaled, scaled
from models.proof import Verdict, refine
from models.restraints import Restraints
from solvers.backends import Backend, get_backend
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.judging.trail import Trail
from solvers.runtime.parallel import available_cores
from solvers.runtime.progress import OnProgress, ShouldStop, ignore, never
from solvers.search.finishing import Shortlist, polished, with_even_radii
from solvers.search.interface import Task
from solvers.search.methods import method_for
from solvers.search.warm_up import compile_kernels, needs_compiling
from solvers.search.watch import Watch, checked_hook


@dataclass(frozen=True)
class Polished:
    """What `polish` made of a necklace: exactly one of `necklace` and `miss` is set."""

    instance: Instance  # the knot and the options; its one seed is the necklace as given
    necklace: Necklace | None  # valid, and proved unless the verdict says otherwise
    miss: Necklace | None  # the spheres still overlap, or a condition is missed
    verdict: Verdict  # of whichever is set
    interrupted: bool  # `should_stop` ended the work early
    backend: str  # the one that ran, which "auto" does not tell
    history: History | None = None  # if that is what shows the knot
    objective: float | None = None  # the value of the user's objective, if there was one


def polish(
    necklace: Polygon,
    *,
    time: float | None = None,
    backend: object = "auto",
    random_seed: int = 0,
    workers: int | None = None,
    free_radii: bool = False,
    on_progress: OnProgress | None = ignore,
    should_stop: ShouldStop | None = never,
    bond_ratio: float | None = None,
    least_angle: float | None = None,
    cavity: float | None = None,
    tube: float | None = None,
    height: float | None = None,
    conditions: Sequence[Condition] = (),
    minimise: str | None = None,
    objective: Callable[[Any], Any] | None = None,
) -> Polished:
    """Return the local optimum next to a necklace or near-necklace, or with `time` the best found by hopping.

    It takes a Necklace, an array of centres or a list of rings. The answer has exact bonds and ties the same
    knot in the same hand, whether or not that knot has a name. If the necklace given was valid and met the
    conditions, the answer is at least as good. `free_radii` lets equal spheres change their sizes; balls that
    have radii always do. `objective` takes an array of all the centres, may use what a `Condition` may, and
    is minimised in place of the most clearance. A necklace keeps its own bond ratio unless another is given.
    The other arguments are those of `Instance` and `solve`.
    """
    instance = polish_instance(
        necklace,
        free_radii,
        bond_ratio,
        minimise,
        time=time,
        backend=backend,
        random_seed=random_seed,
        workers=workers,
        least_angle=least_angle,
        cavity=cavity,
        tube=tube,
        height=height,
        conditions=conditions,
    )
    return polish_seed(instance, on_progress, should_stop, objective)


def polish_instance(
    necklace: Polygon,
    free_radii: bool,
    bond_ratio: float | None = None,
    minimise: str | None = None,
    **options: Any,
) -> Instance:
    """Check the input of `polish` without starting the work. `options` are arguments of Instance."""
    start = as_necklace(necklace)
    return Instance(
        knot_from_polygon(start),
        spheres=start.spheres if minimise else None,
        seeds=[start],
        free_radii=free_radii or start.has_radii,
        bond_ratio=start.bond_ratio if bond_ratio is None else bond_ratio,
        minimise=minimise,
        **options,
    )


def polish_seed(
    instance: Instance,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
    objective: Callable[[Any], Any] | None = None,
) -> Polished:
    """Polish the one seed of an instance from `polish_instance`."""
    [start] = [seed for seed in instance.seeds if isinstance(seed, Necklace)]
    backend, restraints = get_backend(instance.backend), _with_objective(instance, objective, start.spheres)
    checked_hook("on_progress", on_progress)
    start = restraints.placed(_to_scale(rescaled(start, instance.bond_ratio)))
    start = start.with_radii() if instance.free_radii else start
    restraints.require_defined(start)
    candidates = [Candidate(start), polished(Candidate(start), backend, restraints), *_refined(start)]
    interrupted = bool((checked_hook("should_stop", should_stop) or never)())
    if instance.time is not None and not interrupted and start.spheres > 3:
        found, interrupted = _hop(instance, candidates[1], backend, on_progress, should_stop)
        rough = [candidate for candidate in found if not candidate.is_polished]
        candidates += [*found, *(polished(candidate, backend, restraints) for candidate in rough)]
    judge = Judge(instance.knot, restraints, history_of={start: History()}.get)
    if (best := judge.best_of(candidates)) is None:
        raise _no_answer(start, candidates)
    best = with_even_radii(best, judge)
    necklace, miss = (best.necklace, None) if best.is_admitted else (None, best.necklace)
    value = restraints.cost(best.necklace) if restraints.objective else None
    return Polished(instance, necklace, miss, best.verdict, interrupted, backend.name, best.history, value)


def _with_objective(instance: Instance, function: Callable[[Any], Any] | None, spheres: int) -> Restraints:
    if function is None:
        return instance.restraints
    for name in ("minimise", "time", "free_radii"):
        if getattr(instance, name):
            raise InputError(f"an objective cannot be combined with {name}")
    return replace(instance.restraints, objective=Objective.of(function, spheres))


def _to_scale(start: Necklace) -> Necklace:
    """Give the mean bond its length, or make the mean radius 1. A reader leaves unequal bonds alone."""
    if start.has_radii:
        return scaled(start, 1 / binary_unit(start))
    if start.bond_error <= TOLERANCE:
        return start
    return start.moved_to(start.points * (start.bond / edge_lengths(start.points, start.rings).mean()))


def _refined(start: Necklace) -> list[Candidate]:
    """Return the start with exact bonds, in case IPOPT cannot improve on it."""
    with suppress(InputError):
        return [Candidate(refine(start), trail=Trail(start))] if start.bond_error > TOLERANCE else []
    return []


def _hop(
    instance: Instance,
    start: Candidate,
    backend: Backend,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> tuple[list[Candidate], bool]:
    """Return the best candidates that hopping finds in the time, and whether it was interrupted."""
    if needs_compiling(instance):  # before the clock starts
        compile_kernels(instance)
    shortlist = Shortlist(spheres := start.necklace.spheres, instance.restraints)
    shortlist.add(start)
    watch = Watch(instance, shortlist, on_progress, should_stop)
    watch.enter("searching")
    workers = instance.workers or available_cores()
    task = Task([start.necklace], spheres, spheres, backend, watch.budget, instance.random_seed, workers)
    for found in method_for(instance)(
        replace(task, restraints=instance.restraints, free_radii=instance.free_radii)
    ):
        shortlist.add(replace(found, trail=found.whole_trail.following(start.whole_trail)))
        watch.report()
    watch.enter("proving")
    return shortlist.at(spheres), watch.interrupted


def _no_answer(start: Necklace, candidates: list[Candidate]) -> PearlsError:
    if any(candidate.necklace.bond_error <= TOLERANCE for candidate in candidates):
        return PearlsError("the polished necklace could not be shown to tie the same knot")
    return InputError(
        f"this polygon is not near a necklace: a bond is {start.bond_error / start.bond:.0%} off the mean, "
        "and the bonds could not be made equal without changing the knot; `pearls run --seeds` takes any "
        "polygon"
    )
