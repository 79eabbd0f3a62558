"""The method from end to end: seeds, search, IPOPT, proof."""

from functools import partial

from models.instance import Instance
from models.knots import Knot
from models.necklace import rescaled
from models.restraints import FREE
from solvers.backends import get_backend
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.judging.trail import Trail
from solvers.result import Result
from solvers.runtime.parallel import available_cores
from solvers.runtime.progress import OnProgress, ShouldStop, ignore, never
from solvers.search.evidence import Evidence
from solvers.search.finishing import Shortlist, finish, solver_work
from solvers.search.interface import Task
from solvers.search.methods import method_for
from solvers.search.warm_up import compile_kernels, needs_compiling
from solvers.search.watch import Watch
from solvers.seeds import make_seeds
from solvers.seeds.confined import with_layered


def solve(
    instance: Instance | Knot | str,
    on_progress: OnProgress | None = ignore,
    should_stop: ShouldStop | None = never,
    *,
    only_best: bool = False,
) -> Result:
    """Return the proved necklace with the fewest spheres found, then the most clearance.

    It meets the instance's conditions, and with `instance.minimise` its container is the smallest found.
    With `instance.spheres` it has exactly that many, or else the result holds the nearest miss.
    After each piece of work `on_progress` gets a `Progress`, and `should_stop` is asked; once it says yes,
    the best so far is proved and returned. `only_best` saves the time of proving the necklaces with more
    spheres that were met on the way. Nothing is printed or saved. A knot, or its name, stands for its
    default Instance.
    """
    instance = instance if isinstance(instance, Instance) else Instance(instance)
    knot, workers = instance.knot, instance.workers or available_cores()
    search, backend = method_for(instance), get_backend(instance.backend, instance.solver_options)
    if needs_compiling(instance):  # before the clock starts
        compile_kernels(instance)
    shortlist = Shortlist(instance.spheres, instance.restraints)
    watch = Watch(instance, shortlist, on_progress, should_stop)

    watch.enter("seeding")
    restraints = instance.restraints
    # Hopping makes seeds as it goes, and it is what brings them under conditions for the other methods.
    anneals = (instance.method == "hopping" or restraints != FREE) and not instance.keep_on_lattice
    ratio = instance.bond_ratio
    kinds = [s if isinstance(s, str) or s.bond_ratio == 1 else rescaled(s, ratio) for s in instance.seeds]
    seeds = make_seeds(knot, kinds, watch.budget, instance.random_seed, workers, anneals)
    seeds = with_layered(seeds, instance, watch.budget, workers)
    for seed in reversed(first := seeds.necklaces):
        placed = restraints.placed(rescaled(seed, ratio))
        restraints.require_defined(placed)
        if restraints == FREE or placed.is_valid or placed == seed:
            trail = None if placed == seed else Trail(seed).then(placed)
            shortlist.add(Candidate(placed.with_radii() if instance.free_radii else placed, trail=trail))

    watch.enter("searching")
    evidence: list[Evidence] = []
    task = Task(
        seeds=seeds.others if anneals else first,
        spheres=instance.spheres,
        lower_bound=instance.search_floor,
        backend=backend,
        budget=watch.budget,
        random_seed=instance.random_seed,
        workers=workers,
        restraints=restraints,
        annealing=seeds.annealing if anneals else None,
        on_evidence=evidence.append,
        free_radii=instance.free_radii,
    )
    for candidate in search(task):
        shortlist.add(candidate)
        watch.report()

    watch.enter("proving")
    judge = Judge(knot, instance.restraints, seeds.history_of)
    seed_length = min(first[0].spheres, seeds.lattice_length or first[0].spheres)
    reached, miss = finish(
        shortlist,
        judge,
        backend,
        seed_length,
        watch.is_stopped,
        partial(solver_work, watch.budget),
        only_best,
    )
    unmatched = judge.unmatched
    if unmatched and reached and reached[0].necklace.spheres <= unmatched.spheres:
        unmatched = None
    best = reached[0] if reached and instance.spheres in (None, reached[0].necklace.spheres) else None
    answer = best or miss
    return Result(
        instance=instance,
        necklace=best.necklace if best else None,
        verdict=best.verdict if best else None,
        reached=tuple(judged.necklace for judged in reversed(reached)),
        miss=miss.necklace if miss else None,
        miss_verdict=miss.verdict if miss else None,
        lattice_length=seeds.lattice_length,
        lattice_polygon=seeds.lattice_polygon,
        path=answer.path if answer else (),
        interrupted=watch.interrupted,
        backend=backend.name,
        moves=reached[0].moves if reached else None,
        evidence=evidence[0] if evidence and not instance.keep_on_lattice else None,
        unmatched=unmatched,
        history=reached[0].history if reached else None,
        miss_history=miss.history if miss else None,
    )
