"""Compiling a run's kernels before its clock starts."""

from typing import TYPE_CHECKING

from solvers.kernels.compiling import is_complete, mark_complete

if TYPE_CHECKING:
    from models.instance import Instance

# The variants of the search. Each has kernels of its own, which other runs do not wait for.
PLAIN, LAYERS = "for this machine", "within a height"
PINS, RADII = "that keeps spheres on the lattice", "with free radii"

_ready: set[str] = set()  # compiled in this process, whether or not the cache could keep them


def needs_compiling(instance: "Instance | None" = None) -> bool:
    return variant(instance) not in _ready and not is_cached(instance)


def is_cached(instance: "Instance | None" = None) -> bool:
    """Whether the next process will find this run's kernels on disk."""
    return is_complete(variant(instance))


def variant(instance: "Instance | None") -> str:
    if instance is None:
        return PLAIN
    if instance.free_radii:
        return RADII
    return PINS if instance.keep_on_lattice else LAYERS if instance.height else PLAIN


def compile_kernels(instance: "Instance | None" = None) -> None:
    """Compile or load a run's kernels now, by giving each a tiny job, so that no timing includes it."""
    from solvers.kernels.passages import keeps_knot
    from solvers.lattice.annealing import anneal_from
    from solvers.lattice.layers import anneal_within
    from solvers.lattice.pool import sites_to_points
    from solvers.search.trial import Trial

    square, wanted = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], variant(instance)
    anneal_from(square, key=(0,), moves=1)
    points = sites_to_points(square)
    Trial(points, spheres=4, key=(0,), patience=1, free_radii=wanted == RADII).run()
    keeps_knot(points, points)
    if wanted == LAYERS:
        anneal_within(2, square, key=(0,), moves=1)
    if wanted == PINS:
        Trial(points, spheres=4, key=(0,), patience=1, pins=4).run()
    for marker in {wanted} if wanted == RADII else {PLAIN, wanted}:
        _ready.add(marker)
        if not is_complete(marker):
            mark_complete(marker)
