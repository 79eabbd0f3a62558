"""Compiling a run's kernels before its clock starts. A run waits only for the parts that it uses."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from solvers.kernels.cache import is_complete, mark_complete

if TYPE_CHECKING:
    from models.instance import Instance

LATTICE, LAYERS = "the annealing on the lattice", "the annealing within a height"
PLAIN, CONDITIONS = "the hopping", "the hopping under conditions"
PINS, RADII = "the hopping that keeps spheres on the lattice", "the hopping with free radii"
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]

_ready: set[str] = set()  # compiled in this process, whether or not the cache could keep them


def needs_compiling(instance: "Instance | None" = None) -> bool:
    return bool(missing_parts(instance))


def missing_parts(instance: "Instance | None" = None) -> list[str]:
    return [part for part in _parts(instance) if part not in _ready and not is_complete(part)]


def is_cached(instance: "Instance | None" = None) -> bool:
    """Whether the next process will find this run's kernels on disk."""
    return all(map(is_complete, _parts(instance)))


def compile_kernels(instance: "Instance | None" = None, on_part: Callable[[str], object] = str) -> None:
    """Compile or load a run's kernels now, so that no timing includes it. `on_part` hears of each first."""
    for part in _parts(instance):
        on_part(part)
        _run_tiny_job(part)
        _ready.add(part)
        if not is_complete(part):
            mark_complete(part)


def _parts(instance: "Instance | None") -> list[str]:
    if instance is None:
        return [LATTICE, PLAIN]
    has_conditions = bool(instance.restraints.conditions or instance.minimise)
    starts_plainly = instance.minimise or instance.seeds != ("lattice",)
    needed = {
        LATTICE: True,
        LAYERS: instance.height,
        PLAIN: starts_plainly or not (has_conditions or instance.free_radii),
        CONDITIONS: has_conditions,
        PINS: instance.keep_on_lattice,
        RADII: instance.free_radii,
    }
    return [part for part, is_needed in needed.items() if is_needed]


def _run_tiny_job(part: str) -> None:
    from models.necklace import Necklace
    from models.restraints import Restraints
    from solvers.kernels.passages import keeps_knot
    from solvers.lattice.annealing import anneal_from
    from solvers.lattice.layers import anneal_within
    from solvers.lattice.pool import sites_to_points
    from solvers.search.pressure import Pressure
    from solvers.search.trial import Trial

    points = sites_to_points(SQUARE)
    if part == LATTICE:
        anneal_from(SQUARE, key=(0,), moves=1)
    elif part == LAYERS:
        anneal_within(2, SQUARE, key=(0,), moves=1)
    else:
        pressure = Pressure.of(Restraints.of(cavity=99 if part == CONDITIONS else None), Necklace(points))
        pins = len(points) if part == PINS else None
        Trial(points, len(points), (0,), 1, pins=pins, free_radii=part == RADII, pressure=pressure).run()
        keeps_knot(points, points)
